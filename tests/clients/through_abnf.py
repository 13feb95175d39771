"""Gives random ABNF to the package `abnf` and to `parikh`, which must find the same short words in it."""

import itertools
import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from abnf import ParseError, Rule

LETTERS = "aAb01 "
LONGEST = 3
ATOMS = [
    *['"a"', '"A0"', '%s"a"', '%S"Ab"', '%i"a"', '""', '"0 "', '"1"'],
    *["%x61", "%X61-62", "%d48-49", "%d97.48", "%b110000", "%x41.20", "BIT", "bit", "SP"],
]
REPEATS = ["", "", "", "", "*", "1*", "2*", "*1", "*2", "2", "1*2", "0", "0*0", "2*30"]
GAPS = [" ", " ", "\t", "\r\n  ", ' ; not = "x"\r\n ']


def element(rng: random.Random, names: list[str], depth: int) -> str:
    if depth < 2 and rng.random() < 0.25:
        opening, closing = rng.choice([("(", ")"), ("[", "]")])
        return opening + alternatives(rng, names, depth + 1) + closing
    if names and rng.random() < 0.3:
        return rng.choice([str.lower, str.upper])(rng.choice(names))
    return rng.choice(ATOMS)


def alternatives(rng: random.Random, names: list[str], depth: int) -> str:
    def concatenation() -> str:
        return rng.choice(GAPS).join(rng.choice(REPEATS) + element(rng, names, depth) for _ in range(rng.randint(1, 2)))

    return rng.choice(["/", " / ", "\r\n / "]).join(concatenation() for _ in range(rng.randint(1, 2)))


def grammar_text(rng: random.Random) -> str:
    # The package descends recursively, so a rule only recurs after a character.
    names = ["top", "Part-1", "x"]
    lines = [f"{name} = {alternatives(rng, names[at + 1 :], 0)}" for at, name in enumerate(names)]
    lines += [f'{rng.choice(names).upper()} =/ "0" {element(rng, names, 2)}' for _ in range(rng.randrange(3))]
    return "".join(line + "\r\n" for line in lines)


def parses(rule: Rule, word: str) -> bool:
    try:
        rule.parse_all(word)
    except ParseError:
        return False
    return True


def main(binary: str) -> None:
    seen: Counter[str] = Counter()
    candidates = ["".join(it) for size in range(LONGEST + 1) for it in itertools.product(LETTERS, repeat=size)]
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(150):
            rng = random.Random(seed)
            text = grammar_text(rng)

            # Each subclass has rules of its own.
            class Own(Rule):  # type: ignore[misc]
                pass

            Own.load_grammar(text)
            path = Path(folder, "grammar.abnf")
            path.write_bytes(text.replace("\r\n", rng.choice(["\r\n", "\n"])).encode())
            options = ["--json", "--count", "1000", "--max-length", str(LONGEST), "--timeout", "100"]
            done = subprocess.run([binary, "words", str(path), *options], capture_output=True, timeout=120)
            assert done.returncode == 0, (text, done.stdout, done.stderr)
            words = {"".join(found["word"]) for found in json.loads(done.stdout)["words"]}
            expected = {word for word in candidates if parses(Own("top"), word)}
            assert words == expected, (text, words ^ expected)
            seen["words"] += len(words)
            seen["incremental"] += "=/" in text
    assert seen["words"] > 1500 and seen["incremental"] > 50, seen
    print("abnf and Parikh agree")


main(sys.argv[1])
