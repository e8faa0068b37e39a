//! A relay passes on the bytes of another implementation, with only the mutable fields changed.

use super::*;
use crate::network::ms;
use crate::rfc5444::hex;

/// An RREQ of node 0 for node 2. Its TLVs are an ICV of an unknown algorithm, an unknown one, a ring
/// with a needless extension and a long length, and the metric. Its address has a head and a tail.
fn request(hops: &str, ring: &str, metric: &str) -> Vec<u8> {
    hex(&format!(
        "00 e0f30031 0a000001 {hops} 0001 0016 05900102abcd c800 e198000001{ring} 8090{metric} \
         01c0020a00010300 0003808000"
    ))
}

fn relayed(settings: &[(&str, &str)], bytes: &[u8]) -> Vec<u8> {
    let mut net = network(2, settings);
    net.inject_bytes(1, 0, bytes);
    net.run(ms(200));
    assert_eq!(net.control_drops(), []);
    net.sent.pop().unwrap().bytes
}

#[test]
fn a_request_keeps_its_order_and_its_encoding() {
    let arriving = request("0902", "05", "010440000000");
    let costed = [("LinkMetric", "custom"), ("Jitter", "compensated:10ms")];
    assert_eq!(
        relayed(&costed, &arriving),
        request("0803", "04", "010440400000")
    );
    // A router that counts hops changes the metric's type, and keeps its TLV.
    assert_eq!(
        relayed(&[], &arriving),
        request("0803", "04", "0004ffffffff")
    );
}

#[test]
fn a_reply_and_an_error_keep_theirs() {
    let reply = |hops: &str, flags: &str| {
        hex(&format!(
            "00 e1f3001e 0a000001 {hops} 0001 0006 c800 811001{flags} 01000a000003 00028000"
        ))
    };
    // It has a sequence number, which ours lack, and names the unreachable address first.
    let error = |limit: &str| {
        hex(&format!(
            "00 e3d30024 0a000001 {limit} 0007 0002c800 02000a0000090a000003 0009 80d001000100 804001"
        ))
    };
    let mut net = network(3, &[("RrepAckRequired", "true")]);
    net.inject(1, 2, &[crafted(RREQ, 2, 0, 1)]);
    net.inject_bytes(1, 0, &reply("0902", "01"));
    net.inject_bytes(1, 0, &error("09"));
    let sent = Vec::from_iter(net.sent.iter().map(|sent| sent.bytes.clone()));
    assert_eq!(sent, [reply("0803", "81"), error("08")]);
}

#[test]
fn one_integrity_value_holds_across_routers_with_any_settings() {
    let key = ("IntegrityKey", "open sesame");
    let mut net = chain(4, &[key, ("LinkMetric", "custom")]);
    let keyless = [("Jitter", "compensated:10ms"), ("RrepAckRequired", "true")];
    net.agents[1].set_config(config(&keyless)).unwrap();
    let packets = net.stream(0, 3, 1, ms(400));
    assert!(net.delivered(packets[0]) && net.control_drops().is_empty());
}
