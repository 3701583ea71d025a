"""Specimens as a user meets them: refusals, files, ranks, resuming and sweeps."""
import os
import shutil
import signal
import subprocess
from pathlib import Path

import meshes
import numpy as np
import pytest
from conftest import (BUILD, ROOT, column, command, gouge, needs_petsc, rows, size_of, start_until,
                      summary)
from meshio.xdmf import TimeSeriesReader
from pytest import approx

pytestmark = needs_petsc
SMALL = "initial.p0=100 specimen.length=40 specimen.width=20 specimen.element_size=2"
RUN = f"specimen --no-plots {SMALL}"
MESH = "specimen --no-plots -o out specimen.mesh=box.msh initial.p0=100 loading.strain=0.002"
HELD = "high1.u1=platen low1.u1=0 origin.u2=0"


def boundaries(words):
    return " ".join(f"specimen.boundaries.{word}" for word in words.split())


def box(change=lambda cells: None):
    points, cells = meshes.grid("quadrilateral", np.array([12.0, 6]), np.array([4, 2]))
    change(cells)
    meshes.write("box.msh", points, cells)


def assert_alike(first, second, share):
    for name in ("deviator_MPa", "B_max", "B_mean"):
        ours, theirs = (column(f"{folder}/history.csv", name) for folder in (first, second))
        assert ours[-1] == approx(theirs[-1], rel=share)
        assert ours == approx(theirs, abs=5 * share * theirs.max())


@pytest.mark.parametrize("given, words", [
    ("high1.u1=platen low1.u1=0", "free to slide along axis 2"),
    ("origin.u1=0 origin.u2=0 high2.pressure=120", "free to turn about axis 3"),
    (f"{HELD} top.u2=0", 'no boundary "top"; it has'),
    (f"{HELD} low2.u3=0", "a plane mesh has only"),
    (f"{HELD} low2.u1=1", "a different value"),
    (f"{HELD} low2.pressure=3mm", "is not a stress"),
    (f"{HELD} origin.pressure=3", "needs a part of the surface"),
    (f"{HELD} low2.force=3", "takes one or more of"),
    ("high1.u1=-0.1 low1.u1=0 origin.u2=0", "moves a platen, and there is none")])
def test_bad_boundaries(given, words):
    box()
    assert words in gouge(f"{MESH} {boundaries(given)}", status=2).stderr
    assert not Path("out").exists()


@pytest.mark.parametrize("given, words", [
    ("specimen.shape=cylinder specimen.depth=3", "specimen.depth is for the shape box"),
    ("specimen.notch_depth=2", "needs both"),
    ("specimen.notch_depth=20 specimen.notch_width=2", "cut right through"),
    ("specimen.depth=40 specimen.element_size=0.05", "GB of memory"),
    ("specimen.shape=borehole specimen.far_stress=900,10,10", "outside the yield surface"),
    ("specimen.shape=cylinder loading.path=shear", "only a box can be sheared"),
    ("specimen.shape=mesh", "needs a Gmsh file"),
    ("material.rate_sensitivity=0.01", "needs a loading.strain_rate"),
    ("specimen.element_size=20 -ksp_type nonsense", "nonsense")])
def test_bad_cases(given, words):
    assert words in gouge(f"specimen {given}", status=2).stderr


def test_an_inverted_element_is_refused_but_a_clockwise_surface_is_not():
    box(lambda cells: cells[3].reverse())
    assert "is inverted or flat; 1 of the 8" in gouge(f"{MESH} {boundaries(HELD)}", status=2).stderr
    box(lambda cells: [cell.reverse() for cell in cells])
    gouge(f"{MESH} {boundaries(HELD)}")


def test_a_displacement_does_what_a_platen_does():
    box()
    gouge(f"{MESH} {boundaries(HELD)}")
    deviator = summary("out")["final"]["deviator_MPa"]
    gouge(MESH.replace("loading.strain=0.002", boundaries(HELD.replace("platen", "-24um"))))
    final = summary("out")["final"]
    assert (final["high1_u1_mm"], final["load"]) == approx((-0.024, 1))
    assert final["high1_force1_N_per_mm"] == approx(-6 * deviator, rel=1e-3)


def test_every_format_of_gmsh_gives_one_answer():
    """Gmsh 4.8 made these from one model of a quarter of a tube."""
    moved = []
    for path in sorted(ROOT.glob("tests/inputs/tube_*.msh")):
        gouge(f"specimen --no-plots -o out specimen.mesh={path} initial.p0=100 "
              "material.density_exponent=0 specimen.weak_size=0 "
              + boundaries("ends.u3=0 cut1.u1=0 cut2.u2=0 bore.pressure=99"))
        moved.append(summary("out")["final"]["bore_outward_mm"])
    bulk, shear = 19363, 15718
    lame = 2 / (16 - 4) * 4 * (1 / (2 * (bulk + shear / 3)) + 16 / 4 / (2 * shear))
    assert len(moved) == 4 and moved == approx([lame] * 4, rel=0.02)
    assert moved == approx([moved[0]] * 4, rel=1e-5)


def test_ends_of_the_model_are_named():
    stderr = gouge(f"{RUN} -o out loading.stress=400", status=3).stderr
    assert "held stress cannot be carried" in stderr and rows("out/history.csv")
    stderr = gouge(f"{RUN} -o out initial.p0=2 loading.strain=-0.01", status=3).stderr
    assert "mean stress reached zero" in stderr and len(summary("out")["failure"]["x_mm"]) == 2


def test_coarse_meshes_and_compaction_bands_are_warned_of():
    assert "too coarse" in gouge(f"{RUN} specimen.element_size=5").stderr
    assert "one of compaction" in gouge(
        "specimen --no-plots material.preset=bentheim-lab initial.p0=300 specimen.length=12 "
        "specimen.width=4 specimen.depth=4 specimen.element_size=2 specimen.weak_size=2").stderr


def test_a_reader_of_xdmf_opens_the_series():
    gouge(f"{RUN} -o out specimen.frames=4")
    with TimeSeriesReader("out/fields.xdmf") as reader:
        points, cells = reader.read_points_cells()
        time, fields, _ = reader.read_data(reader.num_steps - 1)
        assert reader.num_steps == 5 and time == approx(0.02)
    assert [(block.type, len(block.data)) for block in cells] == [("quad", 200)]
    assert fields["B"] == approx(column("out/nodes.csv", "B"), abs=1e-6)
    assert fields["displacement_mm"][points[:, 0] == 40, 0] == approx(-0.8)


def mpirun(line):
    return subprocess.run(["mpirun", "-n", "2", *command(line)], capture_output=True, text=True)


@pytest.mark.parametrize("more", ["specimen.scatter=0.05 specimen.weak_size=0",
                                  "specimen.depth=4 specimen.element_size=4"])
def test_two_ranks_give_the_same_results(more):
    """Ranks may take other increments, so they agree only as closely as the tolerance asks."""
    more += " specimen.tolerance=4e-4"
    gouge(f"{RUN} {more} -o one")
    assert mpirun(f"{RUN} {more} -o two").returncode == 0
    assert summary("two")["solver"]["ranks"] == 2
    assert_alike("two", "one", 4e-4)
    assert mpirun(f"{RUN} specimen.notch_depth=1").returncode == 2


def test_options_reach_petsc():
    gouge(f"{RUN} -o own")
    done = gouge(f"{RUN} -o mumps -pc_type lu -pc_factor_mat_solver_type mumps -ksp_view -no_such")
    assert "mumps" in done.stdout and "did not use these options: -no_such" in done.stderr
    assert_alike("mumps", "own", 1e-3)


def test_petsc_can_split_the_fields_by_name():
    small = f"{RUN} specimen.element_size=4"
    gouge(f"{small} -o own")
    done = gouge(f"{small} -o split -pc_type fieldsplit -fieldsplit_displacement_pc_type lu "
                 "-fieldsplit_rotation_pc_type lu")
    assert "did not use" not in done.stderr
    assert_alike("split", "own", 1e-3)


def test_a_rank_that_fails_alone_ends_the_job_with_its_error():
    first, second = (["-n", "1", *command(line)] for line in (RUN, f"{RUN} -ksp_type nonsense"))
    done = subprocess.run(["mpirun", *first, ":", *second], capture_output=True, text=True,
                          timeout=120)
    assert done.returncode != 0 and "rank 1" in done.stderr and "nonsense" in done.stderr


@pytest.mark.parametrize("number, ranks", [(signal.SIGINT, 1), (signal.SIGKILL, 2)])
def test_a_stopped_run_resumes(number, ranks):
    case = f"{RUN} specimen.element_size=1.34 solver.checkpoint_seconds=0"
    gouge(f"{case} -o whole")
    process = start_until(f"{case} -o out", lambda: size_of("out/.gouge/frames") > 300000)
    process.send_signal(number)
    assert process.wait() != 0
    resume = "specimen --no-plots --resume -o out"
    assert "resumed at load" in (gouge(resume) if ranks == 1 else mpirun(resume)).stderr
    assert_alike("out", "whole", 1e-3)


def test_a_sweep_runs_specimens():
    gouge(f"{RUN} -o one")
    gouge(f"sweep --no-plots -o out sweep.command=specimen {SMALL} sweep.vary.specimen.weak_dip"
          "=0.1,0.3,2")
    first, second, third = rows("out/sweep.csv")
    assert float(first["final.B_max"]) == approx(summary("one")["final"]["B_max"], rel=1e-6)
    assert float(second["peak.deviator_MPa"]) < float(first["peak.deviator_MPa"])
    assert third["cause"] == "input"
    gouge("sweep --no-plots -o again out/case.yaml")
    assert rows("again/sweep.csv")[:2] == [first, second]


def test_no_other_command_needs_petsc():
    assert "petsc" not in subprocess.check_output(["ldd", BUILD / "gouge"], text=True)
    done = subprocess.run([shutil.copy(BUILD / "gouge", os.getcwd()), "specimen"], text=True,
                          capture_output=True, env={})
    assert done.returncode == 1 and "make specimen" in done.stderr
