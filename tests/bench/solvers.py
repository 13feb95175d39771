"""Hulls, closures and cases, from the command line."""

import random
import statistics

import inputs
from measure import ROOT, duration, peak_megabytes, row, run, typical

CASES = ROOT / "tests/cases"
# These two are stress cases, not textbook grammars.
TEXTBOOK = sorted(path for path in (CASES / "grammars").glob("*.ixg") if not path.name.startswith("program_10"))
HULL = ("hull", "--json", "--timeout", "60", "-")


def growth(name: str, size: int, larger: int) -> None:
    """The two sizes take turns, so that a change in the machine's load meets both."""
    texts = inputs.family(name, size), inputs.family(name, larger)
    pairs = [[run(*HULL, text=text) for text in texts] for _ in range(9 if larger >= 10 * size else 3)]
    exact = [all(one.json()["status"] == "exact" for one in runs) for runs in zip(*pairs, strict=True)]
    seconds = statistics.median(small.seconds for small, _ in pairs)
    factor = statistics.median(large.seconds / small.seconds for small, large in pairs)
    memory, more = (peak_megabytes(*HULL, text=text) for text in texts)
    factors, failed = f"{factor:.1f} times the time, {more / memory:.1f} times the memory", "out of time or memory"
    row(f"Hull of `{name} {size}`", f"{duration(seconds)}, {memory:.0f} MB" if exact[0] else failed)
    row(f"… and of `{name} {larger}`", factors if all(exact) else failed)


def scale() -> None:
    sizes = [("blocks", 200, 2000), ("needle", 5000, 50000), ("context-free", 10000, 100000)]
    sizes += [("program", 100, 200), ("leak", 100, 200), ("primes", 6, 7)]
    for name, size, larger in sizes:
        growth(name, size, larger)


def share(work: str, verb: str, texts: list[str]) -> None:
    runs = [run(verb, "--json", "--timeout", "2", "-", text=text) for text in texts]
    exact = sum(one.json()["status"] in ("exact", "empty") and one.seconds <= 2 for one in runs)
    median = sorted(one.seconds for one in runs)[len(runs) // 2]
    row(work, f"{exact} of {len(runs)} exact within 2 s each; median {duration(median)}")


def closures() -> None:
    rng = random.Random(1)
    share("Slice closures of 2 to 4 random points in {0..5}³", "slice", [inputs.finite_set(rng) for _ in range(150)])
    share("Slice closures of random grammars", "slice", [inputs.grammar(rng) for _ in range(150)])
    seconds, name = max((typical("slice", path).seconds, path.stem) for path in TEXTBOOK)
    row("Slice closure of the slowest textbook grammar", f"{duration(seconds)} (`{name}`)")
    for name in ("program_10", "program_10_leak"):
        one = run("slice", "--json", CASES / f"grammars/{name}.ixg")
        row(f"Slice closure of `{name}`", f"{one.json()['status']} after {duration(one.seconds)}")


def cases() -> None:
    files = [path for folder in ("equations", "counters") for path in (CASES / folder).iterdir()]
    seconds, name = max((typical("check", path).seconds, path.stem) for path in files if path.suffix != ".json")
    row("Verdicts of the slowest case in `equations/` and `counters/`", f"{duration(seconds)} (`{name}`)")
