// SPDX-License-Identifier: MIT

// Every difference between the ns-3 releases that jitroute supports. Most builds of ns-3 ship no
// version macro, so each difference is detected by itself. Never with __has_include: in a source
// tree, that also finds the headers of another release that is installed on the system.

#ifndef JITROUTE_COMPAT_H
#define JITROUTE_COMPAT_H

#include "ns3/adhoc-wifi-mac.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/wifi-psdu.h"

#ifdef JITROUTE_COMPAT_IPV6_SEND
#include "ns3/ipv6-l3-protocol.h"
#endif

#include <type_traits>

namespace ns3
{

// 802.15.4 has this namespace from 3.42. Declared here, it can be used in every release.
namespace lrwpan
{
}

namespace jitroute::compat
{

/// Whether an 802.15.4 status says that a frame was sent. That is 0 in every release.
template <typename Status>
bool
IsSuccess(Status status)
{
    return status == Status{};
}

/// Whether it says that no acknowledgement came. Its enum is scoped from 3.41.
template <typename Status>
bool
IsNoAck(Status status)
{
    if constexpr (std::is_convertible_v<Status, int>)
    {
        return status == Status::IEEE_802_15_4_NO_ACK;
    }
    else
    {
        return status == Status::NO_ACK;
    }
}

// 3.37 renamed the MPDU, which wifi-psdu.h includes, and added NeighborCacheHelper.
#ifdef WIFI_MPDU_H
#define JITROUTE_HAS_NEIGHBOR_CACHE_HELPER
using Mpdu = WifiMpdu; ///< A frame in the Wi-Fi MAC.
#else
using Mpdu = WifiMacQueueItem; ///< A frame in the Wi-Fi MAC.
#endif

/// The subframes of an A-MSDU, to loop over. ns-3.35 cannot iterate a const frame.
inline Mpdu&
Subframes(const Mpdu& mpdu)
{
    return const_cast<Mpdu&>(mpdu);
}

/// Declared only, to name the type of RouteInput's fourth parameter.
template <typename A, typename B, typename C, typename D, typename... Rest>
std::is_reference<D> FourthIsReference(bool (Ipv4RoutingProtocol::*)(A, B, C, D, Rest...));

/// RouteInput takes its callbacks by value until 3.38, and by reference from 3.39.
template <typename T>
using RouteInputArg =
    std::conditional_t<decltype(FourthIsReference(&Ipv4RoutingProtocol::RouteInput))::value,
                       const T&,
                       T>;

/// Declared only, to name the class that a method belongs to.
template <typename Result, typename Owner, typename... Arguments>
Owner* OwnerOf(Result (Owner::*)(Arguments...) const);

/// The MAC class that has a frame exchange manager: RegularWifiMac in ns-3.35, and then WifiMac.
using ExchangingMac =
    std::remove_pointer_t<decltype(OwnerOf(&AdhocWifiMac::GetFrameExchangeManager))>;

/// A station manager's choice for a data frame. It takes the channel's width from 3.37.
template <typename Manager, typename Header, typename Width>
auto
GetDataTxVector(Manager& manager, const Header& header, [[maybe_unused]] Width width)
{
    if constexpr (std::is_invocable_v<decltype(&Manager::GetDataTxVector), Manager&, Header, Width>)
    {
        return manager.GetDataTxVector(header, width);
    }
    else
    {
        return manager.GetDataTxVector(header);
    }
}

/// A station manager's choice for an RTS. It takes the channel's width in later releases.
template <typename Manager, typename Peer, typename Width>
auto
GetRtsTxVector(Manager& manager, Peer peer, [[maybe_unused]] Width width)
{
    if constexpr (std::is_invocable_v<decltype(&Manager::GetRtsTxVector), Manager&, Peer, Width>)
    {
        return manager.GetRtsTxVector(peer, width);
    }
    else
    {
        return manager.GetRtsTxVector(peer);
    }
}

/// Whether an RTS precedes a frame. Earlier releases take its size, later ones its parameters.
template <typename Manager, typename Header, typename Parameters>
bool
NeedRts(Manager& manager, const Header& header, const Parameters& parameters)
{
    if constexpr (std::is_invocable_v<decltype(&Manager::NeedRts), Manager&, Header, uint32_t>)
    {
        return manager.NeedRts(header, parameters.GetSize(header.GetAddr1()));
    }
    else
    {
        return manager.NeedRts(header, parameters);
    }
}

/// The values of WifiStandard for 802.11n and 802.11ax, which name a band until 3.35.
template <typename Standard, typename = void>
struct Standards
{
    static constexpr Standard HT = Standard::WIFI_STANDARD_80211n_5GHZ;  ///< 802.11n.
    static constexpr Standard HE = Standard::WIFI_STANDARD_80211ax_5GHZ; ///< 802.11ax.
    static constexpr bool HE_TAKES_MULTICAST = false; ///< Its receiver asserts on such a frame.
};

/// From 3.36.
template <typename Standard>
struct Standards<Standard, std::void_t<decltype(Standard::WIFI_STANDARD_80211n)>>
{
    static constexpr Standard HT = Standard::WIFI_STANDARD_80211n;  ///< 802.11n.
    static constexpr Standard HE = Standard::WIFI_STANDARD_80211ax; ///< 802.11ax.
    static constexpr bool HE_TAKES_MULTICAST = true;                ///< The assertion is gone.
};

// A program may have an explicit instantiation only once, so only ipv6-stack.cc asks for this part.
#ifdef JITROUTE_COMPAT_IPV6_SEND

using SendMethod = void (Ipv6L3Protocol::*)(Ptr<Ipv6Route>, Ptr<Packet>, const Ipv6Header&);

SendMethod FindSendMethod();

template <SendMethod method>
struct SendMethodFinder
{
    friend SendMethod FindSendMethod()
    {
        return method;
    }
};

template struct SendMethodFinder<&Ipv6L3Protocol::SendRealOut>;

/// IPv6 has no SendWithHeader, and each public way out falsifies a measure: Send makes FlowMonitor
/// count the packet twice, forwarding counts a hop, and the interface's Send skips the Tx trace. So
/// the private method is called, which C++ lets an explicit instantiation name.
inline void
SendWithHeader(Ipv6L3Protocol& ip, Ptr<Ipv6Route> to, Ptr<Packet> packet, const Ipv6Header& header)
{
    (ip.*FindSendMethod())(to, packet, header);
}

#endif

} // namespace jitroute::compat
} // namespace ns3

#endif
