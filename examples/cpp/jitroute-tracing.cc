// SPDX-License-Identifier: MIT

// Watches a discovery along four radios in a row, and what follows when the last one leaves.

#include "grid.h"

#include "ns3/jitroute-module.h"
#include "ns3/mobility-model.h"

#include <iostream>

using namespace ns3;

namespace
{

std::ostream&
Log()
{
    return std::cout << Now().As(Time::S) << " node " << Simulator::GetContext() << ' ';
}

void
OnTx(const jitroute::ControlMessage& message)
{
    Log() << "sends " << message.type << " to " << message.neighbor << '\n';
}

void
OnDiscovery(const jitroute::Discovery& discovery)
{
    Log() << "discovery of " << discovery.destination << ' ' << discovery.stage << '\n';
}

void
OnDrop(const jitroute::DataDrop& drop)
{
    Log() << "drops a packet for " << drop.header.GetDestination() << ": " << drop.reason << '\n';
}

} // namespace

int
main(int argc, char* argv[])
{
    CommandLine().Parse(argc, argv);

    Grid grid(4, 1, LoadngHelper());
    const std::string protocols = "/NodeList/*/$ns3::loadng::RoutingProtocol/";
    Config::ConnectWithoutContext(protocols + "Tx", MakeCallback(&OnTx));
    Config::ConnectWithoutContext(protocols + "Discovery", MakeCallback(&OnDiscovery));
    Config::ConnectWithoutContext(protocols + "Drop", MakeCallback(&OnDrop));

    grid.Send(0, 3, 3, Seconds(1));
    Simulator::Schedule(Seconds(2.5),
                        &MobilityModel::SetPosition,
                        grid.nodes.Get(3)->GetObject<MobilityModel>(),
                        Vector(5000, 0, 0));
    Simulator::Stop(Seconds(5));
    Simulator::Run();
    Simulator::Destroy();
}
