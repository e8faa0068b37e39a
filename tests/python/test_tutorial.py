"""docs/tutorial.md, followed as a reader would: its files are saved and its commands are run."""

import csv
import re
from pathlib import Path

from checkout import ROOT, run

PAGE = (ROOT / "docs/tutorial.md").read_text()
BLOCK = re.compile(r"(?:Save this as `(\S+)`:\n\n)?^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def follow(folder: Path, home: Path) -> None:
    exports = ""
    for file, language, text in BLOCK.findall(PAGE):
        if file:
            (folder / file).write_text(text)
            continue
        assert language == "console", f"neither saved nor run:\n{text}"
        assert text.startswith("$ ")
        for command, output in COMMAND.findall(text):
            printed = run("sh", "-ec", exports + command, cwd=folder, HOME=str(home))
            assert printed == output, command
            if command.startswith("export "):
                exports += command + "\n"


def saving(summary: Path) -> str:
    """The paired difference at 80 nodes, in the page's words."""
    rows = csv.DictReader(summary.read_text().splitlines())
    wanted = {"nodes": "80", "measure": "control_packets", "compared": "jitter"}
    (row,) = [row for row in rows if wanted.items() <= row.items()]
    mean, least, most = (-float(row[f"difference{end}"]) for end in ["", "_ci_high", "_ci_low"])
    return f"{mean:.0f} fewer control packets, with an interval from {least:.0f} to {most:.0f}"


def test_the_tutorial_does_what_it_says(prefix: Path, tmp_path: Path) -> None:
    (tmp_path / ".local").symlink_to(prefix)
    folder = tmp_path / "tutorial"
    folder.mkdir()
    follow(folder, home=tmp_path)

    assert saving(folder / "jitter-results/summary.csv") in " ".join(PAGE.split())
    drawn, shown = folder / "overhead.svg", ROOT / "docs/tutorial.svg"
    assert drawn.read_text() == shown.read_text(), f"the figure has changed: cp {drawn} {shown}"


def test_the_readme_s_lines_compile_in_the_tutorial_s_script(prefix: Path, tmp_path: Path) -> None:
    (script,) = [text for file, _, text in BLOCK.findall(PAGE) if file == "grid.cc"]
    blocks = BLOCK.findall((ROOT / "README.md").read_text())
    (lines,) = [text for _, language, text in blocks if language == "cpp"]
    includes, statements = lines.split("\n\n")
    hook = "    internet.Install(nodes);\n"
    assert hook in script
    assert set(includes.splitlines()) <= set(script.splitlines())
    (tmp_path / "grid.cc").write_text(script.replace(hook, f"{{{statements}}}{hook}"))
    command = "c++ -fsyntax-only grid.cc $(pkg-config --cflags jitroute)"
    run("sh", "-ec", command, cwd=tmp_path, PKG_CONFIG_PATH=str(prefix / "lib/pkgconfig"))
