// SPDX-License-Identifier: MIT

// The parts that a scenario's network is built from.

#ifndef JITROUTE_DRIVER_NETWORK_H
#define JITROUTE_DRIVER_NETWORK_H

#include "jitroute/src/scenario/simulation/driver.rs.h"
#include "src/trace-connections.h"

#include "ns3/ipv4-address.h"
#include "ns3/ipv6-address.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"

#include <memory>

namespace ns3::jitroute::driver
{

// Each layer has its own block of random streams, so that no choice in one shifts another's draws.
constexpr int64_t RADIO_STREAMS = 1'000'000;
constexpr int64_t STACK_STREAMS = 2'000'000;
constexpr int64_t ROUTING_STREAMS = 3'000'000;

/// Node 0's address, 10.0.0.1. The others follow in order.
constexpr uint32_t FIRST_ADDRESS = 0x0a000001;

inline Ipv4Address
AddressOf(uint32_t node)
{
    return Ipv4Address(FIRST_ADDRESS + node);
}

inline uint32_t
NodeOf(Ipv4Address address)
{
    return address.Get() - FIRST_ADDRESS;
}

/// Node 0 is fd00::ff:fe00:1. 6LoWPAN can work such an address out from the short address 1.
inline Ipv6Address
Address6Of(uint32_t node)
{
    uint8_t bytes[16] = {0xfd, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xfe, 0};
    bytes[14] = (node + 1) >> 8;
    bytes[15] = node + 1;
    return Ipv6Address(bytes);
}

inline uint32_t
NodeOf(Ipv6Address address)
{
    uint8_t bytes[16];
    address.GetBytes(bytes);
    return (bytes[14] << 8 | bytes[15]) - 1;
}

inline uint64_t
Nanos(Time time = Simulator::Now())
{
    return time.GetNanoSeconds();
}

/// Each node's waypoints.
inline std::vector<std::vector<Waypoint>>
TracksOf(const Plan& plan)
{
    std::vector<std::vector<Waypoint>> tracks(plan.nodes);
    for (const Waypoint& point : plan.waypoints)
    {
        tracks[point.node].push_back(point);
    }
    return tracks;
}

inline std::string
CaptureFile(const Plan& plan, uint32_t node)
{
    return std::string(plan.pcap_folder) + "/node-" + std::to_string(node) + ".pcap";
}

/// Gives each node a model that follows its waypoints.
void InstallMovement(const Plan& plan, const NodeContainer& nodes);

/// Makes `loss` cut a node from the air while it is off.
void AddPowerSwitch(const Plan& plan, const Session& session, PropagationLossModel& loss);

/// Gives each node its movement and an 802.15.4 radio, whose frames it reports. Returns the 6LoWPAN
/// devices.
NetDeviceContainer InstallLrWpan(const Plan& plan,
                                 Session& session,
                                 NodeContainer nodes,
                                 TraceConnections& traces);

/// Gives each node its movement and ns-3's 802.11b device, whose frames it reports.
NetDeviceContainer InstallWifi(const Plan& plan,
                               Session& session,
                               NodeContainer nodes,
                               TraceConnections& traces);

/// Gives each node its movement and ns-2's radio.
NetDeviceContainer InstallWavelan(const Plan& plan, NodeContainer nodes);

/// Gives each node IP and the routing protocol.
void InstallStack(const Plan& plan,
                  const Session& session,
                  NodeContainer nodes,
                  NetDeviceContainer devices);

/// Makes the stack safe for Simulator::Destroy.
void DismantleStack(const Plan& plan, NetDeviceContainer devices);

/// Starts the applications, which report what they send and receive.
void InstallTraffic(const Plan& plan,
                    Session& session,
                    NetDeviceContainer devices,
                    TraceConnections& traces);

/// Reports control packets and discoveries.
void InstallProbes(Session& session, NetDeviceContainer devices, TraceConnections& traces);

/// Reports the totals that jitroute's own protocols and radio keep.
void ReportCounters(Session& session, NetDeviceContainer devices);

/// Whether some of the packet is an application's UDP payload.
bool CarriesDatagram(const Packet& packet);

/// The TypeId of the radio's station manager.
std::string StationManagerType();

} // namespace ns3::jitroute::driver

#endif
