"""Drives `parikh solve -` with pySMT, which waits for the response to each command."""

import signal
import sys

from pysmt import shortcuts as smt
from pysmt.logics import QF_SLIA
from pysmt.typing import INT, STRING


def main(binary: str) -> None:
    # A solver that waits for the end of its input would hang the client.
    signal.alarm(120)
    smt.get_env().factory.add_generic_solver("parikh", [binary, "solve", "-"], [QF_SLIA])
    address, user, at = smt.Symbol("address", STRING), smt.Symbol("user name", STRING), smt.Symbol("at", INT)
    with smt.Solver(name="parikh", logic=QF_SLIA) as solver:
        solver.add_assertion(smt.Equals(at, smt.StrIndexOf(address, smt.String("@"), smt.Int(0))))
        solver.add_assertion(smt.Equals(user, smt.StrSubstr(address, smt.Int(0), at)))
        solver.add_assertion(smt.StrContains(address, smt.String(".org")))
        solver.add_assertion(smt.GT(smt.StrLength(user), smt.Int(2)))
        solver.push()
        solver.add_assertion(smt.StrContains(user, smt.String("@")))
        assert not solver.solve()
        solver.pop()
        assert solver.is_sat(smt.Equals(smt.StrSubstr(user, smt.Int(1), smt.Int(1)), smt.String(".")))
        assert solver.is_valid(smt.StrContains(address, user))

        # Values come last: pySMT takes the line end after one for the next response.
        assert solver.solve()
        text, name, index = (solver.get_py_value(symbol) for symbol in (address, user, at))
        assert ".org" in text and text.index("@") == index > 2 and name == text[:index]
    print("pySMT gets its answers")


main(sys.argv[1])
