# One trial in ns-2: ns ns2.tcl SEED < TRIAL. compare.py describes the input and the output.

$defaultRNG seed [expr {7919 * [lindex $argv 0]}]
lassign [gets stdin] rtsThreshold seconds
set lines [split [string trim [read stdin]] "\n"]
set count [llength [lsearch -all $lines "node *"]]
set isFlood [expr {[lsearch $lines "flood *"] >= 0}]

Mac/802_11 set dataRate_ 2Mb
Mac/802_11 set RTSThreshold_ $rtsThreshold
set ns_ [new Simulator]
set trace [open [expr {$isFlood ? "trace" : "/dev/null"}] w]
$ns_ trace-all $trace
set field [new Topography]
$field load_flatgrid 10000 10000
create-god $count
$ns_ node-config -adhocRouting DumbAgent -llType LL -macType Mac/802_11 -phyType Phy/WirelessPhy \
    -ifqType Queue/DropTail/PriQueue -ifqLen 50 -antType Antenna/OmniAntenna \
    -propType Propagation/TwoRayGround -channel [new Channel/WirelessChannel] -topoInstance $field \
    -agentTrace OFF -routerTrace OFF -macTrace [expr {$isFlood ? "ON" : "OFF"}] -movementTrace OFF

# The trial's time zero. Before it, each flow sends one packet, so that ARP is done.
set START 1
set FLOOD_PORT 42
set nodes {}
set sinks {}
set received 0

proc node {x y} {
    set node [$::ns_ node]
    $node set X_ $x
    $node set Y_ $y
    $node attach [set ::relay([$node id]) [new Agent/MessagePassing]] $::FLOOD_PORT
    lappend ::nodes $node
}

# A receiver of -1 is everyone, and then the flow's packets are counted at `counter`.
proc flow {from to counter bytes interval} {
    set port [expr {100 + [llength $::sinks]}]
    foreach node $::nodes {
        $node attach [set sink([$node id]) [new Agent/LossMonitor]] $port
    }
    lappend ::sinks $sink($counter)
    [lindex $::nodes $from] attach [set udp [new Agent/UDP]] [expr {$port + 1000}]
    $udp set dst_addr_ $to
    $udp set dst_port_ $port
    set cbr [new Application/Traffic/CBR]
    $cbr set packetSize_ $bytes
    $cbr set interval_ $interval
    $cbr attach-agent $udp
    $::ns_ at [expr {0.05 * [llength $::sinks]}] "$udp send $bytes"
    $::ns_ at $::START "$sink($counter) set npkts_ 0; $cbr start"
}

proc move {time id x y} {
    $::ns_ at [expr {$::START + $time}] "[lindex $::nodes $id] setdest $x $y 1e9"
}

proc flood {time source number bytes least most} {
    set ::jitter [list $least $most]
    set ::best($source,$number) 0
    $::ns_ at [expr {$::START + $time}] [list relay $source $bytes [list $number 1]]
}

proc relay {id bytes message} {
    $::relay($id) sendto $bytes $message -1 $::FLOOD_PORT
}

Agent/MessagePassing instproc recv {source port bytes message} {
    incr ::received
    lassign $message number hops
    set id [$self set agent_addr_]
    if {[info exists ::best($id,$number)] && $::best($id,$number) <= $hops} {
        return
    }
    set ::best($id,$number) $hops
    set wait [$::defaultRNG uniform {*}$::jitter]
    $::ns_ after $wait [list relay $id $bytes [list $number [incr hops]]]
}

proc finish {} {
    close $::trace
    set results [lmap sink $::sinks {$sink set npkts_}]
    if {$::isFlood} {
        set trace [read [open trace]]
        set frames [regexp -all -line {^s \S+ \S+ MAC} $trace]
        lappend results $frames $::received [regexp -all { COL } $trace]
    }
    puts "\nresult $results"
    exit 0
}

foreach line $lines {
    {*}$line
}
$ns_ at [expr {$START + $seconds}] finish
$ns_ run
