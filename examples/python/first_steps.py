"""Five radios in a row. LOADng finds the route from the first to the last."""

from jitroute import ns

nodes = ns.NodeContainer()
nodes.Create(5)
mobility = ns.MobilityHelper()
mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", ns.DoubleValue(200))
mobility.Install(nodes)

channel = ns.YansWifiChannelHelper()
channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel")
channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", ns.DoubleValue(250))
phy = ns.YansWifiPhyHelper()
phy.SetChannel(channel.Create())
mac = ns.WifiMacHelper()
mac.SetType("ns3::AdhocWifiMac")
wifi = ns.WifiHelper()
wifi.SetStandard(ns.WIFI_STANDARD_80211b)
wifi.SetRemoteStationManager(
    "ns3::ConstantRateWifiManager",
    "DataMode",
    ns.StringValue("DsssRate2Mbps"),
    "ControlMode",
    ns.StringValue("DsssRate1Mbps"),
)
devices = wifi.Install(phy, mac, nodes)

# The only lines that differ from a script for AODV.
loadng = ns.LoadngHelper()
loadng.Set("Tuning", ns.StringValue("auto"))

internet = ns.InternetStackHelper()
internet.SetRoutingHelper(loadng)
internet.Install(nodes)
addresses = ns.Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices)

server = ns.UdpServerHelper(9).Install(nodes.Get(4))
client = ns.UdpClientHelper(addresses.GetAddress(4).ConvertTo(), 9)
client.SetAttribute("MaxPackets", ns.UintegerValue(10))
client.Install(nodes.Get(0)).Start(ns.Seconds(1))

ns.Simulator.Stop(ns.Seconds(12))
ns.Simulator.Run()

delivered = server.Get(0).GetObject[ns.UdpServer]().GetReceived()
print(f"delivered {delivered} of 10, with {loadng.GetCounter(nodes, 'sent.RREQ')} RREQs")
ns.Simulator.Destroy()
