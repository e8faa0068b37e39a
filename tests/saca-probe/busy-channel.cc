// SPDX-License-Identifier: MIT

// Which reading of "busy" lets equation 16 predict what a packet then meets? The default of
// BusyChannel rests on what this prints: jitroute-busy-channel wavelan|wifi KBPS RUNS
//
// 60 nodes stand in a square kilometre, and 30 flows take routes by hop count. After a period, each
// node with no traffic of its own gives both estimates. It then probes its nearest neighbour.

#include "jitroute-test-network.h"

#include "ns3/config.h"
#include "ns3/mobility-model.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/saca-helper.h"
#include "ns3/saca-routing-protocol.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

using namespace ns3;
using namespace ns3::jitroute::test;

namespace
{

constexpr uint32_t NODES = 60;
constexpr uint32_t FLOWS = 30;
constexpr uint32_t BYTES = 512;
constexpr double SIDE_STEPS = 5;
constexpr double PERIOD = 15;
constexpr double PROBE_INTERVAL = 1;
const std::array<const char*, 2> READINGS = {"sensed", "reserved"};

/// One idle node. Times are in seconds.
struct Probe
{
    std::array<double, 2> predicted;
    const Flow* flow;
    double start;
};

/// The agent advertises nothing while the simulation stands still, so the routes are not touched.
double
Estimate(Network& net, uint32_t node, const char* reading)
{
    const auto saca = DynamicCast<saca::RoutingProtocol>(net.Routing(node));
    saca->SetAttribute("BusyChannel", StringValue(reading));
    saca->SetAttribute("Metric", StringValue("delay"));
    const double delay = saca->GetDelay().GetSeconds();
    saca->SetAttribute("Metric", StringValue("hops"));
    return delay;
}

std::optional<uint32_t>
NearestNeighbor(Network& net, uint32_t node)
{
    const auto place = [&](uint32_t id) { return net.nodes.Get(id)->GetObject<MobilityModel>(); };
    std::pair<double, std::optional<uint32_t>> best{INFINITY, std::nullopt};
    for (uint32_t other = 0; other < NODES; ++other)
    {
        if (other != node && net.RouteOf(node, net.AddressOf(other)).hops == 1)
        {
            best = std::min(best, {place(node)->GetDistanceFrom(place(other)), other});
        }
    }
    return best.second;
}

/// For each probe that arrived: the two predictions, and the mean time that its packets took.
void
Measure(bool isWavelan, double kbps, std::vector<std::array<double, 3>>& rows)
{
    const Subject saca{"saca", [] { return std::make_unique<SacaHelper>(); }, "", 10, PERIOD};
    Network net(saca);
    net.radio.isWavelan = isWavelan;
    net.Set("Metric", "hops");
    Config::SetDefault("ns3::WifiRemoteStationManager::RtsCtsThreshold", UintegerValue(0));
    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(1'000'000);
    std::vector<Place> places;
    std::generate_n(std::back_inserter(places), NODES, [&] {
        return Place{random->GetValue(0, SIDE_STEPS), random->GetValue(0, SIDE_STEPS)};
    });
    net.Build(places);
    for (uint32_t flow = 0; flow < FLOWS; ++flow)
    {
        const uint32_t source = random->GetInteger(0, NODES - 1);
        const uint32_t destination = (source + random->GetInteger(1, NODES - 1)) % NODES;
        net.Open(source, destination).Stream(8 * BYTES / (1000 * kbps), BYTES);
        net.Run(random->GetValue(0, 0.2));
    }
    // Estimates are made at whole periods.
    net.Run(PERIOD - net.Now());
    net.sent.clear();
    net.Run(PERIOD + 0.1);

    std::vector<Probe> probes;
    for (uint32_t node = 0; node < NODES; ++node)
    {
        if (const auto neighbor = NearestNeighbor(net, node); neighbor && net.DataSent(node) == 0)
        {
            const std::array predicted{Estimate(net, node, READINGS[0]),
                                       Estimate(net, node, READINGS[1])};
            probes.push_back(
                {predicted, &net.Open(node, *neighbor).Stream(PROBE_INTERVAL, BYTES), net.Now()});
        }
        net.Run(PROBE_INTERVAL / NODES);
    }
    net.Run(PERIOD - PROBE_INTERVAL);
    for (const auto& [predicted, flow, start] : probes)
    {
        double total = 0;
        for (const Flow::Arrival& arrival : flow->arrivals)
        {
            total += arrival.time - start - arrival.number * PROBE_INTERVAL;
        }
        if (flow->Delivered() > 0)
        {
            rows.push_back({predicted[0], predicted[1], total / flow->Delivered()});
        }
    }
}

template <typename Value>
double
Median(const std::vector<std::array<double, 3>>& rows, Value valueOf)
{
    std::vector<double> values;
    std::transform(rows.begin(), rows.end(), std::back_inserter(values), valueOf);
    std::sort(values.begin(), values.end());
    return (values.at(values.size() / 2) + values.at((values.size() - 1) / 2)) / 2;
}

} // namespace

int
main(int argc, char* argv[])
{
    if (argc != 4)
    {
        std::fprintf(stderr, "usage: %s wavelan|wifi KBPS RUNS\n", argv[0]);
        return 2;
    }
    std::vector<std::array<double, 3>> rows;
    for (int run = 1; run <= std::stoi(argv[3]); ++run)
    {
        RngSeedManager::SetRun(run);
        Measure(argv[1] == std::string("wavelan"), std::stod(argv[2]), rows);
    }
    const double met = Median(rows, [](auto row) { return row[2]; });
    std::printf("%zu idle nodes, whose probes took %.1f ms\n", rows.size(), 1e3 * met);
    for (const size_t i : {0, 1})
    {
        const double predicted = Median(rows, [i](auto row) { return row[i]; });
        const double factor =
            Median(rows, [i](auto row) { return std::max(row[i] / row[2], row[2] / row[i]); });
        std::printf("%s: %.1f ms, wrong by a factor of %.2f\n",
                    READINGS[i],
                    1e3 * predicted,
                    factor);
    }
}
