//! The cxx bridge to the ns-3 wrapper. It converts values, and decides nothing.
//!
//! Addresses cross as host-order integers, and times as nanoseconds.

mod config;
mod counters;
mod output;
mod router;
mod saca;
mod wavelan;

use config::{check_setting, describe_settings};
use router::{Router, new_router};
use wavelan::{Medium, new_medium};

#[cxx::bridge(namespace = "ns3::jitroute::ffi")]
#[allow(unreachable_pub)]
pub(crate) mod ffi {
    enum Protocol {
        Loadng,
        Saca,
    }

    /// Whose settings are meant. It begins as `Protocol` does.
    enum Table {
        Loadng,
        Saca,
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

    #[derive(Clone, Copy, Default)]
    struct Neighbor {
        interface: u32,
        address: u32,
    }

    /// Each interface is `u32::MAX` if there is none.
    #[derive(Clone, Copy)]
    struct Flow {
        source: u32,
        destination: u32,
        bound_to: u32,
        arrived_on: u32,
    }

    /// What the user's callback says of a link.
    enum Price {
        Unknown,
        Cost,
        Quality,
    }

    enum LinkEvent {
        Acknowledged,
        AttemptFailed,
        Failed,
        Overheard,
        Congested,
        Gone,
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

    enum OutputKind {
        Nothing,
        Send,
        Forward,
        Drop,
        MessageSent,
        MessageReceived,
        ControlDropped,
        JitterDrawn,
        Discovery,
        Route,
    }

    /// An action or event, flattened. Fields that its kind lacks are zero.
    struct Output {
        kind: OutputKind,
        /// The message type, reason, stage or change.
        label: &'static str,
        packet: u64,
        /// The receiver, sender or next hop.
        peer: Neighbor,
        originator: u32,
        destination: u32,
        nanos: u64,
        hops: u8,
        cost: f64,
        generated: bool,
    }

    struct RouteRow {
        destination: u32,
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
        fn timeout(self: &mut Medium, now: u64);
        fn poll(self: &mut Medium, event: &mut RadioEvent) -> bool;
        /// When to call `timeout`, or `u64::MAX` for never, and for which station.
        fn deadline(self: &mut Medium, station: &mut u32) -> u64;
        fn take_sample(self: &mut Medium, now: u64, station: u32) -> MacSample;
        fn dcf(self: &Medium, station: u32, bytes: u32) -> Dcf;
        fn counters(self: &Medium, station: u32) -> RadioCounters;
    }

    extern "Rust" {
        fn describe_settings(table: Table) -> Vec<SettingInfo>;
        /// Returns the value in its canonical spelling.
        fn check_setting(table: Table, name: &str, value: &str) -> Result<String>;

        type Router;

        fn new_router(
            protocol: Protocol,
            seed: u64,
            settings: &[Assignment],
        ) -> Result<Box<Router>>;
        fn reconfigure(self: &mut Router, settings: &[Assignment]) -> Result<()>;
        fn reseed(self: &mut Router, seed: u64);
        fn warnings(self: &Router) -> Vec<String>;

        /// With no addresses, the interface is down.
        fn set_interface(
            self: &mut Router,
            now: u64,
            id: u32,
            addresses: &[u32],
            mtu: u16,
            forwarding: bool,
        );
        /// Whether the packet may be taken as a sign that `from` sent it.
        fn believes(self: &mut Router, now: u64, from: Neighbor, bytes: &[u8]) -> bool;
        fn receive(
            self: &mut Router,
            now: u64,
            from: Neighbor,
            price: Price,
            value: f64,
            bytes: &[u8],
        ) -> Result<()>;
        fn next_hop(self: &mut Router, now: u64, flow: Flow, hop: &mut Neighbor) -> bool;
        /// `continues`: it is a further fragment of the packet before.
        fn route(self: &mut Router, now: u64, packet: u64, flow: Flow, continues: bool);
        fn link_event(self: &mut Router, now: u64, neighbor: Neighbor, event: LinkEvent);
        /// The MAC dropped a data packet: `event` is `Failed` or `Congested`. Returns the reason.
        fn data_lost(
            self: &mut Router,
            now: u64,
            neighbor: Neighbor,
            event: LinkEvent,
            flow: Flow,
        ) -> &'static str;
        fn timeout(self: &mut Router, now: u64);
        fn discover(self: &mut Router, now: u64, destination: u32);

        fn set_dcf(self: &mut Router, now: u64, interface: u32, dcf: Dcf);
        fn add_mac_sample(self: &mut Router, now: u64, interface: u32, sample: MacSample);
        fn model_packet_size(self: &Router) -> u32;
        fn node_delay(self: &Router) -> u64;

        fn poll(self: &mut Router) -> Output;
        /// The bytes of the last `Send` that was polled.
        fn payload(self: &Router) -> &[u8];
        /// When to call `timeout` and `poll`: zero while output waits, `u64::MAX` for never.
        fn deadline(self: &mut Router) -> u64;

        fn is_attached(self: &Router, address: u32) -> bool;
        fn routes(self: &Router, now: u64) -> Vec<RouteRow>;
        fn counters(self: &Router) -> Vec<Counter>;
    }
}
