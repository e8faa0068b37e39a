// SPDX-License-Identifier: MIT

// RouteOutput and RouteInput: sorting packets into those for this node, those for a link, and
// those that the agent routes.
//
// RouteOutput must answer at once, before the packet has its headers. A packet with no route is
// therefore sent to the loopback device, and held when it comes back whole through RouteInput.

#include "destinations.h"

#include "ns3/tag.h"

namespace ns3::jitroute
{
namespace
{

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

} // namespace

template <typename Version>
Ptr<typename Version::Route>
BasicRouting<Version>::RouteOutput(Ptr<Packet> packet,
                                   const IpHeader& header,
                                   Ptr<NetDevice> boundDevice,
                                   Socket::SocketErrno& error)
{
    using S = Stack<Version>;
    error = Socket::ERROR_NOROUTETOHOST;
    Host<Version>* host = GetHost();
    const IpAddress destination = header.GetDestination();
    const int32_t boundIndex = host && boundDevice ? m_ip->GetInterfaceForDevice(boundDevice) : 0;
    // In a list, multicast routes are another protocol's business.
    if (!host || boundIndex < 0 ||
        (destination.IsMulticast() && !S::IsLinkScope(destination) && !boundDevice &&
         host->IsInList()))
    {
        return nullptr;
    }
    const Destinations<Version> places(*m_ip);
    BoundTag bound;
    bound.interface = boundDevice ? boundIndex : NO_INTERFACE;
    const auto loop = [&](IpAddress source) {
        return MakeRoute<Version>(m_ip->GetNetDevice(LOOPBACK),
                                  source,
                                  destination,
                                  IpAddress::GetLoopback());
    };
    const ffi::Place to = places.Describe(destination, bound.interface);
    ffi::Flow flow = host->FlowOf(header.GetSource(), destination);
    flow.bound_to = bound.interface;
    const ffi::Exit exit = host->GetRouter().sort_output(NowNanos(), flow, to);
    if (to.is_own || exit.way == ffi::Way::Link)
    {
        error = Socket::ERROR_NOTERROR;
        return to.is_own ? loop(destination) : places.MakeLinkRoute(exit.own, destination);
    }
    if (exit.way == ffi::Way::Unaddressed)
    {
        Warn("a node cannot send beyond its link, as it has only a link-local address; router "
             "advertisements travel one hop, so give each node its address with "
             "Ipv6AddressHelper::Assign");
    }
    if (exit.way != ffi::Way::Agent)
    {
        return nullptr;
    }
    flow.source = places.IsOwn(header.GetSource()) ? flow.source : exit.own.address;
    const IpAddress source = S::FromRust(flow.source);
    error = Socket::ERROR_NOTERROR;
    // With no packet, TCP only wants to know its source address.
    if (!packet)
    {
        return loop(source);
    }
    // An empty packet of no protocol is never sent. NetAnim asks so, and must keep no route in use.
    if (packet->GetSize() == 0 && S::PayloadTypeOf(header) == 0)
    {
        const auto route = host->PeekRoute(source, destination);
        return route ? route : loop(source);
    }
    if (const auto route = host->FindRoute(flow))
    {
        return route;
    }
    packet->ReplacePacketTag(bound);
    // A list drops what comes from a loopback device that does not forward.
    m_ip->SetForwarding(LOOPBACK, true);
    return loop(source);
}

template <typename Version>
bool
BasicRouting<Version>::RouteInput(
    Ptr<const Packet> packet,
    const IpHeader& header,
    Ptr<const NetDevice> device,
    compat::RouteInputArg<typename Base::UnicastForwardCallback> forward,
    compat::RouteInputArg<typename Base::MulticastForwardCallback>,
    compat::RouteInputArg<typename Base::LocalDeliverCallback> deliver,
    compat::RouteInputArg<typename Base::ErrorCallback> fail)
{
    using S = Stack<Version>;
    Host<Version>* host = GetHost();
    if (!host)
    {
        return false;
    }
    const Destinations<Version> places(*m_ip);
    const ffi::Router& router = host->GetRouter();
    const IpAddress source = header.GetSource();
    const IpAddress destination = header.GetDestination();
    const uint32_t interface = m_ip->GetInterfaceForDevice(device);
    const bool isOwn = places.IsOwn(destination);
    if (S::EndsHere(*m_ip, destination, interface) || (isOwn && interface == LOOPBACK))
    {
        if (destination.IsMulticast())
        {
            host->Warm();
        }
        else if (!isOwn && router.is_subnet_broadcast(interface, S::ToRust(destination)) &&
                 !host->TakeBroadcast({packet, header, forward, {}},
                                      interface,
                                      places.IsOwn(source)))
        {
            return true;
        }
        return S::Deliver(deliver, packet, header, interface);
    }

    const auto hold = [&](Ptr<const Packet> held, const typename S::Forwarder& onward) {
        return typename Host<Version>::Held{
            held,
            header,
            onward,
            [ip = PeekPointer(m_ip), fail, held, header] { S::Fail(*ip, fail, held, header); }};
    };
    ffi::Flow flow = host->FlowOf(source, destination);
    if (interface == LOOPBACK)
    {
        const Ptr<Packet> own = packet->Copy();
        BoundTag bound;
        own->RemovePacketTag(bound);
        flow.bound_to = bound.interface;
        // A routing header's waypoint, or a raw socket, sends under another node's address.
        flow.from_outside = !places.IsOwn(source);
        router.leaves_by_static_route(NowNanos(),
                                      flow,
                                      places.Describe(destination, flow.bound_to));
        host->HoldOwn(hold(own, {}), flow);
        return true;
    }
    const ffi::Place to = places.Describe(destination);
    if (host->FindPort(interface) && router.is_attached_afar(to) && places.IsCutOff(destination))
    {
        host->Tell(
            [&](ffi::Router& told, uint64_t now) { told.withdraw_networks(now, to.address); });
    }
    flow.arrived_on = interface;
    const ffi::Exit exit = router.sort_input(NowNanos(),
                                             flow,
                                             places.Describe(source),
                                             to,
                                             m_ip->IsForwarding(interface));
    if (exit.way == ffi::Way::Declined)
    {
        return S::Decline(*m_ip, host->IsInList(), packet, header);
    }
    if (m_relayFilter && !m_relayFilter(packet, header))
    {
        host->DropFiltered(hold(packet, forward));
        return true;
    }
    const auto route = exit.way == ffi::Way::Link ? places.MakeLinkRoute(exit.own, destination)
                                                  : host->FindRoute(flow);
    route ? S::Forward(forward, route, packet, header) : host->Hold(hold(packet, forward), flow);
    return true;
}

// The other members are instantiated in jitroute-routing.cc.
template class BasicRouting<Version4>;
template class BasicRouting<Version6>;

} // namespace ns3::jitroute
