// SPDX-License-Identifier: MIT

// What the `jitroute` command calls. src/scenario/simulation/driver.rs describes each function.

#ifndef JITROUTE_DRIVER_H
#define JITROUTE_DRIVER_H

#include "rust/cxx.h"

namespace ns3::jitroute::ffi
{
struct Replay;
}

namespace ns3::jitroute::driver
{

struct Plan;
struct Session;

rust::String AttributeType(rust::Str name);
bool SetDefault(rust::Str name, rust::Str value);
void Run(const Plan& plan, Session& session);
void RunRecorded(const Plan& plan, Session& session, ffi::Replay& replay);

} // namespace ns3::jitroute::driver

#endif
