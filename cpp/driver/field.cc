// SPDX-License-Identifier: MIT

// Where the nodes are, and when they are on, for ns-3's own radios.

#include "network.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/waypoint-mobility-model.h"

namespace ns3::jitroute::driver
{
namespace
{

/// Cuts a node that is off from the air. Unlike the PHY's off mode, it upsets no protocol's state.
class PowerSwitch : public PropagationLossModel
{
  public:
    explicit PowerSwitch(const Session& session)
        : m_session(session)
    {
    }

  private:
    double DoCalcRxPower(double dbm, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override
    {
        constexpr double silenceDbm = -1000;
        return IsOn(a) && IsOn(b) ? dbm : silenceDbm;
    }

    int64_t DoAssignStreams(int64_t) override
    {
        return 0;
    }

    bool IsOn(Ptr<MobilityModel> model) const
    {
        return m_session.is_on(model->GetObject<Node>()->GetId(), Nanos());
    }

    const Session& m_session;
};

} // namespace

void
InstallMovement(const Plan& plan, const NodeContainer& nodes)
{
    for (const std::vector<Waypoint>& track : TracksOf(plan))
    {
        const Ptr<Node> node = nodes.Get(track.front().node);
        if (track.size() == 1)
        {
            auto still = CreateObject<ConstantPositionMobilityModel>();
            still->SetPosition({track.front().x, track.front().y, 0});
            node->AggregateObject(still);
            continue;
        }
        auto moving = CreateObject<WaypointMobilityModel>();
        for (const Waypoint& point : track)
        {
            moving->AddWaypoint({NanoSeconds(point.nanos), Vector(point.x, point.y, 0)});
        }
        node->AggregateObject(moving);
    }
}

void
AddPowerSwitch(const Plan& plan, const Session& session, PropagationLossModel& loss)
{
    if (!plan.switches.empty())
    {
        loss.SetNext(CreateObject<PowerSwitch>(session));
    }
}

} // namespace ns3::jitroute::driver
