"""The jitter callback, the forward callback and the trace of relays."""

import gc
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import pytest
from grid import Grid
from jitroute import ns, trace


def run_chain(loadng: Any) -> list[SimpleNamespace]:
    """The steps of the relay in a row of three."""
    grid = Grid(3, 1, loadng)
    steps: list[SimpleNamespace] = []
    trace(grid.nodes.Get(1), "Relay", steps.append)
    grid.send(0, 2, 1, start=1)
    ns.Simulator.Stop(ns.Seconds(1.5))
    ns.Simulator.Run()
    return steps


@pytest.mark.parametrize("unit", [float, ns.Seconds])
def test_a_wait_is_seconds_or_a_time_and_a_request_can_be_kept(unit: Any) -> None:
    requests: list[SimpleNamespace] = []

    def refuse(request: SimpleNamespace) -> bool:
        requests.append(request)
        return False

    loadng = ns.LoadngHelper()
    loadng.Set("Jitter", ns.StringValue("formula:100ms: distance / 300"))
    loadng.SetJitterCallback(lambda request: unit(request.wait / 2))
    loadng.SetForwardCallback(refuse)
    gc.collect()
    heard, waiting, silent = run_chain(loadng)
    ns.Simulator.Destroy()

    assert [heard.step, waiting.step, silent.step] == ["heard", "waiting", "filtered"]
    assert silent.time - heard.time == pytest.approx(0.025)
    addresses = {"neighbor": "10.0.0.1", "originator": "10.0.0.1", "destination": "10.0.0.3"}
    wait = pytest.approx(0.025)
    assert requests == [SimpleNamespace(node=1, hops=1, cost=1, wait=wait, copies=1, **addresses)]


@pytest.mark.parametrize(
    ("setter", "callback", "message"),
    [
        ("SetJitterCallback", lambda request: -1, "a wait of -1s"),
        ("SetJitterCallback", lambda request: None, "must return seconds"),
        ("SetJitterCallback", lambda request: float("nan"), "must return seconds"),
        ("SetJitterCallback", lambda request: 1 / 0, "division by zero"),
        ("SetForwardCallback", lambda request: None, "must return True or False"),
        ("SetForwardCallback", lambda request: request.copy, "no attribute 'copy'"),
    ],
)
def test_a_faulty_callback_ends_the_run(
    setter: str, callback: Callable[[Any], Any], message: str
) -> None:
    loadng = ns.LoadngHelper()
    getattr(loadng, setter)(callback)
    with pytest.raises(Exception, match=message):
        run_chain(loadng)


def test_an_ipv6_router_takes_both_callbacks() -> None:
    nodes = ns.NodeContainer(3)
    devices = ns.SimpleNetDeviceHelper().Install(nodes)
    requests: list[SimpleNamespace] = []

    def note(request: SimpleNamespace) -> bool:
        requests.append(request)
        return True

    loadng = ns.Loadng6Helper()
    loadng.SetJitterCallback(lambda request: 0.007)
    internet = ns.InternetStackHelper()
    internet.SetRoutingHelper(loadng)
    internet.Install(nodes)
    addresses = ns.Ipv6AddressHelper(ns.Ipv6Address("fd00::"), ns.Ipv6Prefix(64)).Assign(devices)
    addresses.SetForwarding(1, True)
    source, relay = (nodes.Get(n).GetObject[ns.loadng6.RoutingProtocol]() for n in (0, 1))
    relay.SetForwardCallback(note)
    ns.Simulator.Stop(ns.Seconds(3))
    ns.Simulator.Run()
    source.Discover(ns.Ipv6Address("fd00::99"))
    ns.Simulator.Stop(ns.Seconds(0.5))
    ns.Simulator.Run()

    (request,) = requests
    assert (request.destination, request.wait) == ("fd00::99", pytest.approx(0.007))
