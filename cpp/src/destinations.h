// SPDX-License-Identifier: MIT

#ifndef JITROUTE_DESTINATIONS_H
#define JITROUTE_DESTINATIONS_H

#include "host.h"

#include "ns3/ipv4-routing-table-entry.h"
#include "ns3/ipv6-routing-table-entry.h"

namespace ns3::jitroute
{

/// What the IP stack and the other protocols of its list know of an address.
template <typename Version>
class Destinations
{
    using S = Stack<Version>;
    using Static = typename S::Static;
    using IpAddress = typename Version::Address;

  public:
    explicit Destinations(typename Version::Ip& ip)
        : m_ip(ip)
    {
    }

    bool IsOwn(IpAddress address) const
    {
        return m_ip.GetInterfaceForAddress(address) >= 0 || S::IsLoopback(address);
    }

    ffi::Place Describe(IpAddress address, uint32_t bound = NO_INTERFACE) const
    {
        ffi::Place place{S::ToRust(address),
                         IsOwn(address),
                         S::IsGroup(address),
                         S::IsLinkScope(address),
                         NO_INTERFACE,
                         {},
                         false};
        const auto isStatic = [](const auto& one) { return !!DynamicCast<Static>(one); };
        const auto routing = place.is_group ? nullptr : DynamicCast<Static>(FindInList(isStatic));
        const auto device = bound == NO_INTERFACE ? nullptr : m_ip.GetNetDevice(bound);
        if (const auto route = routing ? Ask(*routing, address, device) : nullptr)
        {
            place.interface = m_ip.GetInterfaceForDevice(route->GetOutputDevice());
            place.gateway = S::ToRust(route->GetGateway());
            place.is_default = route->GetGateway() == routing->GetDefaultRoute().GetGateway();
        }
        return place;
    }

    typename S::Route MakeLinkRoute(const ffi::Neighbor& own, IpAddress to) const
    {
        return MakeRoute<Version>(m_ip.GetNetDevice(own.interface), S::FromRust(own.address), to);
    }

    /// Whether no protocol has a route, and an interface that is down may be why.
    bool IsCutOff(IpAddress address) const
    {
        bool isAnyDown = false;
        for (uint32_t interface = 0; interface < m_ip.GetNInterfaces(); ++interface)
        {
            isAnyDown |= !m_ip.IsUp(interface);
        }
        const auto hasRoute = [&](const auto& protocol) { return !!Ask(*protocol, address); };
        return isAnyDown && !FindInList(hasRoute);
    }

  private:
    template <typename Protocol>
    static typename S::Route Ask(Protocol& protocol, IpAddress to, Ptr<NetDevice> bound = nullptr)
    {
        typename S::Header header;
        header.SetDestination(to);
        Socket::SocketErrno error;
        return protocol.RouteOutput(nullptr, header, bound, error);
    }

    /// The first protocol of our list for which `wanted` holds.
    template <typename Wanted>
    Ptr<Object> FindInList(Wanted wanted) const
    {
        const auto list = DynamicCast<typename S::List>(m_ip.GetRoutingProtocol());
        for (uint32_t i = 0; list && i < list->GetNRoutingProtocols(); ++i)
        {
            int16_t priority = 0;
            if (const auto protocol = list->GetRoutingProtocol(i, priority); wanted(protocol))
            {
                return protocol;
            }
        }
        return nullptr;
    }

    typename Version::Ip& m_ip;
};

} // namespace ns3::jitroute

#endif
