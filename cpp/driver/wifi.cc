// SPDX-License-Identifier: MIT

// ns-3's own radio: 802.11b ad hoc, with values after ns-2's WaveLAN model.

#include "network.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-helper.h"

#include <cmath>

namespace ns3::jitroute::driver
{
namespace
{

constexpr double FREQUENCY_HZ = 914e6;
constexpr double ANTENNA_HEIGHT_M = 1.5;
constexpr double TX_POWER_DBM = 24.5;
constexpr uint32_t ABOVE_ANY_FRAME = 65535;

double
PowerAt(const PropagationLossModel& loss, double metres)
{
    auto here = CreateObject<ConstantPositionMobilityModel>();
    auto there = CreateObject<ConstantPositionMobilityModel>();
    there->SetPosition(Vector(metres, 0, 0));
    return loss.CalcRxPower(TX_POWER_DBM, here, there);
}

/// The node that a frame is for, or UINT32_MAX for a group. Node n has the link address n + 1.
uint32_t
ReceiverOf(const Packet& frame)
{
    // Frame control and duration come first.
    uint8_t start[10] = {};
    frame.CopyData(start, sizeof start);
    const bool isGroup = (start[4] & 1) != 0;
    return isGroup ? UINT32_MAX : (start[7] << 16 | start[8] << 8 | start[9]) - 1;
}

void
OnFrameStart(Session* session, uint32_t node, Ptr<const Packet> frame, double)
{
    session->frame_started(node, ReceiverOf(*frame), Nanos(), frame->GetUid());
}

void
OnFrameEnd(Session* session, uint32_t node, Ptr<const Packet>)
{
    session->frame_ended(node, Nanos());
}

void
OnDecoded(Session* session, uint32_t node, Ptr<const Packet> frame, double, WifiMode, WifiPreamble)
{
    session->frame_decoded(node, frame->GetUid());
}

void
ReportFrames(Session& session, const NetDeviceContainer& devices, TraceConnections& traces)
{
    for (uint32_t id = 0; id < devices.GetN(); ++id)
    {
        const auto sink = [&](auto function) { return MakeBoundCallback(function, &session, id); };
        const Ptr<WifiPhy> phy = DynamicCast<WifiNetDevice>(devices.Get(id))->GetPhy();
        traces.Connect(phy, "PhyTxBegin", sink(&OnFrameStart));
        traces.Connect(phy, "PhyTxEnd", sink(&OnFrameEnd));
        traces.Connect(phy->GetState(), "RxOk", sink(&OnDecoded));
    }
}

} // namespace

NetDeviceContainer
InstallWifi(const Plan& plan, Session& session, NodeContainer nodes, TraceConnections& traces)
{
    InstallMovement(plan, nodes);

    auto loss = CreateObject<TwoRayGroundPropagationLossModel>();
    loss->SetFrequency(FREQUENCY_HZ);
    loss->SetHeightAboveZ(ANTENNA_HEIGHT_M);
    const double decodeDbm = PowerAt(*loss, plan.range);
    const double senseDbm = PowerAt(*loss, plan.sense_range);
    AddPowerSwitch(plan, session, *loss);
    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());

    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    phy.Set("TxPowerStart", DoubleValue(TX_POWER_DBM));
    phy.Set("TxPowerEnd", DoubleValue(TX_POWER_DBM));
    phy.Set("CcaEdThreshold", DoubleValue(senseDbm));
    // Before ns-3.37 the threshold above serves for this too.
    if (TypeId::AttributeInformation info;
        WifiPhy::GetTypeId().LookupAttributeByName("CcaSensitivity", &info))
    {
        phy.Set("CcaSensitivity", DoubleValue(senseDbm));
    }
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
        phy.EnablePcap(CaptureFile(plan, node), devices.Get(node), true, true);
    }
    ReportFrames(session, devices, traces);
    return devices;
}

} // namespace ns3::jitroute::driver
