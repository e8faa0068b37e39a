//! Turns wired-up agents and applications into flows.

use super::objects::{Action, Class, Object};
use super::source::{Place, Warnings};
use crate::scenario::traffic::{Destination, Flow, Kind, Period, Tcp, Udp};
use crate::text::BadLines;
use std::collections::{BTreeSet, HashMap};

/// ns-2's default `packetSize_` of a UDP agent.
const DEFAULT_DATAGRAM: u32 = 1000;

/// A period of sending, and the command that began it.
struct Session<'a> {
    period: Period,
    action: Action,
    place: Place<'a>,
}

/// The flows that start, in the order in which their applications were made, and those applications.
pub(super) fn flows<'o, 'a>(
    objects: &'o [Object<'a>],
    warnings: &mut Warnings,
) -> anyhow::Result<Vec<(Flow, &'o Object<'a>)>> {
    let (mut flows, mut bad_lines) = (Vec::new(), BadLines::default());
    let mut busy_tcp_agents = BTreeSet::new();
    for (index, object) in objects.iter().enumerate() {
        let flow = bad_lines.note(flow(objects, index, &mut busy_tcp_agents, warnings))?;
        flows.extend(flow.flatten().map(|flow| (flow, object)));
    }
    bad_lines.check()?;
    if flows
        .iter()
        .any(|(_, source)| source.script != flows[0].1.script)
    {
        drop_copies(&mut flows, warnings);
    }
    Ok(flows)
}

/// Drops each flow that an earlier file has too, as when one file was cut from another. Within one
/// file, equal flows are meant.
fn drop_copies(flows: &mut Vec<(Flow, &Object)>, warnings: &mut Warnings) {
    let [mut earlier, mut present] = [(); 2].map(|()| HashMap::<String, usize>::new());
    let mut file = None;
    flows.retain(|(flow, source)| {
        if file.replace(source.script) != Some(source.script) {
            for (key, count) in present.drain() {
                let most = earlier.entry(key).or_default();
                *most = count.max(*most);
            }
        }
        // A flow holds floats, so it is no key itself.
        let key = format!("{flow:?}");
        let known = earlier.get(&key).copied().unwrap_or(0);
        let count = present.entry(key).or_default();
        *count += 1;
        if *count <= known {
            let message = "an earlier file has the same flow, so it is sent only once; \
                           to send it twice, write both in one file";
            warnings.add(source.created, message);
        }
        *count > known
    });
}

/// The flow of the object at `index`, if that is a source and starts.
fn flow(
    objects: &[Object],
    index: usize,
    busy_tcp_agents: &mut BTreeSet<usize>,
    warnings: &mut Warnings,
) -> anyhow::Result<Option<Flow>> {
    let application = &objects[index];
    let sessions = sessions(application)?;
    let Some(&Session { place, .. }) = sessions.first() else {
        if application.class.is_application() && application.class != Class::CbrAgent {
            let message = "this source is never started, so it makes no flow";
            warnings.add(application.created, message);
        }
        return Ok(None);
    };
    let own_agent = application.class.is_agent().then_some(index);
    let agent_index = own_agent.or(application.agent).ok_or_else(|| {
        place.error("this source has no agent; add '$source attach-agent $agent'")
    })?;
    let agent = &objects[agent_index];
    let sink = &objects[agent.peer.ok_or_else(|| {
        let cause = "this agent has no destination; add '$ns_ connect $agent $sink'";
        agent.created.error(cause)
    })?];
    let ((source, _), (destination, attached)) = (node_of(agent)?, node_of(sink)?);
    if source == destination {
        let cause = format!("node {source} would send to itself; name another node");
        return Err(attached.error(cause));
    }
    let kind = match (application.class.is_ftp(), agent.class, sink.class) {
        (true, Class::Tcp, Class::TcpSink) => {
            if sink.peer != Some(agent_index) || !busy_tcp_agents.insert(agent_index) {
                let cause = "TCP transfers share an agent or a sink; give each its own";
                return Err(place.error(cause));
            }
            Kind::Tcp(tcp(application, agent, &sessions)?)
        }
        (false, Class::Udp | Class::CbrAgent, Class::Null | Class::Udp | Class::CbrAgent) => {
            Kind::Udp(udp(application, agent, &sessions, warnings))
        }
        _ => {
            return Err(place.error(
                "this source, its agent and its sink do not fit together; send CBR, \
                     Exponential or Pareto from UDP to Null, or FTP from TCP to TCPSink",
            ));
        }
    };
    Ok(Some(Flow {
        source,
        destination: Destination::Node(destination),
        kind,
    }))
}

fn node_of<'a>(agent: &Object<'a>) -> anyhow::Result<(u32, Place<'a>)> {
    let cause = "this agent is on no node; add '$ns_ attach-agent $node_(N) $agent'";
    agent.node.ok_or_else(|| agent.created.error(cause))
}

fn sessions<'a>(application: &Object<'a>) -> anyhow::Result<Vec<Session<'a>>> {
    let mut actions = application.actions.clone();
    actions.sort_by_key(|&(at, ..)| at);
    let mut sessions: Vec<Session> = Vec::new();
    for (at, action, place) in actions {
        let running = sessions.last_mut().filter(|s| s.period.stop.is_none());
        match (action, running) {
            (Action::Stop, Some(running)) => running.period.stop = Some(at),
            (Action::Stop, None) => {}
            (_, Some(running)) => {
                return Err(place.error(format!(
                    "this source is still running from line {}; stop it first",
                    running.place.line
                )));
            }
            (_, None) => sessions.push(Session {
                period: Period {
                    start: at,
                    stop: None,
                },
                action,
                place,
            }),
        }
    }
    Ok(sessions)
}

fn udp(source: &Object, agent: &Object, sessions: &[Session], warnings: &mut Warnings) -> Udp {
    let max_datagram = match agent.class {
        Class::Udp => agent.bytes,
        _ => DEFAULT_DATAGRAM,
    };
    if source.bytes > max_datagram {
        let message = "this source's packets exceed its UDP agent's packetSize_ (1000 unless set), \
                       so each is split, as in ns-2";
        warnings.add(source.created, message);
    }
    Udp {
        pattern: source.pattern(),
        bytes: source.bytes,
        max_datagram,
        max_messages: source.max_packets.map(u64::from),
        periods: sessions.iter().map(|session| session.period).collect(),
    }
}

fn tcp(source: &Object, agent: &Object, sessions: &[Session]) -> anyhow::Result<Tcp> {
    if let Some(again) = sessions.get(1) {
        let cause = "a TCP transfer cannot start twice; make a second connection";
        return Err(again.place.error(cause));
    }
    let in_bytes = |segments| u64::from(segments) * u64::from(agent.bytes);
    Ok(Tcp {
        period: sessions[0].period,
        segment_bytes: agent.bytes,
        window: agent.window.min(agent.max_cwnd.unwrap_or(u32::MAX)),
        max_bytes: match sessions[0].action {
            Action::Produce(segments) => Some(in_bytes(segments)),
            Action::Send(bytes) => Some(u64::from(bytes)),
            Action::Start | Action::Stop => source.max_packets.map(in_bytes),
        },
    })
}
