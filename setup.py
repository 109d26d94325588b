"""For pip. Autotools does the build, and installs all of linkloom into the Python package.

JOBS limits the cores, and LINKLOOM_CONFIGURE holds further arguments for configure.
"""
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py
from setuptools.errors import ExecError, OptionError

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # before setuptools 70.1
    from wheel.bdist_wheel import bdist_wheel

ROOT = Path(__file__).resolve().parent
PREFIX = "linkloom/prefix"  # as seen from site-packages; python/command looks there
BUILD_PRODUCTS = shutil.ignore_patterns("*.o", "*.lo", "*.la", ".libs", ".deps", ".dirstamp",
                                        "__pycache__")


def copy_sources(copy):
    """The checkout may be configured in place, or lie on a path that Libtool cannot take."""
    manifest = (ROOT / "MANIFEST.in").read_text()
    for folder in re.findall(r"^graft (.*)", manifest, re.MULTILINE):
        shutil.copytree(ROOT / folder, copy / folder, ignore=BUILD_PRODUCTS)
    for file in ["LICENSE", "README.md", *re.findall(r"^include (.*)", manifest)[0].split()]:
        shutil.copy2(ROOT / file, copy)


def make_install(sources, staged):
    tree = sources / "build/wheel"
    tree.mkdir(parents=True)
    options = shlex.split(os.environ.get("LINKLOOM_CONFIGURE", ""))
    jobs = os.environ.get("JOBS") or len(os.sched_getaffinity(0))
    for command in (["autoreconf", "--install", "../.."],
                    ["../../configure", f"--prefix=/{PREFIX}", "--with-pythondir=/",
                     "PYTHON=python3", *options],
                    ["make", f"-j{jobs}"],
                    ["make", "install-strip", f"DESTDIR={staged}"]):
        if not shutil.which(tree / command[0] if "/" in command[0] else command[0]):
            raise ExecError(f"{command[0]} is missing; docs/python.md lists what the build needs")
        if subprocess.run(command, cwd=tree, stdout=sys.stderr).returncode:
            raise ExecError(f"{command[0]} failed; docs/python.md lists what the build needs")


def replace_library_links(folder):
    """A wheel holds no links, and with three copies a program could load the library twice."""
    for archive in folder.rglob("*.la"):
        archive.unlink()
    (folder / "liblinkloom.so.0").resolve().replace(folder / "liblinkloom.so.0")
    (folder / "liblinkloom.so").unlink()
    (folder / "liblinkloom.so").write_text("INPUT(liblinkloom.so.0)\n")  # a script for the linker


class BuildWithAutotools(build_py):
    def run(self):
        if getattr(self, "editable_mode", False):
            raise OptionError("linkloom has no editable install: build it with ./dev, and put "
                              "python/ on PYTHONPATH")
        package = Path(self.build_lib, "linkloom")
        shutil.rmtree(package, ignore_errors=True)
        with tempfile.TemporaryDirectory() as scratch:
            sources, staged = Path(scratch), Path(scratch, "build/staged")
            copy_sources(sources)
            make_install(sources, staged)
            replace_library_links(staged / PREFIX / "lib")
            shutil.copytree(staged / "linkloom", package)


class HoldsMachineCode(Distribution):
    def has_ext_modules(self):
        return True


class WheelForAnyPython(bdist_wheel):
    def get_tag(self):
        return "py3", "none", super().get_tag()[2]


setup(version=re.search(r"AC_INIT\(\[\w+\], \[(.*?)\]", (ROOT / "configure.ac").read_text())[1],
      packages=["linkloom"], package_dir={"": "python"}, scripts=["python/command/linkloom"],
      distclass=HoldsMachineCode,
      cmdclass={"build_py": BuildWithAutotools, "bdist_wheel": WheelForAnyPython})
