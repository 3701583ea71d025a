"""Everyday laboratory files, and other files of the same kinds. All are synthetic."""
import csv
import json
import math
import random
import shutil
from pathlib import Path

import openpyxl
import pytest
import xlwt
from conftest import ROOT, gouge, rows, summary
from odf import opendocument, table, text

INPUTS = ROOT / "tests/inputs"
ROCK = {"preset": "bentheim-lab", "friction_angle": "35 deg", "critical_breakage_energy": 2.5}
CURVES = {"bulk_modulus": 19363, "shear_modulus": 15718, "cohesion": 12}
STRENGTH = {"cohesion": 12, "friction_angle": 0.610865, "critical_breakage_energy": 2.5}
GRADING = {"d_max": 0.5, "fractal_dimension": 2.6}
HEAD = ["axial strain (%)", "q (MPa)", "volumetric strain (%)"]
CONFINED = ["confining pressure (MPa)", *HEAD]


def numbers(name):
    with open(INPUTS / name) as file:
        return [[float(cell) for cell in row] for row in list(csv.reader(file))[1:]]


LOW, HIGH = ([row[1:] for row in numbers("select_number.csv") if row[0] == p] for p in (30, 120))
YIELDS = [(row[2], row[3]) for row in numbers("peff_yield.csv")]  # effective confining stress, q
SIEVES = [(size, 100 - kept) for size, kept in numbers("grading_retained.csv")]


def save(*lines, name="t.csv"):
    with open(name, "w", newline="") as file:
        csv.writer(file).writerows(lines)
    return name


def assert_fitted(expected):
    found = {name: summary("out")["parameters"][name]["value"] for name in expected}
    assert found == pytest.approx(expected, rel=5e-3)


def calibrate(expected, status=0, **keys):
    """Returns what it printed."""
    fit = {} if "grading" in keys else {"fit": list(expected)}
    Path("case.yaml").write_text(json.dumps({
        "material": {**ROCK, "cohesion": 20 if "cohesion" in expected else 12},
        "initial": {"porosity": 0.228}, "calibrate": {"ensemble": 2, **fit, **keys}}))
    done = gouge("calibrate case.yaml --no-plots -o out", status=status)
    if status == 0:
        assert_fitted(expected)
    return done.stdout + done.stderr


def triaxial(*lines, status=0, expected=CURVES, **keys):
    return calibrate(expected, status, tests=[{"file": save(*lines), **keys}])


def simulate(keys):
    gouge("point --no-plots -o test material.preset=bentheim-lab material.friction_angle=35deg "
          "material.critical_breakage_energy=2.5 material.cohesion=12 initial.porosity=0.228 "
          f"stability.orientation=none {keys}")
    return [{name: float(cell or "nan") for name, cell in row.items()}
            for row in rows("test/history.csv")]


@pytest.mark.parametrize("case", rows(INPUTS / "expected.csv"), ids=lambda case: case["case"])
def test_everyday_files(case):
    refused = case["case"] == "grading_two"
    done = gouge("calibrate --no-plots -o out", INPUTS / f"{case['case']}.yaml",
                 status=2 if refused else 0)
    assert case["or_a_message_with"] in done.stderr
    if case["values"]:
        assert_fitted({pair.split("=")[0]: float(pair.split("=")[1])
                       for pair in case["values"].split()})
    if case["case"] == "merged_down":
        assert not done.stderr


@pytest.mark.parametrize("name, status, words", [
    ("formula0", 2, "open it"), ("hiddenrow", 0, "hidden"), ("thousands", 0, "thousandth"),
    ("time20", 2, "date"), ("time46", 2, "date"), ("cjk31", 2, "date"), ("mmm", 2, "date"),
    ("fmt2000", 0, "\n0.005,0.005\n0.01,0.01\n"), ("styles2", 0, "\n0.005,0.005\n0.01,0.01\n"),
    ("chart", 0, "p_MPa,q_MPa\n16.2,33.7"), ("crlf", 0, "p_MPa,q_MPa\n16.2,33.7")])
def test_workbooks(name, status, words):
    done = gouge("table", INPUTS / f"workbook_{name}.xlsx", status=status)
    assert words in done.stdout + done.stderr


@pytest.mark.parametrize("head, row", [
    (["Peff (MPa)", "differential stress (MPa)"], lambda s, q: [s, q]),
    (["P_eff [MPa]", "Q [MPa]"], lambda s, q: [s, q]),
    (["effective pressure (MPa)", "σ1-σ3 (MPa)"], lambda s, q: [s, q]),
    (["p_eff (MPa)", "q (MPa)"], lambda s, q: [s + q / 3, q]),
    (["Pc (MPa)", "Pp (MPa)", "Peff (MPa)", "q (MPa)"], lambda s, q: [s + 9, 9, s + q / 3, q]),
    (["Pc - Pp (MPa)", "(σ1 - σ3) (MPa)"], lambda s, q: [s, q]),
    (["sigma1 (MPa)", "sigma3 (MPa)", "u (kPa)"], lambda s, q: [s + q + 9, s + 9, 9000]),
    (["sigma1 (MPa)", "sigma3' (MPa)", "Pp (MPa)"], lambda s, q: [s + q + 9, s, 9]),
    (["axial stress (MPa)", "Pc (MPa)", "Pc eff (MPa)"], lambda s, q: [s + q + 9, s + 9, s]),
    (["mean effective stress (MPa)", "Pc (MPa)", "Pp (MPa)"], lambda s, q: [s + q / 3, s + 9, 9]),
    (["p (MPa)", "q (MPa)", "Pc (MPa)", "pore fluid pressure (MPa)"],
     lambda s, q: [s + q / 3, q, s + 9, 9]),
    (["total mean stress (MPa)", "q (MPa)", "back pressure (bar)"],
     lambda s, q: [s + q / 3 + 9, q, 90])],
    ids=lambda value: value[0] if type(value) is list else "")
def test_effective_and_total_stress(head, row):
    calibrate(STRENGTH, yield_points=save(head, *(row(*point) for point in YIELDS)))
    Path("clean.csv").write_text(gouge("table t.csv").stdout)
    calibrate(STRENGTH, yield_points="clean.csv")


def test_a_total_stress_is_never_combined_with_an_effective_one():
    save(["sigma1 (MPa)", "sigma3' (MPa)"], *([s + q + 9, s] for s, q in YIELDS))
    assert "cannot be combined" in calibrate(STRENGTH, 2, yield_points="t.csv")
    calibrate(STRENGTH, yield_points={"file": "t.csv", "pore_pressure": 9})
    assert "pore_pressure" in triaxial(["Back pressure: 10 MPa"], [], CONFINED,
                                       *([30, *row] for row in LOW))


@pytest.mark.parametrize("pressures", [["pore pressure"], ["back pressure", "excess pore pressure"],
                                       ["back pressure"]])
def test_an_undrained_test_follows_its_pore_pressure(pressures):
    lines = [["cell pressure (MPa)", *(f"{name} (MPa)" for name in pressures), *HEAD[:2]]]
    for row in simulate("initial.p0=60 loading.path=undrained loading.strain=0.01 "
                        "output.points=30"):
        pore = {"pore pressure": 200 - row["tau33_MPa"], "back pressure": 140,
                "excess pore pressure": 60 - row["tau33_MPa"]}
        lines.append([200, *(pore[name] for name in pressures), 100 * row["gamma11"],
                      row["deviator_MPa"]])
    printed = triaxial(*lines, path="undrained", expected={"shear_modulus": 15718, "cohesion": 12})
    assert ("only q is fitted" in printed) == (pressures == ["back pressure"])


def test_rows_that_start_with_a_hash():
    lines = [[f"#{number}", s + q / 3, q] for number, (s, q) in enumerate(YIELDS, 1)]
    calibrate(STRENGTH, yield_points=save(["sample", "p (MPa)", "q (MPa)"], *lines))
    assert summary("out")["tables"][0]["rows"] == 6
    assert "marked with #" in triaxial(HEAD, *LOW[:3], ["#0.25", 999, 9], *LOW[3:], p0=30)


@pytest.mark.parametrize("select", ["T1", 30, "30 MPa", {"test": "T1"}, {"radial_stress": 30},
                                    {"confining pressure": "30.0"}])
def test_select_takes_whole_cells(select):
    noise = random.Random(1)
    triaxial(["test", *CONFINED], *(["T10", 130, *row] for row in HIGH),
             *(["T1", round(30 + noise.gauss(0, 0.02), 2), *row] for row in LOW), select=select)
    assert summary("out")["tables"][0]["rows"] == len(LOW)


def test_select_falls_back_to_a_part_and_fills_labels_down():
    lines = [["" if i else "Alpha (wet)", s + q / 3, q] for i, (s, q) in enumerate(YIELDS)]
    save(["rock", "p (MPa)", "q (MPa)"], *lines, ["Beta", 10, 90], ["", 20, 95], ["", 30, 99])
    calibrate(STRENGTH, yield_points={"file": "t.csv", "select": "alpha"})
    assert '"Alpha (wet)", "Beta"' in gouge("calibrate calibrate.yield_points=t.csv").stderr


def both(label=lambda name: []):
    return ([[*label("A"), 30, *row] for row in LOW], [[*label("B"), 120, *row] for row in HIGH])


@pytest.mark.parametrize("lines", [
    [CONFINED, *both()[0], *both()[1]],
    [["specimen no.", *CONFINED], *sorted(sum(both(lambda name: [ord(name)]), []),
                                          key=lambda row: row[2])],
    [["Test A"], CONFINED, *both()[0], [], ["Test B"], CONFINED, *both()[1]],
    [CONFINED, *([row[0] if row[1] == 0 else "", *row[1:]] for row in sum(both(), []))],
    [["A", "", "", "", "B"], 2 * CONFINED, *(a + b for a, b in zip(*both()))]],
    ids=["unlabelled", "interleaved", "stacked", "pressure once", "side by side"])
def test_several_tests_in_one_table_are_all_used(lines):
    assert "holds 2 tests" in triaxial(*lines)
    assert [used["p0_MPa"] for used in summary("out")["tables"]] == [30, 120]


def test_several_tests_need_their_pressures():
    lines = [["test", *HEAD], *(["A", *row] for row in LOW), *(["B", *row] for row in HIGH)]
    assert '"A", "B"' in triaxial(*lines, p0=30, status=2)
    calibrate(CURVES, tests=[{"file": "t.csv", "select": "A", "p0": 30},
                             {"file": "t.csv", "select": "B", "p0": 120}])


RAMP = [[2 + 28 * i / 200, 0.1 * i / 200, 0, 0.3 * i / 200] for i in range(201)]
AFTER = [[30, e + 0.1, q, v + 0.3] for e, q, v in LOW[1:]]
ZEROED = [[30, *row] for row in LOW]


@pytest.mark.parametrize("lines, keys", [
    ([CONFINED, *RAMP, *AFTER], {}),
    ([HEAD, *(row[1:] for row in RAMP + AFTER)], {"p0": 30}),
    ([CONFINED, *RAMP[::50], *ZEROED], {}),
    ([CONFINED, *RAMP[::50], *ZEROED[1:]], {}),
    ([CONFINED, *([p, e - 0.01, q, v - 0.03] for p, e, q, v in RAMP), [30, 0.095, 0, 0.285],
      RAMP[-1], *AFTER], {}),
    ([["stage", *CONFINED], *(["consolidation", *row] for row in RAMP),
      *(["shear", *row] for row in AFTER)], {}),
    ([CONFINED, *([p, 3 * e, 34.7875 * e / 0.1, v] for p, e, _, v in RAMP),
      *([30, e + 0.1, q, v + 0.3 - LOW[2][2]] for e, q, v in LOW[3:])], {})],
    ids=["fine", "no pressure", "zeroed", "zeroed unseen", "creep", "named", "anisotropic"])
def test_consolidation_is_told_from_shear(lines, keys):
    assert "consolidation" in triaxial(*lines, **keys)
    assert summary("out")["tables"][0]["p0_MPa"] == 30


def test_a_test_ends_where_its_confining_stress_is_released():
    assert "leaves its 30 MPa" in triaxial(CONFINED, *ZEROED, [20, 2.1, 60, 0.4], [9, 2.2, 30, 0.3])


@pytest.mark.parametrize("first, zero", [(1, 0.1), (3, 0.3), (3, 0), (2, -0.5)])
def test_a_curve_that_starts_under_load(first, zero):
    volume = LOW[first][2] if zero else 0
    triaxial(HEAD, *([e - zero, q, v - volume] for e, q, v in LOW[first:]), p0=30)


def test_an_oedometer_curve_that_starts_under_load():
    history = simulate("initial.p0=0 loading.path=oedometer loading.strain=0.04 output.points=40")
    triaxial(["vertical strain (-)", "σv' (kPa)"],
             *([row["gamma11"] - 0.002, 1e3 * row["tau11_MPa"]] for row in history[2:]),
             path="oedometer", expected={"critical_breakage_energy": 2.5, "cohesion": 12})


@pytest.mark.parametrize("order", [lambda x: x[::-1], lambda x: random.Random(1).sample(x, len(x)),
                                   lambda x: x[:4] + x[-1:] + x[4:-1]])
def test_points_out_of_order_are_sorted(order):
    assert "order" in triaxial(HEAD, *order(LOW), p0=30)


def test_unloading_is_left_out_and_not_sorted_in():
    loop = [[0.9, 76, 0.3], [0.7, 41, 0.18], [0.55, 15, 0.09], [0.8, 58, 0.24]]
    assert "4 of 26 rows" in triaxial(HEAD, *LOW[:12], *loop, *LOW[12:], p0=30)


@pytest.mark.parametrize("head, row", [
    ([["Strain (%)", "", "Stress (MPa)"], ["Axial", "Volumetric", "Differential"]],
     lambda e, q, v: [e, v, q]),
    ([["Axial", "Deviatoric", "Vol."], ["strain (%)", "stress (MPa)", "strain (%)"]],
     lambda e, q, v: [e, q, v]),
    ([["Axial strain", "Deviator stress", "Volume strain"], ["εa", "q", "εv"], ["%", "MPa", "%"]],
     lambda e, q, v: [e, q, v]),
    ([["Axial strain [ustrain]", "q (MPa)", "Hoop strain [µm/m]"]],
     lambda e, q, v: [1e4 * e, q, 5e3 * (v - e)]),
    ([["axial strain (%)", "q (MPa)", "void ratio, e"]],
     lambda e, q, v: [e, q, (1 - v / 100) / (1 - 0.228) - 1]),
    ([[*HEAD, "temperature"]], lambda e, q, v: [e, q, "NaN" if e == 1 else v, "n/a"])])
def test_headings(head, row):
    triaxial(*head, *(row(*point) for point in LOW), p0=30)
    assert [misfit["quantity"] for misfit in summary("out")["misfit"]] == ["q", "volume strain"]


def test_a_wet_hydrostatic_test():
    triaxial(["Pc (MPa)", "Pp (MPa)", "volumetric strain (%)"],
             *([p + 10, 10, v] for p, v in numbers("hydrostatic_pc.csv")), path="isotropic",
             expected={"bulk_modulus": 19363, "critical_breakage_energy": 2.5})


ON_EACH = [(size, above - passing)
           for (size, passing), (_, above) in zip([(0, 0), *SIEVES], [*SIEVES, (2, 100)])][::-1]


@pytest.mark.parametrize("lines", [
    [["sieve size (mm)", "mass retained (g)"], *([s or "Pan", 4.5 * m] for s, m in ON_EACH),
     ["Total", 450]],
    [["Sieve", "Opening (mm)", "Weight retained (kg)"],
     *(["x" if s else "pan", s or "", m / 90] for s, m in ON_EACH)],
    [["size (µm)", "% retained"], *([1e3 * s, m] for s, m in ON_EACH[:-1])],
    [["size (mm)", "retained (%)"], *([s, 100 - p] for s, p in SIEVES)],
    [["Sieve No.", "% finer"], *zip([450, 230, 120, 60, 35, 18], (p for _, p in SIEVES[2:]))],
    [["Sieve", "Percent passing"], ['3/8"', 100],
     *zip(["No. 450", "#230", "#120", "#60", "#35"], (p for _, p in SIEVES[2:]))],
    [["Size (μm)", "% Volume Under"], *([1e3 * s, p] for s, p in SIEVES)],
    [["Channel Diameter (Lower)", "Diff."], ["um", "Volume"], ["", "%"],
     *([1e3 * s, m] for s, m in ON_EACH[-2::-1])],
    [["size (mm)", *(s for s, _ in SIEVES)], ["passing (%)", *(p for _, p in SIEVES)]],
    [["Sample", *(f"{s} mm" for s, _ in SIEVES)], ["G1", *(p for _, p in SIEVES)]]],
    ids=lambda lines: " ".join(map(str, lines[0][:3])))
def test_gradings(lines):
    calibrate(GRADING, grading=save(*lines))
    assert summary("out")["parameters"]["breakage"]["value"] == pytest.approx(0.6, rel=5e-3)


@pytest.mark.parametrize("lines", [
    [["sample", "size (mm)", "passing (%)"], *(["a", s, math.sqrt(100 * p)] for s, p in SIEVES),
     *(["b", s, p] for s, p in SIEVES)],
    [["", "a", "b"], ["size (mm)", "passing (%)", "passing (%)"],
     *([s, math.sqrt(100 * p), p] for s, p in SIEVES)],
    [["size (mm)", *(s for s, _ in SIEVES)], ["a", *(math.sqrt(100 * p) for _, p in SIEVES)],
     ["b", *(p for _, p in SIEVES)]]], ids=["long", "wide", "across"])
def test_several_gradings_are_named(lines):
    assert '"a", "b"' in calibrate(GRADING, 2, grading=save(*lines))
    calibrate(GRADING, grading={"file": "t.csv", "select": "b"})


def test_an_xls_workbook():
    book = xlwt.Workbook()
    book.add_sheet("Notes").write(0, 0, "Synthetic " + 9000 * "é")
    sheet = book.add_sheet("Data")
    for column, title in enumerate([*CONFINED, "ε (none)"]):
        sheet.write(0, column, title)
    sheet.write_merge(1, len(LOW), 0, 0, 30)
    for line, (e, q, v) in enumerate(LOW, 1):
        sheet.write(line, 1, e / 100, xlwt.easyxf(num_format_str="0.00%"))
        sheet.write(line, 2, q)
        sheet.write(line, 3, v)
        sheet.write(line, 4, xlwt.Formula(f"D{line + 1}/3"))
    sheet.row(4).hidden = True
    book.save("t.xls")
    assert "hidden row of the sheet, from line 5" in calibrate(CURVES, tests=["t.xls"])
    assert "never calculated" in gouge("table t.xls table.columns.radial_strain=5", status=2).stderr
    whole = Path("t.xls").read_bytes()
    for length in range(600, len(whole) - 1200, 1700):
        Path("t.xls").write_bytes(whole[:length])
        gouge("table t.xls", status=2)


def test_an_ods_workbook():
    def cell(value, kind="float", **more):
        made = table.TableCell(valuetype=kind, **({} if kind == "string" else {"value": value}),
                               **more)
        made.addElement(text.P(text=str(value)))
        return made

    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data")
    lines = [[cell(title, "string") for title in CONFINED]]
    for e, q, v in LOW:
        lines.append([table.CoveredTableCell() if e else cell(30, numberrowsspanned=len(LOW)),
                      cell(e / 100, "percentage"),
                      *([cell(q), cell(v)] if e else [cell(0, numbercolumnsrepeated=2)]),
                      table.TableCell(numbercolumnsrepeated=1000)])
    for cells in lines:
        sheet.addElement(table.TableRow())
        for each in cells:
            sheet.lastChild.addElement(each)
    book.spreadsheet.addElement(table.Table(name="Empty"))
    book.spreadsheet.addElement(sheet)
    book.save("t.ods")
    assert "warning" not in calibrate(CURVES, tests=["t.ods"])


def test_the_sheet_that_suits_is_read():
    book = openpyxl.Workbook()
    for name, lines in (("Sieves", [["size (mm)", "passing (%)"], *SIEVES]),
                        ("Test", [CONFINED, *ZEROED])):
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(line)
    book.save("t.xlsx")
    calibrate(GRADING, grading="t.xlsx")
    calibrate(CURVES, tests=["t.xlsx"])
    assert '"Sieves", "Test"' in gouge("table t.xlsx", status=2).stderr


def test_what_was_used_is_printed_and_reported():
    shutil.copy(INPUTS / "backpressure.csv", "t.csv")
    printed = triaxial(["time (s)", *Path("t.csv").read_text().splitlines()[0].split(",")],
                       *([i, *row] for i, row in enumerate(numbers("backpressure.csv"))))
    report = Path("out/report.html").read_text().replace("&#34;", '"')
    for words in ('column 3, "back pressure (kPa)", in kPa, subtracted', "22, on lines 2 to 23",
                  "p0                      30 MPa", 'ignored                 "time (s)"'):
        assert words in printed and words in report


def test_a_calibration_carries_its_uncertainty_to_a_layer():
    calibrate = "calibrate --no-plots calibrate.ensemble=50"
    case = ROOT / "examples/calibrate.yaml"
    gouge(f"{calibrate} -o rock", case)
    gouge(f"{calibrate} -o again", case)
    gouge(f"{calibrate} -o known calibrate.ranges.zeta=0.45,0.55", case)
    assert Path("rock/ensemble.csv").read_text() == Path("again/ensemble.csv").read_text()
    spreads = []
    for rock in ("rock", "known"):
        printed = gouge(f"layer -o out material.file={rock}/material.yaml initial.p0=150 "
                        "material.d_max=0.3 loading.strain=0.02 uncertainty.samples=50").stdout
        width = summary("out")["intervals"]["onset"]["band_width_mm"]
        assert width["low"] < summary("out")["onset"]["band_width_mm"] < width["high"]
        spreads.append(width["high"] - width["low"])
    assert spreads[1] < spreads[0] and "What to measure next" in printed
    assert "figures/intervals.png" in summary("out")["figures"]
