//! The bridge to the C++ scenario driver, which builds the network and reports what it sees.

use super::session::Session;

#[cxx::bridge(namespace = "ns3::jitroute::driver")]
#[allow(unreachable_pub)]
pub(super) mod ffi {
    enum Routing {
        Loadng,
        Saca,
        Aodv,
        Dsdv,
        Dsr,
        Olsr,
    }

    enum Radio {
        Wifi,
        Wavelan,
        LrWpan,
    }

    /// A node goes on or off the air.
    struct Switch {
        node: u32,
        nanos: u64,
        is_on: bool,
    }

    struct Waypoint {
        node: u32,
        nanos: u64,
        x: f64,
        y: f64,
    }

    #[derive(Debug, PartialEq)]
    struct Transfer {
        source: u32,
        destination: u32,
        start: u64,
        stop: u64,
        segment_bytes: u32,
        window: u32,
        max_bytes: u64,
    }

    /// The network to build. Times are in nanoseconds.
    struct Plan {
        routing: Routing,
        radio: Radio,
        uses_ipv6: bool,
        run: u64,
        end: u64,
        nodes: u32,
        /// By node, then by time.
        waypoints: Vec<Waypoint>,
        range: f64,
        sense_range: f64,
        rts: bool,
        static_arp: bool,
        switches: Vec<Switch>,
        prices_links: bool,
        forces_discoveries: bool,
        /// The roots of collection trees.
        roots: Vec<u32>,
        udp_flows: usize,
        transfers: Vec<Transfer>,
        /// Empty for no capture.
        pcap_folder: String,
    }

    #[derive(Clone, Copy, Default)]
    struct Datagram {
        nanos: u64,
        source: u32,
        destination: u32,
        bytes: u32,
    }

    extern "Rust" {
        type Session;

        fn is_on(self: &Session, node: u32, now: u64) -> bool;
        fn link_cost(self: &Session, a: u32, b: u32) -> f64;
        /// False once the flow has nothing more to send.
        fn next_datagram(self: &mut Session, flow: usize, datagram: &mut Datagram) -> bool;

        /// Returns the datagram's number.
        fn datagram_sent(self: &mut Session) -> u64;
        /// `path` is the source, each relay and the destination.
        fn datagram_arrived(self: &mut Session, number: u64, delay: u64, bytes: u32, path: &[u32]);
        fn stream_arrived(self: &mut Session, bytes: u64, segment_bytes: u32);
        fn control_sent(self: &mut Session, node: u32, now: u64, bytes: u32, starts_packet: bool);
        /// The next three are for Wi-Fi and 802.15.4. `to` is `u32::MAX` for a broadcast.
        fn frame_started(self: &mut Session, node: u32, to: u32, now: u64, uid: u64);
        fn frame_ended(self: &mut Session, node: u32, now: u64);
        fn frame_decoded(self: &mut Session, node: u32, uid: u64);
        /// For a radio that counts by itself.
        fn add_radio_totals(self: &mut Session, frames: u64, collisions: u64, addressed: u64);
        fn discovery(
            self: &mut Session,
            now: u64,
            ends: [u32; 2],
            stage: &str,
            elapsed: u64,
            cost: f64,
        );
        fn add_counter(self: &mut Session, name: &str, value: u64);
        fn reached(self: &Session, now: u64);
    }

    unsafe extern "C++" {
        include!("driver/driver.h");

        #[namespace = "ns3::jitroute::ffi"]
        type Replay = crate::bridge::Replay;

        /// The value class of the attribute `ns3::Class::Name`; empty if there is no such attribute.
        #[cxx_name = "AttributeType"]
        fn attribute_type(name: &str) -> String;
        #[cxx_name = "SetDefault"]
        fn set_default(name: &str, value: &str) -> bool;
        #[cxx_name = "Run"]
        fn run(plan: &Plan, session: &mut Session) -> Result<()>;
        #[cxx_name = "RunRecorded"]
        fn run_recorded(plan: &Plan, session: &mut Session, replay: Pin<&mut Replay>)
        -> Result<()>;
    }
}
