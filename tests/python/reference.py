"""The generated tables of docs/reference.md. Run as a program, it rewrites them."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from checkout import ROOT
from jitroute import ns
from jitroute._tracing import event_name, trace_sources

PAGE = ROOT / "docs/reference.md"
PROTOCOLS = {
    "LOADng": ns.TypeId.LookupByName("ns3::loadng::RoutingProtocol"),
    "SACA": ns.TypeId.LookupByName("ns3::saca::RoutingProtocol"),
}


def table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in rows]
    return "\n".join(["| " + " | ".join(heading) + " |", "|---" * len(heading) + "|", *lines])


def default_of(attribute: Any) -> str:
    value = attribute.originalInitialValue
    if attribute.checker.GetValueTypeName() != "ns3::TimeValue":
        return str(value.SerializeToString(attribute.checker))
    time = ns.TimeValue()
    attribute.checker.Copy(value.__deref__(), time)
    nanoseconds = time.Get().GetNanoSeconds()
    units = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}
    return next(f"{nanoseconds // n}{unit}" for unit, n in units.items() if nanoseconds % n == 0)


def attributes(type_id: Any) -> str:
    def row(attribute: Any) -> list[str]:
        kind = str(attribute.checker.GetValueTypeName()).removeprefix("ns3::").removesuffix("Value")
        default = default_of(attribute)
        shown = f"`{default}`" if default else "empty"
        return [f"`{attribute.name}`", kind, shown, " ".join(str(attribute.help).split())]

    rows = [row(type_id.GetAttribute(index)) for index in range(type_id.GetAttributeN())]
    return table(["Attribute", "Type", "Default", "Meaning"], rows)


def sources() -> dict[str, Any]:
    """The trace sources of all protocols, by name."""
    return {n: s for type_id in PROTOCOLS.values() for n, s in trace_sources(type_id).items()}


def source_table() -> str:
    def row(name: str, source: Any) -> list[str]:
        owners = [owner for owner, type_id in PROTOCOLS.items() if name in trace_sources(type_id)]
        struct = event_name(source)
        return [f"`{name}`", ", ".join(owners), f"`{struct}`", str(source.help)]

    rows = [row(name, source) for name, source in sources().items()]
    return table(["Source", "Protocols", "Event", "Fires when"], rows)


def documented_fields(struct: str) -> list[tuple[str, str, str]]:
    """The type, name and comment of each field of a struct in jitroute-events.h, for IPv4."""
    header = (ROOT / "cpp/ns3/jitroute-events.h").read_text()
    body = header.split(f"\nstruct Basic{struct}\n")[1].split("};")[0]
    body = re.sub(r"\b(Address|Header) (?=\w+;)", r"Ipv4\1 ", body)
    return re.findall(r"^ +(?!using)(\S[^;=]*) (\w+); +///< (.*)$", body, re.MULTILINE)


def event_table() -> str:
    structs = dict.fromkeys(event_name(source) for source in sources().values())
    rows = [
        [f"`{struct}`" if index == 0 else "", f"`{name}`", f"`{kind}`", comment]
        for struct in structs
        for index, (kind, name, comment) in enumerate(documented_fields(struct))
    ]
    return table(["Event", "Field", "Type", "Meaning"], rows)


def regenerate(page: str) -> str:
    """The page, with each table between `<!-- NAME -->` and `<!-- end -->` made from the code."""
    tables = {name.lower(): attributes(type_id) for name, type_id in PROTOCOLS.items()}
    tables["wavelan"] = attributes(ns.TypeId.LookupByName("ns3::WavelanNetDevice"))
    tables |= {"sources": source_table(), "events": event_table()}
    for name, text in tables.items():
        before, rest = page.split(f"<!-- {name} -->\n")
        page = f"{before}<!-- {name} -->\n{text}\n{rest[rest.index('<!-- end -->') :]}"
    return page


if __name__ == "__main__":
    PAGE.write_text(regenerate(PAGE.read_text()))
