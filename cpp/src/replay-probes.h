// SPDX-License-Identifier: MIT

#ifndef JITROUTE_REPLAY_PROBES_H
#define JITROUTE_REPLAY_PROBES_H

#include "bridge.h"
#include "trace-connections.h"

#include "ns3/mobility-model.h"
#include "ns3/node-container.h"

namespace ns3::jitroute
{

/// Tells a replay what some nodes do. It must last as long as the simulation runs.
class ReplayProbes
{
  public:
    /// Throws std::invalid_argument unless the nodes can be recorded now.
    static void Check(const NodeContainer& nodes);

    ReplayProbes(ffi::Replay& replay, const NodeContainer& nodes);

  private:
    template <typename Version>
    struct IpProbes;

    void Start();
    void SurveyAddresses();
    static void OnTurn(ReplayProbes* self, uint32_t node, Ptr<const MobilityModel> model);

    ffi::Replay& m_replay;
    std::map<uint32_t, Ptr<Node>> m_nodes;
    TraceConnections m_traces;
};

} // namespace ns3::jitroute

#endif
