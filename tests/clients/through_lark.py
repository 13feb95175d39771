"""Gives random grammars to Lark and to `parikh`, which must find the same short words in them."""

import itertools
import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from lark import Lark
from lark.exceptions import GrammarError, UnexpectedInput

LONGEST = 3
# A text for each terminal. No two terminals share one.
TEXTS = {"A": "a", "_B": "b", "(": "(", "\\": "\\", "NUM": "7", '"k"i': "K", "/z/": "z", "lib__Q": "q"}
ATOMS = ['"a"', "A", '"\\x61"', "_B", '"("', '"\\\\"', "NUM", '"k"i', "/z/", "item", "_rest", "outer"]
OPERATORS = ["", "", "", "", "?", "*", "+", "~2", " ~ 0..2", "~1..60"]
BARS = [" | ", "|", "\n  | ", " // remark\n  # another\n  | "]
LIBRARY = 'inner: Q item? | "("\nitem: "(" "("\nQ: "q"\nUNUSED: "\\\\"\nstart: UNUSED\n%ignore "b"\n'


def value(rng: random.Random, depth: int) -> str:
    if depth < 2 and rng.random() < 0.15:
        return f"pair{{{value(rng, depth + 1)}, {value(rng, depth + 1)}}}"
    return rng.choice(ATOMS)


def alternatives(rng: random.Random, depth: int) -> str:
    def part() -> str:
        if depth < 1 and rng.random() < 0.2:
            opening, closing = rng.choice([("(", ")"), ("[", "]")])
            return opening + alternatives(rng, depth + 1) + closing + rng.choice(OPERATORS[:7])
        return value(rng, 0) + rng.choice(OPERATORS)

    sequences = [[part() for _ in range(rng.choice([0, 1, 1, 1, 2, 2]))] for _ in range(rng.randint(1, 3))]
    return rng.choice(BARS).join(rng.choice([" ", " \\\n "]).join(parts) for parts in sequences)


def grammar_text(rng: random.Random) -> str:
    lines = [
        f"{rng.choice(['', '?', '!'])}start: {alternatives(rng, 0)}",
        f"item{rng.choice(['', '.2', '.-1'])}: {alternatives(rng, 0)} -> leaf",
        f"_rest: {alternatives(rng, 0)}",
        rng.choice(["pair{x, y}: x y | y", "pair{x, y}: x pair{y, x} |"]),
        'A: "a"',
        '_B.3: "b"',
        "%import common.INT -> NUM",
        "%import .lib.inner -> outer",
        '%ignore " "',
    ]
    rng.shuffle(lines)
    for _ in range(rng.randrange(3)):
        lines.append(f"{rng.choice(['%extend', '%override'])} {rng.choice(['item', 'outer'])}: {alternatives(rng, 1)}")
    return "\n".join(lines) + "\n"


def parses(parser: Lark, word: tuple[str, ...]) -> bool:
    try:
        parser.parse(" ".join(TEXTS[terminal] for terminal in word))
    except UnexpectedInput:
        return False
    return True


def main(binary: str) -> None:
    seen: Counter[str] = Counter()
    candidates = [word for size in range(LONGEST + 1) for word in itertools.product(TEXTS, repeat=size)]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "lib.lark").write_text(LIBRARY)
        for seed in range(80):
            rng = random.Random(seed)
            text = grammar_text(rng)
            path = Path(folder, "grammar.lark")
            path.write_text(text)
            try:
                parser = Lark.open(str(path), lexer="basic", ambiguity="forest", maybe_placeholders=False)
            except GrammarError as error:
                # Lark refuses two options that come to the same rule.
                assert "Rules defined twice" in str(error), (text, error)
                continue
            path.write_text(text, newline=rng.choice(["\n", "\r\n"]))
            options = ["--json", "--count", "1000", "--max-length", str(LONGEST), "--timeout", "100"]
            done = subprocess.run([binary, "words", str(path), *options], capture_output=True, timeout=120)
            assert done.returncode == 0, (text, done.stdout, done.stderr)
            words = {tuple(found["word"]) for found in json.loads(done.stdout)["words"]}
            expected = {word for word in candidates if parses(parser, word)}
            assert words == expected, (text, words ^ expected)
            seen["words"] += len(words)
            seen.update(mark for mark in ["%extend", "%override", "lib__Q"] if mark in text + str(words))
    assert seen["words"] > 800 and len(seen) == 4 and min(seen.values()) > 5, seen
    print("Lark and Parikh agree")


main(sys.argv[1])
