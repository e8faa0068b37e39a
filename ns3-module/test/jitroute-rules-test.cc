// SPDX-License-Identifier: MIT

// Formulas, the two callbacks, and the trace of relays.

#include "jitroute-test-failure.h"
#include "jitroute-test-suite.h"

#include "ns3/internet-stack-helper.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/simulator.h"

namespace ns3::jitroute::test
{
namespace
{

/// Calls `function` with LOADng's helper, of either IP version.
template <typename Function>
void
WithHelper(Network& net, Function function)
{
    net.IsIpv6() ? function(net.helper6) : function(dynamic_cast<LoadngHelper&>(*net.helper));
}

/// The steps of a node's relays from now on, each with its hops.
const std::string&
RecordSteps(Network& net, uint32_t node)
{
    auto steps = std::make_shared<std::string>();
    const auto note = [steps](const auto& event) {
        *steps += event.step + " " + std::to_string(event.hops) + "; ";
    };
    net.IsIpv6() ? net.Trace<const RelayStep6&>(net.Agent(node), "Relay", note)
                 : net.Trace<const RelayStep&>(net.Agent(node), "Relay", note);
    return *steps;
}

/// The error that ends a discovery from node 0, if any does.
std::string
ErrorOfDiscovery(Network& net)
{
    return FailureOf([&] {
        net.Discover(0, net.AddressOf(2));
        net.Run(1);
    });
}

LOADNG_TEST(OwnRuleReadsTheDistanceAndTheNeighbours)
{
    net.Set("Jitter", "formula:1s: distance / 10000 + neighbors / 10");
    net.Build({{0}, {1}, {1.75}, {2.75}});
    const auto& first = net.Record<JitterDraw>(1, "JitterDraw");
    const auto& second = net.Record<JitterDraw>(2, "JitterDraw");
    const Flow& flow = net.Open(0, 3).Send();
    net.Run(1);
    EXPECT(flow.Delivered(), ==, 1);
    EXPECT(first.at(0).delay, ==, MilliSeconds(120));
    EXPECT(second.at(0).delay, ==, MilliSeconds(115));

    net.Move(0, {0.5});
    net.Discover(0, net.AddressOf(3));
    net.Run(1);
    EXPECT(first.back().delay, ==, MilliSeconds(210));
}

PROTOCOL_TEST(OwnRuleAboveOneWarnsOnce, LOADNG)
{
    net.Set("Jitter", "formula:20ms:distance");
    net.BuildChain(5);
    const Flow& flow = net.Open(0, 4).Send();
    EXPECT(Occurrences(ErrorsOf([&] { net.Run(1); }), "cut to 1"), ==, 1);
    EXPECT(flow.Delivered(), ==, 1);
}

PROTOCOL_TEST(OwnRuleWithNoNumberEndsTheRun, LOADNG)
{
    net.Set("Jitter", "formula:20ms:ln(-hops)");
    net.BuildChain(3);
    EXPECT(Occurrences(ErrorOfDiscovery(net), "gave no number at hops=1"), ==, 1);
}

PROTOCOL_TEST(OwnRuleNeedsPositionsOnlyForDistance, "loadng")
{
    for (const std::string name : {"hops", "distance"})
    {
        net.Set("Jitter", "formula:20ms:" + name);
        net.nodes.Create(3);
        InternetStackHelper stack;
        stack.SetRoutingHelper(*net.helper);
        stack.Install(net.nodes);
        net.Number(SimpleNetDeviceHelper().Install(net.nodes));
        EXPECT(Occurrences(ErrorOfDiscovery(net), "install a MobilityModel"), ==, name != "hops");
        net.Restart();
    }
}

PROTOCOL_TEST(OwnRuleWithANegativeWaitEndsTheRun, LOADNG)
{
    WithHelper(net, [](auto& helper) {
        helper.SetJitterCallback([](const auto&) { return MilliSeconds(-5); });
    });
    net.BuildChain(3);
    EXPECT(Occurrences(ErrorOfDiscovery(net), "a wait of -5ms"), ==, 1);
}

LOADNG_TEST(OwnRulesSetTheWaitAndSilenceARelay)
{
    WithHelper(net, [&](auto& helper) {
        helper.SetJitterCallback(
            [](const auto& request) { return MilliSeconds(5 * request.node); });
        helper.SetForwardCallback([&](const auto& request) {
            EXPECT(request.wait, ==, MilliSeconds(5 * request.node));
            EXPECT(request.neighbor, ==, request.originator);
            // A callback may look at its router.
            EXPECT(net.Count("sent.RREQ"), ==, 1);
            return request.node == 2;
        });
    });
    net.BuildDiamond();
    const std::string& source = RecordSteps(net, 0);
    const std::string& silent = RecordSteps(net, 1);
    const std::string& relay = RecordSteps(net, 2);
    const auto& drops = net.Record<ControlDrop>(1, "ControlDrop");
    const Flow& flow = net.Open(0, 3).Send();
    net.Run(0.5);
    EXPECT(flow.Delivered(), ==, 1);
    EXPECT(net.NextNode(0, 3), ==, 2);
    EXPECT(net.Count("control-dropped.filtered"), ==, 1);
    EXPECT(drops.at(0).reason, ==, std::string("filtered"));
    EXPECT(source, ==, std::string("originated 0; "));
    EXPECT(silent.find("heard 1; waiting 1; filtered 1; "), ==, 0);
    EXPECT(relay, ==, std::string("heard 1; waiting 1; sent 1; "));
}

PROTOCOL_TEST(OwnRuleIsNotAskedAboutASuppressedRequest, LOADNG)
{
    net.Set("RreqSuppression", "1");
    std::vector<uint32_t> asked;
    WithHelper(net, [&](auto& helper) {
        helper.SetJitterCallback(
            [](const auto& request) { return MilliSeconds(9 * request.node); });
        helper.SetForwardCallback([&](const auto& request) {
            asked.push_back(request.node);
            return true;
        });
    });
    net.Build({{0}, {0.1}, {0.2}, {0.3}});
    const std::string& steps = RecordSteps(net, 2);
    net.Discover(0, net.AddressOf(3));
    net.Run(0.1);
    EXPECT(steps, ==, std::string("heard 1; waiting 1; heard 2; suppressed 1; "));
    EXPECT(asked.size(), ==, 1);
}

PROTOCOL_TEST(OwnRuleLetsTheRelayTraceShowAReplacedCopy, LOADNG)
{
    // Node 3 hears the flood by 0-2-4 before node 1 lets it have the shorter way.
    net.Set("Jitter", "fixed:10ms");
    net.Set("ReplaceWaitingRreq", "true");
    net.Set("RreqSuppression", "0");
    WithHelper(net, [](auto& helper) {
        helper.SetJitterCallback([](const auto& request) {
            return request.wait * (request.node == 1 ? 5 : request.node == 3 ? 10 : 1);
        });
    });
    net.AddNodes({{0}, {0}, {0}, {0}, {0}, {0}});
    for (const auto& pair : {std::vector<uint32_t>{0, 1}, {0, 2}, {2, 4}, {4, 3}, {1, 3}, {3, 5}})
    {
        net.AddWire(pair);
    }
    net.WarmUp();
    const std::string& steps = RecordSteps(net, 3);
    net.Discover(0, net.AddressOf(5, 6));
    net.Run(0.15);
    EXPECT(steps, ==, std::string("heard 3; waiting 3; heard 2; replaced 3; waiting 2; sent 2; "));
}

} // namespace
} // namespace ns3::jitroute::test
