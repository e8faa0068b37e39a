"""ReplayHelper in a script."""

import json
from pathlib import Path
from typing import Any

import pytest
from grid import Grid
from jitroute import ns


def run_for(seconds: float) -> None:
    ns.Simulator.Stop(ns.Seconds(seconds))
    ns.Simulator.Run()


def recording(file: str) -> Any:
    _, rest = Path(file).read_text().split('type="application/json">')
    return json.loads(rest.partition("</script>")[0])


def test_a_script_s_page_has_its_names_its_data_and_the_best_route_that_was_heard() -> None:
    loadng = ns.LoadngHelper()
    loadng.SetLinkCostCallback(lambda local, neighbor: 2.5)
    grid = Grid(3, 1, loadng)
    replay = ns.ReplayHelper()
    replay.SetTitle("</script><b>")
    replay.Install(grid.nodes, "run.html")
    del replay
    ns.Names.Add("<i>relay", grid.nodes.Get(1))
    grid.send(0, 2, 1, start=1)
    run_for(3)
    ns.Simulator.Destroy()
    ns.Names.Clear()

    run = recording("run.html")
    assert (run["title"], run["end"], run["basis"]) == ("</script><b>", 3_000_000, None)
    assert [node[1] for node in run["nodes"]] == ["", "<i>relay", ""]
    assert [hop[1:] for hop in run["hops"]] == [[0, 1, 0, 2], [1, 2, 0, 2]]
    (flood,) = run["floods"]
    assert flood["best"] == flood["routes"][0][:2] == [5, [0, 1, 2]]


def walk(model: str, is_recorded: bool) -> tuple[float, float]:
    """Where a node with this mobility model is after a minute."""
    nodes = ns.NodeContainer(1)
    mobility = ns.MobilityHelper()
    mobility.SetMobilityModel(f"ns3::{model}MobilityModel")
    mobility.Install(nodes)
    mobility.AssignStreams(nodes, 0)
    ns.InternetStackHelper().Install(nodes)
    if is_recorded:
        ns.ReplayHelper().Install(nodes, "run.html")
    run_for(60.25)
    place = nodes.Get(0).GetObject[ns.MobilityModel]().GetPosition()
    ns.Simulator.Destroy()
    return place.x, place.y


@pytest.mark.parametrize("model", ["RandomWalk2d", "GaussMarkov"])
def test_a_recorded_node_ends_in_the_very_same_place_and_is_drawn_there(model: str) -> None:
    place = walk(model, is_recorded=True)
    assert place == walk(model, is_recorded=False)
    run = recording("run.html")
    time, _, x, y, vx, vy = run["turns"][-1]
    seconds = (run["end"] - time) / 1e6
    assert (x + vx * seconds, y + vy * seconds) == pytest.approx(place, abs=0.01)


def test_a_replay_that_cannot_work_is_refused() -> None:
    with pytest.raises(Exception, match="InternetStackHelper::Install first"):
        ns.ReplayHelper().Install(ns.NodeContainer(1), "run.html")
    grid = Grid(2, 1, ns.LoadngHelper())
    with pytest.raises(Exception, match="cannot write the replay to 'missing/run"):
        ns.ReplayHelper().Install(grid.nodes, "missing/run.html")
    run_for(1)
    with pytest.raises(Exception, match="before the run"):
        ns.ReplayHelper().Install(grid.nodes, "run.html")
