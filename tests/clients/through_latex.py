"""Compiles the explanations with pdfLaTeX, and reads the user's names back out of the PDF."""

import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# Each would do something else if TeX took it for its own.
NAMES = [r"\input{secret}", r"\end{document}", "%", "$x^2$", "#1", "&", "~", "_", "{", "}", "--", "?`", "^^5c", "[1cm]"]
BEYOND_ASCII = ["é", "ß", "字", "🙂", "α", "\u202e"]


def quoted(name: str) -> str:
    return '"' + name.replace("\\", "\\\\") + '"'


def compiled(binary: str, folder: Path, source: Path) -> str:
    """The text of the PDF."""
    command = [binary, "explain", "--format", "latex", "--timeout", "600", str(source)]
    done = subprocess.run(command, capture_output=True, check=False)
    assert done.returncode in (0, 1, 3), done.stderr
    (folder / "proof.tex").write_text(done.stdout.decode("ascii"))
    latex = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "proof.tex"]
    log = subprocess.run(latex, cwd=folder, capture_output=True, check=False)
    assert log.returncode == 0 and b"Missing character" not in log.stdout, f"{source}:\n{log.stdout.decode()[-2000:]}"
    return subprocess.run(["pdftotext", "proof.pdf", "-"], cwd=folder, capture_output=True, check=True).stdout.decode()


def main() -> None:
    binary = str(Path(sys.argv[1]).resolve())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "secret.tex").write_text("LEAKED")
        examples = sorted((ROOT / "grammar-spec/examples").glob("*.ixg"))
        assert sum("Proof." in compiled(binary, folder, path) for path in examples) > len(examples) // 2
        source = folder / "names.ixg"
        rules = "".join(f"Start_1 -> {quoted(own)} Start_1 stop\n" for own in NAMES + BEYOND_ASCII)
        claims = "".join(f"assert |w|_{quoted(own)} {relation} |w|_stop\n" for own in NAMES for relation in ("<=", "="))
        source.write_text(f"{rules}Start_1 -> ε\n{claims}assert |w| = 2|w|_stop\n")
        text = compiled(binary, folder, source)
        assert "LEAKED" not in text and "U+5B57" in text, text
        for own in NAMES:
            assert quoted(own).replace("`", "‘") in text.replace("`", "‘"), own
    print(f"latex: {len(examples) + 1} documents compile")


main()
