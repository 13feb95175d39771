"""How the work grows on long and simple inputs, how it is shared, and how soon it ends."""

import statistics
import time

import inputs
from measure import Server, duration, peak_megabytes, row, run

HARD_CLAIMS = 120
# The seconds that work may take before it is stopped.
DEADLINE = 2


def growth(name: str, size: int, command: str, answer: str) -> None:
    """The two sizes take turns, so that a change in the machine's load meets both."""
    texts = inputs.family(name, size), inputs.family(name, 10 * size)
    pairs = [[run(command, "-", text=text) for text in texts] for _ in range(9)]
    answered = [all(answer in one.output.split() for one in runs) for runs in zip(*pairs, strict=True)]
    seconds = statistics.median(small.seconds for small, _ in pairs)
    factor = statistics.median(large.seconds / small.seconds for small, large in pairs)
    row(f"`{command}` on `{name} {size}`", duration(seconds) if answered[0] else "no answer")
    row(f"… and on `{name} {10 * size}`", f"{factor:.1f} times the time" if all(answered) else "no answer")


def long_inputs() -> None:
    growth("independent", 100, "check", "holds")
    growth("equal", 200, "check", "holds")
    growth("alternatives", 2000, "check", "holds")
    growth("rising", 200, "solve", "sat")
    growth("circular", 200, "solve", "unsat")
    hull, text = ("hull", "--json", "-"), inputs.family("constants", 3000)
    one, memory = run(*hull, text=text), peak_megabytes(*hull, text=text)
    row("Hull of `constants 3000`", f"{one.json()['status']} after {duration(one.seconds)}, {memory:.0f} MB")


def fairness() -> None:
    """The easy claim is false, so that the editor shows its verdict as a diagnostic."""
    hard, easy = inputs.family("open", HARD_CLAIMS), "assert |w|_a = 0\n"
    result = "not within 2 s"
    for timeout in (0.05, 0.1, 0.2, 0.3, 0.5, 1, 2):
        claims = run("check", "--json", "--timeout", str(timeout), "-", text=hard + easy).json()["assertions"]
        if claims and claims[-1]["verdict"] == "violated":
            result = f"within a timeout of {duration(timeout)}"
            break
    row(f"An easy claim behind {HARD_CLAIMS} hard ones", result)

    times, line = [], hard.count("\n")
    for _ in range(5):
        with Server("open.ixg", hard, timeout=10) as server:
            time.sleep(1)
            server.edit((line, 0), (line, 0), easy)
            times.append(server.until_error_in(line))
    worst = max(times)
    row("… and as a new edit, worst of 5", duration(worst) if worst < float("inf") else "not decided")


def stopping() -> None:
    files = [("primes", 8, "ixg"), ("open", HARD_CLAIMS, "ixg"), ("linked", 2000, "weq"), ("letters", 2000, "weq")]
    late, slow = [], []
    for name, size, extension in files:
        text, label = inputs.family(name, size), f"{name} {size}"
        with Server(f"hard.{extension}", text, timeout=DEADLINE) as server:
            settled = server.until_verdicts()
            late.append((max(settled - DEADLINE, 0), label))
        with Server(f"hard.{extension}", text) as server:
            time.sleep(DEADLINE)
            server.close()
            slow.append((server.until_idle(), label))
    for work, times in (
        ("From a deadline to the last verdict", late),
        ("From closing a file to the end of work", slow),
    ):
        seconds, label = max(times)
        row(f"{work}, worst of {len(files)} files", f"{duration(seconds)} (`{label}`)")
