"""Runs the program as a user would, in an empty folder."""
import csv
import ctypes
import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
FAULTS = ROOT / "tests/inputs/faults"
BUILD = Path(os.environ.get("GOUGE_BUILD", ROOT / "build")).resolve()
os.environ.update(PATH=f"{BUILD}{os.pathsep}{os.environ['PATH']}",
                  GOUGE_LIBRARY=str(BUILD / "libgouge.so"),
                  PYTHONPATH=str(ROOT / "interfaces/python"), MPLBACKEND="Agg",
                  OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
                  OMPI_MCA_rmaps_base_oversubscribe="1")
sys.path.insert(0, os.environ["PYTHONPATH"])


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(line, *more):
    """Words of the form KEY=VALUE become --set options."""
    words = [part for word in line.split() for part in (["--set", word] if "=" in word else [word])]
    return [str(BUILD / "gouge"), *words, *map(str, more)]


def gouge(line, *more, status=0, **options):
    done = subprocess.run(command(line, *more), capture_output=True, text=True, **options)
    assert done.returncode == status, done.stderr
    return done


def start_until(line, ready):
    """A running process, once `ready()` is true."""
    process = subprocess.Popen(command(line), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while not ready():
        assert process.poll() is None, "the run ended too soon"
        time.sleep(0.002)
    return process


def size_of(path):
    return os.path.getsize(path) if os.path.exists(path) else 0


def summary(folder):
    return json.loads(Path(folder, "summary.json").read_text())


def outcome(line, *more, status=0):
    """The summary of a run without figures in the folder "out", or why it was refused."""
    done = gouge(f"{line} --no-plots -o out", *more, status=status)
    return done.stderr if status == 2 else summary("out")


def values(result):
    """The parameters that a calibration found."""
    return {name: found["value"] for name, found in result["parameters"].items()}


def warned(result, *words):
    return any(all(word in warning for word in words) for warning in result["warnings"])


def rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def results(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}


def column(path, name):
    return np.array([float(row[name] or "nan") for row in rows(path)])


def history(name, stage=None, folder="out"):
    values = column(f"{folder}/history.csv", name)
    return values[column(f"{folder}/history.csv", "stage") == stage] if stage else values


def node(name):
    return column("out/nodes.csv", name)


HAS_PETSC = (BUILD / "gouge-specimen").exists()
# A mark of its own, since pytest ignores `usefixtures` on one case of a parametrised test.
needs_petsc = pytest.mark.petsc


def pytest_configure(config):
    config.addinivalue_line("markers", "petsc: solves a specimen")


@pytest.fixture(autouse=True)
def petsc(request, monkeypatch):
    if not request.node.get_closest_marker("petsc"):
        return
    if not HAS_PETSC:
        pytest.skip("no PETSc")
    # Open MPI leaks from modules that it unloads, which no suppression can name.
    monkeypatch.setenv("LSAN_OPTIONS", "detect_leaks=0")


def umat(library, card, strain, steps, stress, state=None):
    """The stress and the state after some equal steps of a second, for a printed material card."""
    constants, count = re.search(r"UNSYMM\n(.*)\n\*DEPVAR\n(\d+)", card, re.S).groups()
    props = np.array(re.split(r"[,\n]", constants), dtype=float)
    stress, state = np.array(stress, float), np.array(state or [0] * int(count), float)
    spare, one, new_step = np.zeros(36), np.intc([1]), np.ones(1)
    arguments = [stress, state, np.zeros(36), *[spare] * 8, np.array(strain, float), spare,
                 np.ones(1), *[spare] * 5, *(np.intc([n]) for n in (3, 3, 6, state.size)), props,
                 np.intc([props.size]), spare, spare, new_step, *[spare] * 3, *[one] * 6]
    for _ in range(steps):
        ctypes.CDLL(library).umat_(*(ctypes.c_void_p(array.ctypes.data) for array in arguments))
    assert new_step == 1
    return stress, state
