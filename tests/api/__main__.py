"""Guards the released API of the crates.

`check` builds what `released.tar.gz` holds against today's crates, and runs it. That is the tests
of the release, and a `surface.rs` that uses each of its public items. No history is needed.
`freeze REVISION` writes that archive.
"""

import gzip
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from surface import Surface

ROOT = Path(__file__).resolve().parents[2]
ARCHIVE = Path(__file__).with_name("released.tar.gz")
# Besides the workspace's own crates, these appear in the tests or in signatures.
DEPENDENCIES = {"expect_test", "fastrand", "indexmap", "rowan", "rustc_hash"}
# The release's table of mistakes has a row for each of these texts. They are now restricting lines.
NOW_VALID = [r'"XY = YX\n|X| = |Y|"', r'"//weq\nX != Y"']
MISTAKES = "server/analysis/tests/editor/language.rs"


def output(*command: str | Path, cwd: Path = ROOT) -> bytes:
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE).stdout


def unpack(archive: bytes, folder: Path) -> None:
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)


def library_flags() -> list[str]:
    """Tells rustc of the libraries that `cargo test` builds, so that none is built twice."""
    # This one test needs them all.
    build = ["cargo", "test", "--workspace", "--locked", "--no-run", "--test", "editor"]
    flags = []
    for line in output(*build, "--message-format=json-render-diagnostics").splitlines():
        message = json.loads(line)
        if message["reason"] != "compiler-artifact":
            continue
        name = message["target"]["name"]
        # A second copy of a dependency, for macros and build scripts, is not optimised.
        is_dependency = name in DEPENDENCIES and message["profile"]["opt_level"] != "0"
        if is_dependency or name.startswith("parikh_"):
            for file in message["filenames"]:
                if file.endswith(".rlib"):
                    flags += [f"--extern={name}={file}", f"-Ldependency={Path(file).parent}"]
    return flags


def drop_rows(table: Path, texts: list[str]) -> None:
    lines = table.read_text().splitlines(keepends=True)
    kept = [line for line in lines if not any(f"({text}, " in line for text in texts)]
    if len(lines) - len(kept) != len(texts):
        sys.exit("error: NOW_VALID names a text that the release does not list once as a mistake")
    table.write_text("".join(kept))


def check(folder: Path) -> bool:
    unpack(gzip.decompress(ARCHIVE.read_bytes()), folder)
    drop_rows(folder / MISTAKES, NOW_VALID)
    rustc = ["rustc", "--edition=2024", "--cap-lints=allow", *library_flags()]
    commands = [[*rustc, "--crate-type=lib", "--emit=metadata", "surface.rs"]]
    for pattern in ["server/*/tests/*.rs", "server/*/tests/*/main.rs"]:
        for test in sorted(folder.glob(pattern)):
            commands.append([*rustc, "--test", "-o", "test", str(test.relative_to(folder))])
            commands.append(["./test", "--quiet"])
    for command in commands:
        if subprocess.run(command, cwd=folder, check=False).returncode != 0:
            print("error: code that was written for the release fails", file=sys.stderr)
            return False
    return True


def freeze(revision: str, folder: Path) -> None:
    unpack(output("git", "archive", revision), folder)
    # Only rustdoc gets the unstable switch: in cargo's environment it would rebuild everything.
    rustdoc = folder / "rustdoc"
    rustdoc.write_text(
        '#!/bin/sh\nRUSTC_BOOTSTRAP=1 exec rustdoc -Zunstable-options --output-format=json "$@"\n'
    )
    rustdoc.chmod(0o755)
    os.environ["RUSTDOC"] = str(rustdoc)
    target = ROOT / "target"
    build = ["cargo", "doc", "--workspace", "--lib", "--no-deps", "--locked"]
    output(*build, "--target-dir", target, cwd=folder)
    libraries = sorted(lib.parents[1].name for lib in folder.glob("server/*/src/lib.rs"))
    crates = [json.loads((target / f"doc/parikh_{name}.json").read_text()) for name in libraries]
    files = {"surface.rs": Surface(crates).source().encode()}
    for test in sorted(folder.glob("server/*/tests/**/*")):
        if test.is_file():
            files[str(test.relative_to(folder))] = test.read_bytes()
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    ARCHIVE.write_bytes(gzip.compress(packed.getvalue(), mtime=0))


with tempfile.TemporaryDirectory() as scratch:
    match sys.argv[1:]:
        case ["check"]:
            sys.exit(0 if check(Path(scratch)) else 1)
        case ["freeze", revision]:
            freeze(revision, Path(scratch))
        case _:
            sys.exit("usage: python3 tests/api check | freeze REVISION")
