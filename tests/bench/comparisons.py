"""Whether two grammars have the same words: refactorings, slips, a class, and the history of real grammars."""

import json
import random
import statistics
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from measure import Json, Run, duration, row, run

Grammar = list[tuple[str, list[str]]]

REFACTORINGS = 200
COMMITS = 200
NAMES = "SABCDEFGHIJKMN"


def random_grammar(rng: random.Random) -> Grammar:
    """Of two to five nonterminals, each of which can finish."""
    heads, rules = NAMES[: rng.randint(2, 5)], []
    for at, head in enumerate(heads):
        rules.append((head, rng.choices("abc" + heads[at + 1 :], k=rng.randint(0, 3))))
        for _ in range(rng.randint(1, 2)):
            first = [head] if rng.random() < 0.3 else []
            rules.append((head, first + rng.choices("abc" + heads, k=rng.randint(1, 3))))
    return rules


def inlined(rules: Grammar, rng: random.Random) -> Grammar:
    places = [(at, i) for at, (_, body) in enumerate(rules) for i, symbol in enumerate(body) if symbol.isupper()]
    if not places:
        return rules
    at, i = rng.choice(places)
    head, body = rules[at]
    new = [(head, body[:i] + inner + body[i + 1 :]) for own, inner in rules if own == body[i]]
    return rules[:at] + new + rules[at + 1 :]


def fresh(rules: Grammar) -> str:
    return NAMES[len({head for head, _ in rules})]


def extracted(rules: Grammar, rng: random.Random) -> Grammar:
    at = rng.choice([at for at, (_, body) in enumerate(rules) if body])
    head, body = rules[at]
    start = rng.randrange(len(body))
    end = rng.randint(start + 1, len(body))
    shorter = (head, [*body[:start], fresh(rules), *body[end:]])
    return [*rules[:at], shorter, *rules[at + 1 :], (fresh(rules), body[start:end])]


def without_left_recursion(rules: Grammar, rng: random.Random) -> Grammar:
    heads = sorted({head for head, body in rules if body[:1] == [head]})
    if not heads:
        return inlined(rules, rng)
    head, rest = rng.choice(heads), fresh(rules)
    kept = [(own, [*body, rest] if own == head else body) for own, body in rules if (own, body[:1]) != (head, [head])]
    rounds = [(rest, [*body[1:], rest]) for own, body in rules if (own, body[:1]) == (head, [head])]
    return [*kept, *rounds, (rest, [])]


def refactored(rules: Grammar, rng: random.Random) -> Grammar:
    for _ in range(rng.randint(1, 4)):
        rules = rng.choice([inlined, extracted, without_left_recursion])(rules, rng)
    return rules


def slipped(rules: Grammar, rng: random.Random) -> Grammar:
    at = rng.randrange(len(rules))
    head, body = rules[at]
    place = rng.randint(0, len(body))
    wrong = body[:place] + rng.choices("abc", k=rng.randint(0, 1)) + body[place + rng.randint(0, 1) :]
    return [*rules[:at], (head, wrong), *rules[at + 1 :]]


def short_words(rules: Grammar, longest: int) -> set[str]:
    words: dict[str, set[str]] = {symbol: {symbol} for symbol in "abc"} | {head: set() for head, _ in rules}
    size = -1
    while size != (size := sum(map(len, words.values()))):
        for head, body in rules:
            made = {""}
            for symbol in body:
                fitting = [[part for part in words[symbol] if len(part) <= longest - n] for n in range(longest + 1)]
                made = {word + part for word in made for part in fitting[len(word)]}
            words[head] |= made
    return words["S"]


def written(rules: Grammar) -> str:
    return "start S\nterminals a b c\n" + "".join(f"{head} -> {' '.join(body) or 'ε'}\n" for head, body in rules)


def compared(model: str, other: str, ending: str = "ixg", timeout: int = 2) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{name}.{ending}") for name in ("model", "other")]
        for path, text in zip(paths, (model, other), strict=True):
            path.write_text(text)
        return run("compare", "--json", f"--timeout={timeout}", *paths)


def refactorings() -> None:
    rng, times, equal, checked, slips, found = random.Random(22), [], 0, 0, 0, 0
    for _ in range(REFACTORINGS):
        old = random_grammar(rng)
        new = refactored(old, rng)
        result = compared(written(old), written(new))
        times.append(result.seconds)
        equal += result.json()["verdict"] == "equal"
        checked += result.json()["checked"]
        wrong = slipped(new, rng)
        if short_words(old, 7) != short_words(wrong, 7):
            slips += 1
            found += compared(written(old), written(wrong)).json()["verdict"] == "differs"
    median = duration(statistics.median(times))
    row(
        f"Refactorings proved equal within 2 s, of {REFACTORINGS}",
        f"{equal}, {checked} of them checked; median {median}",
    )
    row("… and slips after them that show within 7 letters", f"{found} of {slips} found")


def a_class() -> None:
    rng = random.Random(7)
    model = [("S", list("aSbS")), ("S", list("bSaS")), ("S", [])]
    others = [model, [("S", list(body)) for body in ("SS", "aSb", "bSa", "")]]
    with tempfile.TemporaryDirectory() as folder:
        for number in range(100):
            answer = refactored(rng.choice(others), rng)
            Path(folder, f"{number}.ixg").write_text(written(slipped(answer, rng) if number % 2 else answer))
        result = run("compare", "--json", "-", folder, text=written(model))
    verdicts = Counter(json.loads(line)["verdict"] for line in result.output.splitlines())
    counts = ", ".join(f"{count} {verdict}" for verdict, count in sorted(verdicts.items()))
    row("A class of 100 grammars, half of them with a slip", f"{duration(result.seconds)}; {counts}")


def comparisons() -> None:
    refactorings()
    a_class()
    shallow = "".join(f"N{depth} -> a N{depth + 1} b | c\n" for depth in range(31)) + "N31 -> c\n"
    result = compared("S -> a S b | c", shallow)
    row(f"A difference of {len(result.json()['missing']['word'])} letters", duration(result.seconds))
    result = run("check", "-", text="S -> a S b | S S | ε\nassert (ab)^5000 in L")
    row("`(ab)^5000 in L` for `S -> a S b \\| S S \\| ε`", duration(result.seconds))


def cases(folder: Path) -> None:
    times = [run("check", path).seconds for path in sorted(folder.glob("*.ixg"))]
    row(
        f"Verdicts of a case in `{folder.name}/`",
        f"median {duration(statistics.median(times))}, at worst {duration(max(times))}",
    )


def sequences(node: Json) -> list[Json]:
    """Those of a tree-sitter rule that are no part of a token."""
    if node["type"] in ("TOKEN", "IMMEDIATE_TOKEN"):
        return []
    below = [found for part in node.get("members", [node.get("content")]) if part for found in sequences(part)]
    return [node, *below] if node["type"] == "SEQ" else below


def renamed(node: Json, names: dict[str, str]) -> Json:
    if isinstance(node, list):
        return [renamed(part, names) for part in node]
    if not isinstance(node, dict):
        return node
    own = {key: renamed(value, names) for key, value in node.items()}
    if own.get("type") == "CHOICE":
        own["members"].reverse()
    return own | {"name": names.get(own["name"], own["name"])} if own.get("type") == "SYMBOL" else own


def tree_sitter(folder: Path) -> None:
    """Each grammar with ten rules changed one at a time, and with its rules reordered and renamed."""
    for path in sorted(folder.glob("*.json")):
        text, rng, results = path.read_text(), random.Random(3), []
        for _ in range(10):
            grammar = json.loads(text)
            places = [node for rule in grammar["rules"].values() for node in sequences(rule)]
            members = rng.choice([node for node in places if len(node["members"]) > 2])["members"]
            del members[rng.randrange(len(members))]
            results.append(compared(text, json.dumps(grammar), "grammar.json"))
        verdicts = ", ".join(
            f"{n} {verdict}" for verdict, n in sorted(Counter(it.json()["verdict"] for it in results).items())
        )
        grammar = json.loads(text)
        first, *others = grammar["rules"]
        rng.shuffle(others)
        # A token is matched by its name, so only rules with a sequence of other rules get a new one.
        has_rules = [name for name in others if '"SYMBOL"' in json.dumps(sequences(grammar["rules"][name]))]
        names = {name: f"rule{at}" for at, name in enumerate(has_rules)}
        grammar = renamed(grammar, names)
        grammar["rules"] = {names.get(name, name): grammar["rules"][name] for name in [first, *others]}
        same = compared(text, json.dumps(grammar), "grammar.json")
        slowest = duration(max(it.seconds for it in results))
        row(f"`{path.name}` with a symbol dropped, 10 times", f"{verdicts}; at worst {slowest}")
        row("… and reordered and renamed", f"{same.json()['verdict']}, {duration(same.seconds)}")


def history(repository: Path) -> None:
    """The latest commits that change the parser rules of an ANTLR grammar which is read before and after."""

    def git(*arguments: str) -> str:
        return subprocess.run(
            ["git", "-C", repository, *arguments], capture_output=True, text=True, errors="replace", check=False
        ).stdout

    def checked_out(revision: str, path: Path, folder: Path) -> Path:
        folder.mkdir()
        for name in git("ls-tree", "--name-only", f"{revision}:{path.parent}").splitlines():
            if name.endswith(".g4"):
                (folder / name).write_text(git("cat-file", "blob", f"{revision}:{path.parent / name}"))
        return folder / path.name

    verdicts: Counter[str] = Counter()
    times = []
    for entry in git("log", "--no-merges", "--diff-filter=M", "--name-only", "--format=%x00%H", "--", "*.g4").split(
        "\0"
    )[1:]:
        commit, *names = entry.split()
        path = next((Path(name) for name in names if "lexer" not in name.lower()), None)
        if not path:
            continue
        with tempfile.TemporaryDirectory() as folder:
            old, new = (
                checked_out(commit + parent, path, Path(folder, name)) for parent, name in (("^", "old"), ("", "new"))
            )
            rules = [[line for line in run("convert", it).output.splitlines() if " -> " in line] for it in (old, new)]
            if not all(rules) or rules[0] == rules[1]:
                continue
            result = run("compare", "--json", old, new)
        verdicts[result.json()["verdict"]] += 1
        times.append(result.seconds)
        if len(times) == COMMITS:
            break
    counts = ", ".join(f"{count} {verdict}" for verdict, count in sorted(verdicts.items()))
    row(
        f"{len(times)} commits that change a parser grammar, within 10 s each",
        f"{counts}; median {duration(statistics.median(times))}",
    )
