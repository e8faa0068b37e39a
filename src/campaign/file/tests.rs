use super::*;

fn column<'a>(grid: &'a Grid, key: &str) -> Vec<&'a str> {
    let values = grid
        .cells
        .iter()
        .map(|cell| cell.settings.spelled()[key].as_str());
    values.collect()
}

#[test]
fn a_grid_has_every_combination_and_compares_the_last_key() {
    let text = "runs = 2\n[scenario]\nduration = '2000ms'\n[vary]\nnodes = [50, 100]\n\
                jitter = ['none', 'fixed:1ms', 'uniform:0.1s']";
    let campaign = Campaign::parse("c.toml", text).unwrap();
    let grid = &campaign.grids[0];
    assert_eq!(
        column(grid, "nodes"),
        ["50", "50", "50", "100", "100", "100"]
    );
    assert_eq!(column(grid, "jitter")[2], "uniform:100ms");
    assert_eq!(column(grid, "duration"), ["2s"; 6]);
    let baselines = |grid: &Grid| Vec::from_iter(grid.cells.iter().map(|cell| cell.baseline));
    assert_eq!(
        baselines(grid),
        [None, Some(0), Some(0), None, Some(3), Some(3)]
    );
    assert_eq!(campaign.run_count(), 12);
    let costs: Vec<_> = campaign.jobs().map(|job| job.cost()).collect();
    assert!(costs[11] > 2.0 * costs[0]);

    let by_nodes = Campaign::parse("c.toml", &format!("compare = 'nodes'\n{text}")).unwrap();
    assert_eq!(
        baselines(&by_nodes.grids[0]),
        [None, None, None, Some(0), Some(1), Some(2)]
    );
}

#[test]
fn grids_override_the_top_and_share_runs() {
    let text = "kind = 'flood'\nruns = 2\nscenario.nodes = 20\nvary.metric = ['hops', 'random']\n\
                [[grid]]\n\
                [[grid]]\nname = 'sizes'\nruns = 3\nscenario.metric = 'hops'\nvary.nodes = [20, 30]";
    let campaign = Campaign::parse("c.toml", text).unwrap();
    let [first, second] = &campaign.grids[..] else {
        panic!("two grids");
    };
    assert_eq!((&*first.name, &*second.name), ("1", "sizes"));
    assert_eq!(column(first, "metric"), ["hops", "random"]);
    assert_eq!(column(first, "mode"), ["shortest-path"; 2]);
    assert_eq!(column(second, "nodes"), ["20", "30"]);
    assert_eq!(second.varied, ["nodes"]);
    assert_eq!(campaign.run_count(), 4 + 6 - 2);
}

#[test]
fn a_grid_overrides_an_attribute_under_either_name() {
    let names = ["RreqRetries", "ns3::loadng::RoutingProtocol::RreqRetries"];
    for [top, own] in [names, [names[1], names[0]]] {
        let text = format!(
            "compare = 'set.{top}'\nscenario.set.'{top}' = 3\n[[grid]]\nvary.set.'{own}' = [0, 1]"
        );
        let grid = &Campaign::parse("c.toml", &text).unwrap().grids[0];
        assert_eq!(column(grid, &format!("set.{own}")), ["0", "1"]);
        assert!(
            !grid.cells[0]
                .settings
                .spelled()
                .contains_key(&format!("set.{top}"))
        );
        assert_eq!(grid.cells[1].baseline, Some(0));
    }
}

#[test]
fn mistakes_name_their_line_and_remedy() {
    for (text, expected) in [
        ("\nnodes = 5", "c.toml:2: unknown key 'nodes'"),
        ("", "c.toml:1: the file has no settings"),
        ("# runs = 3\ntitle = 'x'\n[scenario]\n[vary]", "no settings"),
        ("[[grid]]\nname = 'a'\n[grid.vary]", "no settings"),
        (
            "scenario.set.'ns3::loadng::RoutingProtocol::RreqRetries' = 1\nvary.set.RreqRetries = [0]",
            "c.toml:2: set.RreqRetries is set twice",
        ),
        // So no stored run rests on a table, or on a link that costs less than 1.
        ("kind = 'flood'\nscenario.links = 'a'", "unknown setting"),
        (
            "kind = 'flood'\nscenario.positions = 'a'",
            "unknown setting",
        ),
        ("runs = 0", "c.toml:1: runs: 0 is out of range"),
        ("first-run = 0", "c.toml:1: first-run: 0 is out of range"),
        (
            "runs = 2\nfirst-run = 4294967295",
            "first-run: 4294967295 is",
        ),
        ("runs = [1]", "runs takes one number"),
        ("kind = 'walk'", "unknown kind 'walk'; use simulate, flood"),
        ("vary = 3", "write [vary]"),
        ("[grid]", "begin each grid with [[grid]]"),
        ("[[grid]]\ntitle = 'x'", "c.toml:2: unknown key 'title'"),
        ("[[grid]]\n[[grid]]\nname = 1", "two grids are named '1'"),
        ("[vary]\nnodes = []", "c.toml:2: nodes needs a list"),
        ("[vary]\nnodes = 5", "nodes needs a list"),
        ("[vary]\nside = [1,\nnan]", "c.toml:3: side: 'nan' is not"),
        ("vary.pause = ['1s', '1000ms']", "the value '1s' twice"),
        ("vary.run = [1, 2]", "runs = N"),
        ("kind = 'flood'\nscenario.seed = 2", "runs = N"),
        ("scenario.nodes = [5]", "move it under vary"),
        ("scenario.nods = 5", "unknown setting 'nods'"),
        ("scenario.set.Jitter = 'none'", "has a key of its own"),
        ("scenario.movement = 'absent'", "cannot read"),
        ("scenario.max_speed = 1\nvary.max-speed = [2]", "set twice"),
        ("compare = 'side'", "does not vary 'side'"),
        ("runs = 60000\nvary.rts = [true, false]", "at most 100000"),
        (
            "scenario.metric = 'etx'\nvary.protocol = ['loadng', 'aodv']",
            "with protocol = aodv: metric: aodv cannot route by etx",
        ),
    ] {
        let message = format!("{:#}", Campaign::parse("c.toml", text).unwrap_err());
        assert!(message.contains(expected), "{text}: {message}");
    }
}

#[test]
fn run_numbers_start_at_first_run() {
    let numbers = |text| {
        let campaign = Campaign::parse("c.toml", text).unwrap();
        Vec::from_iter(campaign.jobs().map(|job| job.run))
    };
    assert_eq!(numbers("runs = 2"), [1, 2]);
    assert_eq!(numbers("runs = 3\nfirst-run = 31"), [31, 32, 33]);
    assert_eq!(numbers("runs = 1\nfirst-run = 4294967295"), [u32::MAX]);
    let own = "runs = 1\nfirst-run = 9\n[[grid]]\n[[grid]]\nfirst-run = 1";
    assert_eq!(numbers(own), [9, 1]);
}
