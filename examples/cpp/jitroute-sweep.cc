// SPDX-License-Identifier: MIT

// One run of a sweep: its settings are options, and its results are CSV on standard output. SEM
// can drive it, as examples/python/sem_campaign.py shows.

#include "grid.h"

#include "ns3/jitroute-module.h"

#include <iostream>
#include <stdexcept>

using namespace ns3;

int
main(int argc, char* argv[])
try
{
    uint32_t width = 5;
    std::string jitter = "window:50ms..100ms";
    std::string mode = "ShortestPath";
    std::string dataMode = "DsssRate2Mbps";
    CommandLine options(__FILE__);
    options.AddValue("width", "Radios along each side of the grid, from 2 to 100", width);
    options.AddValue("jitter", "The Jitter attribute", jitter);
    options.AddValue("mode", "The FloodingMode attribute", mode);
    options.AddValue("dataMode", "The 802.11b rate of unicast frames", dataMode);
    options.Parse(argc, argv);
    if (width < 2 || width > 100)
    {
        throw std::invalid_argument("--width must be from 2 to 100");
    }

    LoadngHelper loadng;
    loadng.Set("Jitter", StringValue(jitter));
    loadng.Set("FloodingMode", StringValue(mode));
    Grid grid(width, width, loadng, dataMode);
    loadng.AssignStreams(grid.nodes, 0);

    const uint32_t packets = 10;
    Ptr<UdpServer> receiver = grid.Send(0, width * width - 1, packets, Seconds(1));
    Simulator::Stop(Seconds(30));
    Simulator::Run();

    std::cout << "sent,delivered,rreq,control_packets\n"
              << packets << ',' << receiver->GetReceived() << ','
              << loadng.GetCounter(grid.nodes, "sent.RREQ") << ','
              << loadng.GetCounter(grid.nodes, "control.packets") << '\n';
    Simulator::Destroy();
}
catch (const std::invalid_argument& error)
{
    std::cerr << error.what() << '\n';
    return 2;
}
