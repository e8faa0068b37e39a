// SPDX-License-Identifier: MIT

#include "ns3/loadng-routing-protocol.h"

#include "attributes.h"
#include "devices.h"
#include "host.h"

#include "ns3/boolean.h"

namespace
{

template <typename Function>
std::shared_ptr<Function>
ShareUnlessEmpty(Function function)
{
    return function ? std::make_shared<Function>(std::move(function)) : nullptr;
}

} // namespace

namespace ns3::loadng
{

NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

TypeId
RoutingProtocol::GetTypeId()
{
    static TypeId type =
        jitroute::AddSettings(AddDiscoveryTraceSources(TypeId("ns3::loadng::RoutingProtocol")
                                                           .SetParent<AgentRouting>()
                                                           .SetGroupName("Jitroute")
                                                           .AddConstructor<RoutingProtocol>()),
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
    StartDiscovery(destination);
}

void
RoutingProtocol::SetLinkCostCallback(jitroute::LinkCallback cost)
{
    PriceLinks(std::move(cost), false);
}

void
RoutingProtocol::SetLinkQualityCallback(jitroute::LinkCallback quality)
{
    PriceLinks(std::move(quality), true);
}

void
RoutingProtocol::SetJitterCallback(jitroute::JitterCallback wait)
{
    m_jitterCallback = ShareUnlessEmpty(std::move(wait));
}

void
RoutingProtocol::SetForwardCallback(jitroute::ForwardCallback sends)
{
    m_forwardCallback = ShareUnlessEmpty(std::move(sends));
}

} // namespace ns3::loadng

namespace ns3::loadng6
{

NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

TypeId
RoutingProtocol::GetTypeId()
{
    static TypeId type = jitroute::AddSettings(
        AddDiscoveryTraceSources(AddTraceSources(TypeId("ns3::loadng6::RoutingProtocol")
                                                     .SetParent<Ipv6RoutingProtocol>()
                                                     .SetGroupName("Jitroute")
                                                     .AddConstructor<RoutingProtocol>())),
        jitroute::ffi::Table::Loadng6);
    return type;
}

RoutingProtocol::RoutingProtocol()
    : BasicRouting(jitroute::Protocol::Loadng6)
{
}

void
RoutingProtocol::Discover(Ipv6Address destination)
{
    StartDiscovery(destination);
}

void
RoutingProtocol::SetLinkCostCallback(jitroute::LinkCallback6 cost)
{
    PriceLinks(std::move(cost), false);
}

void
RoutingProtocol::SetLinkQualityCallback(jitroute::LinkCallback6 quality)
{
    PriceLinks(std::move(quality), true);
}

void
RoutingProtocol::SetJitterCallback(jitroute::JitterCallback6 wait)
{
    m_jitterCallback = ShareUnlessEmpty(std::move(wait));
}

void
RoutingProtocol::SetForwardCallback(jitroute::ForwardCallback6 sends)
{
    m_forwardCallback = ShareUnlessEmpty(std::move(sends));
}

void
RoutingProtocol::SetIpv6(Ptr<Ipv6> ipv6)
{
    // A route may reach a node by another interface than the one with the address sought.
    ipv6->SetAttribute("StrongEndSystemModel", BooleanValue(false));
    Attach(ipv6);
}

// On-link prefixes and redirects would take a node that is hops away for a neighbour.
void
RoutingProtocol::NotifyAddRoute(Ipv6Address to,
                                Ipv6Prefix prefix,
                                Ipv6Address nextHop,
                                uint32_t interface,
                                Ipv6Address)
{
    using namespace jitroute;
    // 6LoWPAN-ND registers a host so.
    const Host<Version6>* host =
        prefix == Ipv6Prefix::GetOnes() && !nextHop.IsAny() ? GetHost() : nullptr;
    const Port<Version6>* port = host ? host->FindPort(interface) : nullptr;
    if (port && IsOfClass(*port->device, "SixLowPanNetDevice") &&
        !host->GetRouter().is_attached(Stack<Version6>::ToRust(to)))
    {
        Warn("LOADng does not answer for a host that registers by 6LoWPAN-ND; unless the host runs "
             "LOADng itself, name it in AttachedNetworks of its router");
    }
}

void
RoutingProtocol::NotifyRemoveRoute(Ipv6Address, Ipv6Prefix, Ipv6Address, uint32_t, Ipv6Address)
{
}

} // namespace ns3::loadng6
