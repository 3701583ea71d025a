"""What a specimen says of its band and of the flow through it."""
import os
import signal
from pathlib import Path

import numpy as np
import pytest
from conftest import (FAULTS, gouge, needs_petsc, node, outcome, size_of, start_until, summary,
                      warned)

pytestmark = needs_petsc
TUBE = "specimen specimen.shape=tube specimen.hole_radius=7"


def flow_across(k):
    """By finite volumes on square cells, along the second axis, over that of a uniform k of one."""
    rows, columns = k.shape
    up, right = 2 / (1 / k[1:] + 1 / k[:-1]), 2 / (1 / k[:, 1:] + 1 / k[:, :-1])
    # The columns are eliminated one by one, from the outlet.
    onward = np.diag(2 * k[:, -1])
    for j in reversed(range(columns)):
        own = (onward + np.diag(np.r_[up[:, j], 0] + np.r_[0, up[:, j]])
               - np.diag(up[:, j], 1) - np.diag(up[:, j], -1))
        link = np.diag(right[:, j - 1] if j else 2 * k[:, 0])
        onward = link - link @ np.linalg.solve(own + link, link)
    return onward.sum() * columns / rows


def refined(name, times):
    x, y = node("x1_mm").round(6), node("x2_mm").round(6)
    field = np.log(node(name))[np.lexsort((y, x))].reshape(len(set(x)), -1)
    for axis, count in enumerate(field.shape):
        centres = (np.arange((count - 1) * times) + 0.5) / times
        field = np.apply_along_axis(lambda y: np.interp(centres, range(count), y), axis, field)
    return np.exp(field)


def test_flow_does_not_leak_through_a_slanting_band():
    found = outcome(f"specimen {FAULTS}/step.yaml")["permeability"]
    k = refined("permeability_ratio", 3)
    assert found["across"] == pytest.approx(flow_across(k), rel=0.25)
    assert found["along"] == pytest.approx(flow_across(k.T), rel=0.03)


def test_an_elastic_rock_does_not_conduct_as_the_sand_does():
    bed = f"specimen {FAULTS}/bed.yaml loading.strain=0.0005"
    found = outcome(bed)
    assert found["permeability"]["along"] is None and warned(found, "shale", "permeability")
    found = outcome(f"{bed} fluid.permeability=1D specimen.materials.shale.permeability=0.001mD")
    assert found["permeability"]["across_mD"] < 1e-4 * found["permeability"]["along_mD"]


def test_a_true_triaxial_fault_is_found_and_the_solid_has_all_its_fields():
    found = outcome(f"specimen {FAULTS}/true_triaxial.yaml")
    assert found["final"]["band_angle_deg"] == pytest.approx(47, abs=3)
    assert "band" in found["mode"]["name"]
    assert all(np.ptp(node(f"tau{pair}_MPa")) > 1 for pair in (13, 31, 23, 32))


def test_the_strains_of_a_solid_give_its_stresses():
    outcome("specimen specimen.depth=20 specimen.element_size=4 specimen.platens=rough "
            "loading.strain=0.001 specimen.weak_size=0")
    assert np.median(node("gamma11")) == pytest.approx(0.001, rel=0.05)
    for pair in ("12", "13", "23"):
        for sign in (1, -1):
            strain, stress = (node(f"{name}{pair}{unit}") + sign * node(f"{name}{pair[::-1]}{unit}")
                              for name, unit in (("gamma", ""), ("tau", "_MPa")))
            assert pair == "23" or np.corrcoef(strain, stress)[0, 1] > 0.95


def test_a_tubes_flow_depends_neither_on_the_tolerance_nor_on_resuming():
    usual = outcome(TUBE)["permeability"]["radial"]
    assert outcome("specimen out/case.yaml")["permeability"]["radial"] == usual
    assert outcome(f"{TUBE} specimen.tolerance=2e-4")["permeability"]["radial"] == pytest.approx(
        usual, rel=0.03)
    line = f"{TUBE} solver.checkpoint_seconds=0 --no-plots -o cut"
    process = start_until(line, lambda: size_of("cut/.gouge/frames") > 280000)
    threads = os.listdir(f"/proc/{process.pid}/task")
    environment = Path(f"/proc/{process.pid}/environ").read_bytes()
    process.send_signal(signal.SIGINT)
    process.wait()
    assert threads and b"OPENBLAS_NUM_THREADS=1\0" in environment
    gouge(f"{line} --resume")
    assert summary("cut")["permeability"]["radial"] == pytest.approx(usual, rel=0.03)


def test_more_nonzeros_than_an_integer_counts_are_refused():
    assert "nonzeros" in outcome("specimen specimen.depth=20 specimen.element_size=0.17", status=2)
