// SPDX-License-Identifier: MIT

// The same six route discoveries across a grid of 36 radios, under four kinds of jitter.

#include "grid.h"

#include "ns3/jitroute-module.h"

#include <iomanip>
#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    CommandLine().Parse(argc, argv);

    std::cout << "jitter              delivered  RREQs  RREPs\n";
    for (const char* jitter : {"none", "uniform:100ms", "window:50ms..100ms", "compensated:50ms"})
    {
        LoadngHelper loadng;
        loadng.Set("Jitter", StringValue(jitter));
        Grid grid(6, 6, loadng);
        loadng.AssignStreams(grid.nodes, 0);

        std::vector<Ptr<UdpServer>> receivers;
        for (uint32_t source = 0; source < 6; ++source)
        {
            receivers.push_back(grid.Send(source, 35 - source, 1, Seconds(1 + 2 * source)));
        }
        Simulator::Stop(Seconds(30));
        Simulator::Run();

        uint64_t delivered = 0;
        for (const Ptr<UdpServer>& receiver : receivers)
        {
            delivered += receiver->GetReceived();
        }
        std::cout << std::left << std::setw(20) << jitter << std::right << std::setw(9) << delivered
                  << std::setw(7) << loadng.GetCounter(grid.nodes, "sent.RREQ") << std::setw(7)
                  << loadng.GetCounter(grid.nodes, "sent.RREP") << '\n';
        Simulator::Destroy();
    }
}
