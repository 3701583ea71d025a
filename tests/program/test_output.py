"""The output folder, and what it must never lose."""
import resource
import subprocess
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import h5py
import pytest
from conftest import gouge, results, rows, size_of, start_until, summary


def test_the_default_layer_writes_everything():
    printed = gouge("layer -o out").stdout
    for words in ("Onset band width", "Greatest breakage", "Permeability drop", "out/report.html"):
        assert words in printed
    found, history = summary("out"), rows("out/history.csv")
    assert (found["format"], found["status"], found["reference_density"]) == (1, "done", "bulk")
    assert len(history) == 202
    with h5py.File("out/fields.h5") as file:
        assert file["B"].shape == (202, len(file["x_mm"]))
        assert file["B"][-1].max() == pytest.approx(found["final"]["B_max"], rel=1e-6)
        for item in ElementTree.parse("out/fields.xdmf").iterfind(".//DataItem[@Format='HDF']"):
            assert item.text.split(":")[1] in file
    assert len(found["figures"]) == 5
    for figure in found["figures"]:
        assert all(size_of(Path("out", figure).with_suffix(ending))
                   for ending in (".png", ".pdf", ".gp", ".dat"))


@pytest.mark.parametrize("name, keys", [
    ("layer", "initial.porosity=0.23 material.friction_angle=31deg layer.elements=101"),
    ("point", "loading.1.path=oedometer loading.1.stress=300 loading.2.hold=normal-stress"),
    ("sweep", "sweep.command=point sweep.vary.material.preset=bentheim,bentheim-jmps"),
    ("calibrate", "calibrate.crushing_pressure=390 calibrate.porosity=0.228"),
    ("stability", "stability.load=0.01"), ("surface", "surface.chi=0.3")])
def test_the_written_case_gives_the_same_result(name, keys):
    gouge(f"{name} {keys} --no-plots -o first")
    gouge(f"{name} first/case.yaml --no-plots -o second")
    first, second = results("first"), results("second")
    del first["report.html"], second["report.html"]
    assert first == second


def test_without_gnuplot_the_run_succeeds_and_says_so():
    assert "gnuplot" in gouge("point -o out", env={"PATH": "/nowhere"}).stderr
    assert size_of("out/figures/shear.gp") and summary("out")["status"] == "done"


def test_a_failure_keeps_its_history_and_can_be_replayed():
    failed = gouge("layer --no-plots -o out initial.chi=0 layer.height=200 "
                   "material.loose_breakage=true", status=3)
    assert "breakage runs away at load" in failed.stderr
    assert summary("out")["status"] == "failed" and len(rows("out/history.csv")) > 10
    assert "breakage runs away" in gouge("point out/failure.yaml", status=3).stderr


def test_bad_input_leaves_nothing_behind():
    Path("case.yaml").write_text("initial:\n  chi: 2\n")
    assert "case.yaml:2: initial.chi" in gouge("layer case.yaml -o out", status=2).stderr
    gouge("layer material.d_min=3 -o out", status=2)
    assert not Path("out").exists()


def test_other_files_and_edits_are_kept():
    Path("out").mkdir()
    Path("out/history.csv").write_text("mine")
    assert "not written by Gouge" in gouge("point -o out", status=2).stderr
    Path("out/history.csv").rename("out/notes.csv")
    gouge("point --no-plots -o out")
    Path("out/history.csv").write_text("edited")
    gouge("point --no-plots -o out")
    assert Path("out/notes.csv").read_text() == "mine"
    assert Path("out/history.edited-1.csv").read_text() == "edited"


def test_an_edit_of_a_large_file_is_kept():
    for _ in range(2):
        assert "edited" not in gouge("layer --no-plots -o out").stderr
    with open("out/fields.h5", "r+b") as file:
        file.write(b"mine")
    gouge("layer --no-plots -o out")
    assert Path("out/fields.edited-1.h5").read_bytes().startswith(b"mine")


def test_a_failed_run_keeps_the_finished_one():
    gouge("point --no-plots -o out")
    before = results("out")
    gouge("point --no-plots -o out loading.path=isotropic loading.strain=-1", status=3)
    assert results("out/previous") == before


@pytest.mark.parametrize("name, limit", [("layer", 2000), ("layer", 10**5), ("layer", 2 * 10**6),
                                         ("point", 20000)])
def test_a_full_disk_leaves_the_earlier_results(name, limit):
    gouge(f"{name} --no-plots -o out")
    before = results("out")
    full = gouge(f"{name} -o out initial.p0=150", status=1,
                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    assert "cannot write" in full.stderr and results("out") == before


def test_an_unwritable_folder_is_named():
    Path("file").touch()
    assert "file/out" in gouge("point -o file/out", status=1).stderr


def test_two_runs_do_not_share_a_folder():
    first = start_until("layer --no-plots -o out layer.elements=20000 output.fields=false",
                        lambda: size_of("out/.gouge/case.yaml"))
    try:
        assert "another run" in gouge("point -o out", status=1).stderr
    finally:
        first.terminate()
        first.wait()


def test_users_text_stays_text():
    text = "<script>`touch made`'; system('touch made') #"
    gouge("sweep -o out sweep.command=point sweep.vary.initial.p0=100,200",
          "--set", f"title={text}", "--set", f"sweep.vary.title={text}, =1+1")
    subprocess.run(["gnuplot", "sweep_initial.p0.gp"], cwd="out/figures", check=True)
    assert "<script>" not in Path("out/report.html").read_text()
    assert not list(Path().rglob("made"))
    assert [row["title"] for row in rows("out/sweep.csv")[:2]] == [text, "'=1+1"]


@pytest.mark.parametrize("line", [
    "layer layer.elements=300000", "point output.points=1000000",
    "layer layer.elements=200000 output.points=100000",
    "sweep sweep.samples=1000000 sweep.ranges.initial.p0=1,2 sweep.vary.initial.chi=0,1"])
def test_limits_are_refused(line):
    message = gouge(line, status=2).stderr
    assert "limit" in message or "range" in message


def test_help_gives_units_ranges_and_defaults():
    assert "0 to 100000 MPa; default 200 MPa" in gouge("layer --help").stdout
    assert "nearest is layer" in gouge("layre", status=2).stderr
