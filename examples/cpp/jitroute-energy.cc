// SPDX-License-Identifier: MIT

// Routing by remaining energy. A flow from .4 to .6 can take any of three relays, and a link costs
// more the less its ends have left. The relay in the middle starts with a nearly flat battery.
//
//     .1  .2  .3
//     .4  .5  .6
//     .7  .8  .9

#include "grid.h"

#include "ns3/basic-energy-source-helper.h"
#include "ns3/jitroute-module.h"
#include "ns3/wifi-radio-energy-model-helper.h"

#include <iostream>

using namespace ns3;

namespace
{

/// A route in use is kept whatever its cost becomes, so the source looks again from time to time.
void
Rediscover(Ptr<loadng::RoutingProtocol> source, Ipv4Address destination)
{
    for (const jitroute::Route& route : source->GetRoutes())
    {
        if (route.destination == destination && route.usable)
        {
            std::cout << "until " << Now().GetSeconds() << " s by " << route.nextHop << '\n';
        }
    }
    source->Discover(destination);
    Simulator::Schedule(Seconds(5), &Rediscover, source, destination);
}

} // namespace

int
main(int argc, char* argv[])
{
    CommandLine().Parse(argc, argv);
    constexpr double full = 100;

    LoadngHelper loadng;
    Grid grid(3, 3, loadng);
    loadng.AssignStreams(grid.nodes, 0);
    std::map<Ipv4Address, std::function<double()>> joulesLeft;
    for (uint32_t node = 0; node < grid.nodes.GetN(); ++node)
    {
        BasicEnergySourceHelper batteries;
        batteries.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(node == 4 ? full / 10 : full));
        const auto battery = batteries.Install(grid.nodes.Get(node)).Get(0);
        // A radio that sleeps when idle, so that it is the traffic that drains a battery.
        WifiRadioEnergyModelHelper radio;
        radio.Set("IdleCurrentA", DoubleValue(0));
        radio.Install(grid.nodes.Get(node)->GetDevice(0), battery);
        joulesLeft[grid.addresses.GetAddress(node)] = [battery] {
            return battery->GetRemainingEnergy();
        };
        grid.nodes.Get(node)->GetObject<loadng::RoutingProtocol>()->SetLinkCostCallback(
            [&joulesLeft](Ipv4Address local, Ipv4Address neighbor) {
                return full / std::max(joulesLeft[local](), 0.01) +
                       full / std::max(joulesLeft[neighbor](), 0.01);
            });
    }

    const Ptr<UdpServer> server = grid.Send(3, 5, 30, Seconds(1));
    Simulator::Schedule(Seconds(5.5),
                        &Rediscover,
                        grid.nodes.Get(3)->GetObject<loadng::RoutingProtocol>(),
                        grid.addresses.GetAddress(5));
    Simulator::Stop(Seconds(32));
    Simulator::Run();
    std::cout << "delivered " << server->GetReceived() << " of 30\n";
    Simulator::Destroy();
}
