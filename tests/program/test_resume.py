"""Stopping and resuming a layer, and opening what earlier versions stored."""
import shutil
import signal
from pathlib import Path

import pytest
from conftest import ROOT, gouge, outcome, results, rows, size_of, start_until, summary

CASE = "layer --no-plots layer.elements=1500 output.points=20 solver.checkpoint_seconds=0"


def stop(number, frames):
    process = start_until(f"{CASE} -o out", lambda: size_of("out/.gouge/frames") > frames * 84000)
    process.send_signal(number)
    return process.wait()


def assert_same_results(*folders):
    first, second = (results(folder) | {"report.html": b""} for folder in folders)
    assert first == second


@pytest.mark.parametrize("number, frames", [(signal.SIGINT, 3), (signal.SIGTERM, 8),
                                            (signal.SIGKILL, 0), (signal.SIGKILL, 2),
                                            (signal.SIGKILL, 6)])
def test_a_resumed_run_is_the_unbroken_one(number, frames):
    gouge(f"{CASE} -o whole")
    assert stop(number, frames) != 0
    if number != signal.SIGKILL:
        assert summary("out")["status"] == "interrupted" and len(rows("out/history.csv")) >= frames
    assert "resumed at" in gouge("layer --no-plots --resume -o out").stderr or frames == 0
    assert_same_results("out", "whole")


@pytest.mark.parametrize("started_over", [False, True])
def test_a_run_that_starts_over_resumes_on_either_side_of_that(started_over):
    case = f"{CASE} initial.chi=0 layer.height=200 output.points=200 solver.check=false"
    gouge(f"{case} -o whole")
    assert summary("whole")["checks"]["loose_breakage_ran_away"]
    sizes = [0]

    def ready():
        sizes.append(size_of("out/.gouge/frames"))
        return sizes[-1] > 84000 and (not started_over or sizes != sorted(sizes))

    process = start_until(f"{case} -o out", ready)
    process.kill()
    process.wait()
    gouge("layer --no-plots --resume -o out")
    assert_same_results("out", "whole")


def test_a_changed_case_or_damaged_checkpoint_is_refused():
    stop(signal.SIGTERM, 2)
    assert "p0: 150" in gouge(f"{CASE} initial.p0=150 --resume -o out", status=2).stderr
    with open("out/.gouge/checkpoint", "r+b") as file:
        file.seek(500)
        file.write(b"damage")
    assert "checkpoint" in gouge(f"{CASE} --resume -o out", status=2).stderr


@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_layer_stored_in_any_format_resumes(number):
    shutil.copytree(ROOT / f"tests/stored/layer-{number}", "out/.gouge")
    assert "began again" in gouge("layer --no-plots --resume -o out").stderr
    gouge("layer out/case.yaml --no-plots solver.check=false -o whole")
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


def test_an_ensemble_stored_in_format_1_gives_its_intervals():
    result = outcome("point uncertainty.samples=6",
                     "--set", f"material.file={ROOT}/tests/stored/ensemble-1/material.yaml")
    assert result["intervals"]["final"]["q_MPa"] == pytest.approx(
        {"low": 31.67419, "median": 39.14209, "high": 52.10838, "count": 6}, rel=1e-4)


def test_a_wet_layer_stored_in_format_3_resumes():
    shutil.copytree(ROOT / "tests/stored/wet-3", "out/.gouge")
    assert "began again" in gouge("layer --no-plots --resume -o out").stderr
    gouge("layer out/case.yaml --no-plots -o whole")
    for group, name in [("friction", "peak"), ("friction", "residual"),
                        ("peak", "temperature_rise_K"),
                        ("rupture", "lambda_MPa_per_K")]:
        assert summary("out")[group][name] == pytest.approx(summary("whole")[group][name], rel=1e-3)
