"""Every fenced block of the README and docs/ is compiled, run or matched with a tested example.

test_tutorial.py follows the tutorial, so that page is left out here.
"""

import re
import shlex
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pytest
from checkout import ROOT, run
from jitroute import ns

FENCED = re.compile(
    r"(?:Save this as `(?P<file>\S+)`:\n\n)?"
    r"^ *(?P<fence>```+|~~~+)(?P<kind>[^\n]*)\n(?P<text>.*?)^ *(?P=fence)$",
    re.MULTILINE | re.DOTALL,
)
PROMPT = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)

# What a fragment may take for granted.
CPP_HEADERS = """
#include "ns3/basic-energy-source-helper.h"
#include "ns3/core-module.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/jitroute-module.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-radio-energy-model-helper.h"
"""
CPP_NAMES = """
using namespace ns3;
NodeContainer nodes;
NetDeviceContainer devices;
InternetStackHelper internet;
Ptr<Node> node;
Ptr<WifiNetDevice> device;
Ptr<Packet> packet;
Address neighborAddress;
BasicEnergySourceHelper battery;
WifiRadioEnergyModelHelper radioEnergy;
"""
# As in a script, `loadng` then names both a helper and a namespace.
CPP_LOCALS = "LoadngHelper loadng;"

# The reader's own files that commands name.
FILES = {
    "scene.tcl": "".join(
        f"$node_({node}) set X_ {100 * node}\n$node_({node}) set Y_ 0\n" for node in range(2)
    ),
    "cbr.tcl": """
        set udp [new Agent/UDP]
        set sink [new Agent/Null]
        set cbr [new Application/Traffic/CBR]
        $ns_ attach-agent $node_(0) $udp
        $ns_ attach-agent $node_(1) $sink
        $ns_ connect $udp $sink
        $cbr attach-agent $udp
        $ns_ at 0 "$cbr start"
    """,
    "site.csv": "from,to\ngate,pump\n",
    "trial.toml": "kind = 'analysis'\nruns = 1\nscenario = { better = 2, worse = 3 }\n",
}

# These commands run with these flags in place of the page's, so that each takes a moment.
SHORTENED = {
    "simulate": {"--duration": "20ms", "--drain": "20ms", "--start": "auto"},
    "compare": {"--duration": "20ms", "--nodes": "30", "--runs": "1"},
    "flood": {"--graphs": "1", "--floods": "1"},
}

# The only shell commands that are not tried, by how they begin.
NOT_TRIED = (
    # They change the machine.
    "sudo apt-get install ",
    "cargo install ",
    # They take minutes, and `make test` does the like of each.
    "cargo add jitroute ",
    "python3 -m venv ",
    ". venv/bin/activate",
    "pip install CHECKOUT",
    "python CHECKOUT/examples/python/",
    "python3 tests/beside-ns2/compare.py ",
    "cmake -B build ",
    "cmake --build build",
    "build/jitroute-test",
)


@dataclass(frozen=True)
class Block:
    page: str
    line: int
    kind: str
    text: str
    file: str | None
    """The name under which the page says to save it."""

    def __str__(self) -> str:
        return f"{self.page}:{self.line}"


def blocks_of(page: Path) -> list[Block]:
    text = page.read_text()
    assert not re.search(r"^[ >]*(```|~~~)", FENCED.sub("", text), re.M), f"{page}: a stray fence"
    return [
        Block(
            page=str(page.relative_to(ROOT)),
            line=text.count("\n", 0, found.start("text")) + 1,
            kind=found["kind"],
            text=textwrap.dedent(found["text"]),
            file=found["file"],
        )
        for found in FENCED.finditer(text)
    ]


PAGES = {ROOT / "README.md", *ROOT.glob("docs/**/*.md")} - {ROOT / "docs/tutorial.md"}
BLOCKS = [block for page in sorted(PAGES) for block in blocks_of(page)]


@dataclass(frozen=True)
class Reader:
    """Someone with the command installed, and a folder to work in."""

    command: Path
    folder: Path

    def jitroute(self, *arguments: str) -> str:
        return run(self.command, *arguments, cwd=self.folder)

    def try_cheaply(self, name: str, *rest: str) -> str:
        """Runs a command of jitroute's, but cuts a simulation short and only costs a campaign."""
        arguments = list(rest)
        if name in SHORTENED:
            self.jitroute(name, *arguments, "--help")
            for flag, value in SHORTENED[name].items():
                if flag in arguments:
                    del arguments[arguments.index(flag) : arguments.index(flag) + 2]
                arguments += [flag, value]
        elif name in {"sweep", "reproduce"} and not {"--cost", "--print"} & set(arguments):
            arguments.insert(0, "--cost")
        elif name == "report" and "--docs" not in arguments:
            self.jitroute("sweep", "trial.toml", "--out", arguments[0])
        return self.jitroute(name, *arguments)

    def enter(self, command: str) -> str:
        words = shlex.split(command)
        while re.match(r"[A-Z_]+=", words[0]):
            del words[0]
        match words:
            case ["jitroute", *arguments, ">", file]:
                (self.folder / file).write_text(self.try_cheaply(*arguments))
                return ""
            case ["jitroute", *arguments]:
                return self.try_cheaply(*arguments)
            case ["make", *arguments]:
                return run("make", "--dry-run", *arguments, cwd=ROOT)
        assert " ".join(words).startswith(NOT_TRIED), f"no rule for the command: {command}"
        return ""


def check_shell(block: Block, reader: Reader) -> None:
    """A comment that is just a number is the first that its command prints, rounded."""
    for path in re.findall(r"(?:CHECKOUT/| (?=tests/))(\S+)", block.text):
        assert (ROOT / path).exists(), path
    if re.match(r"cd ns-3\.\d+\n", block.text):
        return  # It needs a source tree of ns-3.
    for line in filter(None, block.text.replace("\\\n", " ").splitlines()):
        commands, _, comment = line.partition(" # ")
        printed = [reader.enter(command) for command in commands.split(" && ")][-1]
        if re.fullmatch(r"[\d.]+", comment):
            decimals = len(comment.partition(".")[2])
            numbers = re.findall(r"(?<!\S)\d+\.\d+(?!\S)", printed)
            assert f"{float(numbers[0]):.{decimals}f}" == comment, line


def check_console(block: Block, reader: Reader) -> None:
    assert block.text.startswith("$ ")
    for command, output in PROMPT.findall(block.text):
        program, *arguments = shlex.split(command)
        assert program == "jitroute"
        assert reader.jitroute(*arguments) == output


def check_toml(block: Block, reader: Reader) -> None:
    """A file with nothing outside `[scenario]` is a scenario, and any other is a campaign."""
    (reader.folder / "block.toml").write_text(block.text)
    is_scenario = set(re.findall(r"\A[^[]|^\[+\w+", block.text, re.M)) == {"[scenario"}
    reader.try_cheaply("simulate" if is_scenario else "sweep", "block.toml")


def check_csv(block: Block, reader: Reader) -> None:
    (reader.folder / "block.csv").write_text(block.text)
    flag = "--links" if block.text.startswith("from,") else "--positions"
    reader.try_cheaply("flood", flag, "block.csv")


def check_python(block: Block, _: Reader) -> None:
    """The fragment finds two nodes that run LOADng."""
    nodes = ns.NodeContainer()
    nodes.Create(2)
    ns.MobilityHelper().Install(nodes)
    devices = ns.WavelanHelper().Install(nodes)
    loadng, internet = ns.LoadngHelper(), ns.InternetStackHelper()
    internet.SetRoutingHelper(loadng)
    internet.Install(nodes)
    names = {"ns": ns, "nodes": nodes, "devices": devices, "loadng": loadng, "internet": internet}
    exec(compile("\n" * (block.line - 1) + block.text, block.page, "exec"), names)


def check_excerpt(block: Block, examples: list[Path]) -> None:
    """Its lines stand in this order in one of the examples that test_examples.py builds."""

    def lines(text: str) -> list[str]:
        return [line.strip() for line in text.splitlines() if line.strip()]

    candidates = [iter(lines(example.read_text())) for example in examples]
    assert any(all(line in rest for line in lines(block.text)) for rest in candidates)


CHECKS: dict[str, Callable[[Block, Reader], None]] = {
    "sh": check_shell,
    "console": check_console,
    "toml": check_toml,
    "csv": check_csv,
    "python": check_python,
    "rust": lambda block, _: check_excerpt(block, [ROOT / "examples/agent.rs"]),
    "cmake": lambda block, _: check_excerpt(block, [ROOT / "examples/cpp/CMakeLists.txt"]),
    # A diagram or a sample, which is only for reading.
    "text": lambda *_: None,
}


@pytest.mark.parametrize("block", [block for block in BLOCKS if block.kind != "cpp"], ids=str)
def test_a_block_works(block: Block, prefix: Path, tmp_path: Path) -> None:
    assert block.kind in CHECKS, f"no test knows a block of the kind '{block.kind}'"
    saved = {other.file: other.text for other in BLOCKS if other.file and other.page == block.page}
    for name, text in (FILES | saved).items():
        (tmp_path / name).write_text(text)
    CHECKS[block.kind](block, Reader(prefix / "bin/jitroute", tmp_path))


def test_the_cpp_fragments_compile(prefix: Path, tmp_path: Path) -> None:
    """Each is the body of a function, in one file, and an error gives the page and its line."""
    include = re.compile(r"^#include .*", re.MULTILINE)
    fragments = [block for block in BLOCKS if block.kind == "cpp"]
    source = [CPP_HEADERS, *(line for block in fragments for line in include.findall(block.text))]
    source.append(CPP_NAMES)
    for number, block in enumerate(fragments):
        source.append(f"void Fragment{number}() {{ {CPP_LOCALS} {{")
        source += [f'#line {block.line} "{block.page}"', include.sub("", block.text), "}}"]
    (tmp_path / "fragments.cc").write_text("\n".join(source))

    search = str(prefix / "lib/pkgconfig")
    flags = run("pkg-config", "--cflags", "jitroute", cwd=tmp_path, PKG_CONFIG_PATH=search)
    run("c++", "-fsyntax-only", *shlex.split(flags), "fragments.cc", cwd=tmp_path)
