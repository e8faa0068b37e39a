"""Runs the same trials in a live ns-2 and on the WaveLAN device, and fails unless they agree.

It prints tables, of which docs/wavelan.md shows a few rows. With --full they are whole, which
takes longer.

A trial is a line with the RTS threshold and the seconds to run, and then lines of four kinds:

    node X Y
    flow FROM TO COUNTER BYTES INTERVAL      TO is -1 for a broadcast; node COUNTER counts arrivals
    move TIME NODE X Y
    flood TIME SOURCE NUMBER BYTES MIN MAX   each better copy is relayed after MIN to MAX seconds

A run answers with the word `result` and each flow's arrivals. For floods it adds the frames sent,
the copies received, and the COL lines.
"""

import argparse
import math
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

Place = tuple[float, float]
Runs = list[list[float]]

FLOW_SEEDS, FLOW_SECONDS, FLOW_TOLERANCE = 16, 4, 0.03
FLOOD_SEEDS, FLOOD_SECONDS, FLOOD_TOLERANCE = 8, 3, 0.05
# With no jitter, runs differ by 7%, so a mean needs many more of them.
FULL_FLOOD_SEEDS = 24
# Wi-Fi is slow, and is only shown.
WIFI_SEEDS = 4
NO_RTS = 3000


@dataclass(frozen=True)
class Trial:
    name: str
    text: str
    seeds: int


def nodes(places: Sequence[Place]) -> str:
    """ns-2 takes positive coordinates only."""
    return "".join(f"node {x + 1000} {y + 1000}\n" for x, y in places)


def line(*metres: float) -> str:
    return nodes([(x, 0) for x in metres])


def flows(*ends: tuple[int, int]) -> str:
    """Each offers more than the radio can carry."""
    return "".join(f"flow {source} {sink} {sink} 700 0.003\n" for source, sink in ends)


def flow_trials() -> Iterator[Trial]:
    ring = [(100 * math.cos(i * math.pi / 5), 100 * math.sin(i * math.pi / 5)) for i in range(10)]
    layouts = {
        "One pair": line(0, 200) + flows((0, 1)),
        "Ten senders in one cell": nodes([*ring, (0, 0)]) + flows(*[(i, 10) for i in range(10)]),
        "Senders that only sense each other": line(0, 200, 400) + flows((0, 1), (2, 1)),
        "A hidden sender": line(0, 240, 600, 840) + flows((0, 1), (2, 3)),
        "Two senders, each hidden from the other": line(0, 240, 400, 640) + flows((0, 1), (3, 2)),
        # The far sender's frames come first, or second, at a receiver that is near its own sender.
        "Capture: a near and a far sender": line(0, 50, -200) + flows((1, 0), (2, 0)),
        "Capture: a weak hidden sender, in either order": line(0, 100, 600, 700)
        + "flow 0 1 1 700 0.003\nflow 2 3 3 700 0.011\n",
        "A flow between two others": nodes([(x, y) for x in (0, 400, 800) for y in (0, 150)])
        + flows((0, 1), (2, 3), (4, 5)),
        "Three broadcasters": line(0, 100, -150, 200)
        + "".join(f"flow {source} -1 0 700 0.003\n" for source in (1, 2, 3)),
        "One of two receivers leaves": line(0, 200, -200)
        + "flow 0 1 1 700 0.009\nflow 0 2 2 700 0.01\nmove 2 2 5000 5000\n",
    }
    for name, layout in layouts.items():
        for threshold, suffix in [(0, "RTS/CTS"), (NO_RTS, "no RTS")]:
            yield Trial(f"{name}; {suffix}", f"{threshold} {FLOW_SECONDS}\n{layout}", FLOW_SEEDS)


def flood_trials(is_full: bool) -> Iterator[Trial]:
    """100 nodes in a square kilometre, of which 30 each start one flood within two seconds."""
    rng = random.Random(1)
    field = nodes([(1000 * rng.random(), 1000 * rng.random()) for _ in range(100)])
    starts = [2 * rng.random() for _ in range(30)]
    jitters = [("No jitter", "0 0")] if is_full else []
    jitters += [("Uniform, 0 to 100 ms", "0 0.1"), ("Window, 50 to 100 ms", "0.05 0.1")]
    seeds = FULL_FLOOD_SEEDS if is_full else FLOOD_SEEDS
    for name, waits in jitters:
        floods = "".join(f"flood {at} {n} {n} 56 {waits}\n" for n, at in enumerate(starts))
        yield Trial(name, f"0 {FLOOD_SECONDS}\n{field}{floods}", seeds)


def results(command: Sequence[str | Path], trial: Trial) -> Runs:
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(
            command, input=trial.text, cwd=folder, capture_output=True, text=True, check=False
        )
    rows = [row.split()[1:] for row in done.stdout.splitlines() if row.startswith("result")]
    if done.returncode != 0 or not rows:
        sys.exit(f"{command[0]} failed on '{trial.name}':\n{done.stdout}{done.stderr}")
    return [[float(word) for word in row] for row in rows]


def run_everywhere(trial: Trial, program: Path, radios: Sequence[str]) -> list[Runs]:
    script = Path(__file__).resolve().with_name("ns2.tcl")
    seeds = range(1, trial.seeds + 1)
    in_ns2 = [results(["ns", script, str(seed)], trial)[0] for seed in seeds]
    counts = {"wavelan": trial.seeds, "wifi": WIFI_SEEDS}
    return [in_ns2, *(results([program, radio, str(counts[radio])], trial) for radio in radios)]


def means(runs: Runs) -> list[float]:
    return [fmean(column) for column in zip(*runs, strict=True)]


def flow_faults(in_ns2: Runs, on_device: Runs) -> Iterator[str]:
    theirs, ours = sum(means(in_ns2)), sum(means(on_device))
    if not abs(ours - theirs) < FLOW_TOLERANCE * theirs:
        yield f"the total is {ours}, and {theirs} in ns-2"
    for flow, mean in enumerate(means(on_device)):
        spread = sorted(run[flow] for run in in_ns2)
        if not spread[0] <= mean <= spread[-1]:
            yield f"flow {flow} delivers {mean}, and {spread[0]} to {spread[-1]} in ns-2"


def flood_faults(in_ns2: Runs, on_device: Runs) -> Iterator[str]:
    names = ["frames", "copies received", "COL lines"]
    for name, theirs, ours in zip(names, means(in_ns2), means(on_device), strict=True):
        if not abs(ours - theirs) < FLOOD_TOLERANCE * theirs:
            yield f"{ours} {name}, and {theirs} in ns-2"


def cell(values: Sequence[float]) -> str:
    if len(values) > 3:
        return f"{sum(values):,.0f} in all"
    return " / ".join(f"{value:,.0f}" for value in values if not math.isnan(value))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the built jitroute-beside-ns2")
    parser.add_argument("--full", action="store_true", help="add Wi-Fi, and more floods")
    arguments = parser.parse_args()
    program = arguments.program.resolve()
    radios = ["wavelan", "wifi"] if arguments.full else ["wavelan"]
    faults: list[str] = []
    for trials, find_faults in [
        (flow_trials(), flow_faults),
        (flood_trials(arguments.full), flood_faults),
    ]:
        print("\n| Trial | ns-2 |", " | ".join(radios), "|")
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            for trial, runs in pool.map(lambda t: (t, run_everywhere(t, program, radios)), trials):
                print(f"| {trial.name} |", " | ".join(cell(means(r)) for r in runs), "|")
                faults += [f"{trial.name}: {fault}" for fault in find_faults(runs[0], runs[1])]
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main()
