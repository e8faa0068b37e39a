// SPDX-License-Identifier: MIT

// Getting data through: cold routes, bursts, ARP, and links that break or are merely busy.

#include "jitroute-test-suite.h"

#include "ns3/arp-cache.h"
#include "ns3/basic-energy-source-helper.h"
#include "ns3/bulk-send-helper.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-radio-energy-model-helper.h"

#ifdef JITROUTE_HAS_NEIGHBOR_CACHE_HELPER
#include "ns3/neighbor-cache-helper.h"
#endif

namespace ns3::jitroute::test
{
namespace
{

Ptr<ArpCache>
ArpCacheOf(Network& net, uint32_t node)
{
    return DynamicCast<Ipv4L3Protocol>(net.Ip(node))->GetInterface(1)->GetArpCache();
}

const Radio WAVELAN{"", true, false, true};

/// Adds a case for each radio.
bool
AddForRadios(const std::string& name,
             const std::vector<Radio>& radios,
             Body body,
             const std::string& protocols = "")
{
    for (const Radio& radio : radios)
    {
        AddTest(
            name + (radio.isWavelan ? " on WaveLAN" : " at " + radio.mode) +
                (radio.sensesFar ? "" : " with hidden terminals"),
            [=](Network& net) {
                net.radio = radio;
                body(net);
            },
            protocols);
    }
    return true;
}

ROUTING_TEST(FirstPacketsArriveOnce)
{
    net.BuildChain(3);
    Flow& flow = net.Open(0, 2).Send(8);
    net.Run(2);
    EXPECT(flow.Delivered(), ==, 8);
    EXPECT(flow.IsIntact(), ==, true);
}

ROUTING_TEST(TcpCrossesThreeColdHops)
{
    constexpr uint32_t BYTES = 30000;
    net.BuildChain(4);
    const Address server = net.SocketAddress(net.AddressOf(3), 80);
    Ptr<PacketSink> sink = DynamicCast<PacketSink>(
        PacketSinkHelper("ns3::TcpSocketFactory", server).Install(net.nodes.Get(3)).Get(0));
    BulkSendHelper client("ns3::TcpSocketFactory", server);
    client.SetAttribute("MaxBytes", UintegerValue(BYTES));
    client.Install(net.nodes.Get(0));
    // Less than the 3 s after which a lost SYN is repeated.
    net.Run(2.9);
    EXPECT(sink->GetTotalRx(), ==, BYTES);
    for (const Sent& packet : net.sent)
    {
        EXPECT(packet.header.GetSource().IsLocalhost(), ==, false);
    }
}

LOADNG_TEST(ManyPacketsStartOneDiscovery)
{
    net.Set("RreqRetries", "2");
    net.BuildChain(3);
    net.MoveAway(2);
    net.Open(0, 2).Send(100);
    net.Run(60);
    EXPECT(net.Count("generated.RREQ"), ==, 3);
    EXPECT(net.Count("dropped.buffer-full"), ==, 36);
    EXPECT(net.Count("dropped.discovery-failed"), ==, 64);
}

ROUTING_TEST(TrafficResumesAfterALongPartition)
{
    net.BuildChain(3);
    Flow& flow = net.Open(0, 2).Stream(1);
    net.Run(2.5);
    net.MoveAway(2);
    net.Run(300);
    const size_t before = flow.Delivered();
    net.Move(2, {2});
    // Tuned retries have backed off by now.
    net.RunRepair(net.isTuned ? 10 : 3);
    EXPECT(before, ==, 3);
    EXPECT(flow.Delivered(), >, before);
}

ROUTING_TEST(TtlReachesAsFarColdAsWarm)
{
    for (const uint32_t hops : {1, 2, 3})
    {
        for (const uint32_t ttl : {1, 2, 255})
        {
            net.Restart();
            net.BuildChain(hops + 1);
            Flow& flow = net.Open(0, hops);
            flow.SetHopLimit(ttl);
            flow.Stream(1);
            net.Run(1.9);
            EXPECT(flow.Delivered(), ==, ttl >= hops ? 2 : 0);
            for (const Flow::Arrival& arrival : flow.arrivals)
            {
                EXPECT(arrival.ttl, ==, ttl + 1 - hops);
            }
            for (const Sent& packet : net.sent)
            {
                EXPECT(packet.isControl && packet.header.GetTtl() != 1, ==, false);
            }
        }
    }
}

// With no warm-up, the route is cold under a proactive protocol too.
bool
AddColdBurst(uint32_t count, uint32_t size)
{
    const auto body = [=](Network& net) {
        // The side nodes carry the flood on after the route is found.
        net.AddNodes({{0}, {1}, {2}, {3}, {1, 1}, {1, 2}, {2, 2}, {2, -1}, {2, -2}, {1, -2}});
        net.AddRadios({0, 1, 2, 3, 4, 5, 6, 7, 8, 9});
        Flow& flow = net.Open(0, 3).Send(count, size);
        net.Run(15);
        EXPECT(flow.Delivered(), ==, count);
        EXPECT(flow.IsIntact(), ==, true);
    };
    return AddForRadios("ColdBurstArrives " + Show(count) + "x" + Show(size),
                        {{"DsssRate2Mbps", true},
                         {"DsssRate1Mbps", false},
                         {"DsssRate2Mbps", false},
                         {"DsssRate11Mbps", false},
                         WAVELAN},
                        body);
}

const bool burstsAreAdded = AddColdBurst(64, 512) && AddColdBurst(64, 1472) &&
                            AddColdBurst(1, 20000) && AddColdBurst(64, 3000) &&
                            AddColdBurst(1, 65507);

ROUTING_TEST(BurstAndFragmentsPassColdNeighborCaches)
{
    for (const auto& [count, size] : {std::pair(32, 64), std::pair(1, 20000)})
    {
        net.Restart();
        net.BuildChain(4);
        Flow& flow = net.Open(0, 3).Send(count, size);
        net.Run(4);
        EXPECT(flow.Delivered(), ==, count);
    }
}

LOADNG_TEST(ABacklogDoesNotThrottleAFastFlow)
{
    Config::SetDefault("ns3::WavelanNetDevice::DataRate", StringValue("11Mbps"));
    Config::SetDefault("ns3::WavelanNetDevice::RtsThreshold", UintegerValue(3000));
    net.radio.mode = "DsssRate11Mbps";
    net.BuildChain(3);
    Flow& flow = net.Open(0, 2).Stream(0.005);
    net.Run(2);
    flow.Stop();
    net.Run(0.02);
    EXPECT(flow.Delivered(), ==, flow.sent);
    EXPECT(flow.IsIntact(), ==, true);
}

ROUTING4_TEST(ADeadArpEntryDoesNotBlockANeighbor)
{
    net.BuildChain(3);
    for (const auto& [node, neighbor] : {std::pair(0, 1), {1, 0}, {1, 2}, {2, 1}})
    {
        Ptr<ArpCache> cache = ArpCacheOf(net, node);
        cache->Flush();
        cache->Add(net.AddressOf(neighbor))->MarkDead();
    }
    Flow& flow = net.Open(0, 2).Send(8);
    net.Run(2);
    EXPECT(flow.Delivered(), ==, 8);
}

ROUTING4_TEST(ANextHopThatLeavesDuringArpIsUsedOnItsReturn)
{
    net.BuildChain(3);
    Flow& flow = net.Open(0, 2).Send();
    net.Run(1);
    ArpCacheOf(net, 0)->Flush();
    net.MoveAway(1);
    flow.Stream(0.5);
    net.Run(10);
    net.Move(1, {1});
    // Tuned retries have backed off by now.
    net.RunRepair(net.isTuned ? 10 : 3);
    EXPECT(flow.LongestGap(net.Now() - 0.6), <, 0.55);
}

ROUTING_TEST(ABrokenLinkIsRepairedAtOnce)
{
    net.BuildDiamond();
    ExpectRepair(
        net,
        [&](uint32_t relay) { net.MoveAway(relay); },
        0.5);
    EXPECT(net.Count("dropped.link-failure") == 0, ==, net.isTuned);
}

#ifdef JITROUTE_HAS_NEIGHBOR_CACHE_HELPER
ROUTING4_TEST(ABrokenLinkIsRepairedWithFilledArpCaches)
{
    net.BuildDiamond();
    NeighborCacheHelper().PopulateNeighborCache();
    ExpectRepair(
        net,
        [&](uint32_t relay) { net.MoveAway(relay); },
        0.5);
    EXPECT(ArpCacheOf(net, 0)->Lookup(net.AddressOf(1))->IsAutoGenerated(), ==, true);
}
#endif

ROUTING_TEST(ARelayWhoseInterfaceGoesDownIsReplaced)
{
    net.BuildDiamond();
    ExpectRepair(
        net,
        [&](uint32_t relay) { net.SetUp(relay, false); },
        4.5 + net.subject.period);
}

ROUTING_TEST(ARelayThatStopsForwardingIsReplaced)
{
    for (const bool inList : {false, true})
    {
        net.Restart();
        net.inList = inList;
        net.BuildDiamond();
        ExpectRepair(
            net,
            [&](uint32_t relay) { net.SetForwarding(relay, false); },
            0.5);
    }
}

/// ns-3 may notice a flat battery inside a change of the PHY's state, and asserts if it acts there.
void
SwitchOffSoon(WifiNetDevice* radio)
{
    Simulator::ScheduleNow(&WifiPhy::SetOffMode, radio->GetPhy());
}

PROTOCOL_TEST(ARelayWithAFlatBatteryIsReplaced, IPV4)
{
    net.AddNodes({{0, 0}, {0.9, 0.4}, {0, 100}, {1.8, 0}});
    const NetDeviceContainer radios = net.AddRadios({0, 1, 2, 3});
    // An idle radio draws 0.82 W, and is switched off here when half is left. With the usual tenth,
    // ns-3.37's energy model can stop drawing current first, and the radio then works for ever.
    const double lifetime = net.subject.warmUp + 2;
    BasicEnergySourceHelper battery;
    battery.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(lifetime * 0.82 * 2));
    battery.Set("BasicEnergyLowBatteryThreshold", DoubleValue(0.5));
    battery.Set("BasicEnergyHighBatteryThreshold", DoubleValue(0.6));
    battery.Set("PeriodicEnergyUpdateInterval", TimeValue(MilliSeconds(10)));
    WifiRadioEnergyModelHelper drain;
    drain.SetDepletionCallback(
        MakeBoundCallback(&SwitchOffSoon, PeekPointer(DynamicCast<WifiNetDevice>(radios.Get(1)))));
    drain.Install(radios.Get(1), battery.Install(net.nodes.Get(1)).Get(0));
    net.WarmUp();
    const Flow& flow = net.Open(0, 3).Stream(0.1);
    net.Run(1);
    EXPECT(net.NextNode(0, 3), ==, 1);
    net.Move(2, {0.9, -0.4});
    const double moved = net.Now();
    net.RunRepair(2);
    EXPECT(flow.LongestGap(moved), <, 0.5 + net.subject.period);
    EXPECT(net.NextNode(0, 3), ==, 2);
    Flow& fromDrained = net.Open(1, Ipv4Address::GetBroadcast()).Send();
    net.Run(1);
    EXPECT(fromDrained.Delivered(), ==, 0);
}

// Under a block-ack agreement, the MAC may retry a frame until it expires.
const bool aggregationIsAdded = AddForRadios("ABrokenLinkIsRepairedUnderBlockAck",
                                             {{"HtMcs0", false}, {"HeMcs0", false}},
                                             [](Network& net) {
                                                 net.BuildDiamond();
                                                 Flow& opening = net.Open(0, 3).Send();
                                                 net.Run(1);
                                                 opening.Send(20);
                                                 ExpectRepair(
                                                     net,
                                                     [&](uint32_t relay) { net.MoveAway(relay); },
                                                     1.5);
                                             });

const bool overhearingIsAdded = AddForRadios(
    "AnOverheardRelayIsNotProbed",
    {{"DsssRate2Mbps", false}, {"HtMcs0", false}, {"HeMcs0", false}, WAVELAN},
    [](Network& net) {
        net.BuildChain(3);
        Flow& flow = net.Open(0, 2).Stream(0.2);
        net.Run(6.1);
        EXPECT(flow.IsIntact(), ==, true);
        EXPECT(net.Count("generated.RREQ"), ==, 1);
    },
    LOADNG);

ROUTING_TEST(AFullQueueIsNotABrokenLink)
{
    net.AddNodes({{0}, {1}, {2}});
    net.AddRadios({1, 2});
    net.AddWire({0, 1});
    net.WarmUp();
    const auto& changes = net.Record<RouteChange>(1, "RouteChange");
    Flow& flow = net.Open(0, 2).Stream(0.003, 1452);
    net.Run(6);
    EXPECT(net.Count("dropped.mac-queue"), >, 100);
    EXPECT(net.Count("dropped.link-failure"), ==, 0);
    EXPECT(net.Count("sent.RERR"), ==, 0);
    EXPECT(flow.LongestGap(net.Now() - 5), <, 0.1);
    for (const RouteChange& change : changes)
    {
        EXPECT(change.change, !=, "removed");
    }
}

const bool ratesAreAdded =
    AddForRadios("NeighborsTalk",
                 {{"DsssRate1Mbps"}, {"DsssRate2Mbps"}, {"DsssRate5_5Mbps"}, {"DsssRate11Mbps"}},
                 [](Network& net) {
                     net.Build({{0}, {0.1}});
                     Flow& flow = net.Open(0, 1).Send(5);
                     net.Run(1);
                     EXPECT(flow.Delivered(), ==, 5);
                 });

ROUTING_TEST(ReverseTrafficDoesNotReviveABrokenRoute)
{
    net.BuildChain(4);
    net.Open(0, 3).Stream(0.2);
    net.Run(0.1);
    net.Open(3, 0).Stream(0.2);
    net.Run(2);
    EXPECT(net.RouteOf(0, net.AddressOf(3)).hops, ==, 3);
    net.Move(2, {2.6});
    net.Move(3, {3.6});
    net.RunRepair(3);
    EXPECT(net.RouteOf(0, net.AddressOf(3)).hops, ==, 0);
    EXPECT(net.RouteOf(3, net.AddressOf(0)).hops, ==, 0);
    net.Move(3, {-1});
    net.RunRepair(3);
    EXPECT(net.RouteOf(0, net.AddressOf(3)).hops, ==, 1);
    EXPECT(net.NextNode(0, 3), ==, 3);
}

ROUTING_TEST(ADestinationThatComesIntoRangeIsReachedDirectly)
{
    net.BuildChain(3);
    net.Open(0, 2).Stream(0.2);
    net.Run(1);
    EXPECT(net.NextNode(0, 2), ==, 1);
    net.Move(2, {0.5, 0.5});
    // Any message of its own makes it known.
    net.Open(2, Ipv4Address("10.1.0.99")).Send();
    net.RunRepair(3);
    EXPECT(net.NextNode(0, 2), ==, 2);
}

ROUTING_TEST(ABusyLinkBreaksWithoutAStorm)
{
    net.Build({{0}, {1}, {2}, {1, 1}});
    net.Open(0, 2).Stream(0.01);
    Flow& bystander = net.Open(0, 3).Stream(0.1);
    net.Run(2);
    const auto& changes = net.Record<RouteChange>(0, "RouteChange");
    const uint64_t before = net.Count("control.packets");
    net.MoveAway(2);
    net.Run(5);
    bystander.Stop();
    net.Run(0.2);
    EXPECT(net.Count("sent.RERR"), <=, 5);
    EXPECT(net.Count("control.packets") - before, <=, 30);
    EXPECT(bystander.Delivered(), ==, bystander.sent);
    for (const RouteChange& change : changes)
    {
        EXPECT(change.change == "removed" && change.destination != net.AddressOf(2), ==, false);
    }
}

ROUTING_TEST(RoutesInUseDoNotFlapWithShortOrLongTimers)
{
    for (const double timer : {0.5, 30.0})
    {
        net.Restart();
        net.Set(net.subject.timer, Show(timer) + "s");
        net.BuildChain(4);
        Flow& flow = net.Open(0, 3).Stream(timer / 4);
        net.Run(1);
        const auto& changes = net.Record<RouteChange>(0, "RouteChange");
        net.Run(10 * timer);
        flow.Stop();
        net.Run(0.1);
        EXPECT(flow.IsIntact(), ==, true);
        EXPECT(net.Count("discoveries.started"), <=, 1);
        for (const RouteChange& change : changes)
        {
            EXPECT(change.change, !=, "removed");
        }
    }
}

} // namespace
} // namespace ns3::jitroute::test
