"""Runs the binary and the server, and writes down what they cost."""

import contextlib
import json
import os
import select
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
BINARY = os.environ.get("PARIKH_BIN", str(ROOT / "target/release/parikh"))
# A server counts as idle once no thread has run for so many seconds.
QUIET = 0.05

Json = Any


@dataclass
class Run:
    seconds: float
    output: str

    def json(self) -> Json:
        return json.loads(self.output)


def run(*arguments: str | Path, text: str = "") -> Run:
    """One run of the binary, from its start to its exit."""
    start = time.perf_counter()
    done = subprocess.run([BINARY, *arguments], input=text, capture_output=True, text=True, check=False)
    return Run(time.perf_counter() - start, done.stdout)


def typical(*arguments: str | Path, text: str = "") -> Run:
    """Of five runs, the one with the median time."""
    return sorted((run(*arguments, text=text) for _ in range(5)), key=lambda one: one.seconds)[2]


def peak_megabytes(*arguments: str, text: str) -> float:
    """GNU time is in between because a child of Python would inherit Python's own peak."""
    command = ["/usr/bin/time", "--format=%M", BINARY, *arguments]
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    return int(done.stderr.split()[-1]) / 1024


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.{0 if seconds >= 0.01 else 1}f} ms"


def percentile95(times: Sequence[float]) -> float:
    return statistics.quantiles(times, n=20)[-1]


def row(work: str, result: str) -> None:
    print(f"| {work} | {result} |", flush=True)


class Server:
    """The language server with one document open."""

    def __init__(self, name: str, text: str, timeout: float = 600, capabilities: Json = None) -> None:
        pipe = subprocess.PIPE
        self.process = subprocess.Popen([BINARY, "lsp", "--timeout", str(timeout)], stdin=pipe, stdout=pipe)
        self.uri, self.version, self.requests, self.unread = f"file:///{name}", 1, 0, b""
        self.request("initialize", {"capabilities": {"experimental": {"parikhStatus": True}, **(capabilities or {})}})
        self.send("initialized", {})
        item = {"uri": self.uri, "languageId": "", "version": 1, "text": text}
        self.sent = self.send("textDocument/didOpen", {"textDocument": item})

    def __enter__(self) -> "Server":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.communicate()

    def send(self, method: str, params: Json, **more: int) -> float:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        start = time.perf_counter()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()
        return start

    def receive(self, wanted: Callable[[Json], bool]) -> Json:
        assert self.process.stdout
        while True:
            header, found, rest = self.unread.partition(b"\r\n\r\n")
            if found and len(rest) >= (length := int(header.split(b":")[1])):
                message, self.unread = json.loads(rest[:length]), rest[length:]
                if wanted(message):
                    return message
                continue
            ready, _, _ = select.select([self.process.stdout], [], [], 600)
            more = os.read(self.process.stdout.fileno(), 1 << 20) if ready else b""
            if not more:
                raise RuntimeError("the server has stopped answering")
            self.unread += more

    def answer(self, method: str, params: Json) -> Json:
        self.requests += 1
        self.send(method, params, id=self.requests)
        return self.receive(lambda message: message.get("id") == self.requests and "result" in message)["result"]

    def request(self, method: str, params: Json) -> float:
        """The seconds until the answer."""
        start = time.perf_counter()
        self.answer(method, params)
        return time.perf_counter() - start

    def edit(self, start: tuple[int, int], end: tuple[int, int], text: str) -> None:
        self.version += 1
        place = {key: {"line": at[0], "character": at[1]} for key, at in (("start", start), ("end", end))}
        document = {"uri": self.uri, "version": self.version}
        params = {"textDocument": document, "contentChanges": [{"range": place, "text": text}]}
        self.sent = self.send("textDocument/didChange", params)

    def until(self, method: str, **fields: object) -> float:
        """The seconds from the last edit to a notification about it that has these fields."""
        wanted = {"version": self.version, **fields}.items()
        self.receive(lambda message: message.get("method") == method and wanted <= message["params"].items())
        return time.perf_counter() - self.sent

    def until_verdicts(self) -> float:
        """The suspects of a violation may come later."""
        wanted = ("parikh/status", self.version)

        def is_enough(message: Json) -> bool:
            params = message.get("params") or {}
            is_decided = params.get("decided") or params.get("settled")
            return (message.get("method"), params.get("version")) == wanted and bool(is_decided)

        self.receive(is_enough)
        return time.perf_counter() - self.sent

    def until_error_in(self, line: int) -> float:
        """The seconds from the last edit to an error in this line. Infinite if the verdicts come without one."""

        def has_error(params: Json) -> bool:
            found = params.get("diagnostics", [])
            return any(one["severity"] == 1 and one["range"]["start"]["line"] == line for one in found)

        def is_enough(message: Json) -> bool:
            params = message.get("params") or {}
            return params.get("version") == self.version and (has_error(params) or params.get("settled", False))

        return time.perf_counter() - self.sent if has_error(self.receive(is_enough)["params"]) else float("inf")

    def close(self) -> None:
        self.sent = self.send("textDocument/didClose", {"textDocument": {"uri": self.uri}})

    def until_idle(self) -> float:
        """The seconds from the last edit or closing until no thread runs any more, as Linux reports them."""
        last = time.perf_counter()
        while time.perf_counter() - last < QUIET:
            for thread in Path(f"/proc/{self.process.pid}/task").iterdir():
                with contextlib.suppress(OSError):
                    if (thread / "stat").read_text().rpartition(") ")[2].startswith("R"):
                        last = time.perf_counter()
            time.sleep(0.0005)
        return last - self.sent
