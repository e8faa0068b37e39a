// SPDX-License-Identifier: MIT

// Watching interfaces and protocols, by one rule for every protocol.

#include "network.h"
#include "src/routing-packets.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/loadng-routing-protocol.h"
#include "ns3/wavelan-net-device.h"

namespace ns3::jitroute::driver
{
namespace
{

void
OnIpSend(Session* session, uint32_t node, Ptr<const Packet> packet, Ptr<Ipv4>, uint32_t interface)
{
    const std::optional<IpStart> ip = interface != 0 ? ReadIpStart(*packet) : std::nullopt;
    if (ip && (ip->isLaterFragment ? ip->isUdp && !CarriesDatagram(*packet) : ip->isRouting))
    {
        session->control_sent(node, Nanos(), packet->GetSize(), !ip->isLaterFragment);
    }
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
        traces.Connect(node->GetObject<Ipv4L3Protocol>(), "Tx", sink(&OnIpSend));
        if (const auto loadng = node->GetObject<loadng::RoutingProtocol>())
        {
            traces.Connect(loadng, "Discovery", sink(&OnDiscovery));
        }
    }
}

void
ReportCounters(Session& session, NetDeviceContainer devices)
{
    for (uint32_t node = 0; node < devices.GetN(); ++node)
    {
        if (const auto radio = DynamicCast<WavelanNetDevice>(devices.Get(node)))
        {
            const WavelanCounters totals = radio->GetCounters();
            session.add_radio_totals(totals.frames, totals.collisions, totals.collisionsAddressed);
        }
        if (const auto routing = devices.Get(node)->GetNode()->GetObject<AgentRouting>())
        {
            for (const auto& [name, value] : routing->GetCounters())
            {
                session.add_counter(name, value);
            }
        }
    }
}

} // namespace ns3::jitroute::driver
