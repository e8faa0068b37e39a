// SPDX-License-Identifier: MIT

// The collection tree, with a border router and plain hosts behind it.

#include "jitroute-test-suite.h"

#include "ns3/boolean.h"
#include "ns3/string.h"

namespace ns3::jitroute::test
{
namespace
{

void
MakeRoot(Network& net, uint32_t node)
{
    net.Agent(node)->SetAttribute("CollectionRoot", BooleanValue(true));
    net.Agent(node)->SetAttribute("AttachedNetworks", StringValue(net.SubnetOf(2)));
}

LOADNG_TEST(SensorsAndAServerTalkThroughTheRootWithNoDiscovery)
{
    for (const bool inList : {false, true})
    {
        net.Restart();
        net.inList = inList;
        net.AddNodes({{0}, {1}, {2}, {3}});
        net.AddNodes({{0}}, false);
        net.AddRadios({0, 1, 2, 3});
        net.AddWire({0, 4});
        net.SetDefaultRoute(4, net.AddressOf(0, 2));
        MakeRoot(net, 0);
        EXPECT(ErrorsOf([&] { net.Run(300); }), ==, "");
        Flow& up = net.Open(3, net.AddressOf(4, 2)).Send(2);
        net.Run(1);
        Flow& down = net.Open(4, 3).Send(2);
        net.Run(1);
        EXPECT(up.Delivered(), ==, 2);
        EXPECT(down.Delivered(), ==, 2);
        EXPECT(net.Count("discoveries.started"), ==, 0);
        EXPECT(net.Count("sent.HELLO"), ==, 4);
    }
}

LOADNG_TEST(SensorsTurnToTheOtherRootWhenTheirsGoesDown)
{
    net.AddNodes({{0}, {1}, {2}, {3}, {4}});
    net.AddNodes({{0}}, false);
    net.AddRadios({0, 1, 2, 3, 4});
    net.AddWire({0, 4, 5});
    for (const uint32_t root : {0, 4})
    {
        MakeRoot(net, root);
        net.Exclude(root, 2);
    }
    net.Run(30);
    Flow& flow = net.Open(1, net.AddressOf(5, 2)).Stream(0.5);
    net.Run(5.1);
    EXPECT(flow.Delivered(), ==, flow.sent);
    EXPECT(net.DataSent(4, 2), ==, 0);
    const double broken = net.Now();
    net.SetUp(0, false);
    net.Run(20);
    EXPECT(flow.LongestGap(broken), <, 8);
    EXPECT(net.DataSent(4, 2), >, 20);
}

LOADNG_TEST(AWayToEverywhereLeavesASensorItsOwnWire)
{
    net.inList = true;
    net.AddNodes({{0}, {1}});
    net.AddNodes({{1}}, false);
    net.AddRadios({0, 1});
    net.AddWire({1, 2});
    const std::string everywhere = net.IsIpv6() ? "::/0" : "0.0.0.0/0";
    net.Agent(0)->SetAttribute("CollectionRoot", BooleanValue(true));
    net.Agent(0)->SetAttribute("AttachedNetworks",
                               StringValue(everywhere + ",!" + net.SubnetOf(1)));
    net.Run(300);
    EXPECT(net.RouteOf(1, net.AddressOf(0)).hops, ==, 1);
    Flow& flow = net.Open(1, net.AddressOf(2, 2)).Send();
    net.Run(1);
    EXPECT(flow.Delivered(), ==, 1);
}

LOADNG_TEST(ARootCanBeNamedWhileTheNetworkRuns)
{
    net.BuildChain(4);
    net.Run(5);
    net.Agent(3)->SetAttribute("CollectionRoot", BooleanValue(true));
    net.Run(30);
    EXPECT(net.RouteOf(0, net.AddressOf(3)).hops, ==, 3);
    EXPECT(net.RouteOf(3, net.AddressOf(0)).hops, ==, 3);
}

} // namespace
} // namespace ns3::jitroute::test
