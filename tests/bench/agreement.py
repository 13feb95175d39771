"""Random SMT-LIB scripts, answered by Parikh, z3 and cvc5."""

import random
import re
from collections import Counter

from measure import row, run
from rivals import ANSWERS, SOLVERS, limited

DECLARATIONS = "".join(
    f"(declare-const {name} {sort})"
    for name, sort in (("x", "String"), ("y", "String"), ("z", "String"), ("n", "Int"), ("m", "Int"), ("p", "Bool"))
)
SECONDS = 0.3

# A capital letter stands for a String, an Integer, a Formula, a Regular expression, a Literal, a Word or a Number.
LEAVES = {
    "S": ["x", "x", "y", "z", "L"],
    "I": ["N", "N", "n", "m", "(str.len x)"],
    "F": ["p", "(= S S)", "(< I I)"],
    "R": ["(str.to_re L)", "(str.to_re L)", "re.allchar", '(re.range "a" "c")', "re.all"],
    "L": ['""', '"a"', '"b"', '"ab"', '"aa"', '"bab"', '"c"'],
    "W": ["L", "L", "x", "y"],
    "N": ["0", "0", "1", "1", "2", "3", "5", "(- 1)"],
}
COMMON = {
    "S": ["(str.++ S S)", "(str.++ S S S)"],
    "I": ["(str.len S)", "(+ I I)"],
    "F": ["(= S S)", "(= S S)", "(= I I)", "(<= I I)", "(str.in_re S R)", "(not F)", "(not F)", "(or F F)"],
    "R": ["(re.* R)", "(re.+ R)", "(re.++ R R)", "(re.union R R)", "(re.inter R R)", "(re.comp R)", "(re.opt R)"],
}
FAMILIES: list[dict[str, list[str]]] = [
    {"F": ["(distinct S S)", "(xor F F)", "(=> F F)"], "R": ["((_ re.loop 1 3) R)", "(re.diff R R)"]},
    {
        "S": ["(str.at S I)", "(str.substr S I I)", "(str.substr S I I)", "(ite F S S)"],
        "I": ["(str.indexof S W I)", "(str.indexof S L 0)", "(- I N)"],
        "F": ["(str.contains S W)", "(not (str.contains S L))"],
    },
    {
        "S": ["(str.replace S W S)", "(str.replace S L L)", "(str.at S N)"],
        "F": ["(str.prefixof S S)", "(str.suffixof S S)", "(str.contains S S)"],
    },
    {"S": ["(str.replace_all S W W)"], "I": ["(str.len (str.replace_all S L L))"] * 3 + ["(mod I 2)"]},
    {"I": ["(div I 3)", "(div I (- 2))", "(mod I 4)", "(abs I)", "(ite F I I)", "(* 3 I)", "(- I (* 2 I))"]},
    {"R": ["(str.to_re S)"] * 3, "F": ["(str.in_re S R)", "(= R R)"]},
]
# Each script also has the operators of one of these.
NUMERALS = ['"0"', '"7"', '"12"', '"007"']
EXTRAS: list[dict[str, list[str]]] = [
    {
        "S": ["(str.from_int I)", "(str.from_int I)", *NUMERALS],
        "I": ["(str.to_int S)"] * 4 + ["(* 10 I)"],
        "F": ["(str.is_digit S)", "(= (str.to_int S) I)", "(< I (str.to_int S))"],
    },
    {
        "S": ["(str.from_code I)", "(str.from_code (+ 96 I))"],
        "I": ["(str.to_code S)", "(- (str.to_code S) 96)"],
        "F": ["(str.< S S)", "(str.<= S S)"] * 2,
    },
    {"S": ["(str.replace_re S R W)", "(str.replace_re_all S R W)"] * 2},
]


def script(seed: int) -> str:
    rng = random.Random(seed)
    family = FAMILIES[seed % len(FAMILIES)]
    extra = EXTRAS[seed // len(FAMILIES) % len(EXTRAS)]

    def term(kind: str, depth: int) -> str:
        is_leaf = depth <= 0 or kind not in COMMON or kind != "F" and rng.random() < 0.3
        template = rng.choice(LEAVES[kind] if is_leaf else COMMON[kind] + family.get(kind, []) + extra.get(kind, []))
        return re.sub("[A-Z]", lambda hole: term(hole[0], depth - 1), template)

    assertions = "".join(f"\n(assert {term('F', rng.randint(2, 4))})" for _ in range(rng.randint(1, 4)))
    return f"{DECLARATIONS}{assertions}\n(check-sat)\n"


def agreement(count: int) -> None:
    answered: Counter[str] = Counter()
    contradictions = []
    for seed in range(count):
        text = script(seed)
        answers = {name: limited(ask, text, SECONDS)[0] for name, ask in SOLVERS.items()}
        answers["Parikh"] = run("solve", "--timeout", str(SECONDS), "-", text=text).output.strip()
        answered.update(name for name, answer in answers.items() if answer in ANSWERS)
        if answers["Parikh"] not in (*ANSWERS, "unknown") or set(ANSWERS) <= set(answers.values()):
            contradictions.append(f"seed {seed}: {answers}")
    counts = ", ".join(f"{name} {own}" for name, own in answered.most_common())
    work = f"Random SMT-LIB scripts answered within {SECONDS} s each, of {count}"
    row(work, f"{counts}; contradictions: {'; '.join(contradictions) or 'none'}")
