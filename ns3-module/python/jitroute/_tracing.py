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
    """
    require_callable(callback)
    found = [(node.GetId(), _glue.FindProtocol(node)) for node in _each(nodes)]
    protocols = [(node_id, protocol) for node_id, protocol in found if protocol]
    if not protocols:
        raise ValueError("jitroute: none of these nodes runs jitroute; install the stack first")
    structs = [_struct_of(source, protocol) for _, protocol in protocols]
    for (node_id, protocol), struct in zip(protocols, structs, strict=True):
        _glue.Connect[struct](protocol, source, hold(_sink(node_id, struct, callback)))


def trace_sources(type_id: Any) -> dict[str, Any]:
    """The trace sources of a TypeId and of its parents, by name."""
    own = [type_id.GetTraceSource(index) for index in range(type_id.GetTraceSourceN())]
    inherited = trace_sources(type_id.GetParent()) if type_id.HasParent() else {}
    return inherited | {str(source.name): source for source in own}


def struct_passed_by(source: Any) -> Any:
    """The class of a trace source's events, from its `ns3::jitroute::CLASS::TracedCallback`."""
    return getattr(ns.jitroute, str(source.callback).split("::")[-2])


def field_names(struct: Any) -> list[str]:
    """The data members of a C++ struct."""
    members = vars(struct).items()
    return [name for name, member in members if name[0] != "_" and inspect.isdatadescriptor(member)]


def _each(nodes: Any) -> list[Any]:
    if isinstance(nodes, ns.NodeContainer):
        return [nodes.Get(index) for index in range(nodes.GetN())]
    return [nodes] if hasattr(nodes, "GetId") else list(nodes)


def _struct_of(name: str, protocol: Any) -> Any:
    type_id = protocol.GetInstanceTypeId()
    sources = trace_sources(type_id)
    if name not in sources:
        raise ValueError(
            f"jitroute: {type_id.GetName()} has no trace source {name!r}; "
            f"use one of {', '.join(sources)}"
        )
    return struct_passed_by(sources[name])


def _sink(
    node_id: int, struct: Any, callback: Callable[[SimpleNamespace], object]
) -> Callable[[Any], None]:
    names = field_names(struct)

    def sink(event: Any) -> None:
        fields = {name: _detach(getattr(event, name)) for name in names}
        callback(SimpleNamespace(node=node_id, time=ns.Simulator.Now().GetSeconds(), **fields))

    return sink


def _detach(value: Any) -> Any:
    """A copy of a field that outlives its event."""
    if isinstance(value, ns.Time):
        return value.GetSeconds()
    if isinstance(value, ns.Ipv4Address | ns.cppyy.gbl.std.string):
        return str(value)
    return type(value)(value)
