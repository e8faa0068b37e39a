// SPDX-License-Identifier: MIT

// Leaving the ad hoc network: attached networks, and the user's static routes.

#include "jitroute-test-suite.h"

#include "ns3/string.h"

#include <algorithm>

namespace ns3::jitroute::test
{
namespace
{

/// Radios 0, 1 and 2 in a line, and a wire from the last to the plain hosts 3 and 4.
void
BuildLineWithLan(Network& net)
{
    net.AddNodes({{0}, {1}, {2}});
    net.AddNodes({{2}, {2}}, false);
    net.AddRadios({0, 1, 2});
    net.AddWire({2, 3, 4});
    net.SetDefaultRoute(3, net.AddressOf(2, 2));
    net.SetDefaultRoute(4, net.AddressOf(2, 2));
}

void
ExpectLanToTalk(Network& net)
{
    net.WarmUp();
    Flow& out = net.Open(3, 0).Send(2);
    Flow& in = net.Open(0, net.AddressOf(4, 2)).Send(2);
    // ns-3's neighbour discovery loses what waits if two nodes ask for each other at once.
    net.Run(0.1);
    Flow& local = net.Open(2, net.AddressOf(3, 2)).Send(2);
    net.Run(3);
    EXPECT(out.Delivered(), ==, 2);
    EXPECT(in.Delivered(), ==, 2);
    EXPECT(local.Delivered(), ==, 2);
}

ROUTING_TEST(AttachedHostsTalkAcrossTheNetwork)
{
    for (const auto& [inList, excluded] : {std::pair(false, true), {true, true}, {false, false}})
    {
        net.Restart();
        net.inList = inList;
        BuildLineWithLan(net);
        net.Agent(2)->SetAttribute("AttachedNetworks", StringValue(net.SubnetOf(2)));
        if (excluded)
        {
            net.Exclude(2, 2);
        }
        ExpectLanToTalk(net);
        const bool usedLan = std::any_of(net.sent.begin(), net.sent.end(), [](const Sent& packet) {
            return packet.isControl && packet.interface == 2;
        });
        EXPECT(usedLan, ==, !excluded);
    }
}

PROTOCOL_TEST(StaticDefaultRoutesLeadToAGateway, "")
{
    for (const bool excluded : {false, true})
    {
        net.Restart();
        net.inList = true;
        BuildLineWithLan(net);
        net.SetDefaultRoute(0, net.AddressOf(1));
        net.SetDefaultRoute(1, net.AddressOf(2));
        if (excluded)
        {
            net.Exclude(2, 2);
        }
        EXPECT(ErrorsOf([&] { ExpectLanToTalk(net); }), ==, "");
    }
}

PROTOCOL_TEST(ADefaultRouteToNoNeighborGivesWayToTheProtocol, "")
{
    for (const uint32_t gateway : {2, 9})
    {
        net.Restart();
        net.inList = true;
        BuildLineWithLan(net);
        net.Exclude(2, 2);
        net.Agent(2)->SetAttribute("AttachedNetworks", StringValue(net.SubnetOf(2)));
        net.SetDefaultRoute(0, net.AddressOf(gateway));
        net.WarmUp();
        Flow& flow = net.Open(0, net.AddressOf(3, 2)).Send();
        net.Run(1);
        flow.Send();
        net.Run(1);
        EXPECT(flow.Delivered(), >=, gateway == 2 ? 2 : 1);
        // What waited for a next hop that does not exist follows once that wait has failed.
        net.Run(gateway == 2 ? 0 : net.isTuned ? 30 : 8);
        EXPECT(flow.Delivered(), ==, 2);
    }
}

LOADNG_TEST(ARelayThatLostItsRouteDoesNotSendBackByItsDefault)
{
    net.inList = true;
    BuildLineWithLan(net);
    net.Exclude(2, 2);
    net.Agent(2)->SetAttribute("AttachedNetworks", StringValue(net.SubnetOf(2)));
    net.SetDefaultRoute(1, net.AddressOf(0));
    Flow& flow = net.Open(0, net.AddressOf(3, 2)).Stream(0.5);
    // This flow meets the break first, so the other's source is not told of it.
    net.Open(1, 2).Stream(0.01);
    net.Run(2.1);
    net.MoveAway(2);
    net.Run(1);
    net.Move(2, {2});
    net.Run(10);
    EXPECT(flow.LongestGap(net.Now() - 3), <, 1);
    EXPECT(net.DataSent(0), <=, flow.sent);
}

PROTOCOL_TEST(ANodesOwnUplinkTakesOnlyWhatIsNotAdHoc, "")
{
    net.inList = true;
    net.AddNodes({{0}, {1}, {2}});
    net.AddNodes({{0}, {0}}, false);
    net.AddRadios({0, 1, 2});
    net.AddWire({0, 3});
    net.AddWire({3, 4});
    net.Exclude(0, 2);
    net.SetDefaultRoute(0, net.AddressOf(3, 2), 2);
    net.WarmUp();
    Flow& far = net.Open(0, net.AddressOf(4, 3)).Send();
    net.Run(0.1);
    EXPECT(far.Delivered(), ==, 1);
    EXPECT(net.Count("sent.RREQ"), ==, 0);
    Flow& near = net.Open(0, 2).Send();
    net.Run(1);
    EXPECT(near.Delivered(), ==, 1);
    EXPECT(net.DataSent(0, 2), ==, 1);
}

LOADNG_TEST(ADefaultRouteLeavesTheAdHocNetworkAlone)
{
    for (const bool hasHostMask : {false, true})
    {
        net.Restart();
        net.inList = true;
        net.mask = hasHostMask ? "/32" : "/24";
        net.AddNodes({{0}, {1}, {2}});
        net.AddRadios({0, 1});
        net.AddRadios({1, 2});
        net.SetDefaultRoute(0, net.AddressOf(9));
        net.Agent(0)->SetAttribute("AttachedNetworks",
                                   StringValue(hasHostMask ? "none" : "!" + net.SubnetOf(2)));
        Flow& flow = net.Open(0, net.AddressOf(2, 2)).Send();
        net.Run(1);
        EXPECT(flow.Delivered(), ==, 1);
    }
}

ROUTING_TEST(ASecondGatewayTakesOver)
{
    // 0 - 1 - {2, 3}, and both of those have a wire to the host 4.
    for (const auto& [first, leaves] : {std::pair(2U, true), {3U, true}, {2U, false}})
    {
        net.Restart();
        net.AddNodes({{0}, {1}, {1.9, 0.4}, {1.9, -0.4}});
        net.AddNodes({{3}}, false);
        net.AddRadios({0, 1, 2, 3});
        net.AddWire({2, 3, 4});
        for (const uint32_t gateway : {2, 3})
        {
            net.Exclude(gateway, 2);
            net.Agent(gateway)->SetAttribute("AttachedNetworks", StringValue(net.SubnetOf(2)));
        }
        net.Agent(first)->SetAttribute("InitialSequenceNumber", StringValue("1000"));
        net.MoveAway(5 - first);
        net.WarmUp();
        Flow& flow = net.Open(0, net.AddressOf(4, 2)).Stream(0.1);
        net.Run(1);
        net.Move(5 - first, {1.9});
        net.RunRepair(1);
        const double failed = net.Now();
        leaves ? net.MoveAway(first) : net.SetUp(first, false, 2);
        net.Run(8);
        // SACA's news takes a minimum interval for each hop.
        EXPECT(flow.LongestGap(failed), <, leaves || net.subject.period == 0 ? 1 : 4);
        if (!leaves)
        {
            net.SetUp(first, true, 2);
            net.MoveAway(5 - first);
            net.RunRepair(5);
            EXPECT(flow.LongestGap(net.Now() - 1), <, 0.5);
        }
    }
}

PROTOCOL_TEST(AWiredRouterWithADefaultRouteReachesTheField, "")
{
    net.inList = true;
    net.AddNodes({{0}, {1}, {2}, {2}});
    net.AddRadios({0, 1, 2});
    net.AddWire({2, 3});
    net.SetDefaultRoute(3, net.AddressOf(2, 2));
    net.WarmUp();
    Flow& in = net.Open(0, net.AddressOf(3, 2)).Send();
    Flow& out = net.Open(3, 0);
    const std::string errors = ErrorsOf([&] {
        net.Run(1);
        // The pauses are shorter and longer than the gateway keeps and remembers a route.
        for (const double pause : {1, 7, 13, 25, 50, 1})
        {
            out.Send();
            net.Run(pause);
        }
    });
    EXPECT(in.IsIntact(), ==, true);
    EXPECT(out.IsIntact(), ==, true);
    EXPECT(errors, ==, "");
}

PROTOCOL_TEST(AWiredRouterThatAsksIsStillToldOfABreak, LOADNG)
{
    // The gateways 1 and 2 both hear 0, and share a wire with 3.
    net.AddNodes({{0}, {0.9, 0.4}, {0.9, -0.4}, {3}});
    net.AddRadios({0, 1, 2});
    net.AddWire({1, 2, 3});
    net.WarmUp();
    Flow& flow = net.Open(3, 0).Stream(0.1);
    net.Run(1.05);
    const uint32_t gateway = net.NextNode(3, 0);
    net.MoveAway(gateway);
    net.Run(8);
    EXPECT(net.NextNode(3, 0), ==, 3 - gateway);
    EXPECT(flow.LongestGap(net.Now() - 2), <, 0.2);
}

PROTOCOL_TEST(AWiredHostThatNobodyAnswersForGetsOneWarning, LOADNG)
{
    for (const auto& [isAttached, excluded] :
         {std::pair(false, false), {false, true}, {true, false}})
    {
        net.Restart();
        BuildLineWithLan(net);
        net.Agent(2)->SetAttribute("AttachedNetworks",
                                   StringValue(isAttached ? net.SubnetOf(2) : "none"));
        if (excluded)
        {
            net.Exclude(2, 2);
        }
        net.WarmUp();
        net.Open(0, net.AddressOf(3, 2)).Stream(1);
        const std::string errors = ErrorsOf([&] { net.Run(15); });
        EXPECT(Occurrences(errors, "jitroute: warning"), ==, !isAttached);
        EXPECT(Occurrences(errors, "set AttachedNetworks=" + net.SubnetOf(2)), ==, !isAttached);
    }
}

LOADNG_TEST(ANeighborIsProbedForItsAttachedHostsButNotForItsSecondAddress)
{
    for (const bool isAttached : {false, true})
    {
        net.Restart();
        BuildLineWithLan(net);
        net.Agent(2)->SetAttribute("AttachedNetworks", StringValue(net.SubnetOf(2)));
        net.AddAddress(2, net.AddressOf(50), "/24");
        net.WarmUp();
        Flow& flow = net.Open(1, isAttached ? net.AddressOf(3, 2) : net.AddressOf(50)).Stream(0.5);
        net.Run(19.9);
        EXPECT(flow.IsIntact(), ==, true);
        EXPECT(net.Count("generated.RREQ") > 1, ==, isAttached);
    }
}

} // namespace
} // namespace ns3::jitroute::test
