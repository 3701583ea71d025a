import os
import subprocess
from pathlib import Path

import pytest
from conftest import BUILD, command, gouge, rows, size_of, start_until, summary

STUDY = ("sweep --no-plots sweep.command=point sweep.samples=150 sweep.vary.initial.chi=0.2,0.8 "
         "sweep.ranges.initial.p0=50,520 sweep.ranges.material.d_max=0.1,1,log")


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    folder = tmp_path_factory.mktemp("one")
    gouge(f"{STUDY} --threads 1 -o {folder}")
    return folder / "sweep.csv"


def test_the_hypercube_fills_each_stratum_and_failures_are_rows(table):
    found = rows(table)
    strata = sorted(int((float(row["initial.p0"]) - 50) / 470 * 150) for row in found[:150])
    assert len(found) == 300 and strata == list(range(150))
    failed = [row for row in found if row["status"] == "failed"]
    assert failed and all("crushing pressure" in row["message"] for row in failed)


def test_a_row_is_the_run_by_itself(table):
    row = next(row for row in rows(table) if row["status"] == "done")
    keys = " ".join(f"{key}={row[key]}" for key in ("initial.chi", "initial.p0", "material.d_max"))
    gouge(f"point --no-plots -o out {keys}")
    assert summary("out")["final"]["B"] == float(row["final.B"])


def test_threads_give_the_same_table(table):
    gouge(f"{STUDY} --threads 2 -o out")
    assert Path("out/sweep.csv").read_bytes() == table.read_bytes()


@pytest.mark.skipif(not (BUILD / "gouge-mpi").exists(), reason="built without MPI")
def test_ranks_give_the_same_table(table):
    subprocess.run(["mpirun", "-n", "2", *command(f"{STUDY} -o out")], check=True,
                   env={**os.environ, "ASAN_OPTIONS": "detect_leaks=0"})
    assert summary("out")["ranks"] == 2
    assert Path("out/sweep.csv").read_bytes() == table.read_bytes()


@pytest.mark.parametrize("stop, again", [("kill", "sweep --no-plots --resume"), ("kill", STUDY),
                                         ("terminate", STUDY)])
def test_a_stopped_sweep_resumes(table, stop, again):
    process = start_until(f"{STUDY} --threads 1 -o out", lambda: size_of("out/.gouge/sweep") > 9000)
    getattr(process, stop)()
    process.wait()
    with open("out/.gouge/sweep", "a") as journal:
        journal.write("0123456789abcdef 299 done,,cut sho")
    gouge(f"{STUDY} sweep.seed=2 --resume -o out", status=2)
    gouge(f"{again} -o out")
    assert summary("out")["runs"]["resumed"] > 20
    assert Path("out/sweep.csv").read_bytes() == table.read_bytes()


def test_a_list_of_layers():
    Path("list.yaml").write_text("sweep:\n  runs:\n    - {initial.p0: 0.1 GPa}\n"
                                 "    - {initial.p0: 300, loading.strain: 0.1}\n")
    gouge("sweep list.yaml -o out")
    assert [(row["initial.p0"], row["final.load"]) for row in rows("out/sweep.csv")] == [
        ("100", "0.2"), ("300", "0.1")]
    assert size_of("out/figures/sweep_initial.p0.png")


def test_a_sweep_of_nothing_but_refusals_is_refused():
    assert "0 to 1" in gouge("sweep sweep.vary.initial.chi=2,3", status=2).stderr
