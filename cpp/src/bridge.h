// SPDX-License-Identifier: MIT

// The generated side of the Rust bridge, and the conversions that every caller needs.

#ifndef JITROUTE_BRIDGE_H
#define JITROUTE_BRIDGE_H

#include "jitroute/src/bridge/mod.rs.h"
#include "rust/cxx.h"

#include "ns3/jitroute-routing.h"
#include "ns3/simulator.h"

#include <limits>
#include <stdexcept>

namespace ns3::jitroute
{

constexpr uint32_t NO_INTERFACE = std::numeric_limits<uint32_t>::max();

/// Both enums list the protocols in the same order.
inline ffi::Protocol
ToRust(Protocol protocol)
{
    return static_cast<ffi::Protocol>(protocol);
}

inline uint64_t
NowNanos()
{
    return Simulator::Now().GetNanoSeconds();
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
