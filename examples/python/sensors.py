"""Six 802.15.4 sensors in a row, with IPv6. The last reports to the first over five hops."""

from jitroute import ns, trace

nodes = ns.NodeContainer()
nodes.Create(6)
mobility = ns.MobilityHelper()
mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", ns.DoubleValue(80))
mobility.Install(nodes)

# The helper owns the channel, so it must outlive the run.
lr_wpan = ns.LrWpanHelper()
radios = lr_wpan.Install(nodes)
lr_wpan.CreateAssociatedPan(radios, 1)
devices = ns.SixLowPanHelper().Install(radios)

loadng = ns.Loadng6Helper()
loadng.Set("Tuning", ns.StringValue("auto"))

internet = ns.InternetStackHelper()
internet.SetIpv4StackInstall(False)
internet.SetRoutingHelper(loadng)
internet.Install(nodes)
# IPv6 does not forward unless it is told to, and never to its default prefix, 2001:db8::.
addresses = ns.Ipv6AddressHelper(ns.Ipv6Address("fd00::"), ns.Ipv6Prefix(64)).Assign(devices)
for index in range(devices.GetN()):
    addresses.SetForwarding(index, True)

sink = ns.UdpServerHelper(9).Install(nodes.Get(0))
# Address 0 of an interface is its link-local one.
sensor = ns.UdpClientHelper(addresses.GetAddress(0, 1).ConvertTo(), 9)
sensor.SetAttribute("MaxPackets", ns.UintegerValue(10))
sensor.SetAttribute("PacketSize", ns.UintegerValue(40))
sensor.Install(nodes.Get(5)).Start(ns.Seconds(1))

trace(nodes, "Discovery", lambda step: print(step.destination, step.stage, step.hops, "hops"))
ns.Simulator.Stop(ns.Seconds(12))
ns.Simulator.Run()

delivered = sink.Get(0).GetObject[ns.UdpServer]().GetReceived()
print(f"delivered {delivered} of 10, with {loadng.GetCounter(nodes, 'sent.RREQ')} RREQs")
ns.Simulator.Destroy()
