// SPDX-License-Identifier: MIT

// The generated side of the Rust bridge, and the conversions that every caller needs.

#ifndef JITROUTE_BRIDGE_H
#define JITROUTE_BRIDGE_H

#include "jitroute/src/bridge/mod.rs.h"
#include "rust/cxx.h"

#include "ns3/jitroute-routing.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <limits>
#include <stdexcept>

namespace ns3::jitroute
{

constexpr uint64_t NEVER = std::numeric_limits<uint64_t>::max();
constexpr uint32_t NO_INTERFACE = std::numeric_limits<uint32_t>::max();

/// Both enums list the protocols in the same order.
inline ffi::Table
TableOf(Protocol protocol)
{
    return static_cast<ffi::Table>(protocol);
}

inline ffi::Link
ToRust(const Address& address)
{
    ffi::Link link{};
    address.CopyAllTo(link.bytes.data(), link.bytes.size());
    return link;
}

inline Address
FromRust(const ffi::Link& link)
{
    Address address;
    address.CopyAllFrom(link.bytes.data(), link.bytes.size());
    return address;
}

template <typename T>
rust::Slice<const T>
AsSlice(const std::vector<T>& items)
{
    return {items.data(), items.size()};
}

inline std::vector<ffi::Assignment>
AsAssignments(const std::map<std::string, std::string>& settings)
{
    std::vector<ffi::Assignment> assignments;
    for (const auto& [name, value] : settings)
    {
        assignments.push_back({name, value});
    }
    return assignments;
}

/// The seed of a Rust generator, from one of ns-3's streams.
inline uint64_t
DrawSeed(UniformRandomVariable& source)
{
    const uint32_t most = std::numeric_limits<int32_t>::max();
    const uint64_t high = source.GetInteger(0, most);
    return high << 32 | source.GetInteger(0, most);
}

inline uint64_t
NowNanos()
{
    return Simulator::Now().GetNanoSeconds();
}

/// The time until `due`, which is never zero while that is ahead: ns-3's clock may be coarser than
/// a nanosecond, and would not get there.
inline Time
TimeUntil(uint64_t due)
{
    const uint64_t now = NowNanos();
    return due > now ? std::max(NanoSeconds(due - now), TimeStep(1)) : Time();
}

/// Runs a bridge call, and turns its error into an exception that names no cxx type.
template <typename Call>
auto
Checked(Call call)
{
    try
    {
        return call();
    }
    catch (const rust::Error& error)
    {
        throw std::invalid_argument(std::string("jitroute: ") + error.what());
    }
}

} // namespace ns3::jitroute

#endif
