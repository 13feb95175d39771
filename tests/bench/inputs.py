"""Seeded inputs for the benchmarks."""

import random
from collections.abc import Callable, Iterator

PRIMES = [2, 3, 5, 7, 11, 13, 17, 19]


def blocks(size: int) -> Iterator[str]:
    """Many terminals that all occur equally often."""
    numbers = range(size)
    yield "terminals " + " ".join(f"t{i}" for i in numbers)
    yield "Start -> Grow"
    yield "Grow -> Grow[f] | " + " ".join(f"Block{i}" for i in numbers)
    for i in numbers:
        yield f"Block{i}[f] -> t{i} Block{i}"
        yield f"Block{i}[] -> ε"
    yield f"assert |w|_t0 = |w|_t{size - 1}"


def needle(size: int) -> Iterator[str]:
    """Balanced words, and a single counterexample of 2^size letters."""
    yield from ("terminals a b", "Start -> Even | Step0", "Even -> a Even b | ε")
    for i in range(size):
        yield f"Step{i} -> Step{i + 1}[f]"
    last = f"Step{size}"
    yield from (f"{last}[f] -> {last} {last}", f"{last}[] -> a", "assert |w|_a = |w|_b")


def primes(size: int) -> Iterator[str]:
    """A stack whose height all of the first primes must divide: as many contexts as their product."""
    moduli = PRIMES[:size]
    yield from ("terminals a", "Start -> Grow[f]")
    yield "Grow -> Grow[f] | Count " + " ".join(f"Mod{p}r0" for p in moduli)
    yield from ("Count[f] -> a Count", "Count[] -> ε")
    for p in moduli:
        for rest in range(p):
            yield f"Mod{p}r{rest}[f] -> Mod{p}r{(rest + 1) % p}"
        yield f"Mod{p}r0[] -> ε"


def program(size: int) -> Iterator[str]:
    """Procedures that call one another at random under one stack, and answer every request."""
    draw = random.Random(0).randrange
    yield from ("terminals req resp log", "Main -> Proc0")
    for i in range(size):
        called, after, resumed, pushed, popped = draw(size), draw(size), draw(size), draw(4), draw(4)
        yield f"Proc{i} -> req Proc{(i + 1) % size} resp | Proc{called}[k{pushed}] Proc{after} | Owe Pay"
        yield f"Proc{i}[k{popped}] -> log Proc{resumed}"
    for debt in range(4):
        yield f"Owe[k{debt}] -> {'req ' * debt}Owe"
        yield f"Pay[k{debt}] -> Pay{' resp' * debt}"
    yield from ("Owe[] -> ε", "Pay[] -> ε", "assert |w|_req = |w|_resp")


def leak(size: int) -> Iterator[str]:
    """The same, with one request that gets no answer."""
    yield from program(size)
    yield f"Proc{size - 1}[k3 k2] -> req"


def context_free(size: int) -> Iterator[str]:
    """That many rules over ten terminals, all of them used, that keep five pairs of terminals balanced."""
    draw, count = random.Random(0).randrange, size // 4
    for i in range(count):
        pair, other = draw(5), draw(5)
        yield f"Rule{i} -> open{pair} Rule{(i + 1) % count} close{pair}"
        yield f"Rule{i} -> Rule{draw(count)} Rule{draw(count)}"
        yield f"Rule{i} -> close{other} Rule{draw(count)} open{other} Rule{draw(count)}"
        yield f"Rule{i} -> open{other} close{other}"
    yield "assert |w|_open0 = |w|_close0"


def keywords(size: int) -> Iterator[str]:
    """Like SQL: that many keywords, of which five in six are also names, and about six rules for each."""
    rng, count = random.Random(0), size * 3 // 2

    def phrase() -> str:
        keyword, clause = f"k{rng.randrange(size)}", f"Clause{rng.randrange(count)}"
        return rng.choice([keyword] * 8 + [clause] * 5 + ["Name"] * 3 + ["open Names close", f"open {clause} close"])

    yield from ("Script -> Clause0 | Script Clause0", "Names -> Name | Names comma Name", "Name -> id")
    for number in range(size // 6, size):
        yield f"Name -> k{number}"
    for i in range(count):
        yield f"Clause{i} -> k{rng.randrange(size)}"
        children = [f"Clause{child}" for child in (2 * i + 1, 2 * i + 2) if child < count]
        yield f"Clause{i} -> {' '.join(children or ['Name'])}"
        for _ in range(rng.randint(1, 2)):
            yield f"Clause{i} -> {' '.join(phrase() for _ in range(rng.randint(1, 6)))}"
    yield "assert |w|_open = |w|_close"


def alternatives(size: int) -> Iterator[str]:
    """One nonterminal, with a rule for each of many terminals."""
    yield "Start -> " + " | ".join(f"a t{i} b" for i in range(size))
    yield "assert |w|_a = |w|_b"


def open_claims(size: int) -> Iterator[str]:
    """Claims that a power of 2 is never a power of 9 plus some number, which no method decides."""
    yield from ("terminals a b", "Start -> Two Three", "Two -> Two[f] | A", "Three -> Three[f] | B")
    yield from ("A[f] -> A A", "A[] -> a", "B[f] -> B B B", "B[] -> b")
    for i in range(size):
        yield f"assert |w|_a != |w|_b * |w|_b + {6 * i + 1_000_003}"


def independent(size: int) -> Iterator[str]:
    """Equations that share no variable."""
    yield "alphabet a b"
    for i in range(size):
        yield f"ab X{i} Y{i} = Y{i} X{i} ba"
    yield "assert |X0|_a + |Y0|_a >= 1"


def equal(size: int) -> Iterator[str]:
    """A chain of equal variables."""
    yield "alphabet a b"
    for i in range(size):
        yield f"X{i} = X{i + 1}"
    yield f"assert |X0| = |X{size}|"


def constants(size: int) -> Iterator[str]:
    """Variables that all have one value."""
    yield "alphabet a b"
    for i in range(size):
        yield f"X{i} = ab"


def linked(size: int) -> Iterator[str]:
    """A chain of equations that does not fall apart."""
    yield "alphabet a b"
    for i in range(size):
        yield f"X{i} a X{i + 1} = X{i + 1} a X{i}"
    yield f"assert |X0|_b <= |X{size}|_b + 1000"


def letters(size: int) -> Iterator[str]:
    """One long equation, over that many letters."""
    word = " ".join(f"t{i}" for i in range(size))
    yield f"alphabet {word}"
    yield f"X X {word} Y Z Y = Y {word} Z X Z X"
    yield "assert |X| <= |Z| + 1000"


def rising(size: int, closed: bool = False) -> Iterator[str]:
    """A script with a chain of `<` between integers."""
    for i in range(size + 1):
        yield f"(declare-const x{i} Int)"
    for i in range(size + closed):
        yield f"(assert (< x{i} x{(i + 1) % (size + 1)}))"
    yield "(check-sat)"


FAMILIES: dict[str, Callable[[int], Iterator[str]]] = {
    "blocks": blocks,
    "needle": needle,
    "primes": primes,
    "program": program,
    "leak": leak,
    "context-free": context_free,
    "keywords": keywords,
    "alternatives": alternatives,
    "open": open_claims,
    "independent": independent,
    "equal": equal,
    "constants": constants,
    "linked": linked,
    "letters": letters,
    "rising": rising,
    "circular": lambda size: rising(size, closed=True),
}


def family(name: str, size: int) -> str:
    return "".join(line + "\n" for line in FAMILIES[name](size))


def finite_set(rng: random.Random) -> str:
    """A grammar of 2 to 4 words with at most five each of three letters."""
    words = ["".join(letter * rng.randint(0, 5) for letter in "abc") for _ in range(rng.randint(2, 4))]
    return f"terminals a b c\nS -> {' | '.join(words)}\n"


def grammar(rng: random.Random) -> str:
    """Up to 6 nonterminals, 3 terminals and 2 indices. Each nonterminal has a rule without one, so few are empty."""
    heads, letters = "SABCDE"[: rng.randint(2, 6)], "abc"[: rng.randint(2, 3)]

    def symbol() -> str:
        return rng.choice(letters) if rng.random() < 0.5 else rng.choice(heads) + rng.choice(["", "", "[f]", "[g]"])

    rules = []
    for head in heads:
        for _ in range(rng.randint(1, 2)):
            pop = "" if head == "S" else rng.choice(["", "[f]", "[g]"])
            rules.append(f"{head}{pop} -> {' '.join(symbol() for _ in range(rng.randint(1, 3)))}")
        rules.append(f"{head}{rng.choice(['', '[]'])} -> {' '.join(rng.choices(letters, k=rng.randint(0, 2)))}")
    return f"terminals {' '.join(letters)}\nindices f g\n" + "\n".join(rules) + "\n"


def equation(rng: random.Random) -> str:
    """2 or 3 variables that occur 2 to 4 times each, and up to 4 letters, cut in two at a random place."""
    symbols = [x for x in "XYZ"[: rng.randint(2, 3)] for _ in range(rng.randint(2, 4))]
    symbols += rng.choices("ab", k=rng.randint(0, 4))
    rng.shuffle(symbols)
    cut = rng.randint(len(symbols) // 3, len(symbols) - len(symbols) // 3)
    return f"alphabet a b\n{''.join(symbols[:cut])} = {''.join(symbols[cut:])}\n"
