"""Holds the SARIF of `parikh` against the schema, and applies its fixes as a review tool would."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import jsonschema

FILES = {
    "slip é#1.ixg": "// 𝒳\r\nS -> '𝒳' S | a S b b | ε\r\nassert |w|_a = |w|_b\r\n".replace("'", '"'),
    "model.ixg": 'S -> "𝒳" S | a S b | ε\n',
    "doubt.ixg": "S -> a*\n",
    "unused.ixg": "S -> a\nT -> b\nassert |w| = 1\n",
    "calls.gbnf": 'root ::= "f(" root ")" | "g(" root | [^()]\n',
    "calls.claims": '// Each call ends.\nassert |w|_"(" = |w|_")"\n',
}


def apply(fix: Any, folder: str) -> None:  # noqa: ANN401
    [change] = fix["artifactChanges"]
    path = Path(folder, unquote(change["artifactLocation"]["uri"]))
    text = path.read_bytes().decode()
    lines = text.splitlines(keepends=True)
    for replacement in reversed(change["replacements"]):
        region = replacement["deletedRegion"]
        start, end = (
            len("".join(lines[: region[f"{side}Line"] - 1])) + region[f"{side}Column"] - 1 for side in ["start", "end"]
        )
        text = text[:start] + replacement["insertedContent"]["text"] + text[end:]
    path.write_bytes(text.encode())


def main(binary: str, schema: str) -> None:
    validator = jsonschema.Draft7Validator(json.loads(Path(schema).read_text()))
    for call, status, rules, is_mended in [
        (["check", "slip é#1.ixg"], 1, ["violated"], True),
        (["check", "calls.gbnf", "--claims", "calls.claims"], 1, ["violated"], True),
        (["check", "doubt.ixg"], 2, ["ambiguous"], True),
        (["check", "model.ixg", "--assert", "|w| = 0", "--assert", "|w|_c = 0"], 2, ["undefined"], False),
        (["check", "model.ixg", "unused.ixg", "absent.ixg"], 2, ["unused"], False),
        (["check", "model.ixg"], 0, [], False),
        (["compare", "model.ixg", "slip é#1.ixg"], 1, ["differs"], True),
        (["compare", "model.ixg", "model.ixg", "doubt.ixg", "unused.ixg"], 2, ["ambiguous", "differs"], False),
        (["compare", "doubt.ixg", "model.ixg"], 2, ["ambiguous"], False),
        (["compare", "absent.ixg", "model.ixg"], 2, [], False),
    ]:
        with tempfile.TemporaryDirectory() as folder:
            for name, text in FILES.items():
                Path(folder, name).write_bytes(text.encode())
            command = [str(Path(binary).resolve()), *call, "--format", "sarif", "--timeout", "100"]
            done = subprocess.run(command, cwd=folder, capture_output=True, timeout=300)
            log = json.loads(done.stdout)
            validator.validate(log)
            [run] = log["runs"]
            assert (done.returncode, [found["ruleId"] for found in run["results"]]) == (status, rules), (call, log)
            assert run["invocations"][0]["executionSuccessful"] == (status != 2), (call, log)
            if is_mended:
                apply(run["results"][0]["fixes"][0], folder)
                assert subprocess.run(command, cwd=folder, capture_output=True, timeout=300).returncode == 0, log
    print("The SARIF passes its schema")


main(*sys.argv[1:])
