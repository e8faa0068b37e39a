// SPDX-License-Identifier: MIT

// RouteOutput and RouteInput: sorting packets into those for this node, those for a link, and
// those that the agent routes.
//
// RouteOutput must answer at once, before the packet has its headers. A packet with no route is
// therefore sent to the loopback device, and held when it comes back whole through RouteInput.

#include "host.h"

#include "ns3/tag.h"

namespace ns3::jitroute
{
namespace
{

constexpr uint32_t LOOPBACK = 0;

/// Carries a socket's bound interface across the loopback device.
class BoundTag : public Tag
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId type = TypeId("ns3::jitroute::BoundTag")
                                 .SetParent<Tag>()
                                 .SetGroupName("Jitroute")
                                 .AddConstructor<BoundTag>();
        return type;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof interface;
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.WriteU32(interface);
    }

    void Deserialize(TagBuffer buffer) override
    {
        interface = buffer.ReadU32();
    }

    void Print(std::ostream& out) const override
    {
        out << "interface=" << interface;
    }

    uint32_t interface = NO_INTERFACE;
};

struct Exit
{
    uint32_t interface;
    Ipv4Address address;
};

/// The first address, on an interface that is up, for which `wanted(interface, address)` holds.
template <typename Wanted>
std::optional<Exit>
FindExit(const Ipv4& ipv4, uint32_t bound, Wanted wanted)
{
    for (uint32_t interface = LOOPBACK + 1; interface < ipv4.GetNInterfaces(); ++interface)
    {
        if (!ipv4.IsUp(interface) || (bound != NO_INTERFACE && bound != interface))
        {
            continue;
        }
        for (uint32_t i = 0; i < ipv4.GetNAddresses(interface); ++i)
        {
            const Ipv4InterfaceAddress own = ipv4.GetAddress(interface, i);
            if (wanted(interface, own))
            {
                return Exit{interface, own.GetLocal()};
            }
        }
    }
    return std::nullopt;
}

bool
IsOnLink(const Ipv4InterfaceAddress& own, Ipv4Address other)
{
    return own.GetMask().IsMatch(own.GetLocal(), other);
}

bool
IsOwn(const Ipv4& ipv4, Ipv4Address address)
{
    return ipv4.GetInterfaceForAddress(address) >= 0 ||
           Ipv4Mask::GetLoopback().IsMatch(address, Ipv4Address::GetLoopback());
}

/// The route to a link's broadcast address, to a group, or to an attached or excluded host.
Ptr<Ipv4Route>
FindLinkRoute(Ipv4& ipv4, const Host& host, Ipv4Address destination, uint32_t bound)
{
    const bool toAll = destination.IsBroadcast() || destination.IsMulticast();
    const auto exit = FindExit(ipv4, bound, [&](uint32_t interface, const auto& own) {
        return toAll ||
               (IsOnLink(own, destination) &&
                (!host.FindPort(interface) || host.GetRouter().is_attached(destination.Get()) ||
                 destination.IsSubnetDirectedBroadcast(own.GetMask())));
    });
    return exit ? MakeRoute(ipv4.GetNetDevice(exit->interface), exit->address, destination)
                : nullptr;
}

/// The source address for routed data. It ignores the route, so that a flow keeps one address.
std::optional<Exit>
ChooseSource(const Ipv4& ipv4, const Host& host, Ipv4Address destination, uint32_t bound)
{
    const auto near = FindExit(ipv4, bound, [&](uint32_t interface, const auto& own) {
        return host.FindPort(interface) && IsOnLink(own, destination);
    });
    return near ? near : FindExit(ipv4, bound, [&](uint32_t interface, const auto&) {
        return host.FindPort(interface) != nullptr;
    });
}

std::function<void()>
BindError(Ipv4RoutingProtocol::ErrorCallback fail, Ptr<const Packet> packet, Ipv4Header header)
{
    return [=] {
        if (!fail.IsNull())
        {
            fail(packet, header, Socket::ERROR_NOROUTETOHOST);
        }
    };
}

} // namespace

Ptr<Ipv4Route>
AgentRouting::RouteOutput(Ptr<Packet> packet,
                          const Ipv4Header& header,
                          Ptr<NetDevice> boundDevice,
                          Socket::SocketErrno& error)
{
    error = Socket::ERROR_NOROUTETOHOST;
    Host* host = GetHost();
    const Ipv4Address destination = header.GetDestination();
    const int32_t boundIndex = host && boundDevice ? m_ipv4->GetInterfaceForDevice(boundDevice) : 0;
    if (!host || boundIndex < 0)
    {
        return nullptr;
    }
    // In a list, multicast routes are another protocol's business.
    if (destination.IsMulticast() && !destination.IsLocalMulticast() && !boundDevice &&
        PeekPointer(m_ipv4->GetRoutingProtocol()) != this)
    {
        return nullptr;
    }
    BoundTag bound;
    bound.interface = boundDevice ? boundIndex : NO_INTERFACE;
    Ptr<NetDevice> loopback = m_ipv4->GetNetDevice(LOOPBACK);
    Ptr<Ipv4Route> route =
        IsOwn(*m_ipv4, destination)
            ? MakeRoute(loopback, destination, destination, Ipv4Address::GetLoopback())
            : FindLinkRoute(*m_ipv4, *host, destination, bound.interface);
    if (route)
    {
        error = Socket::ERROR_NOTERROR;
        return route;
    }

    const std::optional<Exit> exit = ChooseSource(*m_ipv4, *host, destination, bound.interface);
    if (!exit || host->GetRouter().is_attached(destination.Get()))
    {
        return nullptr;
    }
    error = Socket::ERROR_NOTERROR;
    const Ipv4Address source =
        IsOwn(*m_ipv4, header.GetSource()) ? header.GetSource() : exit->address;
    // With no packet, TCP only wants to know its source address.
    if (packet)
    {
        route = host->FindRoute({source.Get(), destination.Get(), bound.interface, NO_INTERFACE});
        if (route)
        {
            return route;
        }
        packet->ReplacePacketTag(bound);
        // Ipv4ListRouting drops what comes from a loopback device that does not forward.
        m_ipv4->SetForwarding(LOOPBACK, true);
    }
    return MakeRoute(loopback, source, destination, Ipv4Address::GetLoopback());
}

bool
AgentRouting::RouteInput(Ptr<const Packet> packet,
                         const Ipv4Header& header,
                         Ptr<const NetDevice> device,
                         compat::RouteInputArg<UnicastForwardCallback> forward,
                         compat::RouteInputArg<MulticastForwardCallback>,
                         compat::RouteInputArg<LocalDeliverCallback> deliver,
                         compat::RouteInputArg<ErrorCallback> fail)
{
    Host* host = GetHost();
    if (!host)
    {
        return false;
    }
    const Ipv4Address destination = header.GetDestination();
    const uint32_t interface = m_ipv4->GetInterfaceForDevice(device);
    const bool isOwn = IsOwn(*m_ipv4, destination);
    if (m_ipv4->IsDestinationAddress(destination, interface) || (isOwn && interface == LOOPBACK))
    {
        if (destination.IsMulticast())
        {
            host->Warm(interface);
        }
        // Null in a list that has delivered the packet already.
        if (!deliver.IsNull())
        {
            deliver(packet, header, interface);
        }
        return !deliver.IsNull();
    }

    ffi::Flow flow{header.GetSource().Get(), destination.Get(), NO_INTERFACE, NO_INTERFACE};
    if (interface == LOOPBACK)
    {
        Ptr<Packet> own = packet->Copy();
        BoundTag bound;
        own->RemovePacketTag(bound);
        flow.bound_to = bound.interface;
        host->HoldOwn({own, header, {}, BindError(fail, own, header)}, flow);
        return true;
    }
    const bool isOurs = host->FindPort(interface) != nullptr;
    const bool mayForward = m_ipv4->IsForwarding(interface);
    if (Ptr<Ipv4Route> route = FindLinkRoute(*m_ipv4, *host, destination, NO_INTERFACE))
    {
        if (mayForward && !isOwn)
        {
            forward(route, packet, header);
        }
        return mayForward && !isOwn;
    }
    const ffi::Router& router = host->GetRouter();
    if (isOwn || router.is_attached(flow.destination) ||
        (!isOurs && !(mayForward && router.is_attached(flow.source))))
    {
        return false;
    }
    flow.arrived_on = interface;
    if (Ptr<Ipv4Route> route = host->FindRoute(flow))
    {
        forward(route, packet, header);
    }
    else
    {
        host->Hold({packet, header, forward, BindError(fail, packet, header)}, flow);
    }
    return true;
}

} // namespace ns3::jitroute
