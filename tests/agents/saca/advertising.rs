//! When advertisements leave, and the settings that time them.

use super::*;

fn gaps(sent: &[(Time, bool)]) -> Vec<Duration> {
    sent.windows(2).map(|pair| pair[1].0 - pair[0].0).collect()
}

#[test]
fn five_quick_full_advertisements_lead_to_a_jittered_period() {
    let mut net = cold(&[&[0]], &[]);
    net.run(secs(300));
    let sent = net.advertisements(0);
    assert!(sent.iter().all(|(_, full)| *full));
    assert!(sent[0].0 > Time::ZERO && sent[0].0 <= Time::ZERO + ms(500));
    let gaps = gaps(&sent);
    assert!(
        gaps[..4]
            .iter()
            .all(|gap| (ms(1500)..=secs(2)).contains(gap))
    );
    assert!(
        gaps[4..]
            .iter()
            .all(|gap| (ms(14_500)..=PERIOD).contains(gap))
    );
    assert_ne!(gaps[4], gaps[5]);
}

#[test]
fn constant_news_keeps_the_minimum_interval_and_does_not_postpone_the_period() {
    let mut net = warm(&[&[0, 1]], &[]);
    net.events.clear();
    net.hear(2, &[(3, 2, 0, 1), (4, 2, 0, 1), (5, 2, 0, 1)]);
    let first = net.route(1, 0).unwrap().sequence.unwrap();
    for step in 1..=600 {
        net.hear(2, &[(6, 2 * step, 0, 1)]);
        net.run(ms(100));
    }
    let sent = net.advertisements(0);
    assert!(
        gaps(&sent)
            .iter()
            .all(|gap| (ms(500)..=secs(1)).contains(gap))
    );
    assert!(sent.iter().filter(|(_, full)| !full).count() > 60);
    assert_eq!(net.route(1, 0).unwrap().sequence, Some(first + 2 * 4));
}

#[test]
fn a_partial_advertisement_holds_only_news_and_is_upgraded_at_two_thirds() {
    let mut net = warm(&[&[0]], &[]);
    let rows = |count: usize, sequence| {
        (2..2 + count)
            .map(|to| (to, sequence, 0, 1))
            .collect::<Vec<_>>()
    };
    let mut answer = |rows: Vec<Row>| {
        net.hear(1, &rows);
        net.run(ms(1500));
        let bytes = &net.sent.last().unwrap().bytes;
        (
            net.advertisements(0).last().unwrap().1,
            bytes.len(),
            bytes[9..11].to_vec(),
        )
    };
    let (_, all, number) = answer(rows(8, 2));
    assert_eq!(answer(rows(5, 4)), (false, all - 4 * 7, number.clone()));
    assert_eq!(answer(rows(6, 6)), (true, all, number));
}

#[test]
fn a_static_network_is_quiet_and_steady_at_any_period() {
    for (spelling, period) in [("0.5s", ms(500)), ("15s", PERIOD), ("30s", secs(30))] {
        let paths: &[&[usize]] = &[&[0, 1, 2, 3, 4, 5, 6, 0], &[1, 7, 3]];
        let mut net = cold(paths, &[("AdvertisePeriod", spelling)]);
        net.run(period * 2);
        net.events.clear();
        net.run(period * 20);
        assert_eq!(net.route_changes(), [], "{spelling}");
        assert_eq!(net.route(0, 4).unwrap().hops, 3);
        // At most one for its own number and one for each of the others'.
        assert!(net.advertisements(0).len() <= 21 * 8, "{spelling}");
    }
}

#[test]
fn a_table_is_split_to_fit_the_mtu() {
    for (mtu, parts) in [(1500, 2), (200, 12)] {
        let mut net = cold(&[&[0, 1]], &[]);
        let mut interface = jitroute::agent::Interface::new(address(0));
        interface.mtu = mtu;
        net.with(0, |agent, now| {
            agent.handle_interface(now, RADIO, Some(interface))
        });
        net.hear(2, &(3..230).map(|to| (to, 2, 0, 1)).collect::<Vec<_>>());
        net.run(secs(1));
        let first = net.advertisements(0)[0].0;
        let sizes = net
            .sent
            .iter()
            .filter(|sent| sent.at == first)
            .map(|sent| sent.bytes.len());
        assert!(sizes.clone().all(|size| size + 28 <= mtu.into()));
        assert_eq!(sizes.count(), parts);
        assert_eq!(net.agents[1].routes(net.now).len(), 229);
    }
}

#[test]
fn contradictory_settings_name_the_one_to_change() {
    let refusal = |settings| Saca::new(config(settings), 0).unwrap_err().to_string();
    assert!(refusal(&[("MinInterval", "20s")]).starts_with("MinInterval: 20s is above"));
    assert!(refusal(&[("MaxJitter", "2s")]).starts_with("MaxJitter: 2s must not exceed"));
    assert!(refusal(&[("FixedDelay", "2s")]).starts_with("FixedDelay: 2s is above"));
    assert_eq!(
        config(&[("MaxJitter", "0.7s")]).validate().unwrap().len(),
        1
    );
    assert_eq!(Config::default().validate(), Ok(vec![]));
    assert!(Config::default().set("AdvertisePeriod", "0s").is_err());
}

#[test]
fn a_running_router_takes_a_new_period() {
    let mut net = warm(&[&[0]], &[]);
    net.agents[0]
        .set_config(config(&[("AdvertisePeriod", "3s")]))
        .unwrap();
    net.run(secs(30));
    let last = *gaps(&net.advertisements(0)).last().unwrap();
    assert!((ms(2900)..=secs(3)).contains(&last));
}
