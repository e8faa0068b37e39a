"""Every example, built and run from outside the checkout as the manual says."""

import json
import os
import runpy
import shlex
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

import pytest
from checkout import ROOT, run


def check_first_steps(output: str) -> None:
    assert "delivered 10 of 10, with 4 RREQs" in output


def check_compare_jitter(output: str) -> None:
    rows = [line.split() for line in output.splitlines()[1:]]
    requests = {row[0].split(":")[0]: int(row[2]) for row in rows}
    assert [row[1] for row in rows[1:]] == ["6", "6", "6"]
    assert requests["compensated"] < requests["uniform"] > requests["window"]


def check_link_metric(output: str) -> None:
    (route,) = [line for line in output.splitlines() if line.startswith("to 10.0.0.9")]
    assert route.endswith("3 hops, cost 3")


def check_tracing(output: str) -> None:
    steps = ["node 2 sends RREQ", "10.0.0.4 found", "link-failure"]
    places = [output.index(step) for step in steps]
    assert places == sorted(places)
    assert "node 2 sends RERR to 10.0.0.2" in output


def check_sensors(output: str) -> None:
    assert "answered 40 of 40, with 0 discoveries" in output


def check_own_rules(output: str) -> None:
    assert "to 10.0.0.6 by 10.0.0.8" in output
    assert int(output.split("silent relays:")[1]) > 0


CHECKS: dict[str, Callable[[str], None]] = {
    "first_steps": check_first_steps,
    "compare_jitter": check_compare_jitter,
    "link_metric": check_link_metric,
    "tracing": check_tracing,
    "sensors": check_sensors,
    "own_rules": check_own_rules,
}


@pytest.fixture(scope="module")
def programs(prefix: Path, tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The C++ examples, built with find_package(jitroute)."""
    project = shutil.copytree(ROOT / "examples/cpp", tmp_path_factory.mktemp("user") / "project")
    options = [f"-DCMAKE_PREFIX_PATH={prefix}", "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror"]
    run("cmake", "-S", ".", "-B", "build", *options, cwd=project)
    run("cmake", "--build", "build", cwd=project)
    return project / "build"


@pytest.mark.parametrize("name", CHECKS)
def test_cpp_example(name: str, programs: Path, tmp_path: Path) -> None:
    CHECKS[name](run(programs / f"jitroute-{name.replace('_', '-')}", cwd=tmp_path))


@pytest.mark.parametrize("name", CHECKS)
def test_python_example(name: str, capsys: pytest.CaptureFixture[str]) -> None:
    runpy.run_path(str(ROOT / f"examples/python/{name}.py"))
    CHECKS[name](capsys.readouterr().out)


def test_integrity_stops_a_black_hole_but_not_a_grey_one(programs: Path, tmp_path: Path) -> None:
    assert run(programs / "jitroute-black-hole", cwd=tmp_path).splitlines() == [
        "black hole, no key: delivered 0 of 10, refused 0 forged messages",
        "black hole, key: delivered 10 of 10, refused 1 forged messages",
        "grey hole, no key: delivered 5 of 10, refused 0 forged messages",
        "grey hole, key: delivered 5 of 10, refused 0 forged messages",
    ]


def test_routes_by_energy_spare_the_weak_relay_and_take_turns(
    programs: Path, tmp_path: Path
) -> None:
    *routes, result = run(programs / "jitroute-energy", cwd=tmp_path).splitlines()
    assert {route.split()[-1] for route in routes} == {"10.0.0.2", "10.0.0.8"}
    assert result == "delivered 30 of 30"


@pytest.mark.parametrize("rate", ["1", "2", "5_5", "11"])
def test_the_sweep_example_delivers_at_each_rate(rate: str, programs: Path, tmp_path: Path) -> None:
    output = run(programs / "jitroute-sweep", f"--dataMode=DsssRate{rate}Mbps", cwd=tmp_path)
    assert output.splitlines()[1].startswith("10,10,")


def test_a_program_builds_with_pkg_config(prefix: Path, tmp_path: Path) -> None:
    search = str(prefix / "lib/pkgconfig")
    flags = run(
        "pkg-config", "--cflags", "--libs", "jitroute", cwd=tmp_path, PKG_CONFIG_PATH=search
    )
    source = shutil.copy(ROOT / "examples/cpp/jitroute-first-steps.cc", tmp_path)
    run("c++", source, *shlex.split(flags), "-o", "program", cwd=tmp_path)
    check_first_steps(run(tmp_path / "program", cwd=tmp_path))


def test_the_installed_command_simulates(prefix: Path, tmp_path: Path) -> None:
    options = ["--nodes=5", "--side=100", "--flows=2", "--duration=4s", "--json"]
    measures = json.loads(run(prefix / "bin/jitroute", "simulate", *options, cwd=tmp_path))
    assert measures["delivered"] > 0


def test_python_imports_below_a_folder_with_another_ns3(tmp_path: Path) -> None:
    (tmp_path / "other/lib").mkdir(parents=True)
    (tmp_path / "other/lib/libns3.48-core-debug.so").touch()
    check_first_steps(run(sys.executable, ROOT / "examples/python/first_steps.py", cwd=tmp_path))


def run_as_rust_crate(example: str, tmp_path: Path) -> str:
    run("cargo", "init", "--name", "user", "--vcs", "none", cwd=tmp_path)
    shutil.copy(ROOT / "examples" / example, tmp_path / "src/main.rs")
    # The same versions and profile, so that nothing but the two crates is compiled again.
    shutil.copy(ROOT / "Cargo.lock", tmp_path)
    run("cargo", "add", "--offline", "--path", ROOT, "--no-default-features", cwd=tmp_path)
    return run(
        "cargo",
        "run",
        "--offline",
        cwd=tmp_path,
        NS3_PREFIX="/nonexistent",
        CARGO_PROFILE_DEV_DEBUG="false",
        CARGO_TARGET_DIR=os.environ.get("CARGO_TARGET_DIR", str(ROOT / "target")),
    )


def test_a_rust_crate_drives_the_agent_with_no_ns3(tmp_path: Path) -> None:
    output = run_as_rust_crate("agent.rs", tmp_path)
    assert output.count("forwards to") == 3
    assert output.endswith("packet 7 delivered\n")


def test_a_rust_crates_rules_let_only_the_fullest_relays_send(tmp_path: Path) -> None:
    lines = run_as_rust_crate("own_rules.rs", tmp_path).splitlines()
    assert lines[:3] == ["10.0.0.1 sends", "10.0.0.3 sends", "10.0.0.5 sends"]
    assert sorted(lines[3:]) == [f"10.0.0.{n} stays silent: filtered" for n in (2, 4)]
