// SPDX-License-Identifier: MIT

// A link metric of your own. The centre of this grid is short of energy, so its links cost ten
// times as much, and the route from corner to corner goes round it.
//
//     .1  .2  .3
//     .4  .5  .6
//     .7  .8  .9

#include "grid.h"

#include "ns3/jitroute-module.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    CommandLine().Parse(argc, argv);

    const Ipv4Address weak("10.0.0.5");
    LoadngHelper loadng;
    loadng.SetLinkCostCallback([weak](Ipv4Address local, Ipv4Address neighbor) {
        return local == weak || neighbor == weak ? 10.0 : 1.0;
    });
    Grid grid(3, 3, loadng);

    grid.Send(0, 8, 3, Seconds(1));
    Simulator::Stop(Seconds(4));
    Simulator::Run();

    for (const auto& route : grid.nodes.Get(0)->GetObject<loadng::RoutingProtocol>()->GetRoutes())
    {
        std::cout << "to " << route.destination << " by " << route.nextHop << ": " << route.hops
                  << " hops, cost " << route.cost << '\n';
    }
    Simulator::Destroy();
}
