// SPDX-License-Identifier: MIT

// What Tuning=auto mends, and what manual tuning warns of.

#include "jitroute-test-suite.h"

#include "ns3/bulk-send-helper.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/string.h"
#include "ns3/wavelan-net-device.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3::jitroute::test
{
namespace
{

/// A chain of four radios that hear nothing from beyond their neighbours.
void
BuildHiddenChain(Network& net, WifiStandard standard, double metres)
{
    const double steps = metres / 200;
    net.AddNodes({{0}, {steps}, {2 * steps}, {3 * steps}});
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel",
                               "MaxRange",
                               DoubleValue(1.2 * metres));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    WifiHelper wifi;
    wifi.SetStandard(standard);
    const char* mode = standard == WIFI_STANDARD_80211b ? "DsssRate2Mbps" : "OfdmRate6Mbps";
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", StringValue(mode));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    const NetDeviceContainer devices = wifi.Install(phy, mac, net.nodes);
    wifi.AssignStreams(devices, 1000);
    net.Number(devices);
    net.WarmUp();
}

/// Over 1.5 km every frame arrives, but its acknowledgement is too late for 802.11a.
Flow&
StreamOverLongLinks(Network& net)
{
    BuildHiddenChain(net, WIFI_STANDARD_80211a, 1500);
    Flow& flow = net.Open(0, 3).Stream(0.25);
    net.Run(19.9);
    flow.Stop();
    net.Run(1);
    return flow;
}

TUNING_TEST(LateAcknowledgementsLoseAndRepeatNothing)
{
    net.Set("Tuning", "auto");
    EXPECT(StreamOverLongLinks(net).IsIntact(), ==, true);
    EXPECT(net.Count("dropped.link-failure"), ==, 0);
    EXPECT(net.Count("discoveries.started"), ==, 1);
}

TUNING_TEST(ManualTuningWarnsOnceOfALinkThatKeepsBreaking)
{
    const std::string errors = ErrorsOf([&] { StreamOverLongLinks(net); });
    EXPECT(Occurrences(errors, "keeps breaking"), ==, 1);
    EXPECT(Occurrences(errors, "Tuning=auto"), ==, 1);
}

TUNING_TEST(HiddenSendersSeldomBreakARouteUnderTcp)
{
    net.Set("Tuning", "auto");
    BuildHiddenChain(net, WIFI_STANDARD_80211b, 100);
    const Address server = net.SocketAddress(net.AddressOf(3), 80);
    const auto sink = DynamicCast<PacketSink>(
        PacketSinkHelper("ns3::TcpSocketFactory", server).Install(net.nodes.Get(3)).Get(0));
    BulkSendHelper("ns3::TcpSocketFactory", server).Install(net.nodes.Get(0));
    net.Run(10);
    // Static routes carry about 40 kB a second.
    EXPECT(sink->GetTotalRx(), >, 330'000);
    // One for each direction. A link may break once more before its routers have seen it is busy.
    EXPECT(net.Count("discoveries.started"), <=, 4);
}

/// The relay at 1 loses its next hop, and node 4 can take that one's place.
void
ExpectARepairWithNoLoss(Network& net)
{
    net.Set("Tuning", "auto");
    net.Build({{0}, {1}, {2}, {3}, {9, 9}});
    Flow& flow = net.Open(0, 3).Stream(0.1);
    net.Run(1.05);
    net.MoveAway(2);
    net.Move(4, {2});
    net.Run(2);
    flow.Stop();
    net.Run(1);
    EXPECT(flow.Delivered(), ==, flow.sent);
    EXPECT(net.NextNode(1, 3), ==, 4);
    EXPECT(net.Count("sent.RERR"), ==, 0);
    for (const Flow::Arrival& arrival : flow.arrivals)
    {
        EXPECT(arrival.ttl, ==, 62);
    }
}

TUNING_TEST(ARelayMendsARouteAndLosesNothing)
{
    ExpectARepairWithNoLoss(net);
    net.Restart();
    net.radio.isWavelan = true;
    ExpectARepairWithNoLoss(net);
}

/// How many frames node 0 sends after its next hop has left, with a burst of ten packets queued.
uint64_t
FramesIntoTheVoid(Network& net, const std::string& except)
{
    net.Restart();
    net.radio.isWavelan = true;
    net.Set("Tuning", "auto");
    net.Set("TuningExcept", except);
    net.BuildChain(2);
    Flow& flow = net.Open(0, 1).Send();
    net.Run(1);
    net.MoveAway(1);
    const auto radio = DynamicCast<WavelanNetDevice>(net.Device(0));
    const uint64_t before = radio->GetCounters().frames;
    flow.Send(10);
    net.Run(1);
    return radio->GetCounters().frames - before;
}

TUNING_TEST(TheFramesThatWaitForABrokenLinkAreTakenBack)
{
    // Each frame has seven attempts. The MAC has begun the second when the first has failed.
    EXPECT(FramesIntoTheVoid(net, "resend"), >=, 70);
    EXPECT(FramesIntoTheVoid(net, "none"), <, 30);
}

/// The wait of a chain's first relay, in milliseconds.
double
FirstWait(Network& net)
{
    net.BuildChain(3);
    const auto& draws = net.Record<JitterDraw>(1, "JitterDraw");
    net.Open(0, 2).Send();
    net.Run(1);
    const double wait = draws.at(0).delay.GetSeconds() * 1000;
    net.Restart();
    return wait;
}

TUNING_TEST(AGivenSettingWinsEvenIfItIsTheDefault)
{
    const std::string jitter = "window:50ms..100ms";
    net.Set("Tuning", "auto");
    EXPECT(FirstWait(net), <, 50);
    Config::SetDefault("ns3::" + net.subject.name + "::RoutingProtocol::Jitter",
                       StringValue(jitter));
    EXPECT(FirstWait(net), >=, 50);
    Config::Reset();
    EXPECT(FirstWait(net), <, 50);
    net.Set("Jitter", jitter);
    EXPECT(FirstWait(net), >=, 50);
}

} // namespace
} // namespace ns3::jitroute::test
