"""Builds the shared library with cargo and puts it in the wheel."""

import json
import os
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def build_library(root: Path) -> Path:
    cargo = shutil.which("cargo")
    if cargo is None:
        raise RuntimeError("building tracefit from source needs Rust, and cargo is not on the PATH")
    target = root / os.environ.get("CARGO_TARGET_DIR", "target") / "library"
    command = [cargo, "c-library", "--target-dir", str(target), "--message-format", "json-render-diagnostics"]
    output = subprocess.run(command, cwd=root, check=True, stdout=subprocess.PIPE).stdout
    messages = [json.loads(line) for line in output.splitlines()]
    built = [Path(name) for message in messages for name in message.get("filenames", [])]
    return [path for path in built if path.suffix in (".so", ".dylib", ".dll")][-1]


class LibraryHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        library = build_library(Path(self.root))
        name = f"tracefit/_native.lib{library.suffix}"
        if version == "editable":
            shutil.copy(library, Path(__file__).parent / name)
        else:
            build_data["force_include"][str(library)] = name
        # ctypes ties the wheel to a platform, but not to a version of Python.
        platform = sysconfig.get_platform().replace("universal2", os.uname().machine if os.name == "posix" else "")
        build_data["pure_python"] = False
        build_data["tag"] = "py3-none-" + platform.replace("-", "_").replace(".", "_")
