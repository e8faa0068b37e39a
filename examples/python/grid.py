"""The network that the examples share. Nothing in it is specific to jitroute."""

from typing import Any

from jitroute import ns


class Grid:
    """802.11b radios with a range of 250 m, in rows 150 m apart: each hears the eight around it.

    `nodes` go row by row, and `addresses` start from 10.0.0.1.
    """

    def __init__(
        self, columns: int, rows: int, routing: Any, data_mode: str = "DsssRate2Mbps"
    ) -> None:
        self.nodes = ns.NodeContainer()
        self.nodes.Create(columns * rows)
        positions = ns.CreateObject[ns.GridPositionAllocator]()
        positions.SetN(columns)
        positions.SetDeltaX(150)
        positions.SetDeltaY(150)
        mobility = ns.MobilityHelper()
        mobility.SetPositionAllocator(positions)
        mobility.Install(self.nodes)

        channel = ns.YansWifiChannelHelper()
        channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel")
        reach = ns.DoubleValue(250)
        channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", reach)
        phy = ns.YansWifiPhyHelper()
        phy.SetChannel(channel.Create())
        mac = ns.WifiMacHelper()
        mac.SetType("ns3::AdhocWifiMac")
        wifi = ns.WifiHelper()
        wifi.SetStandard(ns.WIFI_STANDARD_80211b)
        wifi.SetRemoteStationManager(
            "ns3::ConstantRateWifiManager",
            "DataMode",
            ns.StringValue(data_mode),
            "ControlMode",
            ns.StringValue("DsssRate1Mbps"),
        )
        devices = wifi.Install(phy, mac, self.nodes)

        internet = ns.InternetStackHelper()
        internet.SetRoutingHelper(routing)
        internet.Install(self.nodes)
        self.addresses = ns.Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices)

        # Fixed streams, so that a run does not depend on those before it in the same program.
        used = wifi.AssignStreams(devices, 1_000_000)
        internet.AssignStreams(self.nodes, 1_000_000 + used)

    def send(self, source: int, destination: int, packets: int, start: float) -> Any:
        """Sends one packet a second from `start`, and returns the receiver, which counts them."""
        port = 1000 + source
        client = ns.UdpClientHelper(self.addresses.GetAddress(destination).ConvertTo(), port)
        client.SetAttribute("MaxPackets", ns.UintegerValue(packets))
        client.Install(self.nodes.Get(source)).Start(ns.Seconds(start))
        server = ns.UdpServerHelper(port).Install(self.nodes.Get(destination))
        return server.Get(0).GetObject[ns.UdpServer]()
