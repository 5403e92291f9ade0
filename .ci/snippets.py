"""Runs the C, C++, Rust and shell snippets of Markdown pages. Usage: snippets.py PREFIX PAGE...

PREFIX holds the installed C package, and target/debug the command and the crate. A page's snippets run in order,
in one folder that looks like the checkout. A snippet with no `main` becomes the body of one. The line
before a fence may be `<!-- file: NAME -->`, which also saves the block for later snippets, or
`<!-- not run: REASON -->`.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "target/debug"
FENCE = re.compile(r"^(?:<!-- (file|not run): ([^\n]+) -->\n+)?```(\w*)[^\n]*\n(.*?)^```", re.MULTILINE | re.DOTALL)

# CI runs these itself, or a short form of them.
RUN_ELSEWHERE = re.compile(r"^(make (test|bench|header)|(bash )?\.ci/run|benches/run|cargo test)\b.*$", re.MULTILINE)
# An install goes to DESTDIR, and so needs no rights and leaves the system alone.
SHELL_PRELUDE = 'set -euo pipefail\nsudo() { "$@"; }\nldconfig() { :; }\n'


def c_program(code: str, header: str) -> str:
    if re.search(r"\bmain\(", code):
        return code
    includes = re.findall(r"^#include.*\n", code, re.MULTILINE)
    body = re.sub(r"^#include.*\n", "", code, flags=re.MULTILINE)
    standard = "".join(f"#include <{name}>\n" for name in ("math.h", "stdio.h", "stdlib.h", header))
    return f"{standard}{''.join(includes)}int main(void) {{\n{body}}}\n"


def rust_program(code: str) -> str:
    if "fn main(" in code:
        return code
    return f"fn main() -> Result<(), Box<dyn std::error::Error>> {{\n{code}Ok(())\n}}\n"


def script(language: str, code: str, folder: Path) -> str | None:
    """The shell commands that run a snippet, or None if it is not of a language run here."""
    link = "$(pkg-config --cflags --libs tracefit) -lm -o snippet\n./snippet"
    if language == "c":
        (folder / "snippet.c").write_text(c_program(code, "tracefit.h"))
        return f"cc -std=c99 -pedantic -Wall -Werror -Wno-unused snippet.c {link}"
    if language == "cpp":
        (folder / "snippet.cpp").write_text(c_program(code, "tracefit.hpp"))
        return f"c++ -std=c++11 -pedantic -Wall -Werror -Wno-unused snippet.cpp {link}"
    if language == "rust":
        (folder / "snippet.rs").write_text(rust_program(code))
        crate = f"--extern 'tracefit={BUILD}/libtracefit.rlib' -L '{BUILD}/deps'"
        return f"rustc --edition 2024 {crate} snippet.rs\n./snippet"
    return RUN_ELSEWHERE.sub("", code) if language in ("sh", "bash", "shell") else None


def run_page(page: Path, prefix: Path, folder: Path) -> int:
    for entry in ROOT.iterdir():
        if entry.name not in ("build", ".venv"):
            (folder / entry.name).symlink_to(entry)
    environment = os.environ | {
        "PATH": f"{BUILD}{os.pathsep}{os.environ['PATH']}",
        "PKG_CONFIG_PATH": str(prefix / "lib/pkgconfig"),
        "CMAKE_PREFIX_PATH": str(prefix),
        "LD_LIBRARY_PATH": str(prefix / "lib"),
        "DESTDIR": str(folder / "installed"),
        "CARGO_INSTALL_ROOT": str(folder / "installed"),
    }
    count = 0
    for marker, value, language, code in FENCE.findall(page.read_text()):
        if marker == "file":
            (folder / value).parent.mkdir(parents=True, exist_ok=True)
            if (folder / value).resolve().is_relative_to(ROOT):
                sys.exit(f"{page}: saving {value} would write into the checkout")
            (folder / value).write_text(code)
        commands = None if marker == "not run" else script(language, code, folder)
        if commands is None:
            continue
        result = subprocess.run(["bash", "-c", SHELL_PRELUDE + commands], cwd=folder, env=environment, text=True,
                                stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        if result.returncode:
            sys.exit(f"{page}: this snippet ended with status {result.returncode}\n{code}\n{result.stdout}")
        count += 1
    return count


def main() -> None:
    for page in sys.argv[2:]:
        with tempfile.TemporaryDirectory() as folder:
            print(f"{page}: {run_page(Path(page), Path(sys.argv[1]), Path(folder))} snippets ran", flush=True)


if __name__ == "__main__":
    main()
