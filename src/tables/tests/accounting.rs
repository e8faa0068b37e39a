//! No row is lost or made up in silence.

use super::{assert_warns, parse_links, parse_positions};
use crate::tables::NamedGraph;
use proptest::prelude::*;

#[test]
fn what_could_be_misread_is_refused() {
    let links = [
        ("ash,elm,2\nfrom,to,cost\nelm,oak,1", "line 1 looks like a"),
        ("ash,elm\n# from,to\nelm,oak", "line 1 looks like a"),
        ("1,2\n2,3\nsrc,dst", "line 3 looks like a header"),
        ("1 2\nu v\n2 3", "line 2 looks like a header"),
        ("from,to,note\na,b,\"wet\nb,c,\nc,d,", "line 2: a quote"),
        ("from,to\n# old,\"wet\na,b\n# \"\nb,c", "line 2: a quote"),
        ("u,v,tx,rx\n1,2,50,41\n2,3,50,47", "'u', 'tx', could be"),
        ("tx,rx,n1,n2\n50,41,1,2\n50,47,2,3", "'tx', 'n1', could be"),
        ("mote,up,tx,rx\n1,2,50,41\n2,3,50,47", "'mote', 'up'"),
        ("from,to,prr\na,b,0", "no links"),
    ];
    let positions = [
        ("elm,1,1\nid,x,y\noak,2,2\nyew,3,3", "line 1 looks like a"),
        (
            "x,y,on\n0,0,\"wall\n5,0,pole\n9,0,\"mast\n12,0,roof",
            "line 2: a quote",
        ),
        ("t,mote,x,y\n0,1,0,0\n0,2,9,0\n5,1,3,0", "--movement"),
        ("time,x,y\n0,0,0\n1,9,0\n2,18,0", "--movement"),
    ];
    let links = links.map(|(text, cause)| (parse_links(text, false), cause));
    let positions = positions.map(|(text, cause)| (parse_positions(text, 9.0), cause));
    for (result, cause) in links.into_iter().chain(positions) {
        let message = format!("{:#}", result.expect_err(cause));
        assert!(message.contains(cause), "{cause}: {message}");
    }
}

#[test]
fn a_doubtful_or_skipped_row_is_quoted() {
    for (text, count, warning) in [
        ("Site,2\nfrom,to\n1,2\n2,3", 2, "title: line 1 ('Site,2')"),
        ("from,to\n1,2\nFrom,To\n2,3", 2, "line 3 ('From,To')"),
        ("from,to\n1,2\ndst,src", 2, "line 3 looks like a header"),
        ("from,to\na,b\n#4,b", 1, "comment: line 3 ('#4,b')"),
        ("#0,m2,7,\nm1,m3,7,ok", 1, "comment: line 1"),
        (
            "src dst cost note\n#0 m1 7\nm1 m2 7 ok",
            1,
            "comment: line 2",
        ),
        ("3 2\n0 1\n1 2", 3, "line 1 ('3 2')"),
        ("3 2\n0 1 5\n1 2 5", 2, "line 1 ('3 2')"),
        ("0,1\nelm,oak\noak,yew", 3, "line 1 ('0,1')"),
        ("0 1\n1 2\n2 3", 3, ""),
        ("1 2 0\n2 3 1", 2, "line 1 ('1 2 0')"),
        ("from,to,got\na,b,0\nb,c,0.7", 2, "call it quality"),
    ] {
        let file = parse_links(text, false).expect(text);
        assert_eq!(file.graph.link_count(), count, "{text}");
        assert_warns(&file, warning);
    }
    for (text, count, warning) in [
        ("0,1\n40,7\n80,7", 3, "line 1 ('0,1')"),
        ("2 250\n40 7\n80 7", 3, "line 1 ('2 250')"),
        ("x,y,on\n0,0,\"a wall,\nnorth\"\n5,0,", 2, "above: line 3"),
        ("site,x,y\nup,0,0\nup,5,0", 2, "'site' repeats"),
    ] {
        let file = parse_positions(text, 9.0).expect(text);
        assert_eq!(file.names.len(), count, "{text}");
        assert_warns(&file, warning);
    }
}

#[test]
fn counters_are_not_taken_for_nodes() {
    for header in ["n1,n2,tx,rx", "src_id,dst_id,tx,rx", "from,to,start,end"] {
        let file = parse_links(&format!("{header}\n1,2,50,41\n2,3,50,47"), false).unwrap();
        assert_eq!(file.names, ["1", "2", "3"], "{header}");
    }
}

#[test]
fn a_dead_link_is_none_under_any_metric() {
    for text in [
        "from,to,pdr\na,b,1\nb,c,1\na,c,0",
        "from,to,pdr\na,b,1\nb,c,1\na,c,1\nc,a,0\nc,c,0",
        "from,to,etx\na,b,1\nb,c,1\na,c,inf",
        "from,to,etx,prr\na,b,1,1\nb,c,1,1\na,c,0,0",
    ] {
        for with_costs in [true, false] {
            let file = parse_links(text, with_costs).expect(text);
            assert_eq!(file.graph.best_route(0, 2), Some((2.0, vec![0, 1, 2])));
            assert_warns(&file, "no link, as nothing gets through");
        }
    }
}

#[test]
fn measurements_are_averaged_and_both_directions_count() {
    for (rows, cost, warning) in [
        ("prr\na,b,0.5\nb,a,0.25", 8.0, "1 / (forward × back)"),
        ("prr\na,b,0.5\nb,a,0.5\nb,a,0", 8.0, "averaged"),
        ("prr\na,b,0.25\na,b,0.75", 2.0, "averaged"),
        ("prr\na,b,0.5\nb,c,1\nc,b,0.5", 4.0, "one way only"),
        ("prr\na,b,0.5\nb,a,0.5", 2.0, ""),
        ("etx\na,b,1\nb,a,2", 1.5, "averaged"),
    ] {
        let file = parse_links(&format!("from,to,{rows}"), true).expect(rows);
        assert_eq!(file.graph.best_route(0, 1).unwrap().0, cost, "{rows}");
        assert_warns(&file, warning);
    }
}

/// A line of a table, and the names in it if it is a row of data.
type Line = (String, Option<[String; 2]>);

/// A table of a few nodes or links, with stray quotes, as sorting, shuffling and cutting leave it.
fn mangled(of_links: bool) -> impl Strategy<Value = Vec<Line>> {
    let notes = prop::sample::select(&["ok", "ok", "ok", "ok", "", "\"wet", "9\"", "\"a b\""][..]);
    let forms = (
        prop::sample::select(&[",", ";", "\t", " "][..]),
        prop::sample::select(&["", "m", "w", "#"][..]),
        2..=4_usize,
        prop::collection::vec((notes, 1..3_usize), 2..9),
    );
    let table = forms.prop_map(move |(separator, prefix, width, rows)| {
        let (header, width) = match of_links {
            true => (["src", "dst", "cost", "note"], width),
            false => (["node", "x", "y", "note"], width.max(3)),
        };
        let mut lines = vec![(header[..width].join(separator), None)];
        for (index, (note, step)) in rows.into_iter().enumerate() {
            // Only one name begins as a comment does.
            let name = |n: usize| match (prefix, n) {
                ("#", 1..) => format!("m{n}"),
                _ => format!("{prefix}{n}"),
            };
            let (own, x) = (name(index), (100 * index).to_string());
            let other = name(index + if of_links { step } else { 0 });
            let fields = [&*own, if of_links { &other } else { &x }, "7", note];
            lines.push((fields[..width].join(separator), Some([own, other])));
        }
        lines
    });
    let sorted = |mut lines: Vec<Line>| {
        lines.sort();
        lines
    };
    let orders = prop_oneof![
        table.clone(),
        table.clone().prop_map(sorted),
        table.prop_shuffle()
    ];
    (orders, 0..2_usize, 3..12_usize)
        .prop_map(|(lines, top, kept)| lines.into_iter().skip(top).take(kept).collect())
}

fn join(lines: &[Line]) -> String {
    lines.iter().map(|(line, _)| format!("{line}\n")).collect()
}

/// Checks that each row is used or else named, and that nothing but rows is used.
fn check(lines: &[Line], file: &NamedGraph, count: usize, is_used: impl Fn(&[String; 2]) -> bool) {
    let lists = file.warnings.iter().filter_map(|w| w.split_once(": line"));
    let words = lists.flat_map(|(_, list)| list.split([' ', ',']));
    let named: Vec<usize> = words.filter_map(|word| word.parse().ok()).collect();
    let (text, mut used) = (join(lines), 0);
    for (number, (_, names)) in (1..).zip(lines) {
        match names {
            Some(names) if is_used(names) => used += 1,
            Some(_) => assert!(named.contains(&number), "line {number} of\n{text}{file:?}"),
            None => {}
        }
    }
    assert_eq!(count, used, "{text}{file:?}");
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(5148),
        failure_persistence: None,
        ..ProptestConfig::with_cases(1000)
    })]

    #[test]
    fn each_link_is_used_or_named_or_the_file_is_refused(lines in mangled(true), with_costs: bool) {
        if let Ok(file) = parse_links(&join(&lines), with_costs) {
            let node = |name: &String| file.names.iter().position(|known| known == name);
            let is_used = |[a, b]: &[String; 2]| {
                node(a).zip(node(b)).is_some_and(|(a, b)| file.graph.cost(a as u32, b as u32).is_some())
            };
            check(&lines, &file, file.graph.link_count(), is_used);
        }
    }

    #[test]
    fn each_node_is_used_or_named_or_the_file_is_refused(lines in mangled(false)) {
        if let Ok(file) = parse_positions(&join(&lines), 250.0) {
            check(&lines, &file, file.names.len(), |[name, _]| file.names.contains(name));
        }
    }
}
