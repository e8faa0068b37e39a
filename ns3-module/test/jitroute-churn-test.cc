// SPDX-License-Identifier: MIT

// Long runs: through failures and partitions, and with nothing to do.

#include "jitroute-test-suite.h"

#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"

namespace ns3::jitroute::test
{
namespace
{

ROUTING_TEST(EveryPairDeliversAfterChurn)
{
    // Two rows of three, whose middle column is the only way across.
    const std::vector<Place> places = {{0, 0}, {0, 1}, {1, 0}, {1, 1}, {2, 0}, {2, 1}};
    const uint32_t count = places.size();
    net.Set("InitialSequenceNumber", "65520");
    net.Build(places);
    std::vector<Flow*> flows;
    for (uint32_t from = 0; from < count; ++from)
    {
        for (uint32_t step = 1; step < count; ++step)
        {
            flows.push_back(&net.Open(from, (from + step) % count));
        }
    }
    const auto restore = [&](uint32_t node) {
        net.Move(node, places[node]);
        if (!net.IsUp(node))
        {
            net.SetUp(node, true);
        }
    };
    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(1000);
    for (int round = 0; round < 100; ++round)
    {
        const uint32_t node = random->GetInteger(0, count - 1);
        switch (round % 10)
        {
        case 0:
            net.MoveAway(2);
            net.MoveAway(3);
            break;
        case 3:
            net.SetUp(node, false);
            break;
        case 4:
            restore(2);
            restore(3);
            break;
        default:
            restore(node);
        }
        flows[random->GetInteger(0, flows.size() - 1)]->Send(2);
        flows[random->GetInteger(0, flows.size() - 1)]->Send(2);
        net.Run(3);
    }
    for (uint32_t node = 0; node < count; ++node)
    {
        restore(node);
    }
    net.RunRepair(35);
    for (Flow* flow : flows)
    {
        const size_t before = flow->Delivered();
        flow->Send();
        net.Run(3);
        EXPECT(flow->Delivered(), ==, before + 1);
    }
    // The numbers have wrapped.
    EXPECT(net.RouteOf(count - 1, Network::AddressOf(count - 2)).hops, ==, 1);
    EXPECT(net.RouteOf(count - 1, Network::AddressOf(count - 2)).sequence, <, 1000);
}

LOADNG_TEST(AnIdleNetworkSchedulesNoEvents)
{
    net.BuildChain(4);
    const auto eventsIn = [&net](double seconds) {
        const uint64_t before = Simulator::GetEventCount();
        net.Run(seconds);
        // The event that ends the run is the test's own.
        return Simulator::GetEventCount() - before - 1;
    };
    net.Run(2);
    EXPECT(eventsIn(1000), ==, 0);
    Flow& flow = net.Open(0, 3).Send();
    net.Run(5);
    EXPECT(flow.Delivered(), ==, 1);
    EXPECT(eventsIn(1000), ==, 0);
}

} // namespace
} // namespace ns3::jitroute::test
