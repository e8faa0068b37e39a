// SPDX-License-Identifier: MIT

#define JITROUTE_COMPAT_IPV6_SEND

#include "ip-versions.h"
#include "serial-tag.h"

#include "ns3/ipv6-extension-demux.h"
#include "ns3/ipv6-extension.h"
#include "ns3/ipv6-interface.h"
#include "ns3/jitroute-compat.h"
#include "ns3/ndisc-cache.h"
#include "ns3/udp-l4-protocol.h"

namespace ns3::jitroute
{

using Stack6 = Stack<Version6>;

template <>
ffi::Ip
Stack6::ToRust(Ipv6Address address)
{
    uint8_t bytes[16];
    address.GetBytes(bytes);
    ffi::Ip ip{};
    for (size_t i = 0; i < 8; ++i)
    {
        ip = {ip.high << 8 | bytes[i], ip.low << 8 | bytes[8 + i]};
    }
    return ip;
}

template <>
Ipv6Address
Stack6::FromRust(ffi::Ip address)
{
    uint8_t bytes[16];
    for (size_t i = 0; i < 8; ++i)
    {
        bytes[7 - i] = address.high >> 8 * i;
        bytes[15 - i] = address.low >> 8 * i;
    }
    return Ipv6Address(bytes);
}

template <>
bool
Stack6::IsGroup(Ipv6Address address)
{
    return address.IsMulticast();
}

template <>
bool
Stack6::IsLinkScope(Ipv6Address address)
{
    return address.IsLinkLocal() || address.IsLinkLocalMulticast();
}

template <>
bool
Stack6::IsLoopback(Ipv6Address address)
{
    return address.IsLocalhost();
}

template <>
Ipv6Address
Stack6::LocalOf(const Own& own)
{
    return own.GetAddress();
}

template <>
uint8_t
Stack6::PrefixLengthOf(const Own& own)
{
    return own.GetPrefix().GetPrefixLength();
}

template <>
uint8_t
Stack6::HopLimitOf(const Header& header)
{
    return header.GetHopLimit();
}

template <>
uint8_t
Stack6::PayloadTypeOf(const Header& header)
{
    return header.GetNextHeader();
}

template <>
uint64_t
Stack6::IdentityOf(const Header& header)
{
    return header.GetFlowLabel();
}

template <>
uint64_t
Stack6::IdentityOf(const Packet& packet, const Header&)
{
    return SerialTag::Of(packet).number;
}

template <>
Ipv6Header
Stack6::MakeOneHopHeader(uint32_t size, uint16_t)
{
    Ipv6Header header;
    header.SetNextHeader(UdpL4Protocol::PROT_NUMBER);
    header.SetPayloadLength(size);
    header.SetHopLimit(1);
    // The default is 1, which 6LoWPAN would need three more bytes for.
    header.SetFlowLabel(0);
    return header;
}

template <>
Stack6::Fragments
Stack6::Fragment(Ipv6& ip, Ptr<const Packet> packet, const Header& header, uint32_t mtu)
{
    const auto extensions = ip.GetObject<Ipv6ExtensionDemux>();
    const auto fragmenter = DynamicCast<Ipv6ExtensionFragment>(
        extensions->GetExtension(Ipv6Header::IPV6_EXT_FRAGMENTATION));
    Fragments fragments;
    // No router fragments further, and only the least MTU is sure to hold on a path that is not
    // known yet.
    fragmenter->GetFragments(packet->Copy(), header, std::min<uint32_t>(mtu, 1280), fragments);
    return fragments;
}

template <>
std::optional<Ipv6Address>
Stack6::SenderOf(const Address& socketAddress)
{
    const Ipv6Address sender = Inet6SocketAddress::ConvertFrom(socketAddress).GetIpv6();
    return sender.IsIpv4MappedAddress() ? std::nullopt : std::optional(sender);
}

template <>
void
Stack6::Join(Ipv6& ip, uint32_t interface, bool isJoining)
{
    const Ipv6Address routers("ff02::6d");
    auto& layer = static_cast<Layer3&>(ip);
    isJoining ? layer.AddMulticastAddress(routers, interface)
              : layer.RemoveMulticastAddress(routers, interface);
}

template <>
void
Stack6::Resolve(Ipv6& ip, uint32_t index, Ipv6Address neighbor, const Address& link)
{
    const Ptr<Ipv6Interface> interface = static_cast<Layer3&>(ip).GetInterface(index);
    const Ptr<NdiscCache> cache = interface->GetNdiscCache();
    if (!cache)
    {
        return;
    }
    NdiscCache::Entry* entry = cache->Lookup(neighbor);
    if (!entry)
    {
        entry = cache->Add(neighbor);
    }
    else if (entry->IsPermanent() && entry->GetMacAddress() == link)
    {
        return;
    }
    // Any other state ages, and then holds packets while it is probed.
    const Fragments waiting = entry->MarkReachable(link);
    entry->ClearWaitingPacket();
    entry->MarkPermanent();
    for (const auto& [packet, header] : waiting)
    {
        interface->Send(packet, header, neighbor);
    }
}

template <>
Ipv6Address
Stack6::BroadcastHop(Ipv6& ip, uint32_t interface)
{
    // An anycast address (RFC 2526), which no neighbour can have.
    const Ipv6Address placeholder("fe80::fdff:ffff:ffff:ffed");
    Resolve(ip, interface, placeholder, ip.GetNetDevice(interface)->GetBroadcast());
    return placeholder;
}

template <>
bool
Stack6::EndsHere(Ipv6&, Ipv6Address destination, uint32_t)
{
    return destination.IsMulticast();
}

template <>
bool
Stack6::Deliver(const Deliverer&, Ptr<const Packet>, const Header& header, uint32_t)
{
    // The stack has delivered it. Only a wider group may be another protocol's to forward.
    return header.GetDestination().IsLinkLocalMulticast();
}

template <>
void
Stack6::Send(Ipv6& ip, Route route, Ptr<Packet> packet, const Header& header)
{
    compat::SendWithHeader(static_cast<Layer3&>(ip), route, packet, header);
}

template <>
void
Stack6::Forward(const Forwarder& forward,
                Route route,
                Ptr<const Packet> packet,
                const Header& header)
{
    // Told of the device that it came in by, the stack would redirect the sender to our next hop.
    forward(nullptr, route, packet, header);
}

template <>
void
Stack6::Fail(Ipv6& ip, const Failer&, Ptr<const Packet> packet, const Header& header)
{
    // The callback would also send an ICMPv6 error, and a flood would go out to find that a route.
    static_cast<Layer3&>(ip).ReportDrop(header, packet->Copy(), Layer3::DROP_ROUTE_ERROR);
}

template <>
bool
Stack6::Decline(Ipv6& ip, bool isInList, Ptr<const Packet> packet, const Header& header)
{
    // A list traces the drop, but the stack does not.
    if (!isInList)
    {
        Fail(ip, {}, packet, header);
    }
    return false;
}

} // namespace ns3::jitroute
