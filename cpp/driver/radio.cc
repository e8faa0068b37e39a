// SPDX-License-Identifier: MIT

// The one place that sets up the radio: 802.11b ad hoc, after ns-2's WaveLAN model.

#include "network.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/waypoint-mobility-model.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-helper.h"

#include <cmath>
#include <map>

namespace ns3::jitroute::driver
{
namespace
{

constexpr double FREQUENCY_HZ = 914e6;
constexpr double ANTENNA_HEIGHT_M = 1.5;
constexpr double TX_POWER_DBM = 24.5;
constexpr uint32_t ABOVE_ANY_FRAME = 65535;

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

double
PowerAt(const PropagationLossModel& loss, double metres)
{
    auto here = CreateObject<ConstantPositionMobilityModel>();
    auto there = CreateObject<ConstantPositionMobilityModel>();
    there->SetPosition(Vector(metres, 0, 0));
    return loss.CalcRxPower(TX_POWER_DBM, here, there);
}

void
InstallMovement(const Plan& plan, const NodeContainer& nodes)
{
    std::map<uint32_t, std::vector<ns3::Waypoint>> tracks;
    for (const Waypoint& point : plan.waypoints)
    {
        tracks[point.node].emplace_back(NanoSeconds(point.nanos), Vector(point.x, point.y, 0));
    }
    for (const auto& [node, track] : tracks)
    {
        if (track.size() == 1)
        {
            auto still = CreateObject<ConstantPositionMobilityModel>();
            still->SetPosition(track.front().position);
            nodes.Get(node)->AggregateObject(still);
            continue;
        }
        auto moving = CreateObject<WaypointMobilityModel>();
        for (const ns3::Waypoint& waypoint : track)
        {
            moving->AddWaypoint(waypoint);
        }
        nodes.Get(node)->AggregateObject(moving);
    }
}

} // namespace

NetDeviceContainer
InstallRadio(const Plan& plan, const Session& session, NodeContainer nodes)
{
    InstallMovement(plan, nodes);

    auto loss = CreateObject<TwoRayGroundPropagationLossModel>();
    loss->SetFrequency(FREQUENCY_HZ);
    loss->SetHeightAboveZ(ANTENNA_HEIGHT_M);
    const double decodeDbm = PowerAt(*loss, plan.range);
    const double senseDbm = PowerAt(*loss, plan.sense_range);
    if (plan.switches_nodes_off)
    {
        loss->SetNext(CreateObject<PowerSwitch>(session));
    }
    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());

    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    phy.Set("TxPowerStart", DoubleValue(TX_POWER_DBM));
    phy.Set("TxPowerEnd", DoubleValue(TX_POWER_DBM));
    phy.Set("CcaEdThreshold", DoubleValue(senseDbm));
    phy.Set("CcaSensitivity", DoubleValue(senseDbm));
    // ns-3 scales this threshold from 20 MHz to the 22 MHz of 802.11b.
    phy.Set("RxSensitivity", DoubleValue(senseDbm - 10 * std::log10(22.0 / 20.0)));
    phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel",
                                  "MinimumRssi",
                                  DoubleValue(decodeDbm));

    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager(StationManagerType(),
                                 "DataMode",
                                 StringValue("DsssRate2Mbps"),
                                 "ControlMode",
                                 StringValue("DsssRate1Mbps"),
                                 "NonUnicastMode",
                                 StringValue("DsssRate1Mbps"),
                                 "RtsCtsThreshold",
                                 UintegerValue(plan.rts ? 0 : ABOVE_ANY_FRAME));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    const NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    wifi.AssignStreams(devices, RADIO_STREAMS);

    phy.SetPcapDataLinkType(WifiPhyHelper::DLT_IEEE802_11_RADIO);
    for (uint32_t node = 0; !plan.pcap_folder.empty() && node < plan.nodes; ++node)
    {
        const std::string file =
            std::string(plan.pcap_folder) + "/node-" + std::to_string(node) + ".pcap";
        phy.EnablePcap(file, devices.Get(node), true, true);
    }
    return devices;
}

} // namespace ns3::jitroute::driver
