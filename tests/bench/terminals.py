"""Grammars with many terminals."""

import statistics
from pathlib import Path

import inputs
from measure import duration, peak_megabytes, row, run, typical

CHECK = ("check", "--json", "-")
HULL = ("hull", "--json", "-")
# The most terminals of a real grammar whose slice closure is timed.
FEW_TERMINALS = 16


def keywords() -> None:
    small, large = inputs.family("keywords", 500), inputs.family("keywords", 5000)
    pairs = [(run(*CHECK, text=small), run(*CHECK, text=large)) for _ in range(9)]
    verdicts = {one.json()["assertions"][0]["verdict"] for pair in pairs for one in pair}
    seconds = statistics.median(first.seconds for first, _ in pairs)
    factor = statistics.median(second.seconds / first.seconds for first, second in pairs)
    row("Verdict on `keywords 500`", duration(seconds) if verdicts == {"holds"} else "none")
    row("… and on `keywords 5000`", f"{factor:.1f} times the time" if verdicts == {"holds"} else "none")
    hull, memory = typical(*HULL, text=small), peak_megabytes(*HULL, text=small)
    row("Hull of `keywords 500`", f"{hull.json()['status']} after {duration(hull.seconds)}, {memory:.0f} MB")
    words = typical("words", "--json", "-", text=small)
    row("Ten words of `keywords 500`", f"{words.json()['status']} after {duration(words.seconds)}")


def real(folder: Path) -> None:
    """The claim is the first relation of each grammar's hull."""
    for path in sorted(folder.iterdir()):
        hull = run("hull", "--json", path).json()
        if not hull.get("relations"):
            row(f"Verdict on `{path.name}`", "no relation to claim")
            continue
        check, terminals = typical("check", "--json", path, "--assert", hull["relations"][0]), len(hull["coordinates"])
        verdict = check.json()["assertions"][-1]["verdict"]
        row(f"Verdict on `{path.name}`, with {terminals} terminals", f"{verdict} after {duration(check.seconds)}")
        if terminals <= FEW_TERMINALS:
            closure = run("slice", "--json", path)
            row("… and its slice closure", f"{closure.json()['status']} after {duration(closure.seconds)}")
