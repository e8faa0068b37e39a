// SPDX-License-Identifier: MIT

// Five radios in a row. LOADng finds the route from the first to the last, and ten packets take it.

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/jitroute-module.h"
#include "ns3/mobility-module.h"
#include "ns3/yans-wifi-helper.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    CommandLine().Parse(argc, argv);

    NodeContainer nodes;
    nodes.Create(5);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", DoubleValue(200));
    mobility.Install(nodes);

    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(250));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue("DsssRate2Mbps"),
                                 "ControlMode",
                                 StringValue("DsssRate1Mbps"));
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);

    // The only lines that differ from a script for AODV.
    LoadngHelper loadng;
    loadng.Set("Tuning", StringValue("auto"));

    InternetStackHelper internet;
    internet.SetRoutingHelper(loadng);
    internet.Install(nodes);
    Ipv4InterfaceContainer addresses = Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices);

    ApplicationContainer server = UdpServerHelper(9).Install(nodes.Get(4));
    UdpClientHelper client(addresses.GetAddress(4), 9);
    client.SetAttribute("MaxPackets", UintegerValue(10));
    client.Install(nodes.Get(0)).Start(Seconds(1));

    loadng.PrintRoutingTableAt(Seconds(5), nodes.Get(0), Create<OutputStreamWrapper>(&std::cout));
    Simulator::Stop(Seconds(12));
    Simulator::Run();

    std::cout << "delivered " << DynamicCast<UdpServer>(server.Get(0))->GetReceived()
              << " of 10, with " << loadng.GetCounter(nodes, "sent.RREQ") << " RREQs\n";
    Simulator::Destroy();
}
