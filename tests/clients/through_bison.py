"""Holds the words of random Bison files against the parsers that Bison makes of them, both ways."""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

GRAMMARS = 40
LONGEST = 4

# Each way to write a token in a rule. PLUS and '+' are two tokens with one text.
SPELLINGS = ["A", "B", "PLUS", '"+"', "'+'", "'\\x2b'", "'\\n'", "A[named]"]
ENDS = ["END", '"end of file"']
NAMES = ["first", "second.rule", "third-rule"]
NOISE = ["/* x: y ; */", "// z |\n", '\n#line 7 "in.y"\n']
ACTIONS = ["{ (void) '}'; }", '{ (void) "}\\"|"; /* } */ }', "%prec B", "%prec FRESH"]

# The parser prints each word that it accepts without an error, by Parikh's names.
DRIVER = r"""
static const int codes[] = {A, B, PLUS, '+', '\n'};
static const char *names[] = {"A", "B", "PLUS", "+", "\\n"};
static int word[LONGEST], length, at, has_failed;
int yylex(void) { return at++ < length ? codes[word[at - 1]] : at < 50 ? END : YYUNDEF; }
void yyerror(const char *message) { has_failed = 1; }
static void try_all(int known) {
  length = known, at = 0, has_failed = 0;
  if (yyparse() == 0 && !has_failed) {
    for (int i = 0; i < known; i++) printf("%s ", names[word[i]]);
    puts("");
  }
  for (int next = 0; next < 5 && known < LONGEST; next++) word[known] = next, try_all(known + 1);
}
int main(void) { try_all(0); }
"""


def alternative(rng: random.Random) -> str:
    kinds = rng.choices([SPELLINGS, NAMES, ENDS, ["error"]], [12, 6, 2, 1], k=rng.choice([0, 1, 1, 2, 2, 3]))
    parts = [rng.choice(kind) for kind in kinds] or rng.choice([[], ["%empty"]])
    return " ".join([*parts, *rng.choices(NOISE, k=rng.randrange(2)), *rng.choices(ACTIONS, k=rng.randrange(2))])


def grammar(rng: random.Random) -> str:
    rules = [
        f"{name}: " + " | ".join(alternative(rng) for _ in range(rng.randint(1, 3))) + rng.choice([";", "", ";;"])
        for name in NAMES
    ]
    prologue = "%{\n#include <stdio.h>\nint yylex(void);\nvoid yyerror(const char *);\n%}"
    tokens = ['%token A 300 END 0 "end of file"', '%token PLUS "+"', "%left B"]
    start = rng.choice(["", "%start second.rule"])
    return "\n".join([prologue, *tokens, start, "%%", *rules, "%%", DRIVER.replace("LONGEST", str(LONGEST))])


def accepted(file: Path) -> set[tuple[str, ...]] | None:
    """Nothing if the grammar has a conflict, since the parser then has fewer words."""
    source, parser = file.with_suffix(".c"), file.with_suffix("")
    made = subprocess.run(["bison", "--report=solved", "-o", source, file], capture_output=True, check=False)
    if made.returncode or "onflict" in file.with_suffix(".output").read_text():
        return None
    subprocess.run(["cc", "-w", "-o", parser, source], check=True)
    lines = subprocess.run([parser], capture_output=True, check=True, text=True, timeout=60).stdout.splitlines()
    return {tuple(line.split()) for line in lines}


def words(binary: str, file: Path) -> set[tuple[str, ...]]:
    command = [binary, "words", "--json", "--count", "1000", "--max-length", str(LONGEST), str(file)]
    found = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["words"]
    return {tuple(letter.strip("'") for letter in word["word"]) for word in found}


def main(binary: str) -> None:
    rng, compared, rich, with_end = random.Random(1), 0, 0, 0
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "random.y")
        while compared < GRAMMARS:
            text = grammar(rng)
            file.write_text(text)
            if (expected := accepted(file)) is None:
                continue
            assert words(binary, file) == expected, f"{text}\nBison: {expected}\nParikh: {words(binary, file)}"
            compared += 1
            rich += len(expected) > 2
            with_end += any(end in text.split("%%")[1] for end in ENDS)
    assert min(rich, with_end) >= GRAMMARS // 5, (rich, with_end)
    print(f"Bison accepts just Parikh's words for {compared} grammars")


main(sys.argv[1])
