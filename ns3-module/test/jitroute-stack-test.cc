// SPDX-License-Identifier: MIT

// Living in the IPv4 stack: interfaces, addresses, lists, FlowMonitor, random streams, disposal.

#include "jitroute-test-suite.h"

#include "ns3/boolean.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/ipv6-route.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <numeric>

namespace ns3::jitroute::test
{
namespace
{

ROUTING_TEST(ABoundSocketKeepsToItsDevice)
{
    net.AddNodes({{0}, {1}});
    net.AddRadios({0, 1});
    const NetDeviceContainer second = net.AddRadios({0, 1});
    net.WarmUp();
    Flow& flow = net.Open(0, net.AddressOf(1, 2));
    flow.socket->BindToNetDevice(second.Get(0));
    flow.Stream(0.5);
    net.Run(1.9);
    EXPECT(flow.Delivered(), ==, 4);
    EXPECT(net.DataSent(0, 1), ==, 0);
    EXPECT(net.DataSent(0, 2), ==, 4);
}

LOADNG_TEST(ABoundSocketIgnoresARouteThroughAnotherDevice)
{
    net.AddNodes({{0}, {1}});
    net.AddRadios({0, 1});
    const NetDeviceContainer second = net.AddRadios({0, 1});
    net.Open(0, 1).Send();
    net.Run(1);
    const uint32_t other = 3 - net.RouteOf(0, net.AddressOf(1)).interface;
    Flow& flow = net.Open(0, 1);
    flow.socket->BindToNetDevice(net.Device(0, other));
    flow.Send(5);
    net.Run(1);
    EXPECT(flow.Delivered(), ==, 5);
    EXPECT(net.DataSent(0, other), ==, 5);
}

ROUTING_TEST(ARelayJoinsTwoRadios)
{
    net.AddNodes({{0}, {1}, {2}});
    net.AddRadios({0, 1});
    net.AddRadios({1, 2});
    net.WarmUp();
    const Ipv4Address far = net.AddressOf(2, 2);
    Flow& flow = net.Open(0, far).Stream(0.2);
    Flow& back = net.Open(2, 0).Send();
    net.Run(0.9);
    EXPECT(flow.Delivered(), ==, 5);
    EXPECT(back.Delivered(), ==, 1);
    net.MoveAway(2);
    // A tuned relay first tries to repair the route.
    net.RunRepair(net.isTuned ? 3 : 1);
    EXPECT(net.RouteOf(0, far).hops, ==, 0);
}

ROUTING_TEST(WiresAndRadiosMakeOnePath)
{
    net.AddNodes({{0}, {1}, {2}, {3}, {4}});
    net.AddWire({0, 1});
    net.AddRadios({1, 2});
    net.AddWire({2, 3, 4});
    net.WarmUp();
    Flow& out = net.Open(0, net.AddressOf(4, 3)).Send(20);
    Flow& back = net.Open(3, 0).Send(1, 5000);
    net.Run(3);
    EXPECT(out.IsIntact(), ==, true);
    EXPECT(back.IsIntact(), ==, true);
}

ROUTING_TEST(ASilentWireIsGivenUp)
{
    net.AddNodes({{0}, {1}, {2}, {3}});
    for (const auto& ends : {std::vector<uint32_t>{0, 1}, {0, 2}, {1, 3}, {2, 3}})
    {
        net.AddWire(ends);
    }
    net.WarmUp();
    const Ipv4Address far = net.AddressOf(3, 3);
    Flow& flow = net.Open(0, far).Stream(0.1);
    net.Run(1);
    const uint32_t relay = net.RouteOf(0, far).interface;
    net.SetUp(relay, false);
    net.RunRepair(5 + net.subject.period);
    EXPECT(net.RouteOf(0, far).interface, ==, 3 - relay);
    EXPECT(flow.LongestGap(net.Now() - 0.5), <, 0.2);
}

ROUTING_TEST(AnInterfaceGoesDownTwiceAndComesBack)
{
    for (const uint32_t node : {0, 1, 2})
    {
        net.Restart();
        net.BuildChain(3);
        Flow& flow = net.Open(0, 2).Stream(0.2);
        net.Run(1.1);
        net.SetUp(node, false);
        net.SetUp(node, false);
        const size_t sentBefore = net.sent.size();
        const size_t delivered = flow.Delivered();
        net.Run(1);
        EXPECT(flow.Delivered(), ==, delivered);
        EXPECT(flow.refused, ==, node == 0 ? 5 : 0);
        EXPECT(net.RoutesOf(node).size(), ==, 0);
        for (size_t i = sentBefore; i < net.sent.size(); ++i)
        {
            EXPECT(net.sent[i].node, !=, node);
        }
        net.SetUp(node, true);
        net.SetUp(node, true);
        net.RunRepair(2);
        EXPECT(flow.LongestGap(net.Now() - 0.5), <, 0.25);
    }
}

LOADNG_TEST(AnInterfaceChangesWhileAnRreqWaits)
{
    const Ipv4Address renumbered("10.1.0.77");
    for (const bool staysDown : {false, true})
    {
        net.Restart();
        net.BuildChain(3);
        const auto& draws = net.Record<JitterDraw>(1, "JitterDraw");
        Flow& flow = net.Open(0, 2).Send();
        net.Run(0.03);
        EXPECT(draws.size(), ==, 1);
        EXPECT(net.sent.size(), ==, 1);
        staysDown ? net.SetUp(1, false) : net.ChangeAddress(1, renumbered);
        net.Run(3);
        EXPECT(flow.Delivered(), ==, staysDown ? 0 : 1);
        for (const Sent& packet : net.sent)
        {
            EXPECT(packet.header.GetSource(), !=, net.AddressOf(1));
        }
    }
}

ROUTING_TEST(TrafficFollowsAddressChanges)
{
    net.BuildChain(3);
    Flow& flow = net.Open(0, 2).Stream(0.2);
    net.Run(1.1);
    net.ChangeAddress(1, Ipv4Address("10.1.0.77"));
    net.RunRepair(2);
    EXPECT(flow.LongestGap(net.Now() - 0.5), <, 0.25);
    EXPECT(net.RouteOf(0, net.AddressOf(2)).nextHop, ==, Ipv4Address("10.1.0.77"));

    net.ChangeAddress(2, Ipv4Address("10.1.0.88"));
    const size_t delivered = flow.Delivered();
    Flow& renamed = net.Open(0, Ipv4Address("10.1.0.88")).Send();
    net.RunRepair(2);
    EXPECT(renamed.Delivered(), ==, 1);
    EXPECT(flow.Delivered(), ==, delivered);
}

ROUTING_TEST(ASecondAddressIsReachable)
{
    const Ipv4Address second("172.16.0.1");
    net.BuildChain(3);
    net.AddAddress(2, second, "/32");
    Flow& to = net.Open(0, second).Send();
    net.RunRepair(1);
    Flow& from = net.Open(2, 0);
    from.socket->Bind(net.SocketAddress(second, 99));
    from.Send();
    net.Run(1);
    EXPECT(to.Delivered(), ==, 1);
    EXPECT(from.Delivered(), ==, 1);
    EXPECT(net.sent.back().isControl || net.sent.back().header.GetSource() == second, ==, true);
}

/// Sends one packet from the middle of a chain of four. Returns the nodes that got it, in order.
std::string
Receivers(Network& net, const char* destination)
{
    Flow& flow = net.Open(1, Ipv4Address(destination));
    if (Ipv4Address(destination).IsMulticast() && net.inList)
    {
        Ipv4StaticRoutingHelper().SetDefaultMulticastRoute(net.nodes.Get(1), net.Device(1));
    }
    flow.Send();
    net.Run(0.5);
    std::multiset<uint32_t> nodes;
    for (const Flow::Arrival& arrival : flow.arrivals)
    {
        nodes.insert(arrival.node);
    }
    std::string text;
    for (uint32_t node : nodes)
    {
        text += Show(node);
    }
    return text;
}

ROUTING4_TEST(BroadcastMulticastAndSelfNeedNoDiscovery)
{
    for (const auto& [mask, inList] :
         {std::pair("/24", false), {"/24", true}, {"/32", false}, {"/32", true}})
    {
        net.Restart();
        net.mask = mask;
        net.inList = inList;
        net.BuildChain(4);
        EXPECT(Receivers(net, "255.255.255.255"), ==, "02");
        EXPECT(Receivers(net, "224.0.0.1"), ==, "02");
        EXPECT(Receivers(net, "239.1.2.3"), ==, "02");
        EXPECT(Receivers(net, "10.1.0.2"), ==, "1");
        EXPECT(Receivers(net, "127.0.0.1"), ==, "1");
        if (mask == std::string("/24"))
        {
            EXPECT(Receivers(net, "10.1.0.255"), ==, "02");
        }
        EXPECT(net.Count("sent.RREQ"), ==, 0);
        EXPECT(Receivers(net, "10.1.0.4"), ==, "3");
    }
}

ROUTING4_TEST(StaticRoutingInAListRelaysMulticast)
{
    const Ipv4Address group("239.1.2.3");
    net.inList = true;
    net.AddNodes({{0}, {1}, {2}});
    const NetDeviceContainer first = net.AddRadios({0, 1});
    const NetDeviceContainer second = net.AddRadios({1, 2});
    net.WarmUp();
    Ipv4StaticRoutingHelper routes;
    routes.SetDefaultMulticastRoute(net.nodes.Get(0), first.Get(0));
    routes.AddMulticastRoute(net.nodes.Get(1),
                             net.AddressOf(0),
                             group,
                             first.Get(1),
                             second.Get(0));
    Flow& flow = net.Open(0, group).Send();
    net.Run(1);
    EXPECT(flow.Delivered(), ==, 2);
    EXPECT(net.DataSent(1, 2), ==, 1);
}

ROUTING_TEST(NoDataCrossesARelayThatDoesNotForward)
{
    for (const bool inList : {false, true})
    {
        net.Restart();
        net.inList = inList;
        net.BuildChain(3);
        Flow& warm = net.Open(0, 2).Send();
        net.Run(1);
        net.SetForwarding(1, false);
        warm.Stream(0.5);
        Flow& cold = net.Open(2, 0).Send();
        Flow& toRelay = net.Open(0, 1).Send();
        Flow& fromRelay = net.Open(1, 2).Send();
        net.Run(10);
        EXPECT(warm.Delivered(), ==, 1);
        EXPECT(cold.Delivered(), ==, 0);
        EXPECT(toRelay.Delivered(), ==, 1);
        EXPECT(fromRelay.Delivered(), ==, 1);
    }
}

ROUTING_TEST(ASourceNeedsNoForwarding)
{
    net.inList = true;
    net.BuildChain(3);
    net.WithIp(0, [](auto ip) { ip->SetAttribute("IpForward", BooleanValue(false)); });
    Flow& flow = net.Open(0, 2).Send();
    net.Run(1);
    EXPECT(flow.Delivered(), ==, 1);
}

ROUTING_TEST(FlowMonitorAgreesWithTheApplications)
{
    net.BuildChain(4);
    FlowMonitorHelper flows;
    Ptr<FlowMonitor> monitor = flows.Install(net.nodes);
    net.Run(0.1);
    net.Open(0, 3).Send(10);
    net.Open(0, Ipv4Address("10.1.0.99")).Send(4).Send(1, 5000);
    net.Run(35);
    EXPECT(monitor->GetFlowStats().size(), ==, 2);
    for (const auto& [id, stats] : monitor->GetFlowStats())
    {
        const bool reachable = id == monitor->GetFlowStats().begin()->first;
        const uint32_t dropped =
            std::accumulate(stats.packetsDropped.begin(), stats.packetsDropped.end(), 0U);
        EXPECT(stats.txPackets, ==, reachable ? 10 : 5);
        EXPECT(stats.rxPackets, ==, reachable ? 10 : 0);
        EXPECT(dropped, ==, reachable ? 0 : 5);
        EXPECT(stats.timesForwarded, ==, reachable ? 20 : 0);
    }
    // The counters count IP packets: four, and the fragments.
    EXPECT(net.Count("dropped.discovery-failed") + net.Count("dropped.buffer-timeout"),
           ==,
           net.IsIpv6() ? 9 : 7);
}

/// The times of all control messages in a short run, with the protocol's streams from `stream`.
std::string
ControlTimes(Network& net, int64_t stream, bool afterTheStart = false)
{
    net.Restart();
    net.AddNodes({{0}, {1}, {2}, {3}});
    net.AddRadios({0, 1, 2, 3});
    if (afterTheStart)
    {
        // Connecting a TCP socket starts the agent like this, before Simulator::Run.
        Socket::SocketErrno error;
        net.WithRouting(1,
                        [&](auto routing) { routing->RouteOutput(nullptr, {}, nullptr, error); });
    }
    EXPECT(net.AssignStreams(net.nodes, stream), ==, 4);
    auto times = std::make_shared<std::string>();
    for (uint32_t node = 0; node < 4; ++node)
    {
        const auto note = [times](const auto&) { *times += Show(Now().GetNanoSeconds()) + " "; };
        net.IsIpv6() ? net.Trace<const ControlMessage6&>(net.Agent(node), "Tx", note)
                     : net.Trace<const ControlMessage&>(net.Agent(node), "Tx", note);
    }
    net.Open(0, 3).Send();
    net.Run(2);
    return *times;
}

ROUTING_TEST(AssignedStreamsFixTheRun)
{
    const std::string first = ControlTimes(net, 1000);
    CreateObject<UniformRandomVariable>()->GetValue();
    EXPECT(ControlTimes(net, 1000), ==, first);
    EXPECT(ControlTimes(net, 2000), !=, first);
    RngSeedManager::SetRun(RngSeedManager::GetRun() + 1);
    EXPECT(ControlTimes(net, 1000), !=, first);
}

LOADNG_TEST(StreamsMayBeAssignedToAStartedAgent)
{
    EXPECT(ControlTimes(net, 1000, true), ==, ControlTimes(net, 1000));
}

ROUTING_TEST(AStackInstalledLateJoinsIn)
{
    net.Run(5);
    net.BuildChain(3);
    Flow& flow = net.Open(0, 2).Send();
    net.Run(1);
    EXPECT(flow.Delivered(), ==, 1);
}

ROUTING_TEST(DisposalWithTimersPendingFreesEverything)
{
    for (const bool inList : {false, true})
    {
        net.inList = inList;
        net.BuildChain(3);
        net.Open(0, 2).Send(10);
        net.Open(0, Ipv4Address("10.1.0.99")).Send(10);
        net.Run(0.03);
        net.WithRouting(0, [&net](const auto& routing) {
            const uint64_t sent = routing->GetCounter("control.packets");
            net.Restart();
            EXPECT(sent, >, 0);
            EXPECT(routing->GetCounter("control.packets"), ==, sent);
            EXPECT(routing->GetRoutes().size(), ==, 0);
            EXPECT(routing->GetReferenceCount(), ==, 1);
        });
    }
}

ROUTING4_TEST(AnInterfaceMayFirstComeUpWhileAFrameIsReceived)
{
    // Enough of them that the node's list of frame handlers has to move.
    constexpr uint32_t WIRES = 8;
    net.AddNodes({{0}, {1}, {9}});
    net.AddRadios({0, 1});
    for (uint32_t wire = 0; wire < WIRES; ++wire)
    {
        net.AddWire({1, 2});
        net.Ip(1)->SetDown(2 + wire);
    }
    net.Trace<Ptr<const Packet>, Ptr<Ipv4>, uint32_t>(net.Ip(1), "Rx", [&net](auto, auto, auto) {
        for (uint32_t wire = 0; wire < WIRES && !net.Ip(1)->IsUp(2 + wire); ++wire)
        {
            net.Ip(1)->SetUp(2 + wire);
        }
    });
    net.WarmUp();
    const Flow& flow = net.Open(0, Network::AddressOf(2, 2)).Send();
    net.RunRepair(5);
    EXPECT(flow.Delivered(), ==, 1);
}

} // namespace
} // namespace ns3::jitroute::test
