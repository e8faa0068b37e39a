// SPDX-License-Identifier: MIT

// The network that the examples share. Nothing in it is specific to jitroute.

#ifndef JITROUTE_EXAMPLES_GRID_H
#define JITROUTE_EXAMPLES_GRID_H

#include "ns3/core-module.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/udp-client-server-helper.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3
{

/// 802.11b radios with a range of 250 m, in rows 150 m apart: each hears the eight around it.
struct Grid
{
    NodeContainer nodes;              ///< Row by row.
    Ipv4InterfaceContainer addresses; ///< From 10.0.0.1.

    Grid(uint32_t columns,
         uint32_t rows,
         const Ipv4RoutingHelper& routing,
         const std::string& dataMode = "DsssRate2Mbps")
    {
        nodes.Create(columns * rows);
        MobilityHelper mobility;
        auto positions = CreateObject<GridPositionAllocator>();
        positions->SetN(columns);
        positions->SetDeltaX(150);
        positions->SetDeltaY(150);
        mobility.SetPositionAllocator(positions);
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
                                     StringValue(dataMode),
                                     "ControlMode",
                                     StringValue("DsssRate1Mbps"));
        NetDeviceContainer devices = wifi.Install(phy, mac, nodes);

        InternetStackHelper internet;
        internet.SetRoutingHelper(routing);
        internet.Install(nodes);
        addresses = Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices);

        // Fixed streams, so that a run does not depend on those before it in the same program.
        const int64_t used = wifi.AssignStreams(devices, 1'000'000);
        internet.AssignStreams(nodes, 1'000'000 + used);
    }

    /// Sends one packet a second from `start`, and returns the receiver, which counts them.
    Ptr<UdpServer> Send(uint32_t from, uint32_t to, uint32_t packets, Time start)
    {
        const uint16_t port = 1000 + from;
        UdpClientHelper client(addresses.GetAddress(to), port);
        client.SetAttribute("MaxPackets", UintegerValue(packets));
        client.Install(nodes.Get(from)).Start(start);
        return DynamicCast<UdpServer>(UdpServerHelper(port).Install(nodes.Get(to)).Get(0));
    }
};

} // namespace ns3

#endif
