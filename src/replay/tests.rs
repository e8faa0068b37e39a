use super::*;
use crate::time::Duration;
use tempfile::TempDir;

fn ip(node: u32) -> IpAddr {
    [10, 0, 0, node as u8].into()
}

fn at(millis: u64) -> Time {
    Time::ZERO + Duration::from_millis(millis)
}

fn recording(start: Time) -> (Recording, TempDir) {
    let folder = TempDir::new().unwrap();
    let mut recording = Recording::create(&folder.path().join("run.html"), "", start).unwrap();
    for node in 0..5 {
        recording.add_node(node, "", true);
        recording.owners.add(Address::Ip(ip(node)), node);
    }
    (recording, folder)
}

/// A step in node 0's search for node 3: the time, the node, its neighbour, the hops and the cost.
fn step(name: &str, (millis, node, neighbor, hops, cost): (u64, u32, u32, u32, f64)) -> Step<'_> {
    Step {
        now: at(millis),
        node,
        name,
        neighbor: Some(neighbor),
        flood: (ip(0), 1),
        destination: ip(3),
        hops,
        cost,
        wait: Duration::ZERO,
    }
}

/// Node 3 hears node 0 at a cost of 5, and later by way of node 1 at a cost of 3.
fn flood_with_an_inversion(recording: &mut Recording) {
    for (name, values) in [
        ("originated", (0, 0, 0, 0, 0.0)),
        ("heard", (1, 3, 0, 1, 5.0)),
        ("heard", (1, 1, 0, 1, 1.0)),
        ("waiting", (1, 1, 0, 1, 1.0)),
        ("sent", (8, 1, 0, 1, 1.0)),
        ("heard", (9, 0, 1, 2, 2.0)),
        ("heard", (9, 3, 1, 2, 3.0)),
    ] {
        recording.relay_step(&step(name, values));
    }
    recording.route_changed(0, ip(3), Some(ip(3)));
    recording.route_found(at(10), 0, ip(3));
}

#[track_caller]
fn assert_holds(json: &str, part: &str) {
    assert!(json.contains(part), "no {part} in {json}");
}

#[test]
fn a_flood_keeps_first_and_better_copies_and_its_best_route_is_over_the_links_heard() {
    let (mut recording, _folder) = recording(Time::ZERO);
    flood_with_an_inversion(&mut recording);
    let json = recording.json(at(20));
    assert_holds(&json, r#""best":[3,[0,1,3]],"routes":[[5,[0,3],10000]]"#);
    let copies = "[0,0,0,0,0,2,3,1,1000,5,0,0,1,1,1000,1,7000,2,3,3,9000,3,0,0]";
    assert_holds(&json, copies);
}

#[test]
fn known_link_costs_price_both_routes_and_a_route_that_ends_early_has_no_cost() {
    struct Tens;
    impl LinkCosts for Tens {
        fn basis(&self) -> String {
            "tens".to_owned()
        }
        fn link_cost(&self, from: u32, to: u32) -> Option<f64> {
            Some(if from + to == 3 { 30.0 } else { 10.0 })
        }
        fn best_route(&self, _: Time, [from, to]: [u32; 2]) -> Option<Vec<u32>> {
            Some(vec![from, 4, to])
        }
    }
    let (mut recording, _folder) = recording(Time::ZERO);
    recording.describe(BTreeMap::new(), Some(Box::new(Tens)), [].into_iter());
    flood_with_an_inversion(&mut recording);
    recording.route_changed(0, ip(3), Some(ip(1)));
    recording.route_changed(1, ip(3), Some(ip(0)));
    recording.route_found(at(11), 0, ip(3));
    let routes = r#""best":[20,[0,4,3]],"routes":[[30,[0,3],10000],[null,[0,1],11000]]"#;
    assert_holds(&recording.json(at(20)), routes);
}

#[test]
fn of_two_copies_that_a_mac_holds_the_one_heard_is_in_doubt_unless_its_link_is_known() {
    for (knows_link, parent) in [(false, -3), (true, 2)] {
        let (mut recording, _folder) = recording(Time::ZERO);
        let earlier_flood = [
            ("originated", (0, 2, 2, 0, 0.0)),
            ("heard", (0, 3, 2, 1, 1.0)),
        ];
        let flood = [
            ("originated", (0, 0, 0, 0, 0.0)),
            ("sent", (1, 2, 1, 2, 7.0)),
            ("sent", (2, 2, 4, 2, 4.0)),
            ("heard", (3, 3, 2, 3, 8.0)),
        ];
        for &(name, values) in earlier_flood.iter().filter(|_| knows_link).chain(&flood) {
            recording.relay_step(&step(name, values));
        }
        assert_holds(&recording.json(at(5)), &format!(",3,{parent},3000,8,0,0]"));
    }
}

#[test]
fn a_full_recording_keeps_a_window_from_its_start_and_grows_no_more() {
    let (mut recording, _folder) = recording(at(1000));
    recording.max_bytes = 50_000;
    for second in 0..5000 {
        let millis = second * 1000;
        recording.turned(at(millis), 1, [second as f64, 0.0], [1.0, 0.0]);
        recording.relay_step(&Step {
            flood: (ip(0), second as u32),
            ..step("originated", (millis, 0, 0, 0, 0.0))
        });
    }
    let cut = micros(recording.cut.unwrap());
    let json = recording.json(at(5_000_000));
    assert!((40_000..51_000).contains(&json.len()), "{}", json.len());
    let window = format!(r#""start":1000000,"end":{cut},"runEnd":5000000000"#);
    assert_holds(&json, &window);
    assert_holds(&json, r#""firstTurns":[[1000000,1,1.00,0.00,1,0]]"#);
    assert!(!json.contains(r#"{"start":0,"#));
}

#[test]
fn text_cannot_end_the_script() {
    let text = Text("</script><!--\"\\\né").to_string();
    assert_eq!(text, r#""\u003c/script>\u003c!--\u0022\u005c\u000aé""#);
    assert!(!SCRIPT.contains("</"));
}

#[test]
fn an_address_of_two_nodes_is_neither_s_and_an_unknown_one_is_sought_once_a_second() {
    let mut owners = Owners::default();
    for node in [1, 2, 1] {
        owners.add(Address::Ip(ip(1)), node);
    }
    assert_eq!(owners.of_ip(ip(1)), None);
    let asks = [0, 999, 1000].map(|millis| owners.asks_for(at(millis), Address::Ip(ip(9))));
    assert_eq!(asks, [true, false, true]);
}
