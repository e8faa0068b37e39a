// SPDX-License-Identifier: MIT

#include "ns3/loadng-routing-protocol.h"

#include "attributes.h"
#include "host.h"

#include "ns3/string.h"
#include "ns3/trace-source-accessor.h"

namespace ns3::loadng
{

NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

TypeId
RoutingProtocol::GetTypeId()
{
    static TypeId type = jitroute::AddSettings(
        TypeId("ns3::loadng::RoutingProtocol")
            .SetParent<AgentRouting>()
            .SetGroupName("Jitroute")
            .AddConstructor<RoutingProtocol>()
            .AddTraceSource("JitterDraw",
                            "A delay is drawn for forwarding an RREQ.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_jitterTrace),
                            "ns3::jitroute::JitterDraw::TracedCallback")
            .AddTraceSource("Discovery",
                            "One of this node's route discoveries starts, moves on or ends.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_discoveryTrace),
                            "ns3::jitroute::Discovery::TracedCallback"),
        jitroute::ffi::Table::Loadng);
    return type;
}

RoutingProtocol::RoutingProtocol()
    : AgentRouting(jitroute::Protocol::Loadng)
{
}

void
RoutingProtocol::Discover(Ipv4Address destination)
{
    if (jitroute::Host* host = GetHost())
    {
        host->Tell([&](auto& router, uint64_t now) { router.discover(now, destination.Get()); });
    }
}

void
RoutingProtocol::SetLinkCostCallback(jitroute::LinkCallback cost)
{
    m_linkCallback = std::move(cost);
    m_linkCallbackIsQuality = false;
    SetAttribute("LinkMetric", StringValue("custom"));
}

void
RoutingProtocol::SetLinkQualityCallback(jitroute::LinkCallback quality)
{
    SetLinkCostCallback(std::move(quality));
    m_linkCallbackIsQuality = true;
}

} // namespace ns3::loadng
