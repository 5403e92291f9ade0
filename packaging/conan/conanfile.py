"""The Conan recipe: `conan create packaging/conan`. Building needs Rust; using the package does not."""

import re
from pathlib import Path

from conan import ConanFile
from conan.tools.cmake import CMake, cmake_layout
from conan.tools.files import copy, rm, rmdir

SOURCES = ["CMakeLists.txt", "Cargo.*", "LICENSE-*", ".cargo/*", "cmake/*", "include/*", "src/*", "vendor/*"]


class Tracefit(ConanFile):
    name = "tracefit"
    description = "Fits traced points and tangents with small B-splines, inside a checked tolerance"
    license = "MIT OR Apache-2.0"
    package_type = "library"
    languages = "C"
    settings = "os", "arch", "compiler", "build_type"
    options = {"shared": [True, False]}
    default_options = {"shared": False}
    generators = "CMakeToolchain"

    def set_version(self):
        manifest = (Path(self.recipe_folder).parents[1] / "Cargo.toml").read_text()
        self.version = re.search(r'^version = "(.+)"', manifest, re.MULTILINE)[1]

    def export_sources(self):
        root = Path(self.recipe_folder).parents[1]
        for pattern in SOURCES:
            copy(self, pattern, root, self.export_sources_folder, excludes=["target", "build"])

    def layout(self):
        cmake_layout(self)

    def build(self):
        cmake = CMake(self)
        cmake.configure({"TRACEFIT_NOTICES": "ON"})
        cmake.build()

    def package(self):
        CMake(self).install()
        package = Path(self.package_folder)
        copy(self, "*", package / "share/doc/tracefit", package / "licenses")
        # Conan writes its own CMake and pkg-config files.
        for folder in "share", "lib/cmake", "lib/pkgconfig":
            rmdir(self, package / folder)
        if self.options.shared:
            for static in "libtracefit.a", "tracefit.lib":
                rm(self, static, package / "lib")

    def package_info(self):
        is_windows = self.settings.os == "Windows"
        self.cpp_info.libs = ["tracefit.dll" if is_windows and self.options.shared else "tracefit"]
        if self.options.shared:
            return
        if is_windows:
            self.cpp_info.system_libs = ["kernel32", "ntdll", "userenv", "ws2_32", "dbghelp"]
        elif self.settings.os == "Linux":
            self.cpp_info.system_libs = ["pthread", "m", "dl"]
