// SPDX-License-Identifier: MIT

#include "ip-versions.h"

#include "ns3/arp-cache.h"
#include "ns3/ipv4-interface.h"
#include "ns3/udp-l4-protocol.h"

namespace ns3::jitroute
{

using Stack4 = Stack<Version4>;

template <>
ffi::Ip
Stack4::ToRust(Ipv4Address address)
{
    return {0, address.Get()};
}

template <>
Ipv4Address
Stack4::FromRust(ffi::Ip address)
{
    return Ipv4Address(static_cast<uint32_t>(address.low));
}

template <>
bool
Stack4::IsGroup(Ipv4Address address)
{
    return address.IsBroadcast() || address.IsMulticast();
}

template <>
bool
Stack4::IsLinkScope(Ipv4Address address)
{
    return address.IsBroadcast() || address.IsLocalMulticast();
}

template <>
bool
Stack4::IsLoopback(Ipv4Address address)
{
    return address.Get() >> 24 == 127;
}

template <>
Ipv4Address
Stack4::LocalOf(const Own& own)
{
    return own.GetLocal();
}

template <>
uint8_t
Stack4::PrefixLengthOf(const Own& own)
{
    return own.GetMask().GetPrefixLength();
}

template <>
uint8_t
Stack4::HopLimitOf(const Header& header)
{
    return header.GetTtl();
}

template <>
uint8_t
Stack4::PayloadTypeOf(const Header& header)
{
    return header.GetProtocol();
}

template <>
uint64_t
Stack4::IdentityOf(const Header& header)
{
    return uint64_t{header.GetProtocol()} << 32 | uint64_t{header.GetIdentification()} << 16 |
           header.GetFragmentOffset();
}

template <>
uint64_t
Stack4::IdentityOf(const Packet& packet, const Header& header)
{
    return packet.GetUid() << 16 ^ IdentityOf(header);
}

template <>
Ipv4Header
Stack4::MakeOneHopHeader(uint32_t size, uint16_t number)
{
    Ipv4Header header;
    header.SetProtocol(UdpL4Protocol::PROT_NUMBER);
    header.SetPayloadSize(size);
    header.SetIdentification(number);
    header.SetTtl(1);
    return header;
}

template <>
Stack4::Fragments
Stack4::Fragment(Ipv4&, Ptr<const Packet> packet, const Header& header, uint32_t mtu)
{
    constexpr uint32_t unit = 8;
    const uint32_t size = packet->GetSize();
    const uint32_t step = (mtu - header.GetSerializedSize()) / unit * unit;
    Fragments fragments;
    for (uint32_t offset = 0; offset < size; offset += step)
    {
        Ipv4Header part = header;
        part.SetPayloadSize(std::min(step, size - offset));
        part.SetFragmentOffset(header.GetFragmentOffset() + offset);
        if (offset + step < size)
        {
            part.SetMoreFragments();
        }
        fragments.emplace_back(packet->CreateFragment(offset, part.GetPayloadSize()), part);
    }
    return fragments;
}

template <>
std::optional<Ipv4Address>
Stack4::SenderOf(const Address& socketAddress)
{
    return InetSocketAddress::ConvertFrom(socketAddress).GetIpv4();
}

template <>
void
Stack4::Join(Ipv4&, uint32_t, bool)
{
    // ns-3's IPv4 takes every group's packets.
}

template <>
void
Stack4::Resolve(Ipv4& ip, uint32_t index, Ipv4Address neighbor, const Address& link)
{
    const Ptr<Ipv4Interface> interface = static_cast<Layer3&>(ip).GetInterface(index);
    const Ptr<ArpCache> cache = interface->GetArpCache();
    if (!cache)
    {
        return;
    }
    ArpCache::Entry* entry = cache->Lookup(neighbor);
    if (entry && entry->IsWaitReply())
    {
        // Another routing protocol asked; answer for the neighbour, and send what waited.
        entry->MarkAlive(link);
        for (auto held = entry->DequeuePending(); held.first; held = entry->DequeuePending())
        {
            interface->Send(held.first, held.second, neighbor);
        }
        return;
    }
    if (entry && entry->IsDead())
    {
        cache->Remove(entry);
        entry = nullptr;
    }
    if (!entry)
    {
        entry = cache->Add(neighbor);
    }
    // Permanent and generated entries are the user's.
    if (entry->IsAlive())
    {
        entry->SetMacAddress(link);
        entry->UpdateSeen();
    }
}

template <>
Ipv4Address
Stack4::BroadcastHop(Ipv4&, uint32_t)
{
    return Ipv4Address::GetBroadcast();
}

template <>
bool
Stack4::EndsHere(Ipv4& ip, Ipv4Address destination, uint32_t interface)
{
    return ip.IsDestinationAddress(destination, interface);
}

template <>
bool
Stack4::Deliver(const Deliverer& deliver,
                Ptr<const Packet> packet,
                const Header& header,
                uint32_t interface)
{
    // Null in a list that has delivered the packet already.
    if (!deliver.IsNull())
    {
        deliver(packet, header, interface);
    }
    return !deliver.IsNull();
}

template <>
void
Stack4::Send(Ipv4& ip, Route route, Ptr<Packet> packet, const Header& header)
{
    ip.SendWithHeader(packet, header, route);
}

template <>
void
Stack4::Forward(const Forwarder& forward,
                Route route,
                Ptr<const Packet> packet,
                const Header& header)
{
    forward(route, packet, header);
}

template <>
void
Stack4::Fail(Ipv4&, const Failer& fail, Ptr<const Packet> packet, const Header& header)
{
    if (!fail.IsNull())
    {
        fail(packet, header, Socket::ERROR_NOROUTETOHOST);
    }
}

template <>
bool
Stack4::Decline(Ipv4&, bool, Ptr<const Packet>, const Header&)
{
    return false;
}

} // namespace ns3::jitroute
