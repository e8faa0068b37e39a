// SPDX-License-Identifier: MIT

// What users set and read: attributes, traces, counters, link metrics, logs and tables.

#include "jitroute-test-failure.h"
#include "jitroute-test-suite.h"

#include "ns3/command-line.h"
#include "ns3/config.h"
#include "ns3/ipv4-route.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <algorithm>
#include <iostream>

namespace ns3::jitroute::test
{
namespace
{

/// What a bad setting prints through the helper, SetAttribute, SetDefault and the command line.
std::vector<std::string>
RefusalsOf(Network& net, const std::string& name, const std::string& value)
{
    const std::string path = "ns3::" + net.subject.name + "::RoutingProtocol::" + name;
    const std::function<void()> waysIn[] = {
        [&] { net.Set(name, value); },
        [&] {
            net.AddNodes({{0}});
            net.Agent(0)->SetAttribute(name, StringValue(value));
        },
        [&] { Config::SetDefault(path, StringValue(value)); },
        [&] {
            CommandLine().Parse({"program", "--" + path + "=" + value});
        },
    };
    std::vector<std::string> outputs;
    for (const auto& set : waysIn)
    {
        outputs.push_back(FailureOf([&] {
            set();
            net.AddNodes({{0}});
            net.Run(1);
        }));
    }
    return outputs;
}

void
ExpectRefusal(Network& net, const char* name, const char* value, const char* cause)
{
    for (const std::string& output : RefusalsOf(net, name, value))
    {
        if (Occurrences(output, "jitroute: ") != 1 || Occurrences(output, cause) != 1)
        {
            Fail(name, output, std::string("one message with: ") + cause, __FILE__, __LINE__);
        }
    }
}

ROUTING_TEST(ABadValueGetsOneClearMessage)
{
    ExpectRefusal(net, "BufferTimeout", "-1s", "is negative");
    ExpectRefusal(net, "BufferTimeout", "soon", "is not a time");
    ExpectRefusal(net, "BufferCapacity", "0", "jitroute: BufferCapacity");
    ExpectRefusal(net, "BufferCapacity", "-1", "jitroute: BufferCapacity");
    ExpectRefusal(net, "BufferCapacity", "many", "jitroute: BufferCapacity");
    for (const std::string& output : RefusalsOf(net, "Colour", "red"))
    {
        EXPECT(Occurrences(output, "Colour"), >, 0);
    }
    for (const std::string& output : RefusalsOf(net, "BufferTimeout", "2.5s"))
    {
        EXPECT(output, ==, "");
    }
}

LOADNG_TEST(ABadJitterOrContradictionGetsOneClearMessage)
{
    ExpectRefusal(net, "Jitter", "window:100ms..50ms", "ends before it starts");
    ExpectRefusal(net, "Jitter", "gaussian:5ms", "jitroute: Jitter");
    ExpectRefusal(net, "FloodingMode", "Fastest", "ShortestDelay");
    ExpectRefusal(net, "SmartRreq", "maybe", "jitroute: SmartRreq");
    ExpectRefusal(net, "NetTraversalTime", "10ms", "less than one hop's jitter");
}

ROUTING_TEST(ARefusedValueIsExplainedEachTimeAndChangesNothing)
{
    net.BuildChain(1);
    net.Run(1);
    const std::string errors = ErrorsOf([&] {
        for (int i = 0; i < 2; ++i)
        {
            EXPECT(net.Agent(0)->SetAttributeFailSafe("BufferTimeout", TimeValue(Seconds(-1))),
                   ==,
                   false);
        }
    });
    EXPECT(Occurrences(errors, "is negative"), ==, 2);
    TimeValue kept;
    net.Agent(0)->GetAttribute("BufferTimeout", kept);
    EXPECT(kept.Get(), ==, Seconds(30));
}

LOADNG4_TEST(SettingsTakeEffectEveryWayIn)
{
    Config::SetDefault("ns3::loadng::RoutingProtocol::Jitter", StringValue("fixed:1ms"));
    net.AddNodes({{0}, {1}});
    CommandLine().Parse({"program", "--ns3::loadng::RoutingProtocol::Jitter=fixed:2ms"});
    net.AddNodes({{2}});
    net.Set("Jitter", "fixed:3ms");
    net.AddNodes({{3}, {4}, {5}});
    net.AddRadios({0, 1, 2, 3, 4, 5});
    net.Run(1);
    Config::Set("/NodeList/4/$ns3::loadng::RoutingProtocol/Jitter", StringValue("fixed:4ms"));
    std::vector<const std::vector<JitterDraw>*> draws;
    for (uint32_t relay = 1; relay <= 4; ++relay)
    {
        draws.push_back(&net.Record<JitterDraw>(relay, "JitterDraw"));
    }
    net.Open(0, 5).Send();
    net.Run(1);
    for (uint32_t i = 0; i < draws.size(); ++i)
    {
        EXPECT(draws[i]->at(0).delay, ==, MilliSeconds(i + 1));
        EXPECT(draws[i]->at(0).originator, ==, net.AddressOf(0));
    }
}

ROUTING_TEST(TracesAndCountersTellOfTheSameEvents)
{
    net.AddNodes({{0}, {1}, {2}});
    net.AddRadios({0, 1, 2});
    const auto& tx = net.Record<ControlMessage>(0, "Tx");
    const auto& rx = net.Record<ControlMessage>(0, "Rx");
    const auto& drops = net.Record<DataDrop>(0, "Drop");
    const auto& changes = net.Record<RouteChange>(0, "RouteChange");
    net.WarmUp();
    Flow& flow = net.Open(0, 2).Send();
    net.Run(1);
    net.MoveAway(1);
    flow.Send(1, 100);
    net.RunRepair(1 + 2 * net.subject.period);

    std::map<std::string, uint64_t> traced;
    for (const ControlMessage& message : tx)
    {
        ++traced["sent." + message.type];
        traced["generated." + message.type] += message.generated;
    }
    for (const ControlMessage& message : rx)
    {
        ++traced["received." + message.type];
        EXPECT(message.neighbor, ==, net.AddressOf(1));
    }
    for (const Sent& packet : net.sent)
    {
        const bool counts = packet.isControl && packet.node == 0;
        traced["control.packets"] += counts;
        traced["control.payload-bytes"] += counts ? packet.payload->GetSize() : 0;
    }
    traced["dropped.link-failure"] = 1;
    for (const auto& [name, value] :
         net.WithRouting(0, [](auto routing) { return routing->GetCounters(); }))
    {
        if (name.rfind("discoveries.", 0) != 0)
        {
            EXPECT(name + Show(value), ==, name + Show(traced[name]));
        }
    }
    EXPECT(std::min(tx.size(), rx.size()), >, 0);
    EXPECT(drops.size(), ==, 1);
    EXPECT(drops.at(0).reason, ==, "link-failure");
    EXPECT(drops.at(0).header.GetDestination(), ==, net.AddressOf(2));
    EXPECT(drops.at(0).packet->GetSize(), ==, 108);
    std::string story;
    for (const RouteChange& change : changes)
    {
        if (change.destination == net.AddressOf(2) && change.change != "changed")
        {
            story += change.change + " via " + Show(change.nextHop) + ", ";
        }
    }
    EXPECT(story, ==, "added via 10.1.0.2, removed via 10.1.0.2, ");
    EXPECT(Occurrences(FailureOf([&] { net.Count("sent.rreq"); }), "sent.RREQ"), ==, 1);
}

LOADNG_TEST(DiscoveriesAreTraced)
{
    net.Set("RreqRetries", "1");
    net.Set("Jitter", "fixed:100ms");
    net.BuildChain(3);
    const auto& steps = net.Record<Discovery>(0, "Discovery");
    for (const uint32_t node : {2, 2, 9})
    {
        net.Discover(0, net.AddressOf(node));
        net.Run(5);
    }
    std::string story;
    for (const Discovery& step : steps)
    {
        story += step.stage + " ";
    }
    EXPECT(story, ==, "started found started found started retried failed ");
    EXPECT(steps.at(1).hops, ==, 2);
    EXPECT(steps.at(1).destination, ==, net.AddressOf(2));
    EXPECT(steps.at(1).elapsed, >, MilliSeconds(100));
    EXPECT(steps.at(1).elapsed, <, MilliSeconds(110));
    EXPECT(net.Count("discoveries.found"), ==, 2);
}

LOADNG_TEST(LinkCallbacksChooseTheRoute)
{
    for (const auto& [dear, byQuality] : {std::pair(1, false), {2, false}, {1, true}, {2, true}})
    {
        const auto cost = [avoided = net.AddressOf(dear)](Ipv4Address local, Ipv4Address neighbor) {
            return local == avoided || neighbor == avoided ? 8.0 : 2.0;
        };
        byQuality ? net.PriceLinks([=](auto a, auto b) { return 1 / cost(a, b); }, true)
                  : net.PriceLinks(cost, false);
        net.Restart();
        net.BuildDiamond();
        net.Open(0, 3).Send();
        net.Run(1);
        EXPECT(net.NextNode(0, 3), ==, 3 - dear);
        EXPECT(net.RouteOf(0, net.AddressOf(3)).cost, ==, 4);
    }
    net.PriceLinks([](auto, auto) { return 1.5; }, true);
    const std::string failure = FailureOf([&] {
        net.Restart();
        net.BuildChain(2);
        net.Open(0, 1).Send();
        net.Run(1);
    });
    EXPECT(Occurrences(failure, "1.5"), ==, 1);
}

/// Puts node 2 where fading loses half of node 0's frames, with a relay between. Returns how many
/// of 50 discoveries, after 20 to learn from, end with the direct link.
uint32_t
UsesOfALossyLink(Network& net, const std::string& metric)
{
    net.Restart();
    net.Set("LinkMetric", metric);
    net.radio.fades = true;
    net.Build({{0}, {0.575}, {1.15}});
    Flow& flow = net.Open(0, 2);
    const auto discover = [&](uint32_t from, uint32_t to) {
        net.Discover(from, net.AddressOf(to));
        net.Run(0.5);
    };
    uint32_t uses = 0;
    for (uint32_t round = 0; round < 70; ++round)
    {
        discover(2, 0);
        discover(0, 2);
        uses += round >= 20 && net.RouteOf(0, net.AddressOf(2)).hops == 1;
        flow.Send();
        net.Run(0.1);
    }
    EXPECT(flow.Delivered(), >, 35);
    return uses;
}

PROTOCOL_TEST(EtxAvoidsALossyLink, LOADNG)
{
    // ETX still takes the link when the relay misses the request. Hop count takes it about 23
    // times.
    const uint32_t underEtx = UsesOfALossyLink(net, "etx");
    EXPECT(underEtx, <=, 10);
    EXPECT(UsesOfALossyLink(net, "hops"), >, 2 * underEtx);
}

ROUTING_TEST(TheNamesOfAodvSetOursOrSayWhyNot)
{
    net.Set("MaxQueueLen", "3");
    net.Set("MaxQueueTime", "1s");
    net.Set("EnableHello", "false");
    net.BuildChain(1);
    net.Open(0, 5).Send(5);
    net.Run(1.1);
    EXPECT(net.Count("dropped.buffer-full"), ==, 2);
    EXPECT(net.Count("dropped.buffer-timeout"), ==, 3);
    EXPECT(Occurrences(FailureOf([&] { net.Set("EnableHello", "true"); }), "has no HELLOs"), ==, 1);
    EXPECT(Occurrences(FailureOf([&] { net.Set("TtlStart", "2"); }), "no counterpart here: "),
           ==,
           1);
    EXPECT(Occurrences(FailureOf([&] { net.Set("MaxQueueLen", "0"); }), "out of range"), ==, 1);
}

LOADNG_TEST(ActiveRouteTimeoutIsTheHoldTime)
{
    net.Set("ActiveRouteTimeout", "3s");
    net.BuildChain(1);
    TimeValue hold;
    net.Agent(0)->GetAttribute("RouteHoldTime", hold);
    EXPECT(hold.Get(), ==, Seconds(3));
}

ROUTING4_TEST(LookingAtARouteKeepsItNoLonger)
{
    net.BuildChain(3);
    net.Open(0, 2).Send();
    net.Run(1);
    const Time expires = net.RouteOf(0, net.AddressOf(2)).expires;
    // As NetAnim's route tracking asks.
    Ipv4Header header;
    header.SetDestination(net.AddressOf(2));
    Socket::SocketErrno error;
    EXPECT(net.Routing(0)->RouteOutput(Create<Packet>(), header, nullptr, error)->GetGateway(),
           ==,
           net.AddressOf(1));
    EXPECT(net.RouteOf(0, net.AddressOf(2)).expires, ==, expires);
}

ROUTING_TEST(ARelayFilterDropsSilently)
{
    net.BuildChain(3);
    net.WithRouting(1, [](auto routing) {
        routing->SetRelayFilter(
            [](Ptr<const Packet> packet, const auto&) { return packet->GetSize() < 100; });
    });
    Flow& flow = net.Open(0, 2).Send(2, 200).Send(3, 50);
    Flow& toRelay = net.Open(0, 1).Send(1, 200);
    net.Run(1);
    EXPECT(flow.Delivered(), ==, 3);
    EXPECT(toRelay.Delivered(), ==, 1);
    EXPECT(net.Count("dropped.filtered"), ==, 2);
    EXPECT(net.Count("sent.RERR"), ==, 0);
}

ROUTING_TEST(TheTableIsPrinted)
{
    net.BuildChain(3);
    net.Open(0, 2).Send();
    std::ostringstream text;
    const auto stream = Create<OutputStreamWrapper>(&text);
    net.IsIpv6() ? net.helper6.PrintRoutingTableAllAt(Seconds(1), stream)
                 : net.helper->PrintRoutingTableAllAt(Seconds(1), stream);
    net.Run(2);
    EXPECT(Occurrences(text.str(), "ns3::" + net.subject.name + "::RoutingProtocol table"), ==, 3);
    const char* row =
        net.IsIpv6()
            ? "fd00:a01::3                    fd00:a01::2                    1               2 "
            : "10.1.0.3        10.1.0.2        1               2 ";
    EXPECT(Occurrences(text.str(), row), ==, 1);
}

#ifdef NS3_LOG_ENABLE
ROUTING4_TEST(TheLogNamesNodesAndRoutes)
{
    for (const LogLevel level : {LOG_INFO, LOG_LEVEL_ALL})
    {
        net.Restart();
        std::ostringstream log;
        std::streambuf* original = std::clog.rdbuf(log.rdbuf());
        LogComponentEnable("Jitroute", level);
        net.BuildChain(3);
        net.Open(0, 2).Send();
        net.Run(1);
        LogComponentDisable("Jitroute", LOG_LEVEL_ALL);
        std::clog.rdbuf(original);
        EXPECT(Occurrences(log.str(), "[node 0] route to 10.1.0.3 via 10.1.0.2 added"), ==, 1);
        for (const char* message : {"] sends ", "] hears "})
        {
            EXPECT(Occurrences(log.str(), message) > 0, ==, level == LOG_LEVEL_ALL);
        }
    }
}
#endif

} // namespace
} // namespace ns3::jitroute::test
