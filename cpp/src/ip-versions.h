// SPDX-License-Identifier: MIT

#ifndef JITROUTE_IP_VERSIONS_H
#define JITROUTE_IP_VERSIONS_H

#include "bridge.h"

#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-list-routing.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4-static-routing.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/ipv6-list-routing.h"
#include "ns3/ipv6-route.h"
#include "ns3/ipv6-static-routing.h"

namespace ns3::jitroute
{

constexpr uint32_t LOOPBACK = 0;

template <typename Version>
struct MoreTypes;

template <>
struct MoreTypes<Version4>
{
    using Layer3 = Ipv4L3Protocol;
    using SocketAddress = InetSocketAddress;
    using List = Ipv4ListRouting;
    using Static = Ipv4StaticRouting;
    static constexpr const char* NAME_SUFFIX = "";
};

template <>
struct MoreTypes<Version6>
{
    using Layer3 = Ipv6L3Protocol;
    using SocketAddress = Inet6SocketAddress;
    using List = Ipv6ListRouting;
    using Static = Ipv6StaticRouting;
    static constexpr const char* NAME_SUFFIX = "6";
};

/// All that the host does differently in the two stacks. ipv4-stack.cc and ipv6-stack.cc define it.
template <typename Version>
struct Stack : MoreTypes<Version>
{
    using Ip = typename Version::Ip;
    using IpAddress = typename Version::Address;
    using Own = typename Version::InterfaceAddress;
    using Header = typename Version::Header;
    using Route = Ptr<typename Version::Route>;
    using Forwarder = typename Version::RoutingProtocol::UnicastForwardCallback;
    using Deliverer = typename Version::RoutingProtocol::LocalDeliverCallback;
    using Failer = typename Version::RoutingProtocol::ErrorCallback;
    using Fragments = std::list<std::pair<Ptr<Packet>, Header>>;

    static ffi::Ip ToRust(IpAddress address);
    static IpAddress FromRust(ffi::Ip address);

    static bool IsGroup(IpAddress address);
    /// Whether no router may pass a packet for it on.
    static bool IsLinkScope(IpAddress address);
    static bool IsLoopback(IpAddress address);

    static IpAddress LocalOf(const Own& own);
    static uint8_t PrefixLengthOf(const Own& own);

    static uint8_t HopLimitOf(const Header& header);
    static uint8_t PayloadTypeOf(const Header& header);
    /// What tells a packet or fragment from its source's others.
    static uint64_t IdentityOf(const Header& header);
    /// What tells it from all others, and stays the same when it is sent again.
    static uint64_t IdentityOf(const Packet& packet, const Header& header);
    /// The header of a UDP datagram that goes one hop, without its addresses.
    static Header MakeOneHopHeader(uint32_t size, uint16_t number);
    static Fragments Fragment(Ip& ip, Ptr<const Packet> packet, const Header& header, uint32_t mtu);

    /// Empty if the datagram came through the other stack.
    static std::optional<IpAddress> SenderOf(const Address& socketAddress);
    /// Begins or ends the reception of control packets for the group of MANET routers.
    static void Join(Ip& ip, uint32_t interface, bool isJoining);
    /// Puts a neighbour's link address where the stack will find it without asking.
    static void Resolve(Ip& ip, uint32_t interface, IpAddress neighbor, const Address& link);
    /// A next hop whose link address is the device's broadcast address.
    static IpAddress BroadcastHop(Ip& ip, uint32_t interface);

    /// Whether a packet that RouteInput gets is for this node, alone or in a group.
    static bool EndsHere(Ip& ip, IpAddress destination, uint32_t interface);
    /// Delivers such a packet unless the stack has, and returns RouteInput's answer.
    static bool Deliver(const Deliverer& deliver,
                        Ptr<const Packet> packet,
                        const Header& header,
                        uint32_t interface);
    /// Sends a packet of this node's own. It spends no hop, and FlowMonitor sees no new packet.
    static void Send(Ip& ip, Route route, Ptr<Packet> packet, const Header& header);
    static void Forward(const Forwarder& forward,
                        Route route,
                        Ptr<const Packet> packet,
                        const Header& header);
    /// Tells the stack's trace sources that a packet has no route.
    static void Fail(Ip& ip, const Failer& fail, Ptr<const Packet> packet, const Header& header);
    /// Returns RouteInput's answer for a packet that is left to other protocols, if there are any.
    static bool Decline(Ip& ip, bool isInList, Ptr<const Packet> packet, const Header& header);
};

/// A route that leaves by `device`. With no gateway, the destination is on the link.
template <typename Version, typename IpAddress = typename Version::Address>
Ptr<typename Version::Route>
MakeRoute(Ptr<NetDevice> device,
          IpAddress source,
          IpAddress destination,
          IpAddress gateway = IpAddress::GetAny())
{
    const auto route = Create<typename Version::Route>();
    route->SetOutputDevice(device);
    route->SetSource(source);
    route->SetDestination(destination);
    route->SetGateway(gateway);
    return route;
}

} // namespace ns3::jitroute

#endif
