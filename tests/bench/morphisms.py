"""L-systems, runs, and claims that follow from others."""

import random
import statistics
from collections.abc import Iterator
from itertools import accumulate

from measure import ROOT, duration, row, run, typical

LETTERS = 10_000


def morphism(rng: random.Random) -> dict[str, str]:
    """On two or three letters, with images of one to four. That of `a` starts with `a` and goes on."""
    letters = "abc"[: rng.randint(2, 3)]
    images = {letter: "".join(rng.choices(letters, k=rng.randint(1, 4))) for letter in letters}
    return {**images, "a": "a" + "".join(rng.choices(letters, k=rng.randint(1, 3)))}


def fixed_point(images: dict[str, str]) -> list[str]:
    word, read = list(images["a"]), 1
    while len(word) < LETTERS:
        word += images[word[read]]
        read += 1
    return word[:LETTERS]


def tight_bounds(rng: random.Random) -> Iterator[str]:
    """A system with the most that a random form takes on its first prefixes, and then on its first factors."""
    images, weights = morphism(rng), {"a": 0}
    while not any(weights.values()):
        weights = {letter: rng.randint(-3, 3) for letter in images}
    sums = [0, *accumulate(weights[letter] for letter in fixed_point(images))]
    rises = (value - least for value, least in zip(sums, accumulate(sums, min), strict=True))
    rules = "".join(f"{letter} -> {image}\n" for letter, image in images.items())
    form = " + ".join(f"{weight}|w|_{letter}" for letter, weight in weights.items())
    for part, most in (("prefix", max(sums)), ("factor", max(rises))):
        yield f"axiom a\n{rules}assert {form} <= {most} for every {part}\n"


def morphisms() -> None:
    for folder in ("easy", "systems"):
        files = (ROOT / "tests/cases" / folder).glob("*.ixg")
        seconds, name = max((typical("check", path).seconds, path.stem) for path in files)
        row(f"Verdicts of the slowest case in `{folder}/`", f"{duration(seconds)} (`{name}`)")
    rng = random.Random(1)
    texts = [text for _ in range(200) for text in tight_bounds(rng)]
    runs = [run("check", "--json", "--timeout", "2", "-", text=text) for text in texts]
    verdicts = [one.json()["assertions"][0]["verdict"] for one in runs if one.seconds <= 2]
    held, violated = verdicts.count("holds"), verdicts.count("violated")
    median = duration(statistics.median(one.seconds for one in runs))
    result = f"{held + violated} of {len(runs)} decided within 2 s each, {held} of them proved; median {median}"
    row("Tight bounds on the prefixes and the factors of 200 random morphisms", result)
