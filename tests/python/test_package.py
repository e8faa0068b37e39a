"""The installed Python package, as a user calls it."""

import gc
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import pytest
from grid import Grid
from jitroute import ns, trace


def run_for(seconds: float) -> None:
    ns.Simulator.Stop(ns.Seconds(seconds))
    ns.Simulator.Run()


def loadng_of(grid: Grid, node: int) -> Any:
    return grid.nodes.Get(node).GetObject[ns.loadng.RoutingProtocol]()


def route(grid: Grid, source: int, destination: str) -> tuple[int, float]:
    routes = loadng_of(grid, source).GetRoutes()
    return {str(route.destination): (route.hops, route.cost) for route in routes}[destination]


@pytest.mark.parametrize("helper", ["LoadngHelper", "SacaHelper"])
@pytest.mark.parametrize("rate", ["1", "2", "5_5", "11"])
def test_packets_cross_three_hops_at_each_802_11b_rate(helper: str, rate: str) -> None:
    grid = Grid(4, 1, getattr(ns, helper)(), f"DsssRate{rate}Mbps")
    receiver = grid.send(0, 3, 5, start=50)
    run_for(60)
    assert receiver.GetReceived() == 5


def test_the_wavelan_radio_carries_packets_and_traces_its_frames() -> None:
    nodes = ns.NodeContainer()
    nodes.Create(2)
    ns.MobilityHelper().Install(nodes)
    wavelan = ns.WavelanHelper()
    wavelan.SetDeviceAttribute("DataRate", ns.StringValue("1Mbps"))
    devices = wavelan.Install(nodes)
    assert wavelan.AssignStreams(devices, 0) == 2
    wavelan.EnablePcapAll("radio")
    frames: list[SimpleNamespace] = []
    trace(devices, "FrameTx", frames.append)
    devices.Get(0).Send(ns.Create[ns.Packet](532), devices.Get(1).GetAddress(), 0x88B5)
    run_for(1)

    exchange = [(0, "rts"), (1, "cts"), (0, "data"), (1, "ack")]
    assert [(frame.node, frame.type) for frame in frames] == exchange
    assert frames[2].airtime == pytest.approx(4720e-6)
    assert frames[2].packet.GetSize() == 532
    assert frames[0].sender == frames[1].receiver != frames[0].receiver
    assert Path("radio-0-0.pcap").exists()


def test_an_attribute_reaches_the_agent() -> None:
    loadng = ns.LoadngHelper()
    loadng.Set("Jitter", ns.StringValue("fixed:30ms"))
    grid = Grid(4, 1, loadng)
    draws: list[SimpleNamespace] = []
    trace(grid.nodes, "JitterDraw", draws.append)
    grid.send(0, 3, 1, start=1)
    run_for(2)

    value = ns.StringValue()
    loadng_of(grid, 0).GetAttribute("Jitter", value)
    assert value.Get() == "fixed:30ms"
    assert [(draw.node, draw.delay) for draw in draws] == [(1, 0.03), (2, 0.03)]
    assert loadng.GetCounter(grid.nodes, "sent.RREQ") == 3
    assert dict(loadng_of(grid, 3).GetCounters())["generated.RREP"] == 1


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [("Jitter", "window:9ms..1ms", "Jitter"), ("Jiter", "none", "Jiter")],
)
def test_a_bad_setting_raises(name: str, value: str, cause: str) -> None:
    with pytest.raises(Exception, match=f"jitroute: .*{cause}"):
        ns.LoadngHelper().Set(name, ns.StringValue(value))


def test_a_metric_lives_on_when_python_forgets_it() -> None:
    seen = []

    class Radio:
        def quality(self, local: Any, neighbor: Any) -> float:
            seen.append((local, neighbor))
            return 0.25

    loadng = ns.LoadngHelper()
    loadng.SetLinkQualityCallback(Radio().quality)
    grid = Grid(3, 1, loadng)
    del loadng
    gc.collect()
    grid.send(0, 2, 1, start=1)
    run_for(2)

    assert route(grid, 0, "10.0.0.3") == (2, 8)
    assert [str(address) for address in seen[0]] == ["10.0.0.2", "10.0.0.1"]


def test_a_metric_can_be_set_on_an_installed_protocol() -> None:
    grid = Grid(2, 1, ns.LoadngHelper())
    for node in range(2):
        loadng_of(grid, node).SetLinkCostCallback(lambda local, neighbor: 3)
    grid.send(0, 1, 1, start=1)
    run_for(2)
    assert route(grid, 0, "10.0.0.2") == (1, 3)


@pytest.mark.parametrize("cost", [0, -1, float("nan"), float("inf"), None])
def test_a_bad_cost_ends_the_run(cost: float | None) -> None:
    loadng = ns.LoadngHelper()
    loadng.SetLinkCostCallback(lambda local, neighbor: cost)
    Grid(2, 1, loadng).send(0, 1, 1, start=1)
    with pytest.raises(Exception, match=r"cost|NoneType"):
        run_for(2)


def test_an_exception_in_a_callback_comes_out_of_run() -> None:
    grid = Grid(2, 1, ns.LoadngHelper())
    trace(grid.nodes, "Tx", lambda event: 1 / 0)
    grid.send(0, 1, 1, start=1)
    with pytest.raises(ZeroDivisionError):
        run_for(2)


def test_events_outlive_the_simulation() -> None:
    grid = Grid(2, 1, ns.LoadngHelper())
    grid.nodes.Get(1).GetObject[ns.MobilityModel]().SetPosition(ns.Vector(5000, 0, 0))
    drops: list[SimpleNamespace] = []
    trace(grid.nodes.Get(0), "Drop", drops.append)
    grid.send(0, 1, 1, start=1)
    run_for(60)
    ns.Simulator.Destroy()

    (drop,) = drops
    assert (drop.node, drop.reason) == (0, "discovery-failed")
    assert type(drop.reason) is str
    assert str(drop.header.GetDestination()) == "10.0.0.2"
    assert drop.packet.GetSize() == 1024 + 8


def test_saca_is_traced_and_counted() -> None:
    saca = ns.SacaHelper()
    grid = Grid(3, 1, saca)
    sent: list[SimpleNamespace] = []
    trace([grid.nodes.Get(index) for index in range(3)], "Tx", sent.append)
    run_for(40)
    full = [message for message in sent if message.type == "FULL_ADV"]
    assert {message.originator for message in full} == {"10.0.0.1", "10.0.0.2", "10.0.0.3"}
    assert len(full) == saca.GetCounter(grid.nodes, "sent.FULL_ADV")


def test_a_trace_that_could_never_fire_is_refused() -> None:
    grid = Grid(2, 1, ns.SacaHelper())
    with pytest.raises(ValueError, match="no trace source 'JitterDraw'; use one of Tx, Rx"):
        trace(grid.nodes, "JitterDraw", print)
    with pytest.raises(ValueError, match="install the stack first"):
        trace(ns.NodeContainer(2), "Tx", print)
    with pytest.raises(TypeError, match="expected a callable"):
        ns.LoadngHelper().SetLinkCostCallback(3)


def test_a_relay_filter_drops_what_it_refuses() -> None:
    loadng = ns.LoadngHelper()
    grid = Grid(3, 1, loadng)
    sources: list[str] = []

    def pass_every_other(_: Any, header: Any) -> bool:
        sources.append(str(header.GetSource()))
        return len(sources) % 2 == 0

    loadng_of(grid, 1).SetRelayFilter(pass_every_other)
    receiver = grid.send(0, 2, 6, start=1)
    run_for(10)
    assert sources == ["10.0.0.1"] * 6
    assert receiver.GetReceived() == loadng.GetCounter(grid.nodes, "dropped.filtered") == 3
