"""Eight 802.15.4 sensors around a border router, with a wire to a server that runs no LOADng.

The sensors take their addresses from the router's prefix, and the server answers each report.
"""

from jitroute import ns

# A square grid, with the border router in one corner.
field, wired = ns.NodeContainer(), ns.NodeContainer()
field.Create(9)
wired.Create(1)
router, server = field.Get(0), wired.Get(0)
mobility = ns.MobilityHelper()
step, width = ns.DoubleValue(60), ns.UintegerValue(3)
mobility.SetPositionAllocator(
    "ns3::GridPositionAllocator", "DeltaX", step, "DeltaY", step, "GridWidth", width
)
mobility.Install(field)

# The helper owns the channel, so it must outlive the run.
lr_wpan = ns.LrWpanHelper()
radios = lr_wpan.Install(field)
lr_wpan.CreateAssociatedPan(radios, 1)
devices = ns.SixLowPanHelper().Install(radios)

internet = ns.InternetStackHelper()
internet.SetIpv4StackInstall(False)
internet.Install(server)
loadng = ns.Loadng6Helper()
loadng.Set("Tuning", ns.StringValue("auto"))
internet.SetRoutingHelper(loadng)
internet.Install(field)
root = router.GetObject[ns.loadng6.RoutingProtocol]()
root.SetAttribute("CollectionRoot", ns.BooleanValue(True))
root.SetAttribute("AttachedNetworks", ns.StringValue("fd01::/64"))

# IPv6 does not forward unless it is told to, and never to its default prefix, 2001:db8::.
for index in range(field.GetN()):
    field.Get(index).GetObject[ns.Ipv6]().SetAttribute("IpForward", ns.BooleanValue(True))
pan = ns.Ipv6AddressHelper(ns.Ipv6Address("fd00::"), ns.Ipv6Prefix(64))
pan.Assign(ns.NetDeviceContainer(devices.Get(0)))
cable = ns.PointToPointHelper().Install(server, router)
wire = ns.Ipv6AddressHelper(ns.Ipv6Address("fd01::"), ns.Ipv6Prefix(64)).Assign(cable)
wire.SetDefaultRoute(0, 1)

ns.UdpEchoServerHelper(9).Install(server)
# Address 0 of an interface is its link-local one.
sensor = ns.UdpEchoClientHelper(wire.GetAddress(0, 1).ConvertTo(), 9)
sensor.SetAttribute("MaxPackets", ns.UintegerValue(5))
sensor.SetAttribute("Interval", ns.TimeValue(ns.Seconds(10)))
sensor.SetAttribute("PacketSize", ns.UintegerValue(40))
for index in range(1, field.GetN()):
    pan.AssignWithoutAddress(ns.NetDeviceContainer(devices.Get(index)))
    # A sensor has its address once the root's first flood has reached it.
    sensor.Install(field.Get(index)).Start(ns.Seconds(5 + index))

monitoring = ns.FlowMonitorHelper()
monitor = monitoring.InstallAll()
ns.Simulator.Stop(ns.Seconds(60))
ns.Simulator.Run()

classifier = ns.DynamicCast[ns.Ipv6FlowClassifier](monitoring.GetClassifier6())
answers = sum(
    stats.rxPackets
    for flow, stats in monitor.GetFlowStats()
    if classifier.FindFlow(flow).sourcePort == 9
)
print(
    f"answered {answers} of 40, with {loadng.GetCounter(field, 'discoveries.started')} discoveries"
)
ns.Simulator.Destroy()
