// SPDX-License-Identifier: MIT

// Flooding rules of your own. A relay waits longer the less energy it has left, and stays silent if
// it has heard three copies by then. The route from .4 to .6 thus takes the fullest relay, .8.
//
//     .1  .2  .3
//     .4  .5  .6
//     .7  .8  .9

#include "grid.h"

#include "ns3/basic-energy-source-helper.h"
#include "ns3/jitroute-module.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    CommandLine().Parse(argc, argv);
    constexpr double full = 100;

    std::vector<std::function<double()>> joulesLeft;
    LoadngHelper loadng;
    loadng.SetJitterCallback([&](const jitroute::RouteRequest& request) {
        return request.wait * (1 - joulesLeft[request.node]() / full);
    });
    loadng.SetForwardCallback(
        [](const jitroute::RouteRequest& request) { return request.copies < 3; });
    Grid grid(3, 3, loadng);
    loadng.AssignStreams(grid.nodes, 0);
    for (const double joules : {50, 50, 50, 50, 5, 50, 50, 90, 50})
    {
        BasicEnergySourceHelper batteries;
        batteries.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(joules));
        const auto battery = batteries.Install(grid.nodes.Get(joulesLeft.size())).Get(0);
        joulesLeft.push_back([battery] { return battery->GetRemainingEnergy(); });
    }

    grid.Send(3, 5, 3, Seconds(1));
    Simulator::Stop(Seconds(4));
    Simulator::Run();
    for (const auto& route : grid.nodes.Get(3)->GetObject<loadng::RoutingProtocol>()->GetRoutes())
    {
        std::cout << "to " << route.destination << " by " << route.nextHop << '\n';
    }
    std::cout << "silent relays: " << loadng.GetCounter(grid.nodes, "control-dropped.filtered")
              << '\n';
    Simulator::Destroy();
}
