// SPDX-License-Identifier: MIT

// Eight 802.15.4 sensors around a border router, which has a wire to a server that runs no LOADng.
// The sensors take their addresses from the router's prefix, and the server answers each report.

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/jitroute-module.h"
#include "ns3/lr-wpan-module.h"
#include "ns3/mobility-module.h"
#include "ns3/point-to-point-module.h"
#include "ns3/sixlowpan-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::lrwpan;

void
Count(uint32_t* answers, Ptr<const Packet>)
{
    ++*answers;
}

int
main(int argc, char* argv[])
{
    CommandLine().Parse(argc, argv);

    // A square grid, with the border router in one corner.
    NodeContainer field;
    field.Create(9);
    const Ptr<Node> router = field.Get(0);
    const auto server = CreateObject<Node>();
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator",
                                  "DeltaX",
                                  DoubleValue(60),
                                  "DeltaY",
                                  DoubleValue(60),
                                  "GridWidth",
                                  UintegerValue(3));
    mobility.Install(field);

    // The helper owns the channel, so it must outlive the run.
    LrWpanHelper lrWpan;
    NetDeviceContainer radios = lrWpan.Install(field);
    for (uint32_t i = 0; i < radios.GetN(); ++i)
    {
        const auto radio = DynamicCast<LrWpanNetDevice>(radios.Get(i));
        radio->GetMac()->SetPanId(1);
        radio->GetMac()->SetShortAddress(Mac16Address::Allocate());
    }
    NetDeviceContainer devices = SixLowPanHelper().Install(radios);

    // IPv6 does not forward unless it is told to, and never to its default prefix, 2001:db8::.
    Config::SetDefault("ns3::Ipv6::IpForward", BooleanValue(true));
    InternetStackHelper internet;
    internet.SetIpv4StackInstall(false);
    internet.Install(server);
    Loadng6Helper loadng;
    loadng.Set("Tuning", StringValue("auto"));
    internet.SetRoutingHelper(loadng);
    internet.Install(field);
    const auto root = router->GetObject<loadng6::RoutingProtocol>();
    root->SetAttribute("CollectionRoot", BooleanValue(true));
    root->SetAttribute("AttachedNetworks", StringValue("fd01::/64"));

    Ipv6AddressHelper pan("fd00::", Ipv6Prefix(64));
    pan.Assign(devices.Get(0));
    Ipv6InterfaceContainer wire = Ipv6AddressHelper("fd01::", Ipv6Prefix(64))
                                      .Assign(PointToPointHelper().Install(server, router));
    wire.SetDefaultRoute(0, 1);

    UdpEchoServerHelper(9).Install(server);
    // Address 0 of an interface is its link-local one.
    UdpEchoClientHelper sensor(wire.GetAddress(0, 1), 9);
    sensor.SetAttribute("MaxPackets", UintegerValue(5));
    sensor.SetAttribute("Interval", TimeValue(Seconds(10)));
    sensor.SetAttribute("PacketSize", UintegerValue(40));
    uint32_t answers = 0;
    for (uint32_t i = 1; i < field.GetN(); ++i)
    {
        pan.AssignWithoutAddress(devices.Get(i));
        // A sensor has its address once the root's first flood has reached it.
        const Ptr<Application> reports = sensor.Install(field.Get(i)).Get(0);
        reports->SetStartTime(Seconds(5 + i));
        reports->TraceConnectWithoutContext("Rx", MakeBoundCallback(&Count, &answers));
    }

    loadng.PrintRoutingTableAt(Seconds(30), router, Create<OutputStreamWrapper>(&std::cout));
    Simulator::Stop(Seconds(60));
    Simulator::Run();

    std::cout << "answered " << answers << " of 40, with "
              << loadng.GetCounter(field, "discoveries.started") << " discoveries\n";
    Simulator::Destroy();
}
