// SPDX-License-Identifier: MIT

#ifndef JITROUTE_EVENTS_H
#define JITROUTE_EVENTS_H

#include "ns3/ipv4-address.h"
#include "ns3/ipv4-header.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"

#include <cstdint>
#include <string>

// Each trace source passes one of these structs, so that a release can add a field without
// breaking a callback.
namespace ns3::jitroute
{

/// A control message that was sent (trace source Tx) or received (Rx).
struct ControlMessage
{
    std::string type;        ///< RREQ, RREP, RREP_ACK or RERR; for SACA, FULL_ADV or PARTIAL_ADV.
    Ipv4Address originator;  ///< The router that made it.
    Ipv4Address destination; ///< The address that it is for or asks about.
    Ipv4Address neighbor;    ///< The sender, or the neighbour or group that it goes to.
    bool generated;          ///< It was made by this router, not relayed.

    using TracedCallback = void (*)(const ControlMessage&); ///< A sink's signature.
};

/// A data packet that was discarded (trace source Drop).
struct DataDrop
{
    Ptr<const Packet> packet; ///< The packet, without its IP header.
    Ipv4Header header;        ///< Its IP header.
    std::string reason;       ///< Such as no-route, buffer-full or link-failure.

    using TracedCallback = void (*)(const DataDrop&); ///< A sink's signature.
};

/// A control packet or message that was discarded (trace source ControlDrop).
struct ControlDrop
{
    Ipv4Address neighbor; ///< The sender.
    std::string reason;   ///< Such as malformed, blacklisted or stale.

    using TracedCallback = void (*)(const ControlDrop&); ///< A sink's signature.
};

/// A change in the route that data takes (trace source RouteChange).
struct RouteChange
{
    std::string change;      ///< added, changed or removed.
    Ipv4Address destination; ///< Where the route leads.
    Ipv4Address nextHop;     ///< Its first hop.
    uint32_t interface;      ///< The interface to that hop.
    uint32_t hops;           ///< Its length.
    double cost;             ///< Its cost.

    using TracedCallback = void (*)(const RouteChange&); ///< A sink's signature.
};

/// The delay drawn for forwarding an RREQ (trace source JitterDraw).
struct JitterDraw
{
    Ipv4Address originator; ///< The RREQ's originator.
    Time delay;             ///< How long it waits.

    using TracedCallback = void (*)(const JitterDraw&); ///< A sink's signature.
};

/// A step in one of a router's own route discoveries (trace source Discovery).
struct Discovery
{
    std::string stage;       ///< started, retried, found, improved or failed.
    Ipv4Address destination; ///< The address sought.
    Time elapsed;            ///< The time since the first RREQ.
    uint32_t hops;           ///< The route's length when found or improved; otherwise 0.
    double cost;             ///< The route's cost when found or improved; otherwise 0.

    using TracedCallback = void (*)(const Discovery&); ///< A sink's signature.
};

/// One row of a routing table.
struct Route
{
    Ipv4Address destination; ///< Where it leads.
    Ipv4Address nextHop;     ///< Its first hop.
    uint32_t interface;      ///< The interface to that hop.
    uint32_t hops;           ///< Its length.
    double cost;             ///< Its cost under the protocol's metric.
    int64_t sequence;        ///< The destination's sequence number, or -1 if unknown.
    bool usable;             ///< Data may take it.
    Time expires;            ///< When it lapses unless renewed.
};

} // namespace ns3::jitroute

#endif
