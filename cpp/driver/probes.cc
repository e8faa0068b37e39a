// SPDX-License-Identifier: MIT

// Watching interfaces and radios, by one rule for every protocol.

#include "network.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/loadng-routing-protocol.h"
#include "ns3/udp-header.h"
#include "ns3/udp-l4-protocol.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wifi-phy.h"

namespace ns3::jitroute::driver
{
namespace
{

constexpr uint8_t DSR_PROTOCOL = 48;
constexpr uint8_t DSR_CONTROL = 1;

bool
IsRoutingPort(uint16_t port)
{
    constexpr uint16_t manet = 269; // LOADng, SACA and DSDV
    constexpr uint16_t aodv = 654;
    constexpr uint16_t olsr = 698;
    return port == manet || port == aodv || port == olsr;
}

bool
IsControl(const Ipv4Header& ip, const Packet& payload)
{
    if (ip.GetFragmentOffset() != 0)
    {
        return ip.GetProtocol() == UdpL4Protocol::PROT_NUMBER && !CarriesDatagram(payload);
    }
    if (ip.GetProtocol() == DSR_PROTOCOL)
    {
        uint8_t start[2] = {};
        payload.CopyData(start, sizeof start);
        return start[1] == DSR_CONTROL;
    }
    UdpHeader udp;
    return ip.GetProtocol() == UdpL4Protocol::PROT_NUMBER && payload.PeekHeader(udp) &&
           IsRoutingPort(udp.GetDestinationPort());
}

void
OnIpSend(Session* session, uint32_t node, Ptr<const Packet> packet, Ptr<Ipv4>, uint32_t interface)
{
    const Ptr<Packet> payload = packet->Copy();
    Ipv4Header ip;
    payload->RemoveHeader(ip);
    if (interface != 0 && IsControl(ip, *payload))
    {
        session->control_sent(node, Nanos(), packet->GetSize(), ip.GetFragmentOffset() == 0);
    }
}

void
OnFrameStart(Session* session, uint32_t node, Ptr<const Packet> frame, double)
{
    session->frame_started(node, Nanos(), frame->GetUid());
}

void
OnFrameEnd(Session* session, uint32_t node, Ptr<const Packet>)
{
    session->frame_ended(node, Nanos());
}

void
OnDecoded(Session* session, uint32_t node, Ptr<const Packet> frame, double, WifiMode, WifiPreamble)
{
    session->frame_decoded(node, frame->GetUid());
}

void
OnDiscovery(Session* session, uint32_t node, const Discovery& step)
{
    session->discovery(Nanos(),
                       {node, NodeOf(step.destination)},
                       step.stage,
                       Nanos(step.elapsed),
                       step.cost);
}

} // namespace

void
InstallProbes(Session& session, NetDeviceContainer devices, TraceConnections& traces)
{
    for (uint32_t id = 0; id < devices.GetN(); ++id)
    {
        const auto sink = [&](auto function) { return MakeBoundCallback(function, &session, id); };
        const Ptr<Node> node = devices.Get(id)->GetNode();
        const Ptr<WifiPhy> phy = DynamicCast<WifiNetDevice>(devices.Get(id))->GetPhy();
        traces.Connect(node->GetObject<Ipv4L3Protocol>(), "Tx", sink(&OnIpSend));
        traces.Connect(phy, "PhyTxBegin", sink(&OnFrameStart));
        traces.Connect(phy, "PhyTxEnd", sink(&OnFrameEnd));
        traces.Connect(phy->GetState(), "RxOk", sink(&OnDecoded));
        if (const auto loadng = node->GetObject<loadng::RoutingProtocol>())
        {
            traces.Connect(loadng, "Discovery", sink(&OnDiscovery));
        }
    }
}

void
ReportCounters(Session& session, NodeContainer nodes)
{
    for (uint32_t node = 0; node < nodes.GetN(); ++node)
    {
        if (const auto routing = nodes.Get(node)->GetObject<AgentRouting>())
        {
            for (const auto& [name, value] : routing->GetCounters())
            {
                session.add_counter(name, value);
            }
        }
    }
}

} // namespace ns3::jitroute::driver
