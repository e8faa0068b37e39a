// SPDX-License-Identifier: MIT

// EnableBroadcast.

#include "jitroute-test-suite.h"

namespace ns3::jitroute::test
{
namespace
{

const Ipv4Address SUBNET("10.1.0.255");

/// How many copies each of the network's nodes got, as one digit each.
std::string
Copies(const Network& net, const Flow& flow)
{
    std::string digits(net.nodes.GetN(), '0');
    for (const Flow::Arrival& arrival : flow.arrivals)
    {
        ++digits[arrival.node];
    }
    return digits;
}

ROUTING4_TEST(EachNodeGetsAndRelaysABroadcastOnce)
{
    net.Set("EnableBroadcast", "true");
    net.Build({{0, 0}, {0.9, 0.4}, {0.9, -0.4}, {1.8, 0}, {2.8, 0}});
    Flow& flow = net.Open(0, SUBNET).Send();
    net.Run(3);
    flow.Send(1, 3000);
    net.Run(3);
    EXPECT(Copies(net, flow), ==, "02222");
    for (uint32_t node = 0; node < 5; ++node)
    {
        // One packet, and two fragments.
        EXPECT(net.DataSent(node), ==, 3);
    }
}

ROUTING4_TEST(ABroadcastStopsAtItsTtlAndAtANodeThatDoesNotForward)
{
    net.Set("EnableBroadcast", "true");
    net.BuildChain(5);
    Flow& near = net.Open(0, SUBNET);
    near.SetHopLimit(2);
    near.Send();
    net.Run(2);
    net.SetForwarding(3, false);
    Flow& far = net.Open(0, SUBNET).Send();
    net.Run(2);
    Flow& limited = net.Open(0, Ipv4Address::GetBroadcast()).Send();
    net.Run(2);
    EXPECT(Copies(net, near) + " " + Copies(net, far) + " " + Copies(net, limited),
           ==,
           "01100 01110 01000");
}

LOADNG4_TEST(ABroadcastWaitsForTheJitter)
{
    net.Set("EnableBroadcast", "true");
    net.Set("Jitter", "fixed:200ms");
    net.BuildChain(4);
    Flow& flow = net.Open(0, SUBNET).Send();
    net.Run(1);
    EXPECT(flow.arrivals.at(2).time, >, 0.4);
    EXPECT(flow.arrivals.at(2).time, <, 0.41);
}

PROTOCOL_TEST(WhereNoBroadcastCanBeRelayedThereIsOneWarning, "")
{
    net.Set("EnableBroadcast", "true");
    net.inList = !net.IsIpv6();
    const std::string errors = ErrorsOf([&] {
        net.BuildChain(3);
        net.Run(1);
    });
    EXPECT(Occurrences(errors, "EnableBroadcast has no effect"), ==, 1);
}

} // namespace
} // namespace ns3::jitroute::test
