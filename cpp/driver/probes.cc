// SPDX-License-Identifier: MIT

// Watching interfaces and protocols, by one rule for every protocol.

#include "network.h"
#include "src/routing-packets.h"

#include "ns3/loadng-routing-protocol.h"
#include "ns3/wavelan-net-device.h"

namespace ns3::jitroute::driver
{
namespace
{

template <typename Ip>
void
OnIpSend(Session* session, uint32_t node, Ptr<const Packet> packet, Ptr<Ip>, uint32_t interface)
{
    const std::optional<IpStart> ip = interface != 0 ? ReadIpStart(*packet) : std::nullopt;
    if (ip && (ip->isLaterFragment ? ip->isUdp && !CarriesDatagram(*packet) : ip->isRouting))
    {
        session->control_sent(node, Nanos(), packet->GetSize(), !ip->isLaterFragment);
    }
}

template <typename Step>
void
OnDiscovery(Session* session, uint32_t node, const Step& step)
{
    session->discovery(Nanos(),
                       {node, NodeOf(step.destination)},
                       step.stage,
                       Nanos(step.elapsed),
                       step.cost);
}

template <typename Routing>
void
AddCounters(Session& session, Ptr<Routing> routing)
{
    if (!routing)
    {
        return;
    }
    for (const auto& [name, value] : routing->GetCounters())
    {
        session.add_counter(name, value);
    }
}

} // namespace

void
InstallProbes(Session& session, NetDeviceContainer devices, TraceConnections& traces)
{
    for (uint32_t id = 0; id < devices.GetN(); ++id)
    {
        const auto sink = [&](auto function) { return MakeBoundCallback(function, &session, id); };
        const Ptr<Node> node = devices.Get(id)->GetNode();
        if (const auto loadng6 = node->GetObject<loadng6::RoutingProtocol>())
        {
            traces.Connect(node->GetObject<Ipv6>(), "Tx", sink(&OnIpSend<Ipv6>));
            traces.Connect(loadng6, "Discovery", sink(&OnDiscovery<Discovery6>));
            continue;
        }
        traces.Connect(node->GetObject<Ipv4>(), "Tx", sink(&OnIpSend<Ipv4>));
        if (const auto loadng = node->GetObject<loadng::RoutingProtocol>())
        {
            traces.Connect(loadng, "Discovery", sink(&OnDiscovery<Discovery>));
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
        AddCounters(session, devices.Get(node)->GetNode()->GetObject<AgentRouting>());
        AddCounters(session, devices.Get(node)->GetNode()->GetObject<loadng6::RoutingProtocol>());
    }
}

} // namespace ns3::jitroute::driver
