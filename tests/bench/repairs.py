"""How well and how soon the rule at fault is found."""

import random
import statistics
import time
from dataclasses import dataclass

import inputs
from measure import Json, Server, duration, row, run
from solvers import TEXTBOOK

PROGRAMS = 300
KINDS = ["counts", "prefixes", "stacks"]
LETTERS = ["open", "close", "read", "log"]


@dataclass
class Rule:
    head: str
    body: list[str]


def program(rng: random.Random, kind: str) -> list[Rule]:
    """Procedures that close all that they open. With stacks, some leave a debt that is paid later."""
    count, rules = rng.randint(5, 25) - 2 * (kind == "stacks"), []

    def statements(depth: int, finishes: bool) -> list[str]:
        body: list[str] = []
        for _ in range(rng.randint(1, 2)):
            draw = rng.random()
            if draw < 0.35 and depth < 2:
                body += ["open", *statements(depth + 1, finishes), "close"]
            elif draw < 0.7 and not finishes:
                pushed = f"[k{rng.randrange(3)}]" if kind == "stacks" and rng.random() < 0.3 else ""
                body.append(f"Proc{rng.randrange(count)}{pushed}")
            else:
                body.append(rng.choice(LETTERS[2:]))
        return body

    for i in range(count):
        children = [f"Proc{child}" for child in (2 * i + 1, 2 * i + 2) if child < count]
        rules.append(Rule(f"Proc{i}", statements(0, finishes=True)))
        rules.append(Rule(f"Proc{i}", statements(0, finishes=False) + children))
    if kind == "stacks":
        rules += [Rule("Proc0", [f"Proc0[k{debt}]"]) for debt in range(3)]
        rules.append(Rule(f"Proc{rng.randrange(count)}", ["Owe", "Pay"]))
        for debt in range(3):
            rules += [
                Rule(f"Owe[k{debt}]", ["open"] * debt + ["Owe"]),
                Rule(f"Pay[k{debt}]", ["Pay"] + ["close"] * debt),
            ]
        rules += [Rule("Owe[]", []), Rule("Pay[]", [])]
    return rules


def slip(rng: random.Random, body: list[str]) -> None:
    """One symbol is inserted, deleted, replaced or moved, or two are exchanged."""
    at, other = rng.randrange(len(body)), rng.randrange(len(body))
    match rng.choice(["insert", "delete", "replace", "move", "exchange"]):
        case "insert":
            body.insert(rng.randint(0, len(body)), rng.choice(LETTERS))
        case "delete":
            del body[at]
        case "replace":
            body[at] = rng.choice(LETTERS)
        case "move":
            body.insert(other, body.pop(at))
        case _:
            body[at], body[other] = body[other], body[at]


def rank_of_planted(rng: random.Random, kind: str) -> tuple[int | None, bool, float]:
    """The place of the planted rule among the suspects, whether the first has a repair, and the time."""
    while True:
        rules = program(rng, kind)
        line = rng.choice([at for at, rule in enumerate(rules) if rule.body])
        slip(rng, rules[line].body)
        claim = "|w|_open >= |w|_close for every prefix" if kind == "prefixes" else "|w|_open = |w|_close"
        text = "".join(f"{rule.head} -> {' '.join(rule.body) or 'ε'}\n" for rule in rules)
        done = run("check", "--json", "-", text=f"{text}assert {claim}\n")
        found = done.json()
        # A slip may break nothing, or cut rules off.
        if [one["code"] for one in found["diagnostics"]] == ["violated"]:
            suspects = found["assertions"][0]["suspects"]
            lines = [suspect["line"] - 1 for suspect in suspects]
            return lines.index(line) if line in lines else None, bool(suspects and suspects[0]["repairs"]), done.seconds


def until_repair(server: Server) -> float:
    """The seconds from the last edit to the mark of a suspect that has a repair. Infinite if none comes."""

    def is_news(message: Json) -> bool:
        params = message.get("params") or {}
        marks = [one for one in params.get("diagnostics", []) if one["code"] == "suspect"]
        return params.get("version") == server.version and bool(marks or params.get("settled"))

    marks = [one for one in server.receive(is_news)["params"].get("diagnostics", []) if one["code"] == "suspect"]
    if not marks:
        return float("inf")
    place = {"textDocument": {"uri": server.uri}, "range": marks[0]["range"], "context": {"diagnostics": []}}
    return time.perf_counter() - server.sent if server.answer("textDocument/codeAction", place) else float("inf")


def edit_to_repair(text: str, line: int, broken: str) -> float:
    times, sound = [], text.splitlines()[line]
    with Server("slip.ixg", text, capabilities={"workspace": {"applyEdit": True}}) as server:
        server.until_verdicts()
        for _ in range(5):
            server.edit((line, 0), (line + 1, 0), broken + "\n")
            times.append(until_repair(server))
            server.edit((line, 0), (line + 1, 0), sound + "\n")
            server.until_verdicts()
    return statistics.median(times)


def textbook_slip(text: str) -> tuple[str, int, str] | None:
    """The grammar with its first relation asserted, and a line in which a doubled letter breaks that."""
    text = "".join(line + "\n" for line in text.splitlines() if not line.startswith("assert"))
    hull = run("hull", "--json", "-", text=text).json()
    if not hull.get("relations"):
        return None
    text += f"assert {hull['relations'][0]}\n"
    lines, letters = text.splitlines(), [name.removeprefix("|w|_") for name in hull["coordinates"]]
    for at, line in enumerate(lines):
        for letter in letters:
            broken = f"{line} ".replace(f" {letter} ", f" {letter} {letter} ", 1)
            edited = "\n".join([*lines[:at], broken, *lines[at + 1 :]])
            if "->" in line and '"violated"' in run("check", "--json", "-", text=edited).output:
                return text, at, broken
    return None


def repairs() -> None:
    rng = random.Random(0)
    results = [rank_of_planted(rng, KINDS[turn % 3]) for turn in range(PROGRAMS)]
    first, early = (sum(rank is not None and rank < most for rank, _, _ in results) for most in (1, 3))
    row(
        f"The planted rule in {PROGRAMS} random programs",
        f"the first suspect in {first}, among the first three in {early}",
    )
    mended, seconds = sum(result[1] for result in results), [result[2] for result in results]
    times = f"`check` takes a median of {duration(statistics.median(seconds))}, at worst {duration(max(seconds))}"
    row("… and a repair", f"in {mended}; {times}")
    slips = {path.stem: found for path in TEXTBOOK if (found := textbook_slip(path.read_text()))}
    slowest, name = max((edit_to_repair(*found), name) for name, found in slips.items())
    row(f"Edit to repair, median on the slowest of {len(slips)} textbook grammars", f"{duration(slowest)} (`{name}`)")
    text = inputs.family("keywords", 500)
    line, rule = [(at, own) for at, own in enumerate(text.splitlines()) if " close" in own][200]
    row(
        "… and with one `close` deleted from `keywords 500`",
        duration(edit_to_repair(text, line, rule.replace(" close", "", 1))),
    )
