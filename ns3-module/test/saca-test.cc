// SPDX-License-Identifier: MIT

// SACA alone: its estimates from the real MAC and PHY, and the three examples of its paper.

#include "jitroute-test-suite.h"

#include "ns3/config.h"
#include "ns3/saca-routing-protocol.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac-helper.h"
#include "ns3/yans-wifi-helper.h"

#include <algorithm>
#include <cmath>

#define SACA_TEST(name) PROTOCOL_TEST(name, "saca")

namespace ns3::jitroute::test
{
namespace
{

// 802.11b, in microseconds: a 540-byte IP packet and its ACK at 2 Mb/s, RTS and CTS at 1 Mb/s.
constexpr double DATA = 2496;
constexpr double ACK = 248;
constexpr double HANDSHAKE = 352 + 10 + 304 + 10;
constexpr double EXCHANGE = 50 + DATA + 10 + ACK;
constexpr double FIRST_BACKOFF = 15.5 * 20;

constexpr double PERIOD = 3;

double
DelayMicros(const Network& net, uint32_t node)
{
    return net.nodes.Get(node)->GetObject<saca::RoutingProtocol>()->GetDelay().ToDouble(Time::US);
}

/// How far a node's delay is from `micros`, as a share of it.
double
DelayError(const Network& net, uint32_t node, double micros)
{
    return std::abs(DelayMicros(net, node) / micros - 1);
}

SACA_TEST(IdleDelayComesFromTheDevicesTimings)
{
    net.BuildChain(1);
    net.Run(30);
    EXPECT(DelayError(net, 0, EXCHANGE + FIRST_BACKOFF), <, 0.001);

    net.Restart();
    Config::SetDefault("ns3::WifiRemoteStationManager::RtsCtsThreshold", UintegerValue(500));
    net.BuildChain(1);
    net.Run(30);
    EXPECT(DelayError(net, 0, HANDSHAKE + EXCHANGE + FIRST_BACKOFF), <, 0.001);

    // 440 bytes less, and so below the threshold.
    net.Routing(0)->SetAttribute("ModelPacketSize", UintegerValue(100));
    net.Run(30);
    EXPECT(DelayError(net, 0, EXCHANGE + FIRST_BACKOFF - 440 * 4), <, 0.001);
}

SACA_TEST(BystandersEstimateFromTheBusyShareAndSendersFromServiceTimes)
{
    net.Set("AdvertisePeriod", "5s");
    // Node 2 decodes the flow, node 3 only senses it, and node 4 is out of its reach.
    net.Build({{0, 0}, {0.5, 0}, {0, 0.5}, {0, -2}, {0, 10}});
    const double interval = 2 * (DATA + ACK);
    net.Open(0, 1).Stream(interval / 1e6, 512);
    net.Run(5.1);
    // Equation 16 at p = 1/2: one failed attempt, and 111 slots of 65 us.
    const double halfBusy = EXCHANGE + (DATA + ACK + 30) + 111 * 65;
    EXPECT(DelayError(net, 2, halfBusy), <, 0.05);
    EXPECT(DelayError(net, 3, EXCHANGE + FIRST_BACKOFF), <, 0.01);
    net.Routing(3)->SetAttribute("BusyChannel", StringValue("sensed"));
    EXPECT(DelayError(net, 3, halfBusy), <, 0.05);
    EXPECT(DelayError(net, 4, EXCHANGE + FIRST_BACKOFF), <, 0.001);
    // Equation 5, with no backoff on an idle channel, and L between 0 and 1.
    const double emptyQueue = EXCHANGE / (1 - EXCHANGE / interval);
    EXPECT(DelayMicros(net, 0), >, 0.95 * emptyQueue);
    EXPECT(DelayMicros(net, 0), <, 1.05 * (emptyQueue + EXCHANGE));
}

SACA_TEST(OnWavelanABystanderCountsWhatItOnlySenses)
{
    net.Set("AdvertisePeriod", "5s");
    net.radio.isWavelan = true;
    Config::SetDefault("ns3::WavelanNetDevice::RtsThreshold", UintegerValue(3000));
    net.Build({{0, 0}, {0.5, 0}, {0, -2}});
    const double data = 2488;
    const double ack = 304;
    net.Open(0, 1).Stream(2 * (data + ack) / 1e6, 512);
    net.Run(5.1);
    const double exchange = 50 + data + 10 + ack;
    EXPECT(DelayError(net, 2, exchange + (data + ack + 30) + 111 * 65), <, 0.05);
    net.Routing(2)->SetAttribute("BusyChannel", StringValue("reserved"));
    EXPECT(DelayError(net, 2, exchange + FIRST_BACKOFF), <, 0.01);
}

SACA_TEST(ASaturatedRelayStillLeadsToWhatOnlyItReaches)
{
    net.Set("AdvertisePeriod", Show(PERIOD));
    net.BuildChain(3);
    net.Open(1, 2).Stream(0.008, 2200);
    net.Run(3 * PERIOD);
    EXPECT(DelayMicros(net, 1), ==, 1e6);
    EXPECT(net.NextNode(0, 2), ==, 1);
}

SACA_TEST(PacketsSentBeforeAnyAdvertisementArriveInOrder)
{
    net.AddNodes({{0}, {1}, {2}, {3}});
    net.AddRadios({0, 1, 2, 3});
    const Flow& flow = net.Open(0, 3).Send(64, 512);
    net.Run(8);
    EXPECT(flow.Delivered(), ==, 64);
    EXPECT(flow.IsIntact(), ==, true);
}

SACA_TEST(OtherDevicesCountAsTheFixedDelay)
{
    net.Set("FixedDelay", "7ms");
    net.AddNodes({{0}, {1}, {2}});
    net.AddWire({0, 1});
    net.AddWire({1, 2});
    net.WarmUp();
    EXPECT(DelayMicros(net, 1), ==, 7000);
    EXPECT(net.RouteOf(0, Network::AddressOf(2, 2)).cost, ==, 0.007);
}

SACA_TEST(TheModelFollowsAnAdaptiveRate)
{
    for (const char* manager : {"Aarf", "Ideal", "Minstrel", "Cara", "Rraa"})
    {
        net.Restart();
        net.Set("AdvertisePeriod", Show(PERIOD));
        net.AddNodes({{0}, {0.02}});
        YansWifiPhyHelper phy;
        phy.SetChannel(YansWifiChannelHelper::Default().Create());
        WifiHelper wifi;
        wifi.SetStandard(WIFI_STANDARD_80211a);
        wifi.SetRemoteStationManager("ns3::" + std::string(manager) + "WifiManager");
        WifiMacHelper mac;
        mac.SetType("ns3::AdhocWifiMac");
        const NetDeviceContainer devices = wifi.Install(phy, mac, net.nodes);
        wifi.AssignStreams(devices, 1000);
        net.Number(devices);
        net.WarmUp();
        const double before = DelayMicros(net, 0);
        Flow& flow = net.Open(0, 1).Stream(0.01, 512);
        net.Run(3);
        flow.Stop();
        net.Run(2 * PERIOD);
        EXPECT(DelayMicros(net, 0), <=, before);
        EXPECT(DelayMicros(net, 0), <, 500);
    }
}

/// The nodes of the paper's figures 2 to 4.
enum Letter : uint32_t
{
    A,
    B,
    C,
    D,
    E,
    F,
    G,
    H,
    I,
    J,
};

/// F reaches G by D and E, which share the channel with A, B and C, or by H, I and J, which do not.
void
BuildExample(Network& net, const std::string& metric)
{
    net.Restart();
    net.Set("Metric", metric);
    net.radio.isWavelan = true;
    net.Set("AdvertisePeriod", Show(PERIOD));
    net.Build({{-1, 3.1},
               {0, 3.1},
               {1, 3.1},
               {-0.5, 0.85},
               {0.5, 0.85},
               {-1.3, 0},
               {1.3, 0},
               {-1.2, -1.15},
               {0, -1.3},
               {1.2, -1.15}});
}

/// Both sessions send packets of this size.
constexpr uint32_t BYTES = 512;

/// A's session fills its channel, as the paper's do: two hops take a packet 7.8 ms.
void
StartBusySession(Network& net)
{
    net.Open(A, C).Stream(0.007, BYTES);
}

Flow&
StartLightSession(Network& net)
{
    return net.Open(F, G).Stream(0.1, BYTES);
}

/// A change is in an estimate after two periods at most, and in a route after one more.
void
Adapt(Network& net)
{
    net.Run(3 * PERIOD + 1);
}

/// For three periods, F's session takes only the way through `relay`, and delivers.
void
ExpectSessionThrough(Network& net, const Flow& session, Letter relay)
{
    const size_t delivered = session.Delivered();
    net.sent.clear();
    net.Run(3 * PERIOD);
    EXPECT(net.DataSent(relay == D ? H : D), ==, 0);
    EXPECT(net.DataSent(relay), >=, 0.95 * net.DataSent(F));
    EXPECT(session.Delivered() - delivered, >=, 0.95 * 30 * PERIOD);
}

SACA_TEST(ANewSessionAvoidsABusyRegion)
{
    BuildExample(net, "delay");
    StartBusySession(net);
    Adapt(net);
    ExpectSessionThrough(net, StartLightSession(net), H);
}

/// How often in 18 periods F's route to G turns to D, while A's session fills the channel there.
size_t
TurnsIntoTheBusyRegion(Network& net, const std::string& metric)
{
    BuildExample(net, metric);
    StartBusySession(net);
    Adapt(net);
    const auto& changes = net.Record<RouteChange>(F, "RouteChange");
    StartLightSession(net);
    net.Run(18 * PERIOD);
    return std::count_if(changes.begin(), changes.end(), [&](const RouteChange& change) {
        return change.change != "removed" && change.destination == net.AddressOf(G) &&
               change.nextHop == net.AddressOf(D);
    });
}

// That way soon breaks, so even hop count sends most of the session the long way.
SACA_TEST(HopCountLeadsIntoTheBusyRegion)
{
    const size_t byDelay = TurnsIntoTheBusyRegion(net, "delay");
    EXPECT(TurnsIntoTheBusyRegion(net, "hops"), >, byDelay);
}

SACA_TEST(ASessionMakesWayForNewTraffic)
{
    BuildExample(net, "delay");
    const Flow& session = StartLightSession(net);
    ExpectSessionThrough(net, session, D);
    StartBusySession(net);
    Adapt(net);
    ExpectSessionThrough(net, session, H);
}

SACA_TEST(ASessionReturnsWhenTheTrafficMovesAway)
{
    BuildExample(net, "delay");
    StartBusySession(net);
    Adapt(net);
    const Flow& session = StartLightSession(net);
    ExpectSessionThrough(net, session, H);
    for (Letter node : {A, B, C})
    {
        net.Move(node, {static_cast<double>(node) - 1, 6});
    }
    Adapt(net);
    ExpectSessionThrough(net, session, D);
}

} // namespace
} // namespace ns3::jitroute::test
