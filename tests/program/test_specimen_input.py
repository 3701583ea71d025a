"""A specimen checks its mesh and its supports, and starts wherever it is put."""
import os
import shutil
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import meshes
import numpy as np
import pytest
from conftest import (BUILD, FAULTS, ROOT, column, command, gouge, needs_petsc, outcome, rows,
                      summary, warned)

pytestmark = needs_petsc
TINY = ("specimen.length=8 specimen.width=4 specimen.element_size=4 loading.strain=0.001 "
        "output.points=2 --no-plots")
MESH = "initial.p0=100 specimen.mesh=m.msh specimen.weak_size=0 loading.strain=0.001"


def run(line="", *more, status=0):
    return outcome(f"specimen {line}", *more, status=status)


def held(**values):
    return " ".join(f"specimen.boundaries.{key.replace('_', '.')}={value}"
                    for key, value in values.items())


@pytest.mark.parametrize("name, deviator", [
    ("upright", 39.37), ("winding", 39.37), ("group_zero", 39.37), ("two_bodies", 39.37),
    ("parametric22", 19.66), ("negative22", 19.66), ("ring", 41.60)])
def test_meshes_as_people_make_them(name, deviator):
    final = run("", FAULTS / f"{name}.yaml")["final"]
    assert final["deviator_MPa"] == pytest.approx(deviator, abs=0.01)


@pytest.mark.parametrize("name, words", [
    ("unglued", "share no nodes"), ("no_base", "nothing opposes the platen"),
    ("same_number", '"curve 3" and "point 3"')])
def test_what_cannot_be_meant_is_refused(name, words):
    assert words in run("", FAULTS / f"{name}.yaml", status=2)


def test_a_number_in_two_dimensions_is_chosen_by_its_kind():
    shutil.copy(FAULTS / "same_number.msh", ".")
    Path("c.yaml").write_text(
        (FAULTS / "same_number.yaml").read_text().replace("3: {", "point 3: {"))
    assert run("c.yaml")["final"]["deviator_MPa"] == pytest.approx(39.37, abs=0.01)


@pytest.mark.parametrize("name, words", [
    ("two_bodies", ('"sandstone"', '"steel cap"')), ("upright", ("not used", '"left"')),
    ("tiny_shape", ("only 0.1 mm across",)), ("hoop_tension", ("tension", "-15 MPa"))])
def test_warnings(name, words):
    result = run("specimen.element_size=3" * name.startswith("hoop"), FAULTS / f"{name}.yaml")
    assert warned(result, *words)


def test_a_mesh_that_lost_its_groups_is_told_why():
    lines = (FAULTS / "winding.msh").read_text().split("$Elements")
    saved = [" ".join([*words[:3], "0", *words[4:]]) if len(words) > 5 else " ".join(words)
             for words in map(str.split, lines[1].split("\n"))]
    Path("m.msh").write_text(lines[0] + "$Elements" + "\n".join(saved))
    assert "-save_all" in run(f"{MESH} {held(head_u1='platen')}", status=2)


@pytest.mark.parametrize("kind, mirror", [
    ("triangle", [0, 2, 1]), ("quadrilateral", [3, 2, 1, 0]), ("tetrahedron", [1, 0, 2, 3]),
    ("hexahedron", [4, 5, 6, 7, 0, 1, 2, 3])])
def test_cells_may_be_numbered_either_way_round(kind, mirror):
    solid = kind.endswith("hedron")
    points, cells = meshes.grid(kind, np.array([8, 4, 4][:2 + solid]), [2, 2, 2][:2 + solid])
    line = f"{MESH} {held(high1_u1='platen', low1_u1=0, low2_u2=0)} " + solid * held(low3_u3=0)
    meshes.write("m.msh", points, cells)
    plain = run(line)["final"]["deviator_MPa"]
    meshes.write("m.msh", points, [[cell[i] for i in mirror] if number % 2 else cell
                                   for number, cell in enumerate(cells)])
    assert run(line)["final"]["deviator_MPa"] == pytest.approx(plain, rel=1e-4)


def test_cells_that_fold_over_others_are_refused():
    points, cells = meshes.grid("triangle", np.array([9, 9]), [3, 3])
    points[5] += 4.5
    meshes.write("m.msh", points, cells)
    assert "inverted" in run(f"{MESH} {held(high1_u1='platen', low1_u1=0, low2_u2=0)}", status=2)


def test_a_solid_between_fixed_walls_on_any_axis():
    meshes.write("m.msh", *meshes.grid("hexahedron", np.array([4, 4, 8]), [2, 2, 2]))
    walls = MESH + " " + held(high3_u3="platen", low3_u3=0, low1_u1=0, high1_u1=0, low2_u2=0,
                              high2_u2=0)
    final = run(f"{walls} loading.path=oedometer")["final"]
    assert final["deviator_MPa"] == pytest.approx(41.6, abs=0.01)
    assert "every side is held" in run(f"{walls} loading.path=undrained", status=2)


def test_a_boundary_that_moves_needs_one_that_opposes_it():
    meshes.write("m.msh", *meshes.grid("quadrilateral", np.array([8, 4]), [2, 2]))
    loose = f"specimen.mesh=m.msh {held(high1_u1=-0.1, low2_u2=0)}"
    assert "nothing opposes" in run(loose, status=2)


@pytest.mark.parametrize("path", ["isotropic", "undrained", "oedometer"])
def test_a_named_pressure_is_held_in_every_path(path):
    """With 80 MPa on one side and the other held, the stress across is 80 MPa throughout."""
    points, cells = meshes.grid("hexahedron", np.array([8, 4, 4]), [2, 1, 1])
    meshes.write("m.msh", points, cells)
    result = run(f"{MESH} loading.path={path} "
                 + held(high1_u1="platen", low1_u1=0, low2_u2=0, low3_u3=0, high2_pressure=80))
    assert abs(result["final"]["side_pressure_MPa"] - 100) > 5
    assert column("out/nodes.csv", "tau22_MPa") == pytest.approx(80, rel=1e-3)


def test_a_bulge_is_no_band():
    assert run("", FAULTS / "barrel.yaml")["final"]["band_width_mm"] is None


def test_the_hoop_stress_on_the_wall_and_in_the_rock():
    hole = run("", FAULTS / "hoop.yaml")["hole"]
    assert (hole["hoop_stress_max_MPa"], hole["hoop_stress_max_in_rock_MPa"]) == pytest.approx(
        (51.3, 86.6), abs=0.3)
    assert hole["hoop_stress_min_MPa"] == pytest.approx(
        hole["elastic_hoop_stress_min_MPa"], abs=0.5)


@pytest.mark.parametrize("line, key", [
    (TINY, "fluid.pressure"),
    (f"{TINY} loading.path=shear specimen.platens=smooth", "specimen.platens"),
    ("specimen.shape=borehole specimen.element_size=10 specimen.far_stress=9,9,9 initial.p0=200",
     "initial.p0")])
def test_a_key_without_effect_is_told(line, key):
    assert key in run(f"{line} fluid.pressure=30")["unused_keys"]
    assert set(run("out/case.yaml").get("unused_keys", ())) <= {key, "fluid.pressure"}


def test_samples_give_intervals():
    result = run(f"{TINY} uncertainty.samples=5 uncertainty.ranges.material.shear_modulus=1e4,2e4")
    interval = result["intervals"]["final"]["deviator_MPa"]
    assert interval["count"] == 5
    assert interval["low"] < result["final"]["deviator_MPa"] < interval["high"]
    assert len(rows("out/samples.csv")) == 5 and "deviator_MPa_median" in rows("out/bands.csv")[0]


def test_starts_share_no_temporary_folder():
    """Open MPI cannot make its folder within a file, and so would fail if it needed one."""
    Path("file").touch()

    def start(number):
        gouge(f"specimen {TINY} -o out{number}", env={**os.environ, "TMPDIR": f"{Path.cwd()}/file"})
        return summary(f"out{number}")["status"]

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(start, range(8))) == {"done"}


def test_a_solver_that_dies_is_a_failed_row():
    Path("flaky").write_text(
        f'#!/bin/sh\nmkdir died && kill -SEGV $$\nexec {BUILD}/gouge-specimen "$@"\n')
    Path("flaky").chmod(0o755)
    gouge(f"sweep {TINY} sweep.command=specimen sweep.vary.initial.p0=90,100 --threads 1 -o out",
          env={**os.environ, "GOUGE_SPECIMEN": str(Path("flaky").resolve())})
    first, second = rows("out/sweep.csv")
    assert (first["cause"], second["status"]) == ("died", "done")
    assert "memory" not in first["message"] and not second["message"].count("no effect")


@pytest.mark.parametrize("line", [
    "specimen", "sweep sweep.command=specimen sweep.vary.initial.p0=90"])
@pytest.mark.parametrize("tasks", ["1", "2"])
def test_a_slurm_step_without_pmi(line, tasks):
    step = {"JOBID": "7", "JOB_ID": "7", "STEPID": "0", "STEP_ID": "0", "NODELIST": "localhost",
            "PROCID": "0", "NTASKS": tasks, "STEP_NUM_TASKS": tasks}
    done = gouge(f"{line} {TINY} -o out",
                 env={**os.environ, **{f"SLURM_{name}": value for name, value in step.items()}})
    assert ("--mpi=pmix" in done.stderr) == (tasks == "2")


def test_ranks_say_how_to_stop_them():
    line = "specimen --no-plots specimen.element_size=1.5 solver.checkpoint_seconds=0 -o out"
    with subprocess.Popen(["mpirun", "-n", "2", *command(line)], stderr=subprocess.PIPE, text=True,
                          stdout=subprocess.DEVNULL) as process:
        assert any("Ctrl-C" in said and "kill -USR1" in said for said in process.stderr)
        process.send_signal(signal.SIGUSR1)
        assert "--resume" in process.stderr.read()
    assert summary("out")["status"] == "interrupted"


@pytest.mark.parametrize("name", ["shear", "borehole"])
def test_a_specimen_stored_in_format_3_resumes(name):
    shutil.copytree(ROOT / f"tests/stored/specimen-3-{name}", "out/.gouge")
    assert "resumed at" in gouge("specimen --no-plots --resume -o out").stderr
    resumed = summary("out")["final"]["p_MPa"]
    assert resumed == pytest.approx(run("out/case.yaml")["final"]["p_MPa"], rel=1e-3)
