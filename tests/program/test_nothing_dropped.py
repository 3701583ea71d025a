"""Input is used, or the run says that it is not. All files in tests/inputs/faults are synthetic."""
import os
import re
import shutil
import signal
from pathlib import Path

import openpyxl
import pytest
from conftest import FAULTS, column, gouge, rows, size_of, start_until, summary, warned
from conftest import outcome as run

LAB = Path(os.environ.get("GOUGE_LAB_FILES", "/nonexistent"))
SHORT = "--no-plots output.points=4 solver.check=false -o out"
RATE = "material.rate_sensitivity=0.02 loading.hold=normal-stress"


@pytest.mark.parametrize("line, key", [
    ("point", "fluid.pressure=30"), ("layer layer.walls=free", "layer.wall_element=1"),
    ("layer fluid.walls=sealed loading.velocity=1", "layer.permeability=1mD"),
    ("layer", "uncertainty.seed=3"), ("layer", "stability.load=0.1"),
    ("point", "loading.strain_rate=1"), ("material", "layer.height=50")])
def test_a_key_without_effect_is_told(line, key):
    done = gouge(f"{line} {key} loading.strain=0.01 --no-plots -o out")
    name = key.split("=")[0].replace("loading.", "loading.1.")
    assert f"{name} has no effect here: " in done.stderr
    assert name in summary("out")["unused_keys"]


@pytest.mark.parametrize("line", [
    "layer", "point loading.path=triaxial", "stability", "surface",
    "layer layer.walls=free fluid.walls=sealed loading.velocity=1 loading.slip=1",
    "sweep sweep.command=point sweep.vary.initial.p0=100,150"])
def test_the_defaults_of_a_written_case_draw_no_warning(line):
    gouge(f"{line} --no-plots -o first")
    assert "no effect" not in gouge(f"{line.split()[0]} first/case.yaml --no-plots -o out").stderr


def test_a_sweep_or_range_of_an_idle_key_is_told():
    assert warned(run("sweep sweep.command=point sweep.vary.layer.height=10,20"),
                  "layer.height has no effect", "2 of 2 runs")
    assert warned(run("point uncertainty.samples=3 uncertainty.ranges.layer.height=10,20"),
                  "uncertainty.ranges.layer.height has no effect")


def test_a_parameter_is_fixed_by_its_short_name():
    Path("e.csv").write_text("material.cohesion,material.zeta\n21.5,0.5\n20,0.4\n23,0.6\n")
    result = run("point uncertainty.samples=2 uncertainty.ensemble=e.csv "
                 "uncertainty.fixed=cohesion,cohesoin")
    assert "material.zeta" in rows("out/samples.csv")[0]
    assert "material.cohesion" not in rows("out/samples.csv")[0]
    assert warned(result, "uncertainty.fixed", "cohesoin")


def test_a_gap_in_the_stages_is_refused():
    assert "stage 2 is not" in run("layer loading.1.slip=1 loading.3.slip=1", status=2)


def test_a_temperature_is_swept_over_a_range():
    Path("s.yaml").write_text("loading: {velocity: 1, slip: 0.1}\n"
                              "sweep: {samples: 2, ranges: {heat.temperature: [20 degC, 90 degC]}}")
    assert run("sweep s.yaml")["runs"]["done"] == 2
    assert all(293 < value < 364 for value in column("out/sweep.csv", "heat.temperature"))


def test_yield_points_are_fitted_at_their_lode_angle():
    run("calibrate", FAULTS / "sigma2.yaml")
    last = rows("out/yield_points.csv")[5]
    assert [float(last[name]) for name in ("p_MPa", "q_MPa", "lode_angle_deg")] == pytest.approx(
        [111.33, 131.19, -12.32], abs=0.01)


@pytest.mark.parametrize("principal", [False, True])
def test_points_in_extension_give_back_their_material(principal):
    rock = "material.preset=bentheim-lab initial.porosity=0.228"
    run(f"surface {rock} material.cohesion=12 surface.lode_angle=-30deg surface.breakage=0")
    traced = [(float(row["p_MPa"]), float(row["q_MPa"]))
              for row in rows("out/surfaces.csv")[10:70:12]]
    Path("y.csv").write_text(
        "s1 (MPa),s2 (MPa),s3 (MPa)\n"
        + "".join(f"{p + q / 3},{p + q / 3},{p - 2 * q / 3}\n" for p, q in traced) if principal
        else "p (MPa),q (MPa)\n" + "".join(f"{p},{-q}\n" for p, q in traced))
    result = run(f"calibrate {rock} calibrate.yield_points=y.csv calibrate.fit=cohesion "
                 "calibrate.ensemble=0")
    assert result["parameters"]["cohesion"]["value"] == pytest.approx(12, rel=1e-3)


@pytest.mark.parametrize("first, second", [
    ("Pp_up", "Pp_down"), ("Upstream pressure", "Downstream pressure"), ("Pp1", "Pp2"),
    ("Top pore pressure", "Bottom pore pressure"), ("P_up", "P_down")])
def test_two_pore_pressures_count_by_their_mean(first, second):
    Path("t.csv").write_text(f"{first} (MPa),{second} (MPa),Pc (MPa)\n24,26,65\n20,30,65\n")
    Path("clean.csv").write_text(gouge("table t.csv").stdout)
    Path("again.csv").write_text(gouge("table clean.csv").stdout)
    for name in ("clean.csv", "again.csv"):
        assert list(column(name, "radial_stress_MPa")) == [40, 40]


def test_a_zeroed_load_cell_gives_the_deviator():
    result = run("calibrate", FAULTS / "zeroed.yaml")
    assert result["parameters"]["cohesion"]["value"] == pytest.approx(21.5, abs=0.05)
    assert warned(result, "taken as the deviator")


def test_the_increments_of_an_ags_file_are_put_in_order():
    result = run("calibrate calibrate.ensemble=0", FAULTS / "cons_textsorted.yaml")
    assert len(result["tables"]) == 1
    lines = (FAULTS / "cons_textsorted.ags").read_text().splitlines(keepends=True)
    Path("cons_textsorted.ags").write_text("".join(lines[:5] + lines[8:] + lines[5:8]))
    shutil.copy(FAULTS / "cons_textsorted.yaml", ".")
    ordered = run("calibrate calibrate.ensemble=0 cons_textsorted.yaml")
    assert result["parameters"] == ordered["parameters"] and result["tables"][0]["rows"] == 10
    assert warned(result, "porosity of 0.429")
    Path("gap.ags").write_text((FAULTS / "cons_textsorted.ags").read_text().replace(
        '"400","0.720"', '"400",""'))
    assert ",0.4,0.72\n" in gouge("table gap.ags").stdout


@pytest.mark.parametrize("name, status, words", [
    ("error_float.ods", 2, '"#DIV/0!" is not a number'), ("error_calcext.ods", 0, "\n110,\n"),
    ("quoted.csv", 0, "4 rows of 3 columns"), ("two_pore.csv", 0, "\n0,25,25,40,0,0\n"),
    ("extra_column.txt", 0, "column 5 has numbers but no heading"),
    ("extra_column.txt", 0, "3 rows of")])
def test_table(name, status, words):
    done = gouge("table", FAULTS / name, status=status)
    assert words in done.stdout + done.stderr


def test_a_decimal_comma_is_no_column_without_a_heading():
    Path("t.csv").write_text("p (MPa),q (MPa),\n10,20,\n11,5,22,\n12,24,\n")
    assert "3 cells" in gouge("table t.csv", status=2).stderr


def test_columns_and_keys_of_a_table_that_are_not_used_are_told():
    Path("y.csv").write_text("p' (MPa),q (MPa),T (C)\n24,41,20\n62,95,20\n188,205,21\n")
    result = run("surface surface.points=y.csv surface.points.pore_pressure=5 "
                 "surface.points.negate=axial_strain")
    assert warned(result, 'not used: "T (C)"') and warned(result, "negate has no effect")
    assert warned(result, "surface.points.pore_pressure has no effect")


@pytest.mark.parametrize("name, slip, seconds", [
    ("time_seconds", 6, 5), ("speed_unit", 0.45, 20), ("unit_row", 0.4, 10), ("slip_log", 0.6, 24)])
def test_a_table_of_velocity(name, slip, seconds):
    final = run("layer", FAULTS / f"{name}.yaml")["final"]
    assert (final["slip_mm"], final["time_s"]) == pytest.approx((slip, seconds))


@pytest.mark.parametrize("text, keys, slip, seconds", [
    ("Time (hr),Velocity (mm/hr)\n0,1\n2,1\n", "", 2, 7200),
    ("TIME (S);V (MM/S)\n0;1\n2;1\n", "", 2, 2),
    ("t_min,slip_rate_um_per_s\n0,10\n1,10\n", "", 0.6, 60),
    ("Time,Slip\n,velocity\nms,m s-1\n0,0.001\n2000,0.001\n", "", 2, 2),
    ("a,b\n0,1\n2,1\n", "columns.time=a columns.velocity=2 units.time=min units.velocity=um/s",
     0.12, 120),
    ("time (s),v (mm/s),slip (mm)\n0,1,0\n2,1,3\n", "columns.slip=slip", 3, 2),
    ("time (s),v (mm/s),run\n0,1,a\n2,1,a\n0,2,b\n2,2,b\n", "select=b negate=velocity", -4, 2)])
def test_a_table_of_velocity_takes_the_keys_and_units_of_any(text, keys, slip, seconds):
    Path("v.csv").write_text(text)
    more = " ".join(f"loading.velocity.{key}" for key in keys.split())
    final = run(f"layer {RATE} loading.velocity=v.csv {more} output.points=4")["final"]
    assert (final["slip_mm"], final["time_s"]) == pytest.approx((slip, seconds))


@pytest.mark.parametrize("text, words", [
    ("Time (s),Velocity (rpm)\n0,1\n2,1\n", "units.velocity"),
    ("Time,Velocity\ns,rpm\n0,1\n2,1\n", "units.velocity"),
    ("Time (s),Slip\n0,1\n2,2\n", "units.slip"),
    ("Time (s),Slip rate (m/s),Speed (m/s)\n0,1,2\n2,1,2\n", "columns.velocity"),
    ("Time (s),Normal displacement (mm)\n0,1\n2,2\n", "columns.velocity"),
    ("Time (s),V (m/s)\n0,1\n2,\n3,1\n", "line 3")])
def test_a_table_of_velocity_that_leaves_doubt_is_refused(text, words):
    Path("v.csv").write_text(text)
    assert words in run("layer loading.velocity=v.csv", status=2)


@pytest.mark.parametrize("shown", ["[ss].00", "[h]:mm:ss", "mm:ss.0"])
def test_a_time_in_a_workbook_is_what_it_shows(shown):
    book = openpyxl.Workbook()
    book.active.append(["Time (min)", "Velocity (um/s)"])
    for seconds in (0, 90):
        book.active.append([seconds / 86400, 10])
        book.active.cell(book.active.max_row, 1).number_format = shown
    book.save("v.xlsx")
    assert run("layer loading.velocity=v.xlsx")["final"]["time_s"] == pytest.approx(90)
    assert "\n1.5,10\n" in gouge("table v.xlsx").stdout


def drawn(table, keys=""):
    run(f"compare run {table} {keys}")
    return [(float(row["x"]), float(row["y"])) for row in rows("out/curves.csv")
            if row["source"] == "2"]


def test_compare_reads_a_shear_test_as_any_table():
    gouge("layer --no-plots loading.strain=0.02 -o run")
    assert drawn(FAULTS / "first_column.csv")[-1] == (1.8, 126)
    chosen = drawn(FAULTS / "first_column.csv", "compare.sources.2.columns.slip=1")
    assert chosen[-1] == (0.044, 126)
    Path("mu.txt").write_text((FAULTS / "short_names.txt").read_text().replace("Friction", "mu"))
    for table in (FAULTS / "short_names.txt", "mu.txt"):
        assert drawn(table) == [(0, 0), (0.5, 0.44), (1, 0.63), (1.5, 0.6)]
    Path("two.csv").write_text("Slip (mm),Displacement (mm),Friction\n0,0,0\n1,2,0.5\n")
    assert "columns.slip" in run("compare run two.csv", status=2)
    Path("none.csv").write_text("Time (s),Load (kN)\n0,0\n1,2\n")
    assert "no pair of columns" in run("compare run none.csv", status=2)


def test_compare_tells_of_empty_cells():
    gouge("layer --no-plots loading.strain=0.02 -o run")
    Path("gap.csv").write_text("Slip (mm),Shear stress (MPa)\n0,0\n0.5,\n1,100\n")
    assert drawn("gap.csv") == [(0, 0), (1, 100)]
    assert warned(summary("out"), "1 of 3 rows give no tau21_MPa")


@pytest.mark.skipif(not LAB.exists(), reason="GOUGE_LAB_FILES is not set")
def test_every_laboratory_table_reads():
    tables = [path for path in LAB.rglob("*.*") if not re.match("README|LICENSE", path.name)]
    for path in tables:
        sheet = ["--sheet", "OED-REC-1"] if "labProtocol" in path.name else []
        assert len(gouge("table", path, *sheet).stdout.splitlines()) > 3
    assert tables


def write_velocity(speed):
    Path("v.csv").write_text(f"time (s),velocity (mm/s)\n0,{speed}\n2,{speed}\n")


def test_a_folder_keeps_the_files_that_its_case_names():
    write_velocity(1)
    gouge(f"layer {SHORT} loading.velocity=v.csv")
    copies = [path.read_text() for path in Path("out/inputs").iterdir()]
    assert copies == [Path("v.csv").read_text()]
    write_velocity(2)
    shutil.move("out", "moved")
    result = run("layer moved/case.yaml")
    assert result["final"]["slip_mm"] == pytest.approx(2) and warned(result, "v.csv has changed")
    anew = run("layer moved/case.yaml loading.velocity=v.csv")
    assert anew["final"]["slip_mm"] == pytest.approx(4)
    Path("v.csv").unlink()
    assert run("layer moved/case.yaml")["final"]["slip_mm"] == pytest.approx(2)


def test_a_refused_run_leaves_no_copy():
    Path("v.csv").write_text("nothing,here\n")
    run("layer loading.velocity=v.csv", status=2)
    assert not Path("out").exists()


def interrupt(line, path, size):
    write_velocity(1)
    process = start_until(line, lambda: size_of(path) > size)
    process.send_signal(signal.SIGINT)
    assert process.wait() == 1
    write_velocity(2)


def test_a_sweep_does_not_mix_two_tables():
    line = (f"sweep {SHORT} {RATE} loading.velocity=v.csv sweep.ranges.initial.p0=100,200 "
            "sweep.samples=60 --threads 1")
    interrupt(line, "out/.gouge/sweep", 1500)
    for again in (f"{line} --resume", "sweep --resume -o out"):
        assert "v.csv has changed" in gouge(again, status=2).stderr
    gouge(line)
    assert column("out/sweep.csv", "final.slip_mm") == pytest.approx([4] * 60)


def test_a_layer_resumes_with_the_table_that_it_began_with():
    line = (f"layer --no-plots {RATE} loading.velocity=v.csv layer.tolerance=1e-5 "
            "solver.checkpoint_seconds=0 -o out")
    interrupt(line, "out/.gouge/checkpoint", 0)
    assert "v.csv has changed" in gouge(f"{line} --resume", status=2).stderr
    assert "resumed at" in gouge("layer --no-plots --resume -o out").stderr
    assert summary("out")["final"]["slip_mm"] == pytest.approx(2)
