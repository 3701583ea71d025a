"""Stopping and resuming a layer, and opening what earlier versions stored."""
import shutil
import signal
from pathlib import Path

import pytest
from conftest import ROOT, gouge, results, rows, size_of, start_until, summary

CASE = "layer --no-plots layer.elements=1500 output.points=20 solver.checkpoint_seconds=0"


def stop(number, frames):
    process = start_until(f"{CASE} -o out", lambda: size_of("out/.gouge/frames") > frames * 84000)
    process.send_signal(number)
    return process.wait()


@pytest.mark.parametrize("number, frames", [(signal.SIGINT, 3), (signal.SIGTERM, 8),
                                            (signal.SIGKILL, 0), (signal.SIGKILL, 2),
                                            (signal.SIGKILL, 6)])
def test_a_resumed_run_is_the_unbroken_one(number, frames):
    gouge(f"{CASE} -o whole")
    assert stop(number, frames) != 0
    if number != signal.SIGKILL:
        assert summary("out")["status"] == "interrupted" and len(rows("out/history.csv")) >= frames
    assert "resumed at" in gouge("layer --no-plots --resume -o out").stderr or frames == 0
    whole, resumed = results("whole"), results("out")
    del whole["report.html"], resumed["report.html"]
    assert resumed == whole


def test_a_changed_case_or_damaged_checkpoint_is_refused():
    stop(signal.SIGTERM, 2)
    assert "p0: 150" in gouge(f"{CASE} initial.p0=150 --resume -o out", status=2).stderr
    with open("out/.gouge/checkpoint", "r+b") as file:
        file.seek(500)
        file.write(b"damage")
    assert "checkpoint" in gouge(f"{CASE} --resume -o out", status=2).stderr


def test_a_layer_stored_in_format_1_resumes():
    shutil.copytree(ROOT / "tests/stored/layer-1", "out/.gouge")
    assert "resumed at" in gouge("layer --no-plots --resume -o out").stderr
    gouge("layer out/case.yaml --no-plots -o whole")
    assert summary("out")["final"]["B_max"] == pytest.approx(summary("whole")["final"]["B_max"],
                                                             rel=1e-3)


def test_a_sweep_stored_in_format_1_resumes():
    shutil.copytree(ROOT / "tests/stored/sweep-1", "out/.gouge")
    gouge("sweep --no-plots --resume -o out")
    assert 0 < summary("out")["runs"]["resumed"] < summary("out")["runs"]["done"]
    assert all(None not in row.values() and None not in row for row in rows("out/sweep.csv"))


def test_a_material_stored_in_format_1_loads():
    shutil.copy(ROOT / "tests/stored/material-1.yaml", Path())
    gouge("material material.file=material-1.yaml -o out")
    assert summary("out")["derived"]["crushing_pressure_MPa"] == pytest.approx(390)
