"""Closed forms and checked proofs of random equations."""

import random

import inputs
from measure import duration, row, run

LANGUAGES = ["a*", "(ab)*", "a*b*", ".*a", "b.*", "..", ".+", "(aa|b)*", "a+b?", ".*ab.*"]


def equation(rng: random.Random, variables: str, most: int) -> str:
    """Each variable occurs 2 to `most` times, beside up to 4 letters. It is cut in two at a random place."""
    symbols = [x for x in variables for _ in range(rng.randint(2, most))] + rng.choices("ab", k=rng.randint(0, 4))
    rng.shuffle(symbols)
    cut = rng.randint(max(1, len(symbols) // 3), len(symbols) - max(1, len(symbols) // 3))
    return f"alphabet a b\n{''.join(symbols[:cut])} = {''.join(symbols[cut:])}\n"


def claim(rng: random.Random, variables: str) -> str:
    """A comparison of counts or factor counts, a congruence, a membership or an identity."""
    first, second = (f"|{rng.choice(variables)}|{rng.choice(['', '_a', '_b', '_{ab}', '_{aa}'])}" for _ in range(2))
    word = "".join(rng.choices(variables + "a", k=rng.randint(2, 3)))
    return rng.choice(
        [
            f"{first} {rng.choice(['<=', '>=', '!='])} {second} + {rng.randint(0, 2)}",
            f"{first} = {second}{rng.choice(['', ' mod 2'])}",
            f"{rng.choice(variables)} {rng.choice(['in', 'not in'])} {rng.choice(LANGUAGES)}",
            f"{word} = {word[::-1]}",
        ]
    )


def closed_forms(rng: random.Random) -> None:
    for work, variables, most in [("one variable", "X", 4), ("two", "XY", 4), ("three, quadratic", "XYZ", 2)]:
        texts = [equation(rng, variables, most) for _ in range(500)]
        runs = [run("solutions", "--json", "--timeout", "2", "-", text=text) for text in texts]
        statuses = [one.json()["status"] if one.seconds <= 2 else "late" for one in runs]
        exact, empty = statuses.count("exact"), statuses.count("empty")
        median = duration(sorted(one.seconds for one in runs)[len(runs) // 2])
        result = f"{exact + empty} of 500 within 2 s each, {empty} of them without a solution; median {median}"
        row(f"Exact families of random equations: {work}", result)


def checked_claims(rng: random.Random, work: str, most: int) -> None:
    """Only equations with a solution count, since a proof of none serves all claims."""
    proofs = []
    for _ in range(600):
        variables = "XYZ"[: rng.randint(1, 3)]
        lines = [f"{x} in {rng.choice(LANGUAGES)}" for x in variables if rng.random() < 0.25]
        lines += [f"assert {claim(rng, variables)}" for _ in range(6)]
        found = run("check", "--json", "--timeout", "2", "-", text=equation(rng, variables, most) + "\n".join(lines))
        proofs += [one for one in found.json()["assertions"] if one["verdict"] == "holds" and not one.get("vacuous")]
    row(f"Checked proofs about {work}", f"{sum(one.get('checked', False) for one in proofs)} of {len(proofs)}")


def equations() -> None:
    rng = random.Random(1)
    runs = [run("hull", "--json", "--timeout", "2", "-", text=inputs.equation(rng)) for _ in range(1000)]
    exact = [one for one in runs if one.json()["status"] in ("exact", "empty") and one.seconds <= 2]
    checked, seconds = sum(one.json().get("checked", False) for one in exact), sorted(one.seconds for one in exact)
    times = f"median {duration(seconds[len(seconds) // 2])}, {duration(sum(seconds))} in all"
    row("Hulls of random equations", f"{len(exact)} of 1000 exact within 2 s each, {checked} of them checked; {times}")
    checked_claims(rng, "quadratic equations, with constraints and factor counts", 2)
    checked_claims(rng, "equations with up to four occurrences of a variable", 4)
    closed_forms(rng)
