"""docs/reference.md says what the code does."""

import re

import pytest
import reference
from jitroute import ns
from jitroute._tracing import event_name, field_names, struct_passed_by

PAGE = reference.PAGE.read_text()


def first_column(heading: str) -> list[str]:
    rows = PAGE.split(f"\n| {heading} |")[1].split("\n\n")[0]
    return re.findall(r"^\| `(.*?)`", rows, re.MULTILINE)


def test_attributes_and_trace_sources_are_current() -> None:
    assert reference.regenerate(PAGE) == PAGE, "run `make reference`"


def test_every_field_of_an_event_is_described() -> None:
    for source in reference.sources().values():
        struct = struct_passed_by(source)
        described = [name for _, name, _ in reference.documented_fields(event_name(source))]
        assert sorted(described) == sorted(field_names(struct))


@pytest.mark.parametrize("protocol", ["loadng", "saca"])
def test_the_counters_are_those_listed(protocol: str) -> None:
    listed = set()
    for counter in first_column("Counter"):
        group, member = counter.split(".")
        members = first_column(member) if member.isupper() else [member]
        listed |= {f"{group}.{member}" for member in members}
    routing = ns.CreateObject[getattr(ns, protocol).RoutingProtocol]()
    assert {str(name) for name, _ in routing.GetCounters()} == listed
