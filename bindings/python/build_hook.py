"""Builds the shared library with cargo and puts it in the wheel. As a script, prints a library's platform tag."""

import json
import os
import shutil
import struct
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# Each file format's number for a processor, and that processor's name in a wheel's tag.
ELF_MACHINES = {3: "i686", 62: "x86_64", 183: "aarch64"}
PE_MACHINES = {0x14C: "win32", 0x8664: "win_amd64", 0xAA64: "win_arm64"}
MACH_O_MACHINES = {0x1000007: "x86_64", 0x100000C: "arm64"}
# The oldest macOS that Rust builds for, unless MACOSX_DEPLOYMENT_TARGET asks for a later one.
OLDEST_MACOS = {"x86_64": (10, 12), "arm64": (11, 0)}


def platform_tag(library: Path) -> str:
    """Read from the library itself, since Cargo's target need not be this interpreter's."""
    data = library.read_bytes()
    if data.startswith(b"MZ"):
        (header,) = struct.unpack_from("<I", data, 0x3C)
        return PE_MACHINES[struct.unpack_from("<H", data, header + 4)[0]]
    if data.startswith(b"\xcf\xfa\xed\xfe"):
        machine = MACH_O_MACHINES[struct.unpack_from("<I", data, 4)[0]]
        asked = [int(part) for part in os.environ.get("MACOSX_DEPLOYMENT_TARGET", "0").split(".")] + [0]
        major, minor = max((asked[0], asked[1]), OLDEST_MACOS[machine])
        # Since macOS 11 a tag names only the major version.
        return f"macosx_{major}_{minor if major == 10 else 0}_{machine}"
    (number,) = struct.unpack_from("<H", data, 18)
    if sys.platform == "linux" and number in ELF_MACHINES:
        return f"linux_{ELF_MACHINES[number]}"
    if Path(sys.executable).read_bytes()[18:20] != data[18:20]:
        raise RuntimeError(f"{library} is not for this Python's processor; set CARGO_BUILD_TARGET to one that is")
    return sysconfig.get_platform().replace("-", "_").replace(".", "_")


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
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{platform_tag(library)}"


if __name__ == "__main__":
    print(platform_tag(Path(sys.argv[1])))
