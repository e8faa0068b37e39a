from collections.abc import Iterator
from pathlib import Path

import pytest
from checkout import ROOT, run
from jitroute import ns


@pytest.fixture(autouse=True)
def fresh_simulation(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Iterator[None]:
    """Each test runs outside the checkout, and leaves no simulation behind."""
    monkeypatch.chdir(tmp_path)
    yield
    ns.Simulator.Destroy()


@pytest.fixture(scope="session")
def prefix(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """Where `make install` has put an unoptimised build."""
    folder = tmp_path_factory.mktemp("prefix")
    run("make", "install", f"PREFIX={folder}", "PROFILE=dev", cwd=ROOT)
    return folder
