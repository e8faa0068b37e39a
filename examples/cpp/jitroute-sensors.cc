// SPDX-License-Identifier: MIT

// Six 802.15.4 sensors in a row, with 6LoWPAN and IPv6. The last reports to the first over five
// hops.

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/jitroute-module.h"
#include "ns3/lr-wpan-module.h"
#include "ns3/mobility-module.h"
#include "ns3/sixlowpan-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::lrwpan;

int
main(int argc, char* argv[])
{
    CommandLine().Parse(argc, argv);

    NodeContainer nodes;
    nodes.Create(6);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", DoubleValue(80));
    mobility.Install(nodes);

    // The helper owns the channel, so it must outlive the run.
    LrWpanHelper lrWpan;
    NetDeviceContainer radios = lrWpan.Install(nodes);
    for (uint32_t i = 0; i < radios.GetN(); ++i)
    {
        const auto radio = DynamicCast<LrWpanNetDevice>(radios.Get(i));
        radio->GetMac()->SetPanId(1);
        radio->GetMac()->SetShortAddress(Mac16Address::Allocate());
    }
    NetDeviceContainer devices = SixLowPanHelper().Install(radios);

    Loadng6Helper loadng;
    loadng.Set("Tuning", StringValue("auto"));

    // IPv6 does not forward unless it is told to, and never to its default prefix, 2001:db8::.
    Config::SetDefault("ns3::Ipv6::IpForward", BooleanValue(true));
    InternetStackHelper internet;
    internet.SetIpv4StackInstall(false);
    internet.SetRoutingHelper(loadng);
    internet.Install(nodes);
    Ipv6InterfaceContainer addresses = Ipv6AddressHelper("fd00::", Ipv6Prefix(64)).Assign(devices);

    ApplicationContainer sink = UdpServerHelper(9).Install(nodes.Get(0));
    // Address 0 of an interface is its link-local one.
    UdpClientHelper sensor(addresses.GetAddress(0, 1), 9);
    sensor.SetAttribute("MaxPackets", UintegerValue(10));
    sensor.SetAttribute("PacketSize", UintegerValue(40));
    sensor.Install(nodes.Get(5)).Start(Seconds(1));

    loadng.PrintRoutingTableAt(Seconds(5), nodes.Get(5), Create<OutputStreamWrapper>(&std::cout));
    Simulator::Stop(Seconds(12));
    Simulator::Run();

    std::cout << "delivered " << DynamicCast<UdpServer>(sink.Get(0))->GetReceived()
              << " of 10, with " << loadng.GetCounter(nodes, "sent.RREQ") << " RREQs\n";
    Simulator::Destroy();
}
