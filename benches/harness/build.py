"""Compiles the benchmark's native parts."""

from __future__ import annotations

import ctypes
import functools
import os
import shutil
import subprocess
import sys
from pathlib import Path

from .library import ROOT, library_path

FLAGS = ["-O2", "-Wall", "-Wextra", "-Werror"]


def folder() -> Path:
    return Path(os.environ["BENCH_BUILD"])


def run(command: list[str | Path], needs: str) -> None:
    if not shutil.which(command[0]) or subprocess.run(command, check=False).returncode:
        sys.exit(f"This part of the benchmark needs {needs}")


@functools.cache
def peers() -> ctypes.CDLL:
    built = folder() / "peers.so"
    links = [f"-l{name}" for name in ("sisl", "TKGeomAlgo", "TKG3d", "TKMath", "TKernel")]
    source = ["-isystem", "/usr/include/opencascade", "-shared", "-fPIC", str(ROOT / "benches/peers.cpp")]
    packages = "g++ libsisl-dev libocct-modeling-algorithms-dev libocct-modeling-data-dev libtbb-dev"
    needs = f"SISL and Open CASCADE: apt install {packages}"
    run([os.environ.get("CXX", "c++"), *FLAGS, *source, *links, "-o", built], needs)
    return ctypes.CDLL(str(built))


@functools.cache
def kurbo() -> ctypes.CDLL:
    manifest, target = ROOT / "benches/kurbo/Cargo.toml", folder() / "kurbo"
    run(["cargo", "build", "-q", "--locked", "--release", "--manifest-path", manifest, "--target-dir", target], "Rust")
    return ctypes.CDLL(str(target / "release/libkurbo_peer.so"))


@functools.cache
def load() -> Path:
    built, library = folder() / "load", library_path()
    source = ["-std=c99", f"-I{ROOT / 'include'}", str(ROOT / "benches/load.c"), str(library), "-lm"]
    run([os.environ.get("CC", "cc"), *FLAGS, *source, f"-Wl,-rpath,{library.parent}", "-o", built], "gcc and glibc")
    return built
