//! The 802.11 radio of ns-2.35, known as WaveLAN, with its departures from the standard.
//!
//! Like the agents, it does no I/O and reads no clock.
//!
//! ```
//! use jitroute::time::Time;
//! use jitroute::wavelan::{Config, Course, Happening, Medium, Packet};
//!
//! let mut medium = Medium::default();
//! let sender = medium.add_station(Config::default(), 1)?;
//! let receiver = medium.add_station(Config::default(), 2)?;
//! let course = Course { position: [200.0, 0.0, 0.0], ..Course::default() };
//! medium.handle_course(Time::ZERO, receiver, course);
//! let packet = Packet { handle: 7, bytes: 512, to: Some(receiver), is_routing: false };
//! medium.handle_packet(Time::ZERO, sender, packet);
//!
//! let mut delivered = Vec::new();
//! while let Some((now, _)) = medium.poll_deadline() {
//!     medium.handle_timeout(now);
//!     while let Some(event) = medium.poll_event() {
//!         if let Happening::Delivered(frame) = event.what {
//!             delivered.push((event.station, frame.packet));
//!         }
//!     }
//! }
//! assert_eq!(delivered, [(receiver, Some(packet))]);
//! # Ok::<(), jitroute::settings::ConfigError>(())
//! ```

mod backoff;
mod config;
mod event;
pub(crate) mod field;
mod mac;
mod medium;
mod queue;
pub(crate) mod receiver;
#[cfg(feature = "ns3")]
mod replay;
pub(crate) mod timing;

pub use config::{Config, RoutingOrder};
pub use event::{Counters, Event, Fate, Frame, FrameKind, Happening, Loss, Packet, Station};
pub use field::Course;
pub use medium::Medium;
#[cfg(feature = "ns3")]
pub(crate) use replay::Replay;
