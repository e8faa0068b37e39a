"""Loads ns-3 and libjitroute, and keeps the Python callables that C++ holds alive."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parent


def _import_ns3() -> Any:
    # ns-3 searches everything below the working directory for its libraries. That is slow, and
    # fails if it meets another ns-3 there.
    previous = Path.cwd()
    os.chdir(_PACKAGE)
    try:
        from ns import ns
    finally:
        os.chdir(previous)
    return ns


def _load_jitroute() -> None:
    library = _PACKAGE / "lib" / "libjitroute.so"
    if not library.exists():
        raise ImportError(f"{library} is missing: run 'pip install .' in jitroute's checkout")
    ns.cppyy.add_include_path(str(_PACKAGE / "include"))
    ns.cppyy.include("ns3/jitroute-module.h")
    ns.cppyy.load_library(str(library))
    ns.cppyy.include(str(_PACKAGE / "glue.h"))


def hold(callback: Callable[..., Any]) -> Callable[..., Any]:
    """Returns `callback`, kept for ever: cppyy gives C++ no reference of its own."""
    _held.append(callback)
    return callback


def require_callable(callback: object) -> None:
    """Refuses now what would otherwise fail in the middle of a simulation."""
    if not callable(callback):
        raise TypeError(f"jitroute: expected a callable, got {callback!r}")


def _copy(value: Any) -> Any:
    return type(value)(value)


def _accept_any_callable(owner: Any, setter_name: str) -> None:
    setter = getattr(owner, setter_name)

    def set_callback(self: Any, callback: Callable[[Any, Any], float]) -> None:
        require_callable(callback)

        def price(local: Any, neighbor: Any) -> float:
            # The arguments die with the call, and the callback may keep them.
            return float(callback(_copy(local), _copy(neighbor)))

        setter(self, hold(price))

    setattr(owner, setter_name, set_callback)


def _accept_any_filter(owner: Any) -> None:
    setter = owner.SetRelayFilter

    def set_filter(self: Any, callback: Callable[[Any, Any], object]) -> None:
        require_callable(callback)
        setter(self, hold(lambda packet, header: bool(callback(_copy(packet), _copy(header)))))

    owner.SetRelayFilter = set_filter


_held: list[Callable[..., Any]] = []
ns: Any = _import_ns3()
_load_jitroute()
for _owner in (
    ns.LoadngHelper,
    ns.Loadng6Helper,
    ns.loadng.RoutingProtocol,
    ns.loadng6.RoutingProtocol,
):
    _accept_any_callable(_owner, "SetLinkCostCallback")
    _accept_any_callable(_owner, "SetLinkQualityCallback")
for _owner in (ns.jitroute.AgentRouting, ns.loadng6.RoutingProtocol):
    _accept_any_filter(_owner)
