# Runs one of ns-2's routing protocols on the file `plan`, which it reads as data and never as code.
#
# The first line has the settings, as names and values. Then comes a line with the position of each
# node, and one for each event in the order of time: TIME KIND NUMBER...

set plan [open plan]
array set given [gets $plan]

# ns-2 prints its own remarks on both usual outputs, so the trace has a pipe in place of the input.
set trace [open /dev/fd/0 w]
fconfigure $trace -translation binary -buffering full -buffersize 65536

$defaultRNG seed $given(seed)
Mac/802_11 set dataRate_ $given(data-rate)
Mac/802_11 set basicRate_ $given(basic-rate)
Mac/802_11 set RTSThreshold_ $given(rts-threshold)
Phy/WirelessPhy set RXThresh_ [expr {[Phy/WirelessPhy set Pt_] * $given(decode-gain)}]
Phy/WirelessPhy set CSThresh_ [expr {[Phy/WirelessPhy set Pt_] * $given(sense-gain)}]
Agent/UDP set packetSize_ 65535
Agent/TCP set syn_ false

# Every copy of a frame has room for all headers that ns-2 knows, unless it is told which are used.
remove-all-packet-headers
add-packet-header Flags IP NV RTP TCP QS Message ARP LL Mac
add-packet-header [expr {$given(protocol) eq "DSR" ? "SR" : "AODV"}]
# The MAC clears 64 bytes of a header that has room for 40. Which header would be harmed depends on
# the order in which `ns` was linked.
PacketHeader/Mac set hdrlen_ 64

set ns_ [new Simulator]
set scheduler [$ns_ set scheduler_]
$ns_ trace-all $trace
set field [new Topography]
$field load_flatgrid $given(width) $given(height)
create-god $given(nodes)
set queue [expr {$given(protocol) eq "DSR" ? "CMUPriQueue" : "Queue/DropTail/PriQueue"}]
$ns_ node-config -adhocRouting $given(protocol) -llType LL -macType Mac/802_11 \
    -phyType Phy/WirelessPhy -ifqType $queue -ifqLen $given(queue-length) \
    -antType Antenna/OmniAntenna -propType Propagation/TwoRayGround \
    -channel [new Channel/WirelessChannel] -topoInstance $field \
    -agentTrace ON -routerTrace ON -macTrace ON -movementTrace OFF

# Most of the trace would be receptions below the sinks, which no measure needs.
proc bypass-reception-traces {node} {
    set mac [$node set mac_(0)]
    $mac up-target [[$mac up-target] target]
    if {$::given(protocol) eq "DSR"} {
        [$node set ll_(0)] up-target [$node set dsr_agent_]
    } else {
        [$node set dmux_] install [Node set rtagent_port_] [$node set ragent_]
        [$node set classifier_] defaulttarget [$node set ragent_]
    }
}

set DATA_PORT 0
for {set i 0} {$i < $given(nodes)} {incr i} {
    lassign [gets $plan] x y
    set node($i) [$ns_ node]
    bypass-reception-traces $node($i)
    $node($i) random-motion 0
    $node($i) set X_ $x
    $node($i) set Y_ $y
    $node($i) attach [new Agent/Null] $DATA_PORT
    set udp($i) [new Agent/UDP]
    $node($i) attach $udp($i) 1
    $udp($i) set_pkttype $given(packet-type)
    $udp($i) set dst_port_ $DATA_PORT
}

proc on-move {id x y speed} {
    $::node($id) setdest $x $y $speed
}

# This runs for every packet. `cmd` reaches the C++ method without OTcl's slow search for one.
proc on-send {source destination bytes} {
    $::udp($source) set dst_addr_ $destination
    $::udp($source) cmd send $bytes
}

proc on-open {port source destination bytes window segments} {
    set tcp [set ::tcp($port) [new Agent/TCP/Newreno]]
    set sink [new Agent/TCPSink]
    $tcp set packetSize_ $bytes
    $tcp set window_ $window
    $::node($source) attach $tcp [expr {$port + 1}]
    $::node($destination) attach $sink $port
    $::ns_ connect $tcp $sink
    $tcp advanceby $segments
}

proc on-close {port} {
    $::tcp($port) advance 0
}

proc on-end {} {
    puts $::trace end
    close $::trace
    exit 0
}

proc happen {} {
    {*}$::next
    await-next
}

proc await-next {} {
    set arguments [lassign [gets $::plan] time kind]
    set ::next [list on-$kind {*}$arguments]
    $::scheduler cmd at $time happen
}

# Once the reader is gone this fails, and so ends the run.
proc keep-flushing {} {
    flush $::trace
    $::ns_ after 1 keep-flushing
}

await-next
keep-flushing
$ns_ run
