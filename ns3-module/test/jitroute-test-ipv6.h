// SPDX-License-Identifier: MIT

// Tests are written in IPv4's terms. Under IPv6, the address a.b.c.d stands for fd00:aabb:cc::dd.

#ifndef JITROUTE_TEST_IPV6_H
#define JITROUTE_TEST_IPV6_H

#include "ns3/jitroute-events.h"

namespace ns3::jitroute::test
{

inline Ipv6Address
ToIpv6(Ipv4Address address)
{
    uint8_t four[4];
    address.Serialize(four);
    uint8_t bytes[16] = {0xfd, 0, four[0], four[1], 0, four[2]};
    bytes[15] = four[3];
    return Ipv6Address(bytes);
}

inline Ipv4Address
ToIpv4(Ipv6Address address)
{
    uint8_t bytes[16];
    address.GetBytes(bytes);
    if (address.IsLocalhost())
    {
        return Ipv4Address::GetLoopback();
    }
    const uint8_t first = address.IsMulticast() ? 224 : bytes[2];
    const uint8_t four[4] = {first, bytes[3], bytes[5], bytes[15]};
    return Ipv4Address::Deserialize(four);
}

inline Ipv4Header
ToIpv4(const Ipv6Header& six)
{
    Ipv4Header header;
    header.SetSource(ToIpv4(six.GetSource()));
    header.SetDestination(ToIpv4(six.GetDestination()));
    header.SetProtocol(six.GetNextHeader());
    header.SetTtl(six.GetHopLimit());
    return header;
}

inline ControlMessage
ToIpv4(const ControlMessage6& m)
{
    return {m.type, ToIpv4(m.originator), ToIpv4(m.destination), ToIpv4(m.neighbor), m.generated};
}

inline DataDrop
ToIpv4(const DataDrop6& drop)
{
    return {drop.packet, ToIpv4(drop.header), drop.reason};
}

inline ControlDrop
ToIpv4(const ControlDrop6& drop)
{
    return {ToIpv4(drop.neighbor), drop.reason};
}

inline RouteChange
ToIpv4(const RouteChange6& r)
{
    return {r.change, ToIpv4(r.destination), ToIpv4(r.nextHop), r.interface, r.hops, r.cost};
}

inline JitterDraw
ToIpv4(const JitterDraw6& draw)
{
    return {ToIpv4(draw.originator), draw.delay};
}

inline Discovery
ToIpv4(const Discovery6& step)
{
    return {step.stage, ToIpv4(step.destination), step.elapsed, step.hops, step.cost};
}

inline Route
ToIpv4(const Route6& r)
{
    return {ToIpv4(r.destination),
            ToIpv4(r.nextHop),
            r.interface,
            r.hops,
            r.cost,
            r.sequence,
            r.usable,
            r.expires};
}

/// Declared only, to name the IPv6 form of an event.
template <template <typename> class Event>
Event<Ipv6Address> Ipv6FormOf(Event<Ipv4Address>);
DataDrop6 Ipv6FormOf(DataDrop);

} // namespace ns3::jitroute::test

#endif
