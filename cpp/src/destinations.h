// SPDX-License-Identifier: MIT

#ifndef JITROUTE_DESTINATIONS_H
#define JITROUTE_DESTINATIONS_H

#include "host.h"

#include "ns3/ipv4-routing-table-entry.h"
#include "ns3/ipv6-routing-table-entry.h"

namespace ns3::jitroute
{

/// Where an address lies: on this node, on a link, behind a static route, or in the agent's
/// network.
template <typename Version>
class Destinations
{
    using S = Stack<Version>;
    using IpAddress = typename Version::Address;
    using Own = typename S::Own;

  public:
    struct Exit
    {
        uint32_t interface;
        IpAddress address;
    };

    Destinations(const Host<Version>& host, typename Version::Ip& ip)
        : m_host(host),
          m_ip(ip)
    {
    }

    bool IsOwn(IpAddress address) const
    {
        return m_ip.GetInterfaceForAddress(address) >= 0 || S::IsLoopback(address);
    }

    bool IsAttached(IpAddress address) const
    {
        return SideOf(address) == ffi::Side::Attached;
    }

    bool IsSubnetBroadcast(IpAddress address, uint32_t interface) const
    {
        const auto isIts = [&](uint32_t, const Own& own) {
            return S::IsSubnetBroadcast(own, address);
        };
        return FindExit(interface, isIts).has_value();
    }

    /// The route to a group, to a link-local address, or to an attached or excluded host.
    typename S::Route FindLinkRoute(IpAddress to, uint32_t bound) const
    {
        const bool needsNoPrefix = S::IsGroup(to) || S::IsLinkScope(to);
        const auto exit = FindExit(bound, [&](uint32_t interface, const Own& own) {
            const bool isInScope = !S::IsLinkScope(S::LocalOf(own)) || S::IsLinkScope(to);
            return isInScope && (needsNoPrefix || (S::IsOnLink(own, to) &&
                                                   (!m_host.FindPort(interface) || IsAttached(to) ||
                                                    S::IsSubnetBroadcast(own, to))));
        });
        return exit ? MakeRoute<Version>(m_ip.GetNetDevice(exit->interface), exit->address, to)
                    : nullptr;
    }

    /// The source address for routed data. It ignores the route, so that a flow keeps one address.
    std::optional<Exit> ChooseSource(IpAddress to, uint32_t bound) const
    {
        const auto isRoutable = [&](uint32_t interface, const Own& own) {
            return m_host.FindPort(interface) && !S::IsLinkScope(S::LocalOf(own));
        };
        const auto near = FindExit(bound, [&](uint32_t interface, const Own& own) {
            return isRoutable(interface, own) && S::IsOnLink(own, to);
        });
        return near ? near : FindExit(bound, isRoutable);
    }

    /// Whether static routing in our list has a route that can be trusted, and the agent has none.
    bool IsBehindStaticRoute(IpAddress address, Ptr<NetDevice> bound = nullptr) const
    {
        const Ptr<typename S::Static> routing = FindStaticRouting();
        typename S::Header header;
        header.SetDestination(address);
        Socket::SocketErrno error;
        const auto route = routing ? routing->RouteOutput(nullptr, header, bound, error) : nullptr;
        if (!route || m_host.PeekRoute(address, address))
        {
            return false;
        }
        const uint32_t interface = m_ip.GetInterfaceForDevice(route->GetOutputDevice());
        const auto isOnLink = [&](uint32_t, const Own& own) { return S::IsOnLink(own, address); };
        if (route->GetGateway().IsAny() && FindExit(interface, isOnLink))
        {
            // Every subnet has such a route. It is true only of a wire, and needed if no router is
            // there.
            const Port<Version>* port = m_host.FindPort(interface);
            return !port || (port->isWire && !m_host.GetRouter().has_heard_on(interface));
        }
        // A default route also takes in the ad hoc network, whose extent a host mask leaves open.
        const auto mayBeAdHoc = [&](uint32_t other, const Own& own) {
            return m_host.FindPort(other) && (S::IsOnLink(own, address) || S::HasHostMask(own));
        };
        return route->GetGateway() != routing->GetDefaultRoute().GetGateway() ||
               (SideOf(address) != ffi::Side::AdHoc && !FindExit(NO_INTERFACE, mayBeAdHoc));
    }

  private:
    ffi::Side SideOf(IpAddress address) const
    {
        return m_host.GetRouter().side_of(S::ToRust(address));
    }

    Ptr<typename S::Static> FindStaticRouting() const
    {
        const auto list = DynamicCast<typename S::List>(m_ip.GetRoutingProtocol());
        for (uint32_t i = 0; list && i < list->GetNRoutingProtocols(); ++i)
        {
            int16_t priority = 0;
            if (const auto found =
                    DynamicCast<typename S::Static>(list->GetRoutingProtocol(i, priority)))
            {
                return found;
            }
        }
        return nullptr;
    }

    /// The first address, on an interface that is up, for which `wanted(interface, address)` holds.
    template <typename Wanted>
    std::optional<Exit> FindExit(uint32_t bound, Wanted wanted) const
    {
        for (uint32_t interface = LOOPBACK + 1; interface < m_ip.GetNInterfaces(); ++interface)
        {
            const bool isOpen =
                m_ip.IsUp(interface) && (bound == NO_INTERFACE || bound == interface);
            for (uint32_t i = 0; isOpen && i < m_ip.GetNAddresses(interface); ++i)
            {
                const Own own = m_ip.GetAddress(interface, i);
                if (wanted(interface, own))
                {
                    return Exit{interface, S::LocalOf(own)};
                }
            }
        }
        return std::nullopt;
    }

    const Host<Version>& m_host;
    typename Version::Ip& m_ip;
};

} // namespace ns3::jitroute

#endif
