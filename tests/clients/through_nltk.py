"""Gives random grammars to NLTK and to `parikh`, which must find the same rules and words in them."""

import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from nltk import CFG, PCFG, EarleyChartParser, Nonterminal

NAMES = ["S", "NP^<S>", "S//NP", "VP/NP", "/x", "Näme", "2nd", "a-b", "A->B", "_"]
TERMINALS = ["a", "#", "//", "|", "->", "it's", '"', "\\", "\\x41", "two words", "[0.5]", "%", "(*", "S"]
SPACES = [" ", " ", " ", "  ", "\t", " \\\n", " \\ \n   "]
LONGEST = 3

Word = tuple[str, ...]


def string(rng: random.Random) -> str:
    text = rng.choice(TERMINALS)
    quote = rng.choice([it for it in "'\"" if it not in text])
    return quote + text.replace(" ", rng.choice([" ", " \\\n  "])) + quote


def grammar_text(rng: random.Random, is_weighted: bool) -> str:
    names = rng.sample(NAMES, 4)
    # NLTK derives nothing from a name without a rule. Others mean a terminal by it, so the file must say.
    heads = names[: rng.choice([3, 4, 4])]
    lines = [] if heads == names else ["# parikh dialect nltk"]
    for head in heads:
        count = rng.choice([2, 4])
        bodies = []
        for _ in range(count):
            symbols = [rng.choice(names) if rng.random() < 0.3 else string(rng) for _ in range(rng.randrange(4))]
            if is_weighted:
                symbols.append(f"[{1 / count}]".replace("0", rng.choice(["", "0"]), 1))
            bodies.append("".join(symbol + rng.choice(SPACES) for symbol in symbols) + " ")
        line = (
            rng.choice(["", "  "]) + head + rng.choice([" ->", " -> ", "\t->\t"]) + rng.choice(["|", "| "]).join(bodies)
        )
        lines += [line, "", rng.choice(["", "  # S -> 'no' \\", f"%start {head}", f"% start  {head}"])]
    return "\n".join(lines) + "\n"


def short_words(grammar: CFG) -> set[Word]:
    """The words of NLTK's own rules."""
    known: dict[Nonterminal, set[Word]] = {rule.lhs(): set() for rule in grammar.productions()}
    size = -1
    while size != (size := sum(map(len, known.values()))):
        for rule in grammar.productions():
            words: set[Word] = {()}
            for symbol in rule.rhs():
                ends = known.get(symbol, set()) if isinstance(symbol, Nonterminal) else {(symbol,)}
                words = {word + end for word in words for end in ends if len(word + end) <= LONGEST}
            known[rule.lhs()] |= words
    return known[grammar.start()]


def parses(grammar: CFG, word: Word) -> bool:
    chart = EarleyChartParser(grammar).chart_parse(word)
    return any(chart.select(start=0, end=len(word), lhs=grammar.start(), is_complete=True))


def main(binary: str) -> None:
    seen: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(100):
            rng = random.Random(seed)
            is_weighted = seed % 4 == 0
            text = grammar_text(rng, is_weighted)
            grammar = (PCFG if is_weighted else CFG).fromstring(text)
            path = Path(folder, "grammar.pcfg" if is_weighted else "grammar.cfg")
            path.write_text(text, encoding="utf-8", newline=rng.choice(["\n", "\r\n"]))
            # Each nonterminal in turn shows its rules.
            for start in [None, *sorted({rule.lhs() for rule in grammar.productions()})]:
                rules = CFG(start or grammar.start(), grammar.productions())
                expected = short_words(rules)
                options = ["--json", "--count", str(len(expected) + 3), *([f"--start={start}"] if start else [])]
                done = subprocess.run([binary, "words", str(path), *options], capture_output=True, timeout=120)
                assert done.returncode == 0, (text, done.stdout, done.stderr)
                words = [tuple(found["word"]) for found in json.loads(done.stdout)["words"]]
                assert {word for word in words if len(word) <= LONGEST} == expected, (text, start, words)
                assert all(parses(rules, word) for word in words[-10:]), (text, start, words)
                seen["words"] += len(words)
            seen["declared"] += "parikh dialect" in text
    assert seen["words"] > 2000 and 10 < seen["declared"] < 60, seen
    print("NLTK and Parikh agree")


main(sys.argv[1])
