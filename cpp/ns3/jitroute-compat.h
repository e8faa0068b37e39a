// SPDX-License-Identifier: MIT

// Every difference between the ns-3 releases that jitroute supports. Most builds of ns-3 ship no
// version macro, so each difference is detected by itself.

#ifndef JITROUTE_COMPAT_H
#define JITROUTE_COMPAT_H

#include "ns3/ipv4-routing-protocol.h"

#include <type_traits>

namespace ns3
{

// Renamed in 3.37.
#if __has_include("ns3/wifi-mpdu.h")
#define JITROUTE_MPDU_HEADER "ns3/wifi-mpdu.h"
class WifiMpdu;
#else
#define JITROUTE_MPDU_HEADER "ns3/wifi-mac-queue-item.h"
class WifiMacQueueItem;
#endif

namespace jitroute::compat
{

#if __has_include("ns3/wifi-mpdu.h")
using Mpdu = WifiMpdu; ///< A frame in the Wi-Fi MAC.
#else
using Mpdu = WifiMacQueueItem; ///< A frame in the Wi-Fi MAC.
#endif

/// Declared only, to name the type of RouteInput's fourth parameter.
template <typename A, typename B, typename C, typename D, typename... Rest>
std::is_reference<D> FourthIsReference(bool (Ipv4RoutingProtocol::*)(A, B, C, D, Rest...));

/// RouteInput takes its callbacks by value until 3.38, and by reference from 3.39.
template <typename T>
using RouteInputArg =
    std::conditional_t<decltype(FourthIsReference(&Ipv4RoutingProtocol::RouteInput))::value,
                       const T&,
                       T>;

} // namespace jitroute::compat
} // namespace ns3

#endif
