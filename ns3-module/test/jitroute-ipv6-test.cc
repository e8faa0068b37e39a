// SPDX-License-Identifier: MIT

// What only IPv6 has: redirects, neighbour discovery, link-local addresses, and a second stack.

#include "jitroute-test-suite.h"

#include "ns3/boolean.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/icmpv6-header.h"
#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/udp-socket-factory.h"

#define IPV6_TEST(name) DEFINE_TEST(AddOnBothRadios, name, "loadng6")

namespace ns3::jitroute::test
{
namespace
{

IPV6_TEST(RoutedDataCausesNoIcmpv6)
{
    for (const bool inList : {false, true})
    {
        net.Restart();
        net.inList = inList;
        net.BuildChain(4);
        // Longer than a neighbour stays reachable, and is then probed.
        Flow& flow = net.Open(0, 3).Stream(1);
        net.Run(49.5);
        EXPECT(flow.IsIntact(), ==, true);
        net.MoveAway(3);
        flow.Send(5);
        net.Run(1);
        EXPECT(net.icmpSent.size(), ==, 0);
    }
}

/// How many sinks get one packet that node 1 sends to an address.
size_t
ReceiversOf(Network& net, Ipv6Address address)
{
    net.WarmUp();
    Flow& flow = net.Open(1, 0);
    flow.socket->Connect(Inet6SocketAddress(address, flow.Port()));
    flow.socket->Send(Create<Packet>(8));
    net.Run(0.5);
    return flow.Delivered();
}

IPV6_TEST(LinkLocalAndOwnAddressesNeedNoDiscovery)
{
    for (const bool inList : {false, true})
    {
        net.Restart();
        net.inList = inList;
        net.BuildChain(4);
        const auto linkLocal = [&](uint32_t node) {
            return net.nodes.Get(node)->GetObject<Ipv6>()->GetAddress(1, 0).GetAddress();
        };
        EXPECT(ReceiversOf(net, Ipv6Address::GetAllNodesMulticast()), ==, 2);
        EXPECT(ReceiversOf(net, linkLocal(2)), ==, 1);
        EXPECT(ReceiversOf(net, linkLocal(3)), ==, 0);
        EXPECT(ReceiversOf(net, ToIpv6(net.AddressOf(1))), ==, 1);
        EXPECT(ReceiversOf(net, Ipv6Address::GetLoopback()), ==, 1);
        EXPECT(net.Count("sent.RREQ"), ==, 0);
    }
}

/// A line of radios that is set up with ns-3's own helpers alone, with LOADng in both stacks.
struct Script
{
    Script(Network& net, const char* prefix, bool forwards)
    {
        net.nodes.Create(4);
        for (uint32_t node = 0; node < 4; ++node)
        {
            net.nodes.Get(node)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
            net.Move(node, {static_cast<double>(node)});
        }
        int64_t stream = 0;
        const NetDeviceContainer devices = InstallRadios(net.radio, net.nodes, stream);
        InternetStackHelper stack;
        stack.SetRoutingHelper(loadng);
        stack.SetRoutingHelper(net.helper6);
        stack.Install(net.nodes);
        stream += stack.AssignStreams(net.nodes, stream);
        stream += loadng.AssignStreams(net.nodes, stream);
        net.AssignStreams(net.nodes, stream);
        four = Ipv4AddressHelper("10.1.0.0", "255.255.255.0").Assign(devices).GetAddress(3);
        Ipv6InterfaceContainer interfaces =
            Ipv6AddressHelper(prefix, Ipv6Prefix(64)).Assign(devices);
        for (uint32_t node = 0; forwards && node < 4; ++node)
        {
            interfaces.SetForwarding(node, true);
        }
        six = interfaces.GetAddress(3, 1);
    }

    LoadngHelper loadng;
    Ipv4Address four;
    Ipv6Address six;
};

IPV6_TEST(BothStacksRouteOnOneNodeWithNoWarning)
{
    const Script script(net, "fd00::", true);
    const std::string errors = ErrorsOf([&] {
        EXPECT(ReceiversOf(net, script.six), ==, 1);
        // The sinks are IPv6's, and take an IPv4 datagram too.
        Flow& flow = net.Open(0, 0);
        flow.socket->SendTo(Create<Packet>(8), 0, InetSocketAddress(script.four, flow.Port()));
        net.Run(1);
        EXPECT(flow.Delivered(), ==, 1);
    });
    EXPECT(errors, ==, "");
    EXPECT(net.Count("discoveries.found"), ==, 1);
    EXPECT(script.loadng.GetCounter(net.nodes, "discoveries.found"), ==, 1);
    EXPECT(net.Count("control-dropped.malformed"), ==, 0);
}

IPV6_TEST(WhatCannotBeMendedGetsOneWarning)
{
    for (const bool forwards : {false, true})
    {
        net.Restart();
        const Script script(net, forwards ? "2001:db8::" : "fd00::", forwards);
        const std::string errors = ErrorsOf([&] { EXPECT(ReceiversOf(net, script.six), ==, 0); });
        EXPECT(Occurrences(errors, "jitroute: warning"), ==, 1);
        EXPECT(Occurrences(errors, forwards ? "2001:db8::/32" : "forwarding is off"), ==, 1);
    }
}

IPV6_TEST(AnIpv4NetworkCannotBeAttached)
{
    std::string refusal;
    try
    {
        net.Set("AttachedNetworks", "10.0.0.0/8");
    }
    catch (const std::invalid_argument& error)
    {
        refusal = error.what();
    }
    EXPECT(Occurrences(refusal, "is no IPv6 network"), ==, 1);
}

IPV6_TEST(EveryJitterFindsARouteUnderSuppression)
{
    net.Set("RreqSuppression", "2");
    for (const char* jitter : {"none",
                               "fixed:5ms",
                               "uniform:50ms",
                               "window:20ms..50ms",
                               "adaptive:50ms",
                               "bounded:50ms+20ms",
                               "compensated:20ms"})
    {
        net.Restart();
        net.Set("Jitter", jitter);
        net.BuildChain(4);
        Flow& flow = net.Open(0, 3).Send();
        net.Run(3);
        EXPECT(flow.Delivered(), ==, 1);
    }
}

} // namespace
} // namespace ns3::jitroute::test
