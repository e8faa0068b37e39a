"""LOADng's jitter callback and forward callback, for plain Python callables."""

from collections.abc import Callable
from numbers import Real
from types import SimpleNamespace
from typing import Any

from jitroute._bindings import hold, ns, require_callable
from jitroute._tracing import reader

# ns-3 counts 64 bits of nanoseconds.
_MOST_SECONDS = 9e9


def _seconds(wait: Any) -> float:
    seconds = wait.GetSeconds() if isinstance(wait, ns.Time) else wait
    if not isinstance(seconds, Real) or not abs(float(seconds)) < _MOST_SECONDS:
        raise ValueError(
            f"jitroute: the jitter callback must return seconds or an ns.Time, not {wait!r}"
        )
    return float(seconds)


def _verdict(sends: object) -> bool:
    # A forgotten `return` would otherwise silence every relay.
    if sends is None:
        raise ValueError("jitroute: the forward callback must return True or False, not None")
    return bool(sends)


def _accept_any_rule(owner: Any, struct: Any, name: str, convert: Callable[[Any], Any]) -> None:
    def set_callback(self: Any, callback: Callable[[SimpleNamespace], object]) -> None:
        require_callable(callback)
        read = reader(struct)
        setter = getattr(ns.cppyy.gbl.jitroute_glue, name)[owner]
        setter(self, hold(lambda address: convert(callback(SimpleNamespace(**read(address))))))

    setattr(owner, name, set_callback)


def accept_rules() -> None:
    """Lets the helpers and the protocols of both IP versions take any callable."""
    for owner, struct in (
        (ns.LoadngHelper, ns.jitroute.RouteRequest),
        (ns.loadng.RoutingProtocol, ns.jitroute.RouteRequest),
        (ns.Loadng6Helper, ns.jitroute.RouteRequest6),
        (ns.loadng6.RoutingProtocol, ns.jitroute.RouteRequest6),
    ):
        _accept_any_rule(owner, struct, "SetJitterCallback", _seconds)
        _accept_any_rule(owner, struct, "SetForwardCallback", _verdict)
