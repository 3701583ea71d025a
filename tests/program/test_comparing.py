"""Comparing runs, the curves of a sweep, and the report in a browser."""
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from conftest import ROOT, column, gouge, needs_petsc, rows, summary

LAYER = "layer --no-plots layer.elements=100 output.points=20"


def test_runs_are_laid_over_one_another_with_the_keys_that_differ():
    gouge(f"{LAYER} -o shallow initial.p0=150")
    gouge(f"{LAYER} -o deep initial.p0=0.25GPa layer.height=5cm")
    printed = gouge("compare shallow deep -o out").stdout
    assert summary("out")["differences"] == {"initial.p0": ["150 MPa", "250 MPa"]}
    assert "initial.p0" in printed and Path("out/figures/profiles.png").exists()
    drawn = [float(row["y"]) for row in rows("out/curves.csv")
             if (row["panel"], row["source"]) == ("1", "2")]
    assert drawn == pytest.approx(column("deep/history.csv", "tau21_MPa"))


def test_a_measured_table_is_drawn_in_the_units_of_the_run():
    gouge("point --no-plots -o run loading.path=triaxial")
    Path("rig.csv").write_text("axial strain (%),q (kPa)\n0,0\n0.5,90000\n1,150000\n")
    gouge("compare run rig.csv --no-plots -o out")
    drawn = [(float(row["x"]), float(row["y"])) for row in rows("out/curves.csv")
             if row["source"] == "2"]
    assert drawn == [(0, 0), (0.005, 90), (0.01, 150)]


@pytest.mark.parametrize("sources, cause", [("", "give from 1"), ("nowhere", "nowhere"),
                                            ("empty", "no history.csv")])
def test_what_cannot_be_compared_is_refused(sources, cause):
    Path("empty").mkdir()
    assert cause in gouge(f"compare {sources} -o out", status=2).stderr


def test_a_sweep_keeps_its_curves_and_marks_its_runs():
    gouge("sweep -o out sweep.curves=true layer.elements=100 sweep.vary.layer.height=8,50 "
          "sweep.vary.initial.p0=200,2000")
    gouge("layer --no-plots -o one layer.elements=100")
    run = next(row["run"] for row in rows("out/sweep.csv")
               if (row["layer.height"], row["initial.p0"]) == ("50", "200"))
    last = [row for row in rows("out/curves.csv") if row["run"] == run][-1]
    assert float(last["tau21_MPa"]) == pytest.approx(summary("one")["final"]["tau21_MPa"], 1e-5)
    script = Path("out/figures/sweep_initial.p0.gp").read_text()
    assert "p_{0} (MPa)" in script and "Warned" in script and "Failed" in script


DRIVER = """<script>
const seen = [];
for (const frame of [0, slider.max]) {
  const canvas = document.querySelector("canvas"), edge = canvas.getBoundingClientRect();
  const {width, height} = panels[0];
  slider.value = frame;
  slider.dispatchEvent(new Event("input"));
  const picture = canvas.toDataURL();
  canvas.dispatchEvent(new PointerEvent("pointermove", {
    clientX: edge.left + margin.left + width / 2, clientY: edge.top + margin.top + height / 2}));
  seen.push([document.getElementById("clock").textContent,
             document.getElementById("pointer").textContent, picture]);
  canvas.dispatchEvent(new PointerEvent("pointermove", {clientX: -1, clientY: -1}));
}
document.body.textContent = "SEEN" + JSON.stringify(seen) + "SEEN";
</script>"""


def browse(folder):
    """The clock, the values under the pointer and the picture, at each end of the slider."""
    page = Path(folder, "report.html").read_text()
    assert not re.search(r"""(src|href)=["']?(https?:)?//""", page)
    Path("driven.html").write_text(page.replace("</body>", DRIVER + "</body>"))
    shown = subprocess.check_output(
        [shutil.which("chromium"), "--headless", "--no-sandbox", "--disable-gpu", "--dump-dom",
         "--disable-background-networking", "--user-data-dir=profile",
         Path("driven.html").resolve().as_uri()], text=True, stderr=subprocess.DEVNULL)
    return json.loads(shown.split("SEEN")[1])


def test_the_report_of_a_layer_opens_with_its_inputs_and_has_a_slider():
    gouge("layer -o out initial.p0=150")
    page = Path("out/report.html").read_text()
    inputs = page[page.index("Inputs that were set"):page.index("<h2>Results")]
    assert re.findall(r"<td>(.*?)</td>", inputs) == ["initial.p0", "150 MPa"]
    first, last = browse("out")
    assert (first[0][-3:], last[0][-5:]) == (": 0", ": 0.2") and first[2] != last[2]
    breakage = [float(re.search(r"Breakage B: ([^;]+)", seen[1])[1]) for seen in (first, last)]
    assert breakage == pytest.approx([0, summary("out")["final"]["B_max"]], rel=0.01)


@needs_petsc
def test_the_report_of_a_specimen_has_maps():
    gouge("specimen specimen.element_size=5 -o out", ROOT / "examples/biaxial.yaml")
    first, last = browse("out")
    assert "Breakage B: 0;" in first[1] and first[1] != last[1] and first[2] != last[2]
