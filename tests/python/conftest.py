from collections.abc import Iterator
from pathlib import Path

import pytest
from jitroute import ns


@pytest.fixture(autouse=True)
def fresh_simulation(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Iterator[None]:
    """Each test runs outside the checkout, and leaves no simulation behind."""
    monkeypatch.chdir(tmp_path)
    yield
    ns.Simulator.Destroy()
