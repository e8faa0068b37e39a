// SPDX-License-Identifier: MIT

// ns-2's radio. Its settings are the defaults of its attributes by now.

#include "network.h"

#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/wavelan-helper.h"

namespace ns3::jitroute::driver
{
namespace
{

using Track = std::shared_ptr<const std::vector<Waypoint>>;

/// The radio must ask a WaypointMobilityModel at every frame, but this model only when it turns.
void
StartLeg(Ptr<ConstantVelocityMobilityModel> model, Track track, size_t leg)
{
    const Waypoint& from = (*track)[leg];
    model->SetPosition({from.x, from.y, 0});
    if (leg + 1 == track->size())
    {
        return model->SetVelocity({0, 0, 0});
    }
    const Waypoint& to = (*track)[leg + 1];
    const uint64_t nanos = to.nanos - from.nanos;
    const double seconds = nanos * 1e-9;
    model->SetVelocity({(to.x - from.x) / seconds, (to.y - from.y) / seconds, 0});
    Simulator::Schedule(NanoSeconds(nanos), &StartLeg, model, track, leg + 1);
}

} // namespace

NetDeviceContainer
InstallWavelan(const Plan& plan, NodeContainer nodes)
{
    for (const std::vector<Waypoint>& track : TracksOf(plan))
    {
        const auto model = CreateObject<ConstantVelocityMobilityModel>();
        nodes.Get(track.front().node)->AggregateObject(model);
        StartLeg(model, std::make_shared<std::vector<Waypoint>>(track), 0);
    }
    WavelanHelper wavelan;
    const NetDeviceContainer devices = wavelan.Install(nodes);
    wavelan.AssignStreams(devices, RADIO_STREAMS);
    for (const Switch& change : plan.switches)
    {
        Simulator::Schedule(NanoSeconds(change.nanos),
                            &WavelanNetDevice::SetOnAir,
                            DynamicCast<WavelanNetDevice>(devices.Get(change.node)),
                            change.is_on);
    }
    for (uint32_t node = 0; !plan.pcap_folder.empty() && node < plan.nodes; ++node)
    {
        wavelan.EnablePcap(CaptureFile(plan, node), devices.Get(node), true, true);
    }
    return devices;
}

} // namespace ns3::jitroute::driver
