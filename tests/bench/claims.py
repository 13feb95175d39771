"""Claims beyond linear equations, and polynomial invariants."""

import random
import statistics

import inputs
from measure import ROOT, duration, row, run, typical

CASES = ROOT / "tests/cases"
# The short words that suggest a bound: up to this many, of at most this length.
SHORT_WORDS = ("--count", "200", "--max-length", "12")


def tight_bound(rng: random.Random) -> str:
    """A grammar of several words, and the best lower bound on a random form that its short words keep."""
    while True:
        text = inputs.grammar(rng)
        found = run("words", "--json", "--timeout", "2", *SHORT_WORDS, "-", text=text).json()
        form = [rng.randint(-3, 3) for _ in found["coordinates"]]
        counts = [[int(count) for count in word["counts"]] for word in found["words"]]
        if len(counts) > 1 and any(form):
            least = min(sum(factor * count for factor, count in zip(form, own, strict=True)) for own in counts)
            terms = " + ".join(f"{factor}{name}" for factor, name in zip(form, found["coordinates"], strict=True))
            return f"{text}assert {terms} >= {least}\n"


def claims() -> None:
    files = [path for path in (CASES / "claims").iterdir() if path.suffix != ".json"]
    times = sorted((typical("check", path).seconds, path.stem) for path in files)
    median, (slowest, name) = statistics.median(seconds for seconds, _ in times), times[-1]
    row("Verdicts of a case in `claims/`", f"median {duration(median)}, at worst {duration(slowest)} (`{name}`)")

    # With one more rule, the hull says nothing of the first pair.
    text = inputs.family("context-free", 10000) + "Rule7 -> open0 open0 close0\n"
    for kind, claim in (("true", "|w|_open0 >= |w|_close0"), ("false", "|w|_open0 <= |w|_close0 + 1000")):
        one = typical("check", "--json", "-", text=text.replace("|w|_open0 = |w|_close0", claim))
        verdict = one.json()["assertions"][0]["verdict"]
        row(f"A {kind} inequality on `context-free 10000`, with one more rule", f"{verdict}, {duration(one.seconds)}")

    rng = random.Random(1)
    runs = [run("check", "--json", "--timeout", "2", "-", text=tight_bound(rng)) for _ in range(300)]
    verdicts = [one.json()["assertions"][0]["verdict"] for one in runs if one.seconds <= 2]
    held, violated = verdicts.count("holds"), verdicts.count("violated")
    row("Tight bounds on random grammars", f"{held + violated} of 300 decided within 2 s each, {held} of them proved")


def at_degree(degree: int, text: str) -> str:
    one = typical("hull", "--json", "--degree", str(degree), "-", text=text)
    return f"{one.json()['status']} after {duration(one.seconds)}"


def polynomials() -> None:
    files = [path for path in (CASES / "polynomials").iterdir() if path.suffix != ".json"]
    seconds, name = max((typical("hull", "--degree", "2", path).seconds, path.stem) for path in files)
    row("Degree 2 on the slowest case in `polynomials/`", f"{duration(seconds)} (`{name}`)")
    row("Degree 4 on the Fibonacci words", at_degree(4, (CASES / "polynomials/fibonacci.ixg").read_text()))
    for name, size in (("blocks", 50), ("program", 30)):
        row(f"Degree 2 on `{name} {size}`", at_degree(2, inputs.family(name, size)))
    rng = random.Random(1)
    runs = [run("hull", "--json", "--degree", "2", "--timeout", "2", "-", text=inputs.grammar(rng)) for _ in range(500)]
    exact = sum(one.json()["status"] in ("exact", "empty") and one.seconds <= 2 for one in runs)
    row("Degree 2 on random grammars", f"{exact} of {len(runs)} exact within 2 s each")
