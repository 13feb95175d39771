"""Public recursion schemes."""

import statistics
from pathlib import Path

from measure import row, run, typical


def schemes(folder: Path) -> None:
    """`check` decides a file's automaton, and `hull` counts."""
    files = sorted(folder.rglob("*.hrs"))
    for verb, goal in (("check", "decided"), ("hull", "exact")):
        times, unfinished = {}, []
        for file in files:
            first = run(verb, "--json", file)
            found = first.json()
            verdicts = [assertion["verdict"] for assertion in found.get("assertions", [])]
            if found.get("status") in ("partial", "error") or "unknown" in verdicts:
                unfinished.append(first.seconds)
            else:
                times[file.stem, file.parent] = typical(verb, "--json", file).seconds
        median = statistics.median([*times.values(), *unfinished])
        slowest = max(times, key=times.__getitem__)
        row(
            f"`{verb}` on {len(files)} public recursion schemes",
            f"{len(times)} {goal}, the slowest in {1000 * times[slowest]:.0f} ms (`{slowest[0]}`); "
            f"median of all {1000 * median:.1f} ms",
        )
