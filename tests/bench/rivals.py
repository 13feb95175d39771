"""Other tools on the same questions. Each runs in a process of its own, and only its work after loading is timed."""

import multiprocessing
import re
import statistics
import time
from collections import Counter
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path

import cvc5
import z3
from pyformlang.indexed_grammar import IndexedGrammar, Rules

import inputs
import translate
from measure import Server, duration, row, run, typical
from solvers import CASES

ANSWERS = ("sat", "unsat")


def limited(work: Callable[[str], str], text: str, seconds: float) -> tuple[str, float]:
    """The answer and the time of `work`, which is ended after `seconds`."""

    def timed(pipe: Connection) -> None:
        start = time.perf_counter()
        pipe.send((work(text), time.perf_counter() - start))

    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.get_context("fork").Process(target=timed, args=(theirs,))
    process.start()
    result: tuple[str, float] = ours.recv() if ours.poll(seconds) else ("unknown", seconds)
    process.kill()
    process.join()
    return result


def ask_z3(script: str) -> str:
    solver = z3.Solver()
    try:
        solver.from_string(script)
    except z3.Z3Exception:
        return "unknown"
    return str(solver.check())


def ask_cvc5(script: str) -> str:
    manager = cvc5.TermManager()
    solver, symbols = cvc5.Solver(manager), cvc5.SymbolManager(manager)
    solver.setOption("strings-exp", "true")
    parser = cvc5.InputParser(solver, symbols)
    # It knows only the current names of these two.
    script = script.replace("str.in.re", "str.in_re").replace("str.to.re", "str.to_re")
    # Many files use more than the logic that they declare.
    script = "(set-logic ALL)" + re.sub(r"\(set-logic [^)]*\)", "", script)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "script")
    try:
        while not (command := parser.nextCommand()).isNull() and command.getCommandName() != "check-sat":
            if command.getCommandName() != "set-option":
                command.invoke(solver, symbols)
    except RuntimeError:
        return "unknown"
    return str(solver.checkSat())


SOLVERS = {"z3": ask_z3, "cvc5": ask_cvc5}


def ask_pyformlang(text: str) -> str:
    return str(IndexedGrammar(Rules(translate.reduced_rules(text)), translate.START).is_empty())


def emptiness() -> None:
    grammars = {path.stem: path.read_text() for path in sorted((CASES / "grammars").glob("*.ixg"))}
    grammars |= {f"{name} {size}": inputs.family(name, size) for name, size in (("blocks", 200), ("needle", 5000))}
    slow = []
    for name, text in grammars.items():
        answer, theirs = limited(ask_pyformlang, text, 20)
        ours = typical("hull", "--json", "-", text=text)
        if answer == str(ours.json()["status"] != "empty"):
            raise RuntimeError(f"pyformlang disagrees on {name}")
        if theirs > 0.1:
            slow.append((theirs / ours.seconds, f"`{name}` {'over ' * (answer == 'unknown')}"))
    factors = ", ".join(f"{name}{factor:.0f}" for factor, name in sorted(slow))
    row("Whole hull against pyformlang's emptiness test, where that needs over 0.1 s", f"times faster: {factors}")


def open_to_verdict(text: str) -> float:
    """In a server that has just started, so that loading is left out as it is for the others."""
    times = []
    for _ in range(5):
        with Server("question.weq", text) as server:
            times.append(server.until_verdicts())
    return statistics.median(times)


def assertions() -> None:
    questions = []
    for path in sorted((CASES / "equations").glob("*.weq")):
        lines = path.read_text().splitlines()
        system = [line for line in lines if not line.startswith(("assert", "//"))]
        for claim in (line for line in lines if line.startswith("assert")):
            text = "\n".join([*system, claim])
            holds = run("check", "--json", "-", text=text).json()["assertions"][0]["verdict"] == "holds"
            questions.append((translate.counterexample_script(system, claim), holds, open_to_verdict(text)))
    for name, ask in SOLVERS.items():
        factors = []
        for script, holds, seconds in questions:
            answer, theirs = limited(ask, script, 5)
            if answer == ANSWERS[not holds]:
                raise RuntimeError(f"{name} disagrees on {script}")
            factors += [theirs / seconds] * (answer in ANSWERS)
        faster = f"Parikh is faster on {sum(factor > 1 for factor in factors)}"
        result = f"it decides {len(factors)} of {len(questions)} in 5 s; {faster}, at worst {min(factors):.1f} times"
        row(f"Assertions of `equations/` against {name}", result)


def rivals() -> None:
    emptiness()
    assertions()


def smtlib(folder: Path) -> None:
    files = sorted(path for path in folder.rglob("*") if path.suffix in (".smt", ".smt2"))
    answered: Counter[str] = Counter()
    contradictions, our_total, their_total = [], 0.0, 0.0
    for path in files:
        text, ours = path.read_text(), run("solve", "--timeout", "2", path)
        results = {name: limited(ask, text, 2) for name, ask in SOLVERS.items()}
        results["Parikh"] = (ours.output.partition("\n")[0] if ours.seconds <= 2 else "unknown", ours.seconds)
        answers = {name: answer for name, (answer, _) in results.items() if answer in ANSWERS}
        answered.update(answers.keys())
        if {"Parikh", "z3"} <= answers.keys():
            our_total += ours.seconds
            their_total += results["z3"][1]
        stated = re.findall(r":status (\w+)", text)
        contradictions += [path.name] * (set(ANSWERS) <= {*answers.values(), *stated})
    counts = ", ".join(f"{name} {count}" for name, count in answered.most_common())
    times = f"where both answer, Parikh takes {duration(our_total)} and z3 {duration(their_total)}"
    result = f"{counts}; {times}; contradictions: {contradictions or 'none'}"
    row(f"SMT-LIB files of `{folder.name}` answered within 2 s each, of {len(files)}", result)
