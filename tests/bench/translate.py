"""The plainly spelled cases of `tests/cases`, in the input forms of other tools."""

import itertools
import re

from pyformlang.indexed_grammar import ConsumptionRule, DuplicationRule, EndRule, ProductionRule

# pyformlang looks for this name whatever it is told.
START = "S"
BOTTOM = "⊥"


def reduced_rules(text: str) -> list[object]:
    """A grammar in the four shapes of rule that pyformlang has. A marker stands for the empty stack."""
    written = [line.split("->") for line in text.splitlines() if "->" in line and not line.startswith("//")]
    symbol = re.compile(r"([^\s\[]+)(\[[^\]]*\])?")
    heads = [symbol.findall(head)[0] for head, _ in written]
    nonterminals, fresh = {name for name, _ in heads}, (f"H{number}" for number in itertools.count())
    rules: list[object] = [ProductionRule(START, "N" + heads[0][0], BOTTOM), EndRule("Done", "epsilon")]

    def called(name: str, bracket: str) -> str:
        if name not in nonterminals:
            rules.append(EndRule(own := next(fresh), "epsilon" if name == "ε" else name))
            return own
        target = "N" + name
        for index in bracket[1:-1].split() or [BOTTOM] * bool(bracket):
            rules.append(ProductionRule(own := next(fresh), target, index))
            target = own
        return target

    for (name, bracket), (_, bodies) in zip(heads, written, strict=True):
        head = "N" + name
        for index in bracket[1:-1].split() or [BOTTOM] * bool(bracket):
            rules.append(ConsumptionRule(index, head, head := next(fresh)))
        if bracket == "[]":
            rules.append(ProductionRule(head, head := next(fresh), BOTTOM))
        for body in bodies.split("|"):
            parts, left = [called(*found) for found in symbol.findall(body)], head
            for part in parts[:-2]:
                rules.append(DuplicationRule(left, part, left := next(fresh)))
            rules.append(DuplicationRule(left, *[*parts[-2:], "Done"][:2]))
    return rules


def regex(text: str) -> str:
    """A regular expression of letters, groups, `|`, `*` and `+`."""
    groups: list[list[list[str]]] = [[[]]]
    for character in f"({text})":
        sequence = groups[-1][-1]
        if character == "(":
            groups.append([[]])
        elif character == "|":
            groups[-1].append([])
        elif character == ")":
            options = " ".join(f'(re.++ (str.to_re "") {" ".join(parts)})' for parts in groups.pop())
            groups[-1][-1].append(f"(re.union re.none {options})")
        elif character in "*+":
            sequence[-1] = f"(re.{character} {sequence[-1]})"
        else:
            sequence.append(f'(str.to_re "{character}")')
    return groups[0][0][0]


def linear(side: str) -> str:
    """A sum of lengths, letter counts and numbers. A count is what removing the letter takes off the length."""
    terms = []
    for factor, variable, letter in re.findall(r"(?=[\d|])(\d*)(?:\|(\w+)\|(?:_(\w))?)?", side):
        value = f"(str.len {variable})" if variable else "1"
        if letter:
            value = f'(- {value} (str.len (str.replace_all {variable} "{letter}" "")))'
        terms.append(f"(* {factor or 1} {value})")
    return f"(+ 0 {' '.join(terms)})"


def counterexample_script(system: list[str], claim: str) -> str:
    """A script that is satisfiable exactly when some solution violates the claim."""

    def word(side: str) -> str:
        parts = [part if part[0].isupper() else f'"{part}"' for part in re.findall(r"[A-Z]\d*|[a-z]", side)]
        return f'(str.++ "" {" ".join(parts)})'

    alphabet = regex(f"({'|'.join(system[0].split()[1:])})*")
    variables = sorted(set(re.findall(r"[A-Z]\d*", " ".join(system))))
    formulas = [f"(str.in_re {variable} {alphabet})" for variable in variables]
    for line in system[1:]:
        if found := re.fullmatch(r"(\w+) (not )?in (.*)", line):
            member = f"(str.in_re {found[1]} {regex(found[3])})"
            formulas.append(f"(not {member})" if found[2] else member)
        else:
            formulas.append(f"(= {' '.join(map(word, line.split('=')))})")
    relation, _, modulus = claim.removeprefix("assert").partition("mod")
    difference = f"(- {' '.join(map(linear, relation.split('=')))})"
    formulas.append(f"(not (= 0 {f'(mod {difference} {modulus})' if modulus else difference}))")
    declarations = "".join(f"(declare-const {variable} String)" for variable in variables)
    return declarations + "".join(f"(assert {formula})" for formula in formulas) + "(check-sat)"
