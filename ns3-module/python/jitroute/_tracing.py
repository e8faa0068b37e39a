"""Trace sources for plain Python callables."""

import inspect
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from jitroute._bindings import hold, ns, require_callable

_glue = ns.cppyy.gbl.jitroute_glue


def trace(nodes: Any, source: str, callback: Callable[[SimpleNamespace], object]) -> None:
    """Calls `callback` with each event of a trace source, such as "Tx" or "Drop".

    `nodes` is a node, a NodeContainer or a list of nodes, with the protocol installed; those
    without it are skipped. An event has `node` (its id), `time` and the fields of the source's
    C++ struct. Addresses are strings and times are seconds. The callback may keep the event.
    A node that routes both IP versions gives the events of both.

    For "FrameTx", "FrameRx" and "FrameDrop", give a NetDeviceContainer of WaveLAN devices instead.
    """
    require_callable(callback)
    owners = _radios(nodes) if isinstance(nodes, ns.NetDeviceContainer) else _protocols(nodes)
    structs = [_struct_of(source, owner) for _, owner in owners]
    for (node_id, owner), struct in zip(owners, structs, strict=True):
        _glue.Connect[struct](owner, source, hold(_sink(node_id, struct, callback)))


def _protocols(nodes: Any) -> list[tuple[int, Any]]:
    finders = (_glue.FindProtocol, _glue.FindProtocol6)
    found = [(node.GetId(), find(node)) for node in _each(nodes) for find in finders]
    if not any(protocol for _, protocol in found):
        raise ValueError("jitroute: none of these nodes runs jitroute; install the stack first")
    return [(node_id, protocol) for node_id, protocol in found if protocol]


def _radios(devices: Any) -> list[tuple[int, Any]]:
    found = [_glue.FindWavelan(devices.Get(index)) for index in range(devices.GetN())]
    if not any(found):
        raise ValueError("jitroute: none of these devices is a WavelanNetDevice")
    return [(radio.GetNode().GetId(), radio) for radio in found if radio]


def trace_sources(type_id: Any) -> dict[str, Any]:
    """The trace sources of a TypeId and of its parents, by name."""
    own = [type_id.GetTraceSource(index) for index in range(type_id.GetTraceSourceN())]
    inherited = trace_sources(type_id.GetParent()) if type_id.HasParent() else {}
    return inherited | {str(source.name): source for source in own}


def event_name(source: Any) -> str:
    """The name of a trace source's events, from its `ns3::jitroute::NAME::TracedCallback`."""
    return str(source.callback).split("::")[-2]


def struct_passed_by(source: Any) -> Any:
    """The class of a trace source's events."""
    return getattr(ns.jitroute, event_name(source))


def field_names(struct: Any) -> list[str]:
    """The data members of a C++ struct."""
    members = vars(struct).items()
    return [name for name, member in members if name[0] != "_" and inspect.isdatadescriptor(member)]


def _each(nodes: Any) -> list[Any]:
    if isinstance(nodes, ns.NodeContainer):
        return [nodes.Get(index) for index in range(nodes.GetN())]
    return [nodes] if hasattr(nodes, "GetId") else list(nodes)


def _struct_of(name: str, owner: Any) -> Any:
    type_id = owner.GetInstanceTypeId()
    sources = {n: s for n, s in trace_sources(type_id).items() if "jitroute" in str(s.callback)}
    if name not in sources:
        raise ValueError(
            f"jitroute: {type_id.GetName()} has no trace source {name!r}; "
            f"use one of {', '.join(sources)}"
        )
    return struct_passed_by(sources[name])


def _sink(
    node_id: int, struct: Any, callback: Callable[[SimpleNamespace], object]
) -> Callable[[int], None]:
    read = reader(struct)

    def sink(address: int) -> None:
        fields = read(address)
        callback(SimpleNamespace(node=node_id, time=ns.Simulator.Now().GetSeconds(), **fields))

    return sink


def reader(struct: Any) -> Callable[[int], dict[str, Any]]:
    """A function that copies the fields of the struct at an address."""
    names = field_names(struct)

    def read(address: int) -> dict[str, Any]:
        event = ns.cppyy.bind_object(address, struct)
        return {name: _detach(getattr(event, name)) for name in names}

    return read


def _detach(value: Any) -> Any:
    """A copy of a field that outlives its event."""
    if isinstance(value, ns.Time):
        return value.GetSeconds()
    if isinstance(
        value, ns.Ipv4Address | ns.Ipv6Address | ns.Mac48Address | ns.cppyy.gbl.std.string
    ):
        return str(value)
    return type(value)(value)
