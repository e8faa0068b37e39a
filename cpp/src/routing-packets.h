// SPDX-License-Identifier: MIT

// Telling routing packets from data, without the cost of copying a packet to remove its headers.

#ifndef JITROUTE_ROUTING_PACKETS_H
#define JITROUTE_ROUTING_PACKETS_H

#include "ns3/ipv4-address.h"
#include "ns3/packet.h"

#include <numeric>
#include <optional>
#include <vector>

namespace ns3::jitroute
{

/// The UDP port of MANET protocols (RFC 5498): LOADng, SACA and ns-3's DSDV.
constexpr uint16_t MANET_PORT = 269;

constexpr uint8_t UDP_PROTOCOL = 17;

/// What the first bytes of an IP packet say.
struct IpStart
{
    bool isUdp;
    bool isLaterFragment;
    /// The destination port; zero unless the packet begins a UDP datagram.
    uint16_t udpPort;
    /// It begins a control packet of ours, or of ns-3's AODV, DSDV, DSR or OLSR.
    bool isRouting;
};

/// Empty if the packet is too short for an IP header.
inline std::optional<IpStart>
ReadIpStart(const Packet& packet)
{
    constexpr uint32_t shortestHeader = 20;
    constexpr uint32_t longestHeader = 60;
    constexpr uint8_t dsr = 48;
    constexpr uint8_t dsrControl = 1;
    constexpr uint16_t aodvPort = 654;
    constexpr uint16_t olsrPort = 698;

    uint8_t bytes[longestHeader + 4] = {};
    if (packet.CopyData(bytes, sizeof bytes) < shortestHeader)
    {
        return std::nullopt;
    }
    const uint8_t* payload = bytes + 4 * (bytes[0] & 0x0f);
    uint8_t type = bytes[9];
    bool isLaterFragment = (bytes[6] & 0x1f) != 0 || bytes[7] != 0;
    if (bytes[0] >> 4 == 6)
    {
        constexpr uint8_t fragmentHeader = 44;
        const bool isFragment = bytes[6] == fragmentHeader;
        payload = bytes + (isFragment ? 48 : 40);
        type = isFragment ? bytes[40] : bytes[6];
        isLaterFragment = isFragment && (bytes[42] != 0 || (bytes[43] & 0xf8) != 0);
    }
    IpStart start{type == UDP_PROTOCOL, isLaterFragment, 0, false};
    if (!start.isLaterFragment)
    {
        const uint16_t port = start.isUdp ? payload[2] << 8 | payload[3] : 0;
        start.udpPort = port;
        start.isRouting = port == MANET_PORT || port == aodvPort || port == olsrPort ||
                          (type == dsr && payload[1] == dsrControl);
    }
    return start;
}

/// The length of an IPv4 header with no options, and a UDP header.
constexpr uint32_t PLAIN_HEADERS = 28;

/// The sender of a whole, plain datagram for the group and port of MANET routers; else empty.
inline std::optional<Ipv4Address>
FindManetSender(const std::vector<uint8_t>& packet)
{
    constexpr uint32_t manetRouters = 0xe000006d;
    const auto read = [&packet](size_t at, size_t size) {
        return std::accumulate(&packet[at], &packet[at] + size, 0U, [](uint32_t high, uint8_t low) {
            return high << 8 | low;
        });
    };
    const bool isPlain = packet.size() >= PLAIN_HEADERS && packet[0] == 0x45 &&
                         read(2, 2) == packet.size() && (read(6, 2) & 0x3fff) == 0;
    if (!isPlain || packet[9] != UDP_PROTOCOL || read(16, 4) != manetRouters ||
        read(22, 2) != MANET_PORT)
    {
        return std::nullopt;
    }
    return Ipv4Address(read(12, 4));
}

} // namespace ns3::jitroute

#endif
