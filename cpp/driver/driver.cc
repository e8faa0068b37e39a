// SPDX-License-Identifier: MIT

#include "driver.h"

#include "network.h"
#include "src/replay-probes.h"

#include "ns3/config.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/string.h"

#include <cstdlib>
#include <cstring>

namespace ns3::jitroute::driver
{
namespace
{

constexpr uint64_t PROGRESS_STEPS = 500;

void
ReportProgress(const Session* session, Time step)
{
    session->reached(Nanos());
    Simulator::Schedule(step, &ReportProgress, session, step);
}

/// Every scheduler runs events in the same order, and this one is the fastest. The user's choice in
/// ns-3's own variable stands.
void
ChooseScheduler()
{
    const char* globals = std::getenv("NS_GLOBAL_VALUE");
    if (!globals || !std::strstr(globals, "SchedulerType"))
    {
        Config::SetGlobal("SchedulerType", StringValue("ns3::PriorityQueueScheduler"));
    }
}

NetDeviceContainer
InstallRadios(const Plan& plan, Session& session, NodeContainer nodes, TraceConnections& traces)
{
    switch (plan.radio)
    {
    case Radio::Wavelan:
        return InstallWavelan(plan, nodes);
    case Radio::LrWpan:
        return InstallLrWpan(plan, session, nodes, traces);
    default:
        return InstallWifi(plan, session, nodes, traces);
    }
}

void
Simulate(const Plan& plan, Session& session, ffi::Replay* replay)
{
    ChooseScheduler();
    RngSeedManager::SetSeed(1);
    RngSeedManager::SetRun(plan.run);
    {
        NodeContainer nodes;
        nodes.Create(plan.nodes);
        TraceConnections traces;
        const NetDeviceContainer devices = InstallRadios(plan, session, nodes, traces);
        InstallStack(plan, session, nodes, devices);
        InstallTraffic(plan, session, devices, traces);
        InstallProbes(session, devices, traces);
        const auto probes = replay ? std::make_unique<ReplayProbes>(*replay, nodes) : nullptr;
        ReportProgress(&session, NanoSeconds(plan.end / PROGRESS_STEPS + 1));

        Simulator::Stop(NanoSeconds(plan.end));
        Simulator::Run();
        ReportCounters(session, devices);
        DismantleStack(plan, devices);
    }
    Simulator::Destroy();
}

} // namespace

rust::String
AttributeType(rust::Str name)
{
    const std::string full(name);
    const size_t split = full.rfind("::");
    TypeId type;
    if (split == std::string::npos || !TypeId::LookupByNameFailSafe(full.substr(0, split), &type))
    {
        return "";
    }
    for (size_t i = 0; i < type.GetAttributeN(); ++i)
    {
        const TypeId::AttributeInformation attribute = type.GetAttribute(i);
        if (attribute.name == full.substr(split + 2) &&
            (attribute.flags & TypeId::ATTR_CONSTRUCT) &&
            attribute.supportLevel != TypeId::SupportLevel::OBSOLETE)
        {
            return attribute.checker->GetValueTypeName();
        }
    }
    return "";
}

bool
SetDefault(rust::Str name, rust::Str value)
{
    return Config::SetDefaultFailSafe(std::string(name), StringValue(std::string(value)));
}

void
Run(const Plan& plan, Session& session)
{
    Simulate(plan, session, nullptr);
}

void
RunRecorded(const Plan& plan, Session& session, ffi::Replay& replay)
{
    Simulate(plan, session, &replay);
}

} // namespace ns3::jitroute::driver
