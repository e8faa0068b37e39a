// SPDX-License-Identifier: MIT

#include "ns3/replay-helper.h"

#include "replay-probes.h"

namespace ns3
{
namespace
{

/// Lives in the simulator's last event, so the helper need not.
struct Recorder
{
    rust::Box<jitroute::ffi::Replay> replay;
    std::unique_ptr<jitroute::ReplayProbes> probes;
};

void
WritePage(std::shared_ptr<Recorder> recorder)
{
    jitroute::Checked([&] { recorder->replay->finish(jitroute::NowNanos()); });
}

} // namespace

void
ReplayHelper::SetTitle(const std::string& title)
{
    m_title = title;
}

void
ReplayHelper::SetStart(Time start)
{
    if (start.IsStrictlyNegative())
    {
        throw std::invalid_argument("jitroute: a replay cannot start at a negative time");
    }
    m_start = start;
}

void
ReplayHelper::Install(const NodeContainer& nodes, const std::string& file) const
{
    using namespace jitroute;
    ReplayProbes::Check(nodes);
    const auto recorder = std::make_shared<Recorder>(
        Recorder{Checked([&] { return ffi::new_replay(file, m_title, m_start.GetNanoSeconds()); }),
                 nullptr});
    recorder->probes = std::make_unique<ReplayProbes>(*recorder->replay, nodes);
    Simulator::ScheduleDestroy(&WritePage, recorder);
}

} // namespace ns3
