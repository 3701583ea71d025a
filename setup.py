"""Builds the C library with CMake and puts it inside the Python package."""
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parent


class BuildWithLibrary(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        with tempfile.TemporaryDirectory() as build:
            subprocess.run(["cmake", "-S", ROOT, "-B", build, "-DGOUGE_PROGRAM=OFF"], check=True)
            subprocess.run(["cmake", "--build", build, "--target", "gouge_shared",
                            "--parallel", str(os.cpu_count() or 1)], check=True)
            library = min(Path(build).glob("libgouge.*"), key=lambda path: len(path.name))
            shutil.copy(library, Path(self.build_lib, "gouge"))


class Compiled(Distribution):  # type: ignore[misc]
    """Marks the wheel as belonging to one platform."""

    def has_ext_modules(self) -> bool:
        return True


setup(
    version=re.findall(r"Gouge VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    cmdclass={"build_py": BuildWithLibrary},
    distclass=Compiled,
    options={"build": {"build_base": "build-python"}},
)
