mod accounting;

use super::links::parse as parse_links;
use super::positions::parse as parse_positions;
use super::{NamedGraph, check_any_bytes};
use proptest::prelude::*;

#[test]
fn links_read_the_same_in_every_dialect() {
    for text in [
        "from,to,cost\n1,2,2.5\n2,3,4\n",
        "1,2,2.5\n2,3,4",
        "# exported\n1  2 2.5\n2 3 4\n",
        "My links\n\nSource;Target;Weight;\n1;2;2,5;\n;;\n2;3;4;\n",
        "cost\tfrom\tto\tnote\n2.5\t1\t2\n4\t2\t3\tweak\n4\t3\t2\n",
        "# from, to, quality\n\"1\", \"2\", 0.4\n2, 3, 0.25\n",
        "from,to,cost\n1,2,2.5\nfrom,to,cost\n2,3,4\n",
    ] {
        let NamedGraph { graph, names, .. } = parse_links(text, true).unwrap();
        assert_eq!(names, ["1", "2", "3"], "{text}");
        assert_eq!(graph.link_count(), 2, "{text}");
        assert_eq!(graph.best_route(0, 2), Some((6.5, vec![0, 1, 2])), "{text}");
    }
}

#[test]
fn positions_read_the_same_in_every_dialect() {
    for text in [
        "x,y\n0,-1.5\n200,0\n",
        "0,-1.5\n200,0\n",
        "# y x\n-1.5 0\n0 200\n",
        "# the y and x of a site\n0 -1.5\n200 0\n",
        "0;-1,5\n200;0\n",
        ",Y (m),X (m),z\n0,\u{2212}1.5,0,0\n1,0,2e2,0\n",
    ] {
        let NamedGraph { graph, names, .. } = parse_positions(text, 250.0).unwrap();
        let expected = [[0.0, -1.5, 0.0], [200.0, 0.0, 0.0]];
        assert_eq!(graph.positions().unwrap(), expected, "{text}");
        assert_eq!(names, ["0", "1"]);
    }
}

#[test]
fn refusals_name_the_line_and_the_cause() {
    let links = [
        ("", "empty"),
        ("from,to\n", "no links"),
        ("from,to,cots\na,b,2", "'cots' is unknown"),
        ("from,to,cost,cost\na,b,2,3", "line 1: two columns"),
        ("from,to,cost,quality\na,b,2,1", "both costs"),
        ("from,to\n\n\na,a", "line 4: node 'a' is linked to itself"),
        ("from,to,cost\na,b", "line 2: cost is empty"),
        ("from,to,cost\na,b,0", "line 2: link cost 0"),
        ("from,to,cost\na,b,NaN", "line 2: cost 'NaN'"),
        ("from,to,cost\na,b,2,5", "line 2: 4 fields"),
        ("from,to,cost\na,b,\"1,234\"", "line 2: cost '1,234'"),
        ("from;to;cost\na;b;1,5\nb;c;1.234", "line 3: cost '1.234'"),
        ("from,to,cost\na,b,2\nb,a,3", "line 3: line 2 gives"),
        ("from,to\na,\"b\nb,c\n", "line 2: a quoted field"),
        ("from,to\ngate,b\nGate.,c", "line 3: 'Gate.' looks like"),
        ("from,to\n1,2\n02.0,3", "line 3: '02.0' looks like"),
        ("from,to\n\u{e9},e\u{301}", "linked to itself"),
        ("left,right\n1,2\n2,3", "line 1 has 'left', 'right'"),
        ("a,b\nc,d", "no header"),
        ("e 1 2\ne 2 3", "no header"),
        ("sender,a\na,b\nsender,receiver", "line 3 like the header"),
        ("gain 0 1 -61.5", "can be no cost; give --metric hops"),
        ("0 1 -61.5", "or give --metric hops"),
        ("0 1 {'weight': 3}", "add a header"),
        ("from,to\ngate,b\nga\u{200b}te,c", "looks like node 'gate'"),
        (
            "from,to,cost\na,a,1\na,b,1\nb,c,x",
            "the row\nline 4: cost 'x'",
        ),
    ];
    let positions = [
        ("100,0,0\n300,5,5", "no header"),
        ("a,b,c\n1,0,0\n2,5,5", "line 1 has 'a', 'b', 'c'"),
        ("x (km),y (km)\n0,0\n1,1", "'x (km)' is not in metres"),
        ("x_ft,y_ft\n0,0\n1,1", "'x_ft' is not in metres"),
        ("X (lon),Y (lat)\n13,52\n14,53", "not in metres"),
        (
            "id,Latitude,Longitude\n1,52,13\n2,53,14",
            "line 1: latitudes",
        ),
        ("# lng lat\n13 52\n14 53", "line 1: latitudes"),
        ("x,y\n13.4012,52.52\n13.41,52.5234", "look like latitudes"),
        (
            "1 -33.8688 151.2093\n2 -33.87 151.21",
            "look like latitudes",
        ),
        ("x,y\na,0\n0,0\n0,b", "1234.5\nline 4: y 'b'"),
        ("x,y\n0,0", "two nodes"),
        ("id,x,y\na,1,1\nb,2,2\nTotal,3,3", "line 4: 'Total'"),
        ("x,y\n0,0\n1e300,0", "line 3"),
        ("id,x,y\na,0,0\na,1,1", "line 3: node 'a' already"),
    ];
    let links = links.map(|(text, cause)| (parse_links(text, true), cause));
    let positions = positions.map(|(text, cause)| (parse_positions(text, 1.0), cause));
    for (result, cause) in links.into_iter().chain(positions) {
        let message = format!("{:#}", result.expect_err(cause));
        assert!(message.contains(cause), "{cause}: {message}");
    }
}

#[test]
fn positions_take_the_names_that_people_use_or_none() {
    for (text, warning) in [
        (
            "id,x,y,x (km)\n1,0,0\n2,400,0\n3,200,0",
            "not used: 'x (km)'",
        ),
        ("node_id,x,y\n1,0,0\n2,400,0\n3,200,0", ""),
        ("Unit,X coord,Y coord\n1,0,0\n2,400,0\n3,200,0", ""),
        ("pos_x;pos_y;Mote ID\n0;0;1\n400;0;2\n200;0;3", ""),
        (
            "Knoten,Easting [m],Northing [m]\n1,0,0\n2,400,0\n3,200,0",
            "'Knoten' is read as",
        ),
        ("\"\",x,y\n1,0,0\n2,400,0\n3,200,0", ""),
        (
            "unit,no,x,y\nm,1,0,0\nm,2,400,0\nm,3,200,0",
            "not used: 'unit'",
        ),
        (
            "id,lat,x,y\n1,52,0,0\n2,52,400,0\n3,52,200,0",
            "not used: 'lat'",
        ),
        ("1 0 0\n2 400 0\n3 200 0", "read as node, x, y"),
        ("1,0,0,0\n2,400,0,0\n3,200,0,0", "read as node, x, y, z"),
    ] {
        let file = parse_positions(text, 250.0).unwrap();
        assert_eq!(file.names, ["1", "2", "3"], "{text}");
        assert_eq!(
            file.graph.best_route(0, 1),
            Some((2.0, vec![0, 2, 1])),
            "{text}"
        );
        assert_warns(&file, warning);
    }
}

#[test]
fn a_first_column_that_names_no_node_is_told_apart() {
    let file = parse_positions("0.5 0 0\n0.5 0 300\n", 250.0).unwrap();
    assert_eq!(file.graph.positions().unwrap()[1], [0.5, 0.0, 300.0]);
    assert_warns(&file, "read as x, y, z");
    let file = parse_positions("gate 0 0\npump 0 300\n", 250.0).unwrap();
    assert_eq!(file.names, ["gate", "pump"]);
    let file = parse_positions("energy,x,y\n90,0,0\n70,9,0\n", 250.0).unwrap();
    assert_eq!(file.names, ["0", "1"]);
    assert_warns(&file, "'energy'; no column is called node");
}

#[test]
fn small_coordinates_can_still_be_metres() {
    let rows = "13.401,52.52\n13.41,52.523";
    assert_warns(
        &parse_positions(&format!("x_m,y_m\n{rows}"), 250.0).unwrap(),
        "",
    );
    assert_warns(&parse_positions(rows, 0.005).unwrap(), "");
    assert_warns(&parse_positions("0.123,0.5\n0.4,0.9", 250.0).unwrap(), "");
    for rows in ["13.401,52.5\n11.582,48.1", "13.4,52.52\n13.41,52.53"] {
        assert_warns(&parse_positions(rows, 250.0).unwrap(), "could be latitudes");
    }
}

#[test]
fn links_take_the_names_that_people_use_or_none() {
    for (text, with_costs, warning) in [
        ("source;dest\na;b\nb;c", true, ""),
        ("Sender ID,Receiver ID\na,b\nb,c", true, ""),
        ("node_a,node_b\na,b\nb,c", true, ""),
        ("u v\n1 2\n2 3", true, ""),
        ("source,target\nsource,b\nb,target", true, ""),
        (
            "Source,Target,Type,Id\na,b,Undirected,0\nb,c,Undirected,1",
            true,
            "'Type', 'Id'",
        ),
        (
            "from,to,etx,prr\na,b,1,0.5\nb,c,1,0.5",
            true,
            "not used: 'prr'",
        ),
        ("tx,rx,rssi\na,b,-60\nb,c,-70", false, "not used: 'rssi'"),
        ("a b\nb c", true, "read as from, to"),
        ("i,j\nj,k", true, "read as from, to"),
        ("h,i,1\ni,j,1", true, "read as from, to, cost"),
        ("1 2 {}\n2 3 {}", true, "not used: 'column 3'"),
        (
            "gain\t0\t1\t-61.5\ngain\t2\t1\t-70\nnoise\t0\t-105\t4",
            false,
            "however weak",
        ),
    ] {
        let file = parse_links(text, with_costs).expect(text);
        assert_eq!(
            (file.names.len(), file.graph.link_count()),
            (3, 2),
            "{text}"
        );
        assert_eq!(
            file.graph.best_route(0, 2),
            Some((2.0, vec![0, 1, 2])),
            "{text}"
        );
        assert_warns(&file, warning);
    }
}

/// An empty `warning` stands for none.
#[track_caller]
fn assert_warns(file: &NamedGraph, warning: &str) {
    let all = file.warnings.join("\n");
    assert!(
        all.contains(warning) && all.is_empty() == warning.is_empty(),
        "{warning}: {all}"
    );
}

proptest! {
    #[test]
    fn any_table_gives_a_name_for_each_node_or_is_refused(
        text in r#"((from|to|x|y|t|id|i|j|gain|cost|prr|lat|é|[0-3]|-1\.5|nan|#|"|)[,,,; \t\n\n]){0,14}"#,
    ) {
        check_any_bytes(text.as_bytes());
    }
}
