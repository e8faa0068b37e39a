// SPDX-License-Identifier: MIT

// What only IPv6 has: redirects, neighbour discovery, link-local addresses, and a second stack.

#include "jitroute-test-failure.h"
#include "jitroute-test-suite.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/icmpv6-header.h"
#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/ipv6-extension-header.h"
#include "ns3/ipv6-raw-socket-factory.h"
#include "ns3/udp-header.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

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

IPV6_TEST(ARelaysIpv4FramesDoNotHideThatItsIpv6IsDown)
{
    const Script script(net, "fd00::", true);
    net.Move(2, {1, 0.1});
    net.Move(3, {2});
    net.SetForwarding(2, false);
    net.WarmUp();
    Flow& flow = net.Open(0, 0);
    flow.socket->Connect(Inet6SocketAddress(script.six, flow.Port()));
    const Ptr<Socket> other = Socket::CreateSocket(net.nodes.Get(1), UdpSocketFactory::GetTypeId());
    size_t beforeLast = 0;
    ErrorsOf([&] {
        for (int i = 0; i < 40; ++i)
        {
            if (i == 6)
            {
                net.SetForwarding(2, true);
                net.SetUp(1, false);
            }
            beforeLast = flow.Delivered();
            flow.socket->Send(Create<Packet>(8));
            net.Run(0.25);
            other->SendTo(Create<Packet>(8), 0, InetSocketAddress(script.four, 9));
            net.Run(0.25);
        }
    });
    EXPECT(flow.Delivered(), ==, beforeLast + 1);
    EXPECT(flow.Delivered(), >=, 25);
}

IPV6_TEST(AWaypointOfARoutingHeaderSeeksItsRoute)
{
    // ns-3.47 and 3.48 cannot read any routing header.
    const auto crash = FailureOf([] { Ipv6ExtensionLooseRoutingHeader().SetNumberAddress(1); });
    if (!crash.empty())
    {
        EXPECT(Occurrences(crash, "from an invalid string"), ==, 1);
        return;
    }
    // ns-3 would check UDP's sum against the waypoint's address.
    Config::SetGlobal("ChecksumEnabled", BooleanValue(false));
    net.BuildChain(4);
    const Flow& flow = net.Open(0, 3);
    UdpHeader udp;
    udp.SetDestinationPort(flow.Port());
    Ipv6ExtensionLooseRoutingHeader onward;
    onward.SetNextHeader(Ipv6Header::IPV6_UDP);
    onward.SetRoutersAddress({ToIpv6(net.AddressOf(3))});
    onward.SetSegmentsLeft(1);
    onward.SetLength(onward.GetSerializedSize());
    const Ptr<Packet> packet = Create<Packet>(8);
    packet->AddHeader(udp);
    packet->AddHeader(onward);
    const auto raw = Socket::CreateSocket(net.nodes.Get(0), Ipv6RawSocketFactory::GetTypeId());
    raw->SetAttribute("Protocol", UintegerValue(Ipv6Header::IPV6_EXT_ROUTING));
    raw->SendTo(packet, 0, Inet6SocketAddress(ToIpv6(net.AddressOf(1)), 0));
    net.Run(2);
    // ns-3 also delivers it at the waypoint.
    EXPECT(flow.arrivals.at(flow.Delivered() - 1).node, ==, 3);
}

IPV6_TEST(OnlyAListAnswersARefusedPacketWithIcmpv6)
{
    for (const bool inList : {false, true})
    {
        net.Restart();
        net.inList = inList;
        net.BuildChain(3);
        Flow& flow = net.Open(0, 2).Send();
        net.Run(1);
        net.SetForwarding(1, false);
        flow.Send();
        ErrorsOf([&] { net.Run(1); });
        const uint8_t error = Icmpv6Header::ICMPV6_ERROR_DESTINATION_UNREACHABLE;
        EXPECT(net.icmpSent.count(error) > 0, ==, inList);
    }
}

PROTOCOL_TEST(ASenderWithOnlyALinkLocalAddressGetsOneWarning, "loadng6")
{
    net.BuildChain(2);
    net.nodes.Get(0)->GetObject<Ipv6>()->RemoveAddress(1, ToIpv6(net.AddressOf(0)));
    Flow& flow = net.Open(0, 1);
    EXPECT(Occurrences(ErrorsOf([&] { flow.Send(2); }), "only a link-local address"), ==, 1);
    EXPECT(flow.refused, ==, 2);
}

} // namespace
} // namespace ns3::jitroute::test
