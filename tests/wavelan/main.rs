//! ns-2's radio by itself, with no ns-3. tests/beside-ns2 compares it with a live ns-2.

mod properties;
mod rules;

use jitroute::time::{Duration, Time};
use jitroute::wavelan::{Config, Course, Event, Fate, Frame, Happening, Medium, Packet, Station};

const MICROSECOND: Duration = Duration::from_micros(1);

/// A medium, and all that it has reported.
struct Bench {
    medium: Medium,
    now: Time,
    events: Vec<Event>,
    packets: u64,
}

fn config(rts: bool) -> Config {
    let mut config = Config::default();
    config.rts_threshold = if rts { 0 } else { u32::MAX };
    config
}

impl Bench {
    fn new(config: &Config, seed: u64, places: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let mut bench = Self {
            medium: Medium::default(),
            now: Time::ZERO,
            events: Vec::new(),
            packets: 0,
        };
        for (index, place) in (0..).zip(places) {
            let station = bench.medium.add_station(config.clone(), seed << 16 | index);
            bench.steer(station.unwrap(), place, [0.0; 2]);
        }
        bench
    }

    fn on_line(config: &Config, metres: &[f64]) -> Self {
        Self::new(config, 1, metres.iter().map(|&x| [x, 0.0]))
    }

    fn steer(&mut self, station: Station, [x, y]: [f64; 2], [vx, vy]: [f64; 2]) {
        let (position, velocity) = ([x, y, 0.0], [vx, vy, 0.0]);
        (self.medium).handle_course(self.now, station, Course { position, velocity });
    }

    /// Packets have the handles 0, 1, 2 and so on.
    fn send_as(&mut self, from: Station, to: Option<Station>, bytes: u32, is_routing: bool) {
        let handle = self.packets;
        self.packets += 1;
        let packet = Packet {
            handle,
            bytes,
            to,
            is_routing,
        };
        self.medium.handle_packet(self.now, from, packet);
    }

    fn send(&mut self, from: Station, to: Option<Station>, bytes: u32) {
        self.send_as(from, to, bytes, false);
    }

    fn run(&mut self, span: Duration) {
        self.now = self.now + span;
        while let Some((due, _)) = self
            .medium
            .poll_deadline()
            .filter(|next| next.0 <= self.now)
        {
            self.medium.handle_timeout(due);
            self.events
                .extend(std::iter::from_fn(|| self.medium.poll_event()));
        }
    }

    fn finish(&mut self) {
        self.run(Duration::from_secs(100));
        assert_eq!(self.medium.poll_deadline(), None);
    }

    /// Runs up to the microsecond in which the next frame starts.
    fn await_frame(&mut self) -> Frame {
        let before = self.sent().len();
        while self.sent().len() == before {
            assert!(self.medium.poll_deadline().is_some());
            self.run(MICROSECOND);
        }
        self.sent()[before]
    }

    fn sent(&self) -> Vec<Frame> {
        let sent = |event: &Event| match event.what {
            Happening::Sent(frame) => Some(frame),
            _ => None,
        };
        self.events.iter().filter_map(sent).collect()
    }

    /// The handles that reached a station's upper layer.
    fn delivered(&self, station: Station) -> Vec<u64> {
        let delivered = |event: &Event| match event.what {
            Happening::Delivered(frame) if event.station == station => Some(frame.packet?.handle),
            _ => None,
        };
        self.events.iter().filter_map(delivered).collect()
    }

    fn fates(&self) -> Vec<(u64, Fate)> {
        let finished = |event: &Event| match event.what {
            Happening::Finished(packet, fate) => Some((packet.handle, fate)),
            _ => None,
        };
        self.events.iter().filter_map(finished).collect()
    }
}
