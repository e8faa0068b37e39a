// SPDX-License-Identifier: MIT

// What users set and read: attributes, traces, counters, link metrics, logs and tables.

#include "jitroute-test-suite.h"

#include "ns3/command-line.h"
#include "ns3/config.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/loadng-helper.h"
#include "ns3/loadng-routing-protocol.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <algorithm>
#include <iostream>
#include <sys/wait.h>
#include <unistd.h>

namespace ns3::jitroute::test
{
namespace
{

/// Runs `action` in a child process, since ns-3 ends the program on a refused value. Returns what
/// it printed if it failed, and nothing if it succeeded.
std::string
FailureOf(const std::function<void()>& action)
{
    int ends[2];
    std::cout.flush();
    const pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child < 0)
    {
        throw std::runtime_error("cannot start a process");
    }
    if (child == 0)
    {
        dup2(ends[1], STDOUT_FILENO);
        dup2(ends[1], STDERR_FILENO);
        std::set_terminate([] { _exit(1); });
        try
        {
            action();
            _exit(0);
        }
        catch (const std::invalid_argument& error)
        {
            std::cerr << error.what() << std::endl;
        }
        _exit(1);
    }
    close(ends[1]);
    std::string output;
    char block[4096];
    for (ssize_t size; (size = read(ends[0], block, sizeof block)) > 0;)
    {
        output.append(block, size);
    }
    close(ends[0]);
    int status = 0;
    waitpid(child, &status, 0);
    return status == 0 ? "" : output;
}

/// What a bad setting prints through the helper, SetAttribute, SetDefault and the command line.
std::vector<std::string>
RefusalsOf(Network& net, const std::string& name, const std::string& value)
{
    const std::string path = "ns3::" + net.subject.name + "::RoutingProtocol::" + name;
    const std::function<void()> waysIn[] = {
        [&] { net.Set(name, value); },
        [&] {
            net.AddNodes({{0}});
            net.Routing(0)->SetAttribute(name, StringValue(value));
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
    std::ostringstream errors;
    std::streambuf* original = std::cerr.rdbuf(errors.rdbuf());
    for (int i = 0; i < 2; ++i)
    {
        EXPECT(net.Routing(0)->SetAttributeFailSafe("BufferTimeout", TimeValue(Seconds(-1))),
               ==,
               false);
    }
    std::cerr.rdbuf(original);
    EXPECT(Occurrences(errors.str(), "is negative"), ==, 2);
    TimeValue kept;
    net.Routing(0)->GetAttribute("BufferTimeout", kept);
    EXPECT(kept.Get(), ==, Seconds(30));
}

LOADNG_TEST(SettingsTakeEffectEveryWayIn)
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
    for (const auto& [name, value] : net.Routing(0)->GetCounters())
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
        DynamicCast<loadng::RoutingProtocol>(net.Routing(0))->Discover(net.AddressOf(node));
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
    auto& helper = dynamic_cast<LoadngHelper&>(*net.helper);
    for (const auto& [dear, byQuality] : {std::pair(1, false), {2, false}, {1, true}, {2, true}})
    {
        const auto cost = [avoided = net.AddressOf(dear)](Ipv4Address local, Ipv4Address neighbor) {
            return local == avoided || neighbor == avoided ? 8.0 : 2.0;
        };
        byQuality ? helper.SetLinkQualityCallback([=](auto a, auto b) { return 1 / cost(a, b); })
                  : helper.SetLinkCostCallback(cost);
        net.Restart();
        net.BuildDiamond();
        net.Open(0, 3).Send();
        net.Run(1);
        EXPECT(net.NextNode(0, 3), ==, 3 - dear);
        EXPECT(net.RouteOf(0, net.AddressOf(3)).cost, ==, 4);
    }
    helper.SetLinkQualityCallback([](auto, auto) { return 1.5; });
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
        DynamicCast<loadng::RoutingProtocol>(net.Routing(from))->Discover(net.AddressOf(to));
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

PROTOCOL_TEST(EtxAvoidsALossyLink, "loadng")
{
    // ETX still takes the link when the relay misses the request.
    const uint32_t underEtx = UsesOfALossyLink(net, "etx");
    EXPECT(underEtx, <=, 5);
    EXPECT(UsesOfALossyLink(net, "hops"), >, 2 * underEtx);
}

LOADNG_TEST(AttachedHostsTalkAcrossTheNetwork)
{
    for (const auto& [inList, excluded] : {std::pair(false, true), {true, true}, {false, false}})
    {
        net.Restart();
        net.inList = inList;
        net.AddNodes({{0}, {1}, {2}});
        net.AddNodes({{2}, {2}}, false);
        net.AddRadios({0, 1, 2});
        net.AddWire({2, 3, 4});
        net.Routing(2)->SetAttribute("AttachedNetworks", StringValue("10.2.0.0/24"));
        if (excluded)
        {
            net.Routing(2)->ExcludeInterface(2);
        }
        for (const uint32_t host : {3, 4})
        {
            Ipv4StaticRoutingHelper()
                .GetStaticRouting(net.Ip(host))
                ->SetDefaultRoute(net.AddressOf(2, 2), 1);
        }
        Flow& out = net.Open(3, 0).Send(2);
        Flow& in = net.Open(0, net.AddressOf(4, 2)).Send(2);
        Flow& local = net.Open(2, net.AddressOf(3, 2)).Send(2);
        net.Run(3);
        EXPECT(out.Delivered(), ==, 2);
        EXPECT(in.Delivered(), ==, 2);
        EXPECT(local.Delivered(), ==, 2);
        const bool usedLan = std::any_of(net.sent.begin(), net.sent.end(), [](const Sent& packet) {
            return packet.isControl && packet.interface == 2;
        });
        EXPECT(usedLan, ==, !excluded);
    }
}

ROUTING_TEST(TheTableIsPrinted)
{
    net.BuildChain(3);
    net.Open(0, 2).Send();
    std::ostringstream text;
    net.helper->PrintRoutingTableAllAt(Seconds(1), Create<OutputStreamWrapper>(&text));
    net.Run(2);
    EXPECT(Occurrences(text.str(), "ns3::" + net.subject.name + "::RoutingProtocol table"), ==, 3);
    EXPECT(Occurrences(text.str(), "10.1.0.3        10.1.0.2        1               2 "), ==, 1);
}

#ifdef NS3_LOG_ENABLE
ROUTING_TEST(TheLogNamesNodesAndRoutes)
{
    std::ostringstream log;
    std::streambuf* original = std::clog.rdbuf(log.rdbuf());
    LogComponentEnable("Jitroute", LOG_LEVEL_INFO);
    net.BuildChain(3);
    net.Open(0, 2).Send();
    net.Run(1);
    LogComponentDisable("Jitroute", LOG_LEVEL_ALL);
    std::clog.rdbuf(original);
    EXPECT(Occurrences(log.str(), "[node 0] route to 10.1.0.3 via 10.1.0.2 added"), ==, 1);
}
#endif

} // namespace
} // namespace ns3::jitroute::test
