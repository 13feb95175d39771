"""Measures Parikh, and prints the rows of docs/performance.md."""

import argparse
from pathlib import Path

import agreement
import claims
import comparisons
import editing
import equations
import inputs
import limits
import morphisms
import repairs
import rivals
import schemes
import solvers
import terminals
from measure import row

SECTIONS = {
    "scale": solvers.scale,
    "terminals": terminals.keywords,
    "editing": editing.editing,
    "repairs": repairs.repairs,
    "comparisons": comparisons.comparisons,
    "long": limits.long_inputs,
    "fairness": limits.fairness,
    "stopping": limits.stopping,
    "closures": solvers.closures,
    "claims": claims.claims,
    "polynomials": claims.polynomials,
    "morphisms": morphisms.morphisms,
    "cases": solvers.cases,
    "equations": equations.equations,
    "rivals": rivals.rivals,
}


def main() -> None:
    epilog = "PARIKH_BIN names the binary to measure. Without it, a release is built from this source."
    parser = argparse.ArgumentParser(prog="tests/bench/run", description=__doc__, epilog=epilog)
    parser.add_argument("--only", nargs="*", choices=list(SECTIONS), default=list(SECTIONS), help="the parts to run")
    beside = "beside z3 and cvc5"
    parser.add_argument("--smtlib", type=Path, nargs="+", default=[], metavar="FOLDER", help=f"also run these {beside}")
    parser.add_argument("--agreement", type=int, metavar="COUNT", help=f"also run so many random scripts {beside}")
    parser.add_argument("--schemes", type=Path, metavar="FOLDER", help="also run these recursion schemes")
    parser.add_argument("--grammars", type=Path, metavar="FOLDER", help="also run these grammars of other tools")
    parser.add_argument("--languages", type=Path, metavar="FOLDER", help="also time the assertions of these grammars")
    parser.add_argument("--changed", type=Path, metavar="FOLDER", help="also change these tree-sitter grammars")
    parser.add_argument(
        "--history", type=Path, metavar="REPOSITORY", help="also compare the revisions of its .g4 files"
    )
    parser.add_argument("--print", nargs=2, metavar=("FAMILY", "SIZE"), help="just print an input of a family")
    arguments = parser.parse_args()
    if arguments.print:
        print(inputs.family(arguments.print[0], int(arguments.print[1])), end="")
        return
    row("Work", "Result")
    row("---", "---")
    for section in arguments.only:
        SECTIONS[section]()
    if arguments.grammars:
        terminals.real(arguments.grammars)
    if arguments.languages:
        comparisons.cases(arguments.languages)
    if arguments.changed:
        comparisons.tree_sitter(arguments.changed)
    if arguments.history:
        comparisons.history(arguments.history)
    if arguments.schemes:
        schemes.schemes(arguments.schemes)
    for folder in arguments.smtlib:
        rivals.smtlib(folder)
    if arguments.agreement:
        agreement.agreement(arguments.agreement)


main()
