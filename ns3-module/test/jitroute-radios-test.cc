// SPDX-License-Identifier: MIT

// ns-3's other devices: 802.11s, 802.11p, WAVE, 802.11n and later, and slow wires.

#include "jitroute-test-suite.h"

#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/mesh-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"

#ifdef JITROUTE_TEST_WAVE
#include "ns3/wave-helper.h"
#include "ns3/wave-mac-helper.h"
#include "ns3/wave-net-device.h"
#include "ns3/wifi-80211p-helper.h"
#endif

namespace ns3::jitroute::test
{
namespace
{

constexpr int64_t STREAMS = 100'000;

/// A channel that reaches one step, and not 1.3.
Ptr<YansWifiChannel>
MakeChannel()
{
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(250));
    return channel.Create();
}

PROTOCOL_TEST(AnIeee80211sMeshCarriesAFlow, "")
{
    net.AddNodes({{0}, {1}, {2}, {3}});
    YansWifiPhyHelper phy;
    phy.SetChannel(MakeChannel());
    MeshHelper mesh = MeshHelper::Default();
    mesh.SetStackInstaller("ns3::Dot11sStack");
    mesh.SetMacType("RandomStart", TimeValue(Seconds(0.1)));
    const NetDeviceContainer devices = mesh.Install(phy, net.nodes);
    mesh.AssignStreams(devices, STREAMS);
    net.Number(devices);
    net.Run(10);
    Flow& flow = net.Open(0, 3).Stream(0.25);
    net.Run(4.9);
    EXPECT(flow.Delivered(), >=, 18);
}

#ifdef JITROUTE_TEST_WAVE
void
ExpectQuickRepair(Network& net, const std::function<NetDeviceContainer()>& install)
{
    net.Restart();
    net.AddNodes({{0, 0}, {0.9, 0.4}, {0.9, -0.4}, {1.8, 0}});
    net.Number(install());
    net.WarmUp();
    ExpectRepair(
        net,
        [&](uint32_t relay) { net.MoveAway(relay); },
        0.5);
    EXPECT(net.Count("dropped.link-failure") == 0, ==, net.isTuned);
}

PROTOCOL_TEST(Ieee80211pReportsABrokenLink, "")
{
    const auto with = [&net](const WifiMacHelper& mac) {
        YansWifiPhyHelper phy;
        phy.SetChannel(MakeChannel());
        Wifi80211pHelper wifi = Wifi80211pHelper::Default();
        const NetDeviceContainer devices = wifi.Install(phy, mac, net.nodes);
        wifi.AssignStreams(devices, STREAMS);
        return devices;
    };
    ExpectQuickRepair(net, [&] { return with(NqosWaveMacHelper::Default()); });
    ExpectQuickRepair(net, [&] { return with(QosWaveMacHelper::Default()); });
}

void
OpenServiceChannel(Ptr<WaveNetDevice> device)
{
    device->StartSch(SchInfo(SCH1, true, EXTENDED_CONTINUOUS));
    // The power level 8 leaves rate and power to the MAC.
    device->RegisterTxProfile(TxProfile(SCH1, true, 8));
}

PROTOCOL_TEST(AWaveDeviceRoutesAndReportsABrokenLink, "")
{
    ExpectQuickRepair(net, [&net] {
        YansWavePhyHelper phy = YansWavePhyHelper::Default();
        phy.SetChannel(MakeChannel());
        WaveHelper wave = WaveHelper::Default();
        const NetDeviceContainer devices =
            wave.Install(phy, QosWaveMacHelper::Default(), net.nodes);
        // Its AssignStreams crashes with QoS.
        for (uint32_t i = 0; i < devices.GetN(); ++i)
        {
            Simulator::Schedule(NanoSeconds(1),
                                &OpenServiceChannel,
                                DynamicCast<WaveNetDevice>(devices.Get(i)));
        }
        return devices;
    });
}
#endif

PROTOCOL_TEST(ALateBlockAckAgreementDoesNotStallALinkAtHeMcs0, "")
{
    // No response can come in this time, so every link starts with frames outside its agreement.
    Config::SetDefault("ns3::QosTxop::AddBaResponseTimeout", TimeValue(MicroSeconds(1)));
    net.radio = {"HeMcs0", false};
    net.BuildChain(4);
    Flow& flow = net.Open(0, 3).Send(3).Stream(0.2);
    net.Run(3.1);
    EXPECT(flow.LongestGap(net.Now() - 2), <, 0.25);
    EXPECT(flow.Delivered(), ==, flow.sent);
}

PROTOCOL_TEST(TwoSaturatedSendersKeepTheirRoutes, "")
{
    Config::SetDefault("ns3::WifiMacQueue::MaxDelay", TimeValue(MilliSeconds(100)));
    net.radio = {"HtMcs7", false};
    net.Build({{0}, {0.1}, {0, 0.1}, {0.1, 0.1}});
    Flow& one = net.Open(0, 1).Send();
    Flow& other = net.Open(2, 3).Send();
    net.Run(0.5);
    one.Stream(0.0002, 1400);
    other.Stream(0.0002, 1400);
    net.Run(1);
    EXPECT(net.Count("dropped.mac-queue"), >, 100);
    EXPECT(net.Count("dropped.link-failure"), ==, 0);
}

PROTOCOL_TEST(SlowLinksLoseNothing, "")
{
    net.AddNodes({{0}, {1}, {2}, {3}});
    PointToPointHelper wire;
    wire.SetDeviceAttribute("DataRate", StringValue("1Mbps"));
    wire.SetChannelAttribute("Delay", StringValue("900ms"));
    for (uint32_t node = 0; node < 3; ++node)
    {
        net.Number(wire.Install(net.nodes.Get(node), net.nodes.Get(node + 1)));
    }
    net.Run(20);
    Flow& flow = net.Open(0, net.AddressOf(3, 3)).Stream(0.5);
    net.Run(50);
    flow.Stop();
    net.Run(5);
    EXPECT(flow.IsIntact(), ==, true);
}

} // namespace
} // namespace ns3::jitroute::test
