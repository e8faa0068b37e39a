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

    /// Whether the agent runs, while no interface has more than a link-local address.
    bool LacksAddress() const
    {
        const auto isPort = [&](uint32_t interface, const Own&) {
            return !!m_host.FindPort(interface);
        };
        const auto isGlobal = [](uint32_t, const Own& own) {
            return !S::IsLinkScope(S::LocalOf(own));
        };
        return FindExit(NO_INTERFACE, isPort) && !FindExit(NO_INTERFACE, isGlobal);
    }

    /// The route of static routing in our list, if it can be trusted and the agent has none.
    typename S::Route FindStaticRoute(IpAddress address, Ptr<NetDevice> bound = nullptr) const
    {
        const Ptr<typename S::Static> routing = FindStaticRouting();
        const auto route = routing ? Ask(*routing, address, bound) : nullptr;
        if (!route || m_host.PeekRoute(address, address))
        {
            return nullptr;
        }
        const uint32_t interface = m_ip.GetInterfaceForDevice(route->GetOutputDevice());
        const auto isOnLink = [&](uint32_t, const Own& own) { return S::IsOnLink(own, address); };
        if (route->GetGateway().IsAny() && FindExit(interface, isOnLink))
        {
            // Every subnet has such a route. It is true only of a wire, and needed if no router is
            // there.
            const Port<Version>* port = m_host.FindPort(interface);
            const bool isNeeded =
                !port || (port->isWire && !m_host.GetRouter().has_heard_on(interface));
            return isNeeded ? route : nullptr;
        }
        // A default route also takes in the ad hoc network, whose extent a host mask leaves open.
        const auto mayBeAdHoc = [&](uint32_t other, const Own& own) {
            return m_host.FindPort(other) && (S::IsOnLink(own, address) || S::HasHostMask(own));
        };
        const bool isMeant =
            route->GetGateway() != routing->GetDefaultRoute().GetGateway() ||
            (SideOf(address) != ffi::Side::AdHoc && !FindExit(NO_INTERFACE, mayBeAdHoc));
        return isMeant ? route : nullptr;
    }

    /// Whether a flow is for static routing. If its route leads over the air, the flow instead gets
    /// that route's next hop, as only the agent can tell whether that is in range.
    bool LeavesByStaticRoute(ffi::Flow& flow) const
    {
        const Ptr<NetDevice> bound =
            flow.bound_to == NO_INTERFACE ? nullptr : m_ip.GetNetDevice(flow.bound_to);
        const auto route = FindStaticRoute(S::FromRust(flow.destination), bound);
        const Port<Version>* port =
            route ? m_host.FindPort(m_ip.GetInterfaceForDevice(route->GetOutputDevice())) : nullptr;
        if (port && !port->isWire && !route->GetGateway().IsAny())
        {
            flow.gateway = S::ToRust(route->GetGateway());
            return false;
        }
        return !!route;
    }

    /// Whether an attached host has no route, and an interface that is down may be why.
    bool IsCutOff(IpAddress address) const
    {
        bool isAnyDown = false;
        for (uint32_t interface = 0; interface < m_ip.GetNInterfaces(); ++interface)
        {
            isAnyDown |= !m_ip.IsUp(interface);
        }
        const auto hasRoute = [&](const auto& protocol) { return !!Ask(*protocol, address); };
        return isAnyDown && IsAttached(address) && !FindLinkRoute(address, NO_INTERFACE) &&
               !FindInList(hasRoute);
    }

  private:
    ffi::Side SideOf(IpAddress address) const
    {
        return m_host.GetRouter().side_of(S::ToRust(address));
    }

    template <typename Protocol>
    static typename S::Route Ask(Protocol& protocol, IpAddress to, Ptr<NetDevice> bound = nullptr)
    {
        typename S::Header header;
        header.SetDestination(to);
        Socket::SocketErrno error;
        return protocol.RouteOutput(nullptr, header, bound, error);
    }

    Ptr<typename S::Static> FindStaticRouting() const
    {
        const auto isStatic = [](const auto& one) {
            return !!DynamicCast<typename S::Static>(one);
        };
        return DynamicCast<typename S::Static>(FindInList(isStatic));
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
