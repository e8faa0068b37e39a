// SPDX-License-Identifier: MIT

// What a test does to a node's IP stack and protocol, in either IP version.

#include "jitroute-test-network.h"

#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/ipv6-static-routing-helper.h"

namespace ns3::jitroute::test
{

bool
Network::IsIpv6() const
{
    return !helper;
}

std::string
Network::SubnetOf(uint32_t link) const
{
    std::ostringstream text;
    const Ipv4Address subnet = AddressOf(0, link).CombineMask(Ipv4Mask("/24"));
    IsIpv6() ? text << ToIpv6(subnet) << "/64" : text << subnet << "/24";
    return text.str();
}

Address
Network::SocketAddress(Ipv4Address address, uint16_t port) const
{
    if (IsIpv6())
    {
        return Inet6SocketAddress(address.IsAny() ? Ipv6Address::GetAny() : ToIpv6(address), port);
    }
    return InetSocketAddress(address, port);
}

Ptr<Object>
Network::Agent(uint32_t node) const
{
    return WithRouting(node, [](auto routing) { return Ptr<Object>(routing); });
}

Ptr<NetDevice>
Network::Device(uint32_t node, uint32_t interface) const
{
    return WithIp(node, [=](auto ip) { return ip->GetNetDevice(interface); });
}

bool
Network::IsUp(uint32_t node, uint32_t interface) const
{
    return WithIp(node, [=](auto ip) { return ip->IsUp(interface); });
}

void
Network::SetUp(uint32_t node, bool isUp, uint32_t interface)
{
    const bool lacksAddress = IsIpv6() && isUp && !IsUp(node, interface);
    WithIp(node, [=](auto ip) { isUp ? ip->SetUp(interface) : ip->SetDown(interface); });
    if (lacksAddress)
    {
        AddAddress(node, m_addresses.at({node, interface}), mask, interface);
    }
}

void
Network::SetForwarding(uint32_t node, bool isOn)
{
    WithIp(node, [=](auto ip) { ip->SetForwarding(1, isOn); });
}

void
Network::AddAddress(uint32_t node, Ipv4Address address, const char* prefix, uint32_t interface)
{
    const Ipv6Prefix prefix6(Ipv4Mask(prefix) == Ipv4Mask::GetOnes() ? 128 : 64);
    IsIpv6() ? nodes.Get(node)->GetObject<Ipv6>()->AddAddress(interface, {ToIpv6(address), prefix6})
             : Ip(node)->AddAddress(interface, {address, Ipv4Mask(prefix)});
}

void
Network::ChangeAddress(uint32_t node, Ipv4Address address)
{
    Ipv4Address& own = m_addresses.at({node, 1});
    IsIpv6() ? nodes.Get(node)->GetObject<Ipv6>()->RemoveAddress(1, ToIpv6(own))
             : Ip(node)->RemoveAddress(1, own);
    own = address;
    AddAddress(node, address, mask);
}

void
Network::SetDefaultRoute(uint32_t node, Ipv4Address gateway, uint32_t interface)
{
    IsIpv6()
        ? Ipv6StaticRoutingHelper()
              .GetStaticRouting(nodes.Get(node)->GetObject<Ipv6>())
              ->SetDefaultRoute(ToIpv6(gateway), interface)
        : Ipv4StaticRoutingHelper().GetStaticRouting(Ip(node))->SetDefaultRoute(gateway, interface);
}

void
Network::Exclude(uint32_t node, uint32_t interface)
{
    WithRouting(node, [=](auto routing) { routing->ExcludeInterface(interface); });
}

void
Network::Discover(uint32_t node, Ipv4Address destination)
{
    IsIpv6() ? DynamicCast<loadng6::RoutingProtocol>(Agent(node))->Discover(ToIpv6(destination))
             : DynamicCast<loadng::RoutingProtocol>(Agent(node))->Discover(destination);
}

std::vector<Route>
Network::RoutesOf(uint32_t node) const
{
    if (!IsIpv6())
    {
        return Routing(node)->GetRoutes();
    }
    std::vector<Route> routes;
    for (const Route6& route : DynamicCast<loadng6::RoutingProtocol>(Agent(node))->GetRoutes())
    {
        routes.push_back(ToIpv4(route));
    }
    return routes;
}

} // namespace ns3::jitroute::test
