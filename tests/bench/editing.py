"""The server's latencies, as an editor sees them."""

import statistics
import time

import inputs
from measure import Server, duration, percentile95, row
from solvers import TEXTBOOK


def edit_to_verdict(text: str) -> float:
    """A rule is added and taken away in turn, so that each edit saturates anew."""
    end = (text.count("\n"), 0)
    rule = next(line for line in text.splitlines() if "->" in line and not line.startswith("//")) + "\n"
    times = []
    with Server("textbook.ixg", text) as server:
        server.until_verdicts()
        for turn in range(21):
            server.edit(end, (end[0] + 1, 0), "" if turn % 2 else rule)
            times.append(server.until_verdicts())
    return statistics.median(times)


def keystrokes() -> float:
    """Typing a bracket into a rule in the middle of the file breaks it, and deleting that mends it."""
    times = []
    with Server("long.ixg", inputs.family("context-free", 5000)) as server:
        server.until_verdicts()
        for turn in range(200):
            server.edit((2500, 11), (2500, 11 + turn % 2), "" if turn % 2 else "[")
            times.append(server.until("textDocument/publishDiagnostics"))
            time.sleep(0.05)
    return percentile95(times)


def under_load() -> tuple[float, float]:
    """The 95th percentile of requests during a hard saturation, and how long that runs on once it is replaced."""
    times, stops, hard = [], [], inputs.family("primes", 8)
    with Server("hard.ixg", hard) as server:
        place = {"textDocument": {"uri": server.uri}, "position": {"line": 1, "character": 2}}
        for _ in range(5):
            time.sleep(0.5)
            for _ in range(20):
                times += [server.request(f"textDocument/{kind}", place) for kind in ("hover", "completion")]
                time.sleep(0.01)
            server.edit((0, 0), (1000, 0), "S -> [")
            stops.append(server.until_idle())
            server.edit((0, 0), (1000, 0), hard)
    return percentile95(times), max(stops)


def reuse() -> tuple[float, float]:
    """The cold time of `program 100`, and the time after an edit to its start rule."""
    cold, warm = [], []
    for _ in range(5):
        with Server("program.ixg", inputs.family("program", 100)) as server:
            cold.append(server.until_verdicts())
            time.sleep(0.5)
            server.edit((1, 8), (1, 8), "log ")
            warm.append(server.until_verdicts())
    return statistics.median(cold), statistics.median(warm)


def one_rule() -> float:
    """A rule in the middle of `keywords 500` gets one more keyword, which is another each time."""
    text, times = inputs.family("keywords", 500), []
    line, rule = next((at, own) for at, own in enumerate(text.splitlines()) if own.startswith("Clause300 "))
    with Server("keywords.ixg", text) as server:
        server.until_verdicts()
        for turn in range(21):
            time.sleep(0.2)
            server.edit((line, 0), (line + 1, 0), f"{rule} k{turn}\n")
            times.append(server.until_verdicts())
    return statistics.median(times)


def editing() -> None:
    seconds, name = max((edit_to_verdict(path.read_text()), path.stem) for path in TEXTBOOK)
    row("Edit to verdict, median on the slowest textbook grammar", f"{duration(seconds)} (`{name}`)")
    row("Keystroke to syntax diagnostics in 5,000 lines, 95th percentile", duration(keystrokes()))
    requests, stop = under_load()
    row("Hover or completion during a hard saturation, 95th percentile", duration(requests))
    row("Edit to the end of the saturation that it replaces, worst of 5", duration(stop))
    row("Edit to one rule of `keywords 500`, to its verdict", duration(one_rule()))
    cold, warm = reuse()
    row("Edit to the start rule of `program 100`, to its verdict", f"{duration(warm)}, against {duration(cold)} cold")
