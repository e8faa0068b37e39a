// SPDX-License-Identifier: MIT

#ifndef JITROUTE_EVENTS_H
#define JITROUTE_EVENTS_H

#include "ns3/ipv4-address.h"
#include "ns3/ipv4-header.h"
#include "ns3/ipv6-address.h"
#include "ns3/ipv6-header.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"

#include <cstdint>
#include <string>

// Each trace source passes one of these structs, so that a release can add a field without
// breaking a callback. Use them by the names at the end of this file.
namespace ns3::jitroute
{

/// A control message that was sent (trace source Tx) or received (Rx).
template <typename Address>
struct BasicControlMessage
{
    std::string type;   ///< RREQ, RREP, RREP_ACK, RERR or HELLO; for SACA, FULL_ADV or PARTIAL_ADV.
    Address originator; ///< The router that made it.
    Address destination; ///< The address that it is for or asks about.
    Address neighbor;    ///< The sender, or the neighbour or group that it goes to.
    bool generated;      ///< It was made by this router, not relayed.

    using TracedCallback = void (*)(const BasicControlMessage&); ///< A sink's signature.
};

/// A data packet that was discarded (trace source Drop).
template <typename Header>
struct BasicDataDrop
{
    Ptr<const Packet> packet; ///< The packet, without its IP header.
    Header header;            ///< Its IP header.
    std::string reason;       ///< Such as no-route, buffer-full or link-failure.

    using TracedCallback = void (*)(const BasicDataDrop&); ///< A sink's signature.
};

/// A control packet or message that was discarded (trace source ControlDrop).
template <typename Address>
struct BasicControlDrop
{
    Address neighbor;   ///< The sender.
    std::string reason; ///< Such as malformed, blacklisted or stale.

    using TracedCallback = void (*)(const BasicControlDrop&); ///< A sink's signature.
};

/// A change in the route that data takes (trace source RouteChange).
template <typename Address>
struct BasicRouteChange
{
    std::string change;  ///< added, changed or removed.
    Address destination; ///< Where the route leads.
    Address nextHop;     ///< Its first hop.
    uint32_t interface;  ///< The interface to that hop.
    uint32_t hops;       ///< Its length.
    double cost;         ///< Its cost.

    using TracedCallback = void (*)(const BasicRouteChange&); ///< A sink's signature.
};

/// The delay drawn for forwarding an RREQ (trace source JitterDraw).
template <typename Address>
struct BasicJitterDraw
{
    Address originator; ///< The RREQ's originator.
    Time delay;         ///< How long it waits.

    using TracedCallback = void (*)(const BasicJitterDraw&); ///< A sink's signature.
};

/// What happens to one copy of an RREQ at one router (trace source Relay).
template <typename Address>
struct BasicRelayStep
{
    std::string step;    ///< originated, heard, waiting, replaced, sent, suppressed or filtered.
    Address neighbor;    ///< The router that this copy came from; if originated, the originator.
    Address originator;  ///< The router that seeks a route.
    Address destination; ///< The address sought.
    uint32_t sequence;   ///< With the originator, it tells one flood from another.
    uint32_t hops;       ///< The length of this copy's path, the last link included.
    double cost;         ///< The cost of that path.
    Time wait;           ///< From this copy's arrival until it is due; 0 if it has no wait.
    uint32_t copies;     ///< The copies of this flood heard so far.

    using TracedCallback = void (*)(const BasicRelayStep&); ///< A sink's signature.
};

/// A copy of an RREQ, as the jitter callback and the forward callback get it.
template <typename Address>
struct BasicRouteRequest
{
    uint32_t node;       ///< The id of the node that is to relay it.
    Address neighbor;    ///< The router that this copy came from.
    Address originator;  ///< The router that seeks a route.
    Address destination; ///< The address sought.
    uint32_t hops;       ///< The length of this copy's path, the last link included.
    double cost;         ///< The cost of that path.
    Time wait;           ///< What Jitter drew; for the forward callback, how long it has waited.
    uint32_t copies;     ///< The copies of this flood heard so far, the first included.
};

/// A step in one of a router's own route discoveries (trace source Discovery).
template <typename Address>
struct BasicDiscovery
{
    std::string stage;   ///< started, retried, found, improved or failed.
    Address destination; ///< The address sought.
    Time elapsed;        ///< The time since the first RREQ.
    uint32_t hops;       ///< The route's length when found or improved; otherwise 0.
    double cost;         ///< The route's cost when found or improved; otherwise 0.

    using TracedCallback = void (*)(const BasicDiscovery&); ///< A sink's signature.
};

/// One row of a routing table.
template <typename Address>
struct BasicRoute
{
    Address destination; ///< Where it leads.
    Address nextHop;     ///< Its first hop.
    uint32_t interface;  ///< The interface to that hop.
    uint32_t hops;       ///< Its length.
    double cost;         ///< Its cost under the protocol's metric.
    int64_t sequence;    ///< The destination's sequence number, or -1 if unknown.
    bool usable;         ///< Data may take it.
    Time expires;        ///< When it lapses unless renewed.
};

/// @{
/// The forms for IPv4.
using ControlMessage = BasicControlMessage<Ipv4Address>;
using DataDrop = BasicDataDrop<Ipv4Header>;
using ControlDrop = BasicControlDrop<Ipv4Address>;
using RouteChange = BasicRouteChange<Ipv4Address>;
using JitterDraw = BasicJitterDraw<Ipv4Address>;
using RelayStep = BasicRelayStep<Ipv4Address>;
using RouteRequest = BasicRouteRequest<Ipv4Address>;
using Discovery = BasicDiscovery<Ipv4Address>;
using Route = BasicRoute<Ipv4Address>;
/// @}

/// @{
/// The forms for IPv6.
using ControlMessage6 = BasicControlMessage<Ipv6Address>;
using DataDrop6 = BasicDataDrop<Ipv6Header>;
using ControlDrop6 = BasicControlDrop<Ipv6Address>;
using RouteChange6 = BasicRouteChange<Ipv6Address>;
using JitterDraw6 = BasicJitterDraw<Ipv6Address>;
using RelayStep6 = BasicRelayStep<Ipv6Address>;
using RouteRequest6 = BasicRouteRequest<Ipv6Address>;
using Discovery6 = BasicDiscovery<Ipv6Address>;
using Route6 = BasicRoute<Ipv6Address>;
/// @}

} // namespace ns3::jitroute

#endif
