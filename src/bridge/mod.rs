//! The cxx bridge to the ns-3 wrapper. It converts values, and decides nothing.
//!
//! IP addresses cross as whole numbers, and times as nanoseconds.

mod config;
mod counters;
mod destinations;
mod gateways;
mod link;
mod neighbors;
mod other_protocols;
mod output;
mod replay;
mod router;
mod rules;
mod saca;
mod text;
mod values;
mod wavelan;
mod wires;

use config::{check_setting, describe_settings};
use link::{Attempts, Meter, Repeats, new_attempts, new_meter, new_repeats};
use other_protocols::translate_setting;
pub(crate) use replay::Replay;
use replay::new_replay;
use router::{Router, new_router};
use text::describe_packet;
use wavelan::{Medium, new_medium};

#[cxx::bridge(namespace = "ns3::jitroute::ffi")]
#[allow(unreachable_pub)]
pub(crate) mod ffi {
    /// Which agent or radio is meant. It begins as the public `Protocol` of C++ does.
    enum Table {
        Loadng,
        Saca,
        Loadng6,
        Wavelan,
    }

    enum SettingKind {
        Time,
        Bool,
        Whole,
        Real,
        Rate,
        Text,
    }

    struct SettingInfo {
        name: String,
        kind: SettingKind,
        help: String,
        initial: String,
    }

    struct Assignment {
        name: String,
        value: String,
    }

    /// An address of the router's own family. One of IPv4 fills only the lowest 32 bits.
    #[derive(Clone, Copy, Debug, Default)]
    struct Ip {
        high: u64,
        low: u64,
    }

    #[derive(Clone, Copy, Debug)]
    struct Subnet {
        address: Ip,
        length: u8,
        is_link_scope: bool,
        is_wire: bool,
    }

    /// A link address, as `Address::CopyAllTo` writes it.
    struct Link {
        bytes: [u8; 22],
    }

    #[derive(Clone, Copy, Debug, Default)]
    struct Neighbor {
        interface: u32,
        address: Ip,
    }

    /// An address, and static routing's way to it. With none, `interface` is `u32::MAX`.
    struct Place {
        address: Ip,
        is_own: bool,
        is_group: bool,
        is_link_scope: bool,
        interface: u32,
        gateway: Ip,
        is_default: bool,
    }

    enum Way {
        Declined,
        /// Declined, as the node has only link-local addresses.
        Unaddressed,
        Link,
        Agent,
    }

    struct Exit {
        way: Way,
        /// The interface to leave by, and this node's address there.
        own: Neighbor,
    }

    enum Loss {
        RetryLimit,
        Expired,
        Other,
    }

    /// Each interface is `u32::MAX` if there is none.
    #[derive(Clone, Copy, Debug)]
    struct Flow {
        source: Ip,
        destination: Ip,
        bound_to: u32,
        arrived_on: u32,
        /// It is a further fragment of the packet before.
        continues: bool,
        from_outside: bool,
        /// The next hop of a static route that leaves by one of the agent's interfaces; or zero.
        gateway: Ip,
    }

    /// What the user's callback says of a link, or failing that, the radio.
    enum Price {
        Unknown,
        Cost,
        Quality,
        Measured,
    }

    enum LinkEvent {
        Acknowledged,
        AttemptFailed,
        Failed,
        Overheard,
        Congested,
        AcknowledgedLate,
        FailedAlong,
    }

    /// A data packet that the MAC has dropped.
    struct Undelivered {
        packet: u64,
        /// The same each time that this packet comes back.
        identity: u64,
        flow: Flow,
    }

    struct Ruling {
        /// A `Forward` or a `Drop` will follow.
        is_kept: bool,
        /// Why it is lost; empty if it is not, or was not for a neighbour of ours.
        reason: &'static str,
    }

    /// An interface's 802.11 timings. `rts` and `cts` are zero if there is no handshake.
    struct Dcf {
        slot: u64,
        sifs: u64,
        difs: u64,
        data: u64,
        ack: u64,
        rts: u64,
        cts: u64,
        cw_min: u32,
        cw_max: u32,
        answers_despite_carrier: bool,
    }

    struct MacSample {
        arrivals: u32,
        served: u32,
        service_time: u64,
        busy_time: u64,
        reserved_time: u64,
        queue_length: u32,
        /// `u64::MAX` if it is not measured.
        queued_time: u64,
    }

    #[derive(Debug)]
    enum OutputKind {
        Nothing,
        Send,
        Forward,
        Drop,
        Recall,
        /// There is a new one among the warnings.
        Warning,
        /// An IPv6 interface is to take an address in the /64 of this neighbour's.
        TakePrefix,
        /// Call `take_request`.
        Request,
        MessageSent,
        MessageReceived,
        ControlDropped,
        JitterDrawn,
        Discovery,
        Route,
    }

    /// An action or event, flattened. Fields that its kind lacks are zero.
    #[derive(Debug)]
    struct Output {
        kind: OutputKind,
        /// The message type, reason, stage or change.
        label: &'static str,
        packet: u64,
        /// The receiver, sender or next hop.
        peer: Neighbor,
        originator: Ip,
        destination: Ip,
        nanos: u64,
        hops: u8,
        cost: f64,
        generated: bool,
    }

    /// Which `answer_*` a request waits for. With none, it is for the trace.
    enum Ask {
        Nothing,
        Distance,
        Wait,
        Forward,
    }

    /// A copy of a route request, at a relay.
    struct Request {
        ask: Ask,
        step: &'static str,
        neighbor: Ip,
        originator: Ip,
        destination: Ip,
        sequence: u16,
        hops: u8,
        cost: f64,
        wait: u64,
        copies: u32,
    }

    struct RouteRow {
        destination: Ip,
        next_hop: Neighbor,
        hops: u8,
        cost: f64,
        /// Negative if unknown.
        sequence: i64,
        usable: bool,
        expires: u64,
    }

    struct Counter {
        name: String,
        value: u64,
    }

    /// A receiver is a station's number, or `u32::MAX` for all.
    struct RadioPacket {
        handle: u64,
        bytes: u32,
        to: u32,
        is_routing: bool,
    }

    #[derive(Default)]
    struct RadioFrame {
        kind: &'static str,
        is_data: bool,
        from: u32,
        to: u32,
        start: u64,
        airtime: u64,
        reservation: u64,
        sequence: u64,
        is_retry: bool,
    }

    /// The first five are about a frame. The last four end a packet.
    enum RadioEventKind {
        Sent,
        Decoded,
        Lost,
        Delivered,
        Overheard,
        AttemptFailed,
        Acknowledged,
        Broadcast,
        RetryLimit,
        QueueFull,
    }

    /// Fields that its kind lacks are zero.
    struct RadioEvent {
        kind: RadioEventKind,
        at: u64,
        station: u32,
        packet: u64,
        frame: RadioFrame,
        reason: &'static str,
    }

    struct RadioCounters {
        frames: u64,
        collisions: u64,
        collisions_addressed: u64,
    }

    /// What the trace source Relay says of a copy.
    struct FloodStep {
        neighbor: Ip,
        originator: Ip,
        destination: Ip,
        sequence: u32,
        hops: u32,
        cost: f64,
        wait: u64,
    }

    extern "Rust" {
        type Replay;

        fn new_replay(file: &CxxString, title: &CxxString, start: u64) -> Result<Box<Replay>>;
        fn add_node(self: &mut Replay, node: u32, name: &CxxString, moves_as_announced: bool);
        fn add_agent(self: &mut Replay, node: u32);
        /// After either of these says yes, forget all addresses and add them anew.
        fn asks_for_ip(self: &mut Replay, now: u64, address: Ip) -> bool;
        fn asks_for_link(self: &mut Replay, now: u64, link: &Link) -> bool;
        fn forget_addresses(self: &mut Replay);
        fn add_ip(self: &mut Replay, node: u32, address: Ip);
        fn add_link(self: &mut Replay, node: u32, link: &Link);
        fn turned(self: &mut Replay, now: u64, node: u32, position: [f64; 2], velocity: [f64; 2]);
        /// `packet` is the start of an IP packet.
        fn data_arrived(self: &mut Replay, now: u64, node: u32, from: &Link, packet: &[u8]);
        fn data_dropped(self: &mut Replay, now: u64, node: u32, uid: u64, why: &str, packet: &[u8]);
        fn relay_step(self: &mut Replay, now: u64, node: u32, name: &str, step: &FloodStep);
        fn route_changed(self: &mut Replay, node: u32, change: &str, to: Ip, next_hop: Ip);
        fn discovery(self: &mut Replay, now: u64, node: u32, stage: &str, destination: Ip);
        /// Writes the page.
        fn finish(self: &mut Replay, now: u64) -> Result<()>;
    }

    extern "Rust" {
        type Medium;

        fn new_medium() -> Box<Medium>;
        fn add_station(self: &mut Medium, settings: &[Assignment]) -> Result<u32>;
        fn configure(
            self: &mut Medium,
            now: u64,
            station: u32,
            settings: &[Assignment],
        ) -> Result<()>;
        fn reseed(self: &mut Medium, station: u32, seed: u64);
        fn set_course(
            self: &mut Medium,
            now: u64,
            station: u32,
            position: [f64; 3],
            velocity: [f64; 3],
        );
        fn set_on_air(self: &mut Medium, station: u32, is_on: bool);
        fn send(self: &mut Medium, now: u64, station: u32, packet: RadioPacket);
        fn recall(self: &mut Medium, now: u64, station: u32, receiver: u32);
        fn backlog(self: &Medium, station: u32) -> u32;
        fn timeout(self: &mut Medium, now: u64);
        fn poll(self: &mut Medium, event: &mut RadioEvent) -> bool;
        /// When to call `timeout`, or `u64::MAX` for never, and for which station.
        fn deadline(self: &mut Medium, station: &mut u32) -> u64;
        fn take_sample(self: &mut Medium, now: u64, station: u32) -> MacSample;
        fn dcf(self: &Medium, station: u32, bytes: u32) -> Dcf;
        fn broadcast_airtime(self: &Medium, station: u32, bytes: u32) -> u64;
        fn counters(self: &Medium, station: u32) -> RadioCounters;
    }

    extern "Rust" {
        type Meter;

        fn new_meter() -> Box<Meter>;
        /// A spell of the PHY's. None counts before the end of an earlier one.
        fn spell(self: &mut Meter, start: u64, end: u64, is_busy: bool);
        fn reserve(self: &mut Meter, start: u64, end: u64);
        fn arrived(self: &mut Meter);
        fn served(self: &mut Meter, now: u64, queued_at: u64);
        /// The queue has had this length until now.
        fn queued(self: &mut Meter, now: u64, length: u32);
        fn take(self: &mut Meter, now: u64, queue_length: u32) -> MacSample;
    }

    extern "Rust" {
        type Attempts;

        fn new_attempts() -> Box<Attempts>;
        fn answered(self: &mut Attempts, neighbor: &Link);
        fn data_failed(self: &mut Attempts, now: u64, neighbor: &Link, has_block_ack: bool);
        /// Whether the attempt stands for a frame that the MAC should have given up.
        fn rts_failed(self: &mut Attempts, now: u64, neighbor: &Link) -> bool;
        /// Whether the link is to blame.
        fn dropped(self: &mut Attempts, now: u64, neighbor: &Link, loss: Loss) -> bool;
    }

    extern "Rust" {
        type Repeats;

        fn new_repeats() -> Box<Repeats>;
        fn is_repeat(self: &mut Repeats, now: u64, sender: &Link, number: u8) -> bool;
        /// Whether a frame has come before, and is here again because its router has resent it.
        fn is_resent_copy(
            self: &mut Repeats,
            now: u64,
            sender: &Link,
            packet: u64,
            payload: &[u8],
            is_resent: bool,
        ) -> bool;
    }

    extern "Rust" {
        fn describe_settings(table: Table) -> Vec<SettingInfo>;
        /// Returns the value in its canonical spelling.
        fn check_setting(table: Table, name: &str, value: &str) -> Result<String>;

        /// Our name for another protocol's attribute; empty if there is nothing to set.
        fn translate_setting(table: Table, name: &str, value: &str) -> Result<String>;
        /// The messages of a control packet, in words.
        fn describe_packet(bytes: &[u8]) -> String;

        type Router;

        fn new_router(table: Table, seed: u64, settings: &[Assignment]) -> Result<Box<Router>>;
        fn reconfigure(self: &mut Router, settings: &[Assignment]) -> Result<()>;
        fn reseed(self: &mut Router, seed: u64);
        fn warnings(self: &Router) -> Vec<String>;

        /// With no addresses, the interface is down.
        fn set_interface(
            self: &mut Router,
            now: u64,
            id: u32,
            addresses: &[Ip],
            mtu: u16,
            forwarding: bool,
        );
        /// Gives the addresses of any interface; none if it is down.
        fn set_subnets(self: &mut Router, interface: u32, subnets: &[Subnet]);
        /// About how long a route request is, with its IP header.
        fn request_size(self: &Router) -> u32;
        /// `airtime` is that of a route request, or zero if it is not known.
        fn set_radio(self: &mut Router, interface: u32, airtime: u64, measures_quality: bool);
        /// How many frames a MAC holds.
        fn set_backlog(self: &mut Router, now: u64, frames: u32);
        /// Pairs a control packet's sender with its frame's. Returns whether to `receive` it.
        fn admit(
            self: &mut Router,
            now: u64,
            from: Neighbor,
            link: &Link,
            is_one_hop: bool,
            bytes: &[u8],
        ) -> bool;
        /// Returns whether there may be new warnings.
        fn receive(
            self: &mut Router,
            now: u64,
            from: Neighbor,
            price: Price,
            value: f64,
            bytes: &[u8],
        ) -> Result<bool>;
        fn find_link(self: &Router, neighbor: Neighbor, link: &mut Link) -> bool;

        fn next_hop(self: &mut Router, now: u64, flow: &Flow, hop: &mut Neighbor) -> bool;
        /// As `next_hop`, with no effect on the router.
        fn peek_next_hop(self: &Router, now: u64, to: Ip, hop: &mut Neighbor) -> bool;
        fn route(self: &mut Router, now: u64, packet: u64, flow: &Flow);
        fn link_event(self: &mut Router, now: u64, interface: u32, link: &Link, event: LinkEvent);
        /// The MAC dropped a data packet: `event` is `Failed`, `FailedAlong` or `Congested`.
        fn data_lost(
            self: &mut Router,
            now: u64,
            interface: u32,
            link: &Link,
            event: LinkEvent,
            lost: &Undelivered,
        ) -> Ruling;
        /// The user's filter dropped a data packet. Returns the reason.
        fn data_filtered(self: &mut Router) -> &'static str;
        fn timeout(self: &mut Router, now: u64);
        fn discover(self: &mut Router, now: u64, destination: Ip);

        fn set_hooks(
            self: &mut Router,
            sets_wait: bool,
            decides_forward: bool,
            traces_relays: bool,
        );
        /// Fails if a formula could not be worked out.
        fn take_request(self: &mut Router) -> Result<Request>;
        /// `metres` is NaN if a position is unknown.
        fn answer_distance(self: &mut Router, now: u64, metres: f64);
        fn answer_wait(self: &mut Router, now: u64, wait: i64) -> Result<()>;
        fn answer_forward(self: &mut Router, now: u64, sends: bool);

        fn relays_broadcasts(self: &Router) -> bool;
        /// `id` tells a packet or fragment from its source's others.
        fn is_new_broadcast(self: &mut Router, now: u64, source: Ip, id: u64) -> bool;
        /// A `Forward` to `to` follows, after the jitter.
        fn relay_broadcast(self: &mut Router, now: u64, packet: u64, to: Neighbor);

        fn set_dcf(self: &mut Router, now: u64, interface: u32, dcf: Dcf);
        fn add_mac_sample(self: &mut Router, now: u64, interface: u32, sample: MacSample);
        fn model_packet_size(self: &Router) -> u32;
        fn node_delay(self: &Router) -> u64;

        fn poll(self: &mut Router, now: u64) -> Output;
        /// The bytes of the last `Send` that was polled.
        fn payload(self: &Router) -> &[u8];
        /// When to call `timeout` and `poll`: zero while output waits, `u64::MAX` for never.
        fn deadline(self: &Router) -> u64;

        fn sort_output(self: &Router, now: u64, flow: &mut Flow, to: &Place) -> Exit;
        fn sort_input(
            self: &Router,
            now: u64,
            flow: &mut Flow,
            from: &Place,
            to: &Place,
            forwards: bool,
        ) -> Exit;
        fn leaves_by_static_route(self: &Router, now: u64, flow: &mut Flow, to: &Place) -> bool;
        fn is_subnet_broadcast(self: &Router, interface: u32, to: Ip) -> bool;
        fn is_attached(self: &Router, address: Ip) -> bool;
        fn is_attached_afar(self: &Router, to: &Place) -> bool;
        /// Stops answering for the attached networks that hold an address, until they are restored.
        fn withdraw_networks(self: &mut Router, now: u64, unreachable: Ip);
        fn restore_networks(self: &mut Router, now: u64);
        fn routes(self: &Router, now: u64) -> Vec<RouteRow>;
        fn counters(self: &Router) -> Vec<Counter>;
    }
}
