"""ns-3 is GPL-2.0-only, which Apache-2.0 does not suit: every linked crate must offer another."""

import pytest
from checkout import ROOT, run
from license_expression import get_spdx_licensing

SPDX = get_spdx_licensing()
SUITS_GPL_2 = {
    "0BSD",
    "Apache-2.0 WITH LLVM-exception",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "BSL-1.0",
    "CC0-1.0",
    "ISC",
    "MIT",
    "Unicode-3.0",
    "Unlicense",
    "Zlib",
}


def suits_gpl_2(licence: str) -> bool:
    expression = SPDX.parse(licence.replace("/", " OR "))
    if expression is None:
        return False
    verdicts = {
        symbol: SPDX.TRUE if str(symbol) in SUITS_GPL_2 else SPDX.FALSE
        for symbol in expression.symbols
    }
    return bool(expression.subs(verdicts, simplify=True) == SPDX.TRUE)


@pytest.mark.parametrize(
    ("licence", "suits"),
    [
        ("MIT OR Apache-2.0", True),
        ("MIT/Apache-2.0", True),
        ("(Apache-2.0 OR MIT) AND BSD-3-Clause", True),
        ("Apache-2.0", False),
        ("MIT AND Apache-2.0", False),
        ("", False),
    ],
)
def test_the_rule(licence: str, suits: bool) -> None:
    assert suits_gpl_2(licence) == suits


def test_every_linked_crate_suits_gpl_2() -> None:
    options = ["--locked", "--all-features", "--edges=normal,no-proc-macro", "--prefix=none"]
    tree = run("cargo", "tree", *options, "--format={p}|{l}|", cwd=ROOT)
    licences = dict(line.split("|")[:2] for line in tree.splitlines())
    assert any(crate.startswith("cxx ") for crate in licences)
    assert {crate: text for crate, text in licences.items() if not suits_gpl_2(text)} == {}
