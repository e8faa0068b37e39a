# AODV in ns-2, on the radio that jitroute's is set up after: ns aodv.tcl NODES SECONDS
# It reads the files `movement` and `connections`, and writes what applications see to `trace`.
lassign $argv nodes seconds

Mac/802_11 set dataRate_ 2Mb
Mac/802_11 set basicRate_ 1Mb
Mac/802_11 set RTSThreshold_ 0

set ns_ [new Simulator]
set trace [open trace w]
$ns_ trace-all $trace
set field [new Topography]
$field load_flatgrid 1000 1000
create-god $nodes
$ns_ node-config -adhocRouting AODV -llType LL -macType Mac/802_11 -phyType Phy/WirelessPhy \
    -ifqType Queue/DropTail/PriQueue -ifqLen 50 -antType Antenna/OmniAntenna \
    -propType Propagation/TwoRayGround -channel [new Channel/WirelessChannel] \
    -topoInstance $field -agentTrace ON -routerTrace OFF -macTrace OFF -movementTrace OFF
for {set i 0} {$i < $nodes} {incr i} {
    set node_($i) [$ns_ node]
}
source movement
source connections

# The two seconds that jitroute also leaves for packets under way.
$ns_ at [expr {$seconds + 2}] "\$ns_ flush-trace; close $trace; exit 0"
$ns_ run
