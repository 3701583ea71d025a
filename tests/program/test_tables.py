"""Workbooks, encodings, and real laboratory files from the folder GOUGE_LAB_FILES, if it is set."""
import csv
import os
import zipfile
from pathlib import Path

import openpyxl
import pytest
from conftest import gouge

LAB = Path(os.environ.get("GOUGE_LAB_FILES", "/nonexistent"))
CLEAN = "p_MPa,q_MPa\n10.5,20\n30,40.25\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(encoding):
    Path("t.txt").write_bytes("Grès\r\np (N/mm²)\tq (kPa)\r\n10,5\t20000\r\n30\t40250\r\n"
                              .encode(encoding))
    assert gouge("table t.txt").stdout == CLEAN


def test_a_sheet_is_chosen_by_name():
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Yield & more")
    for row in (["Synthetic"], [], [None, "p'", "SigD"], [None, "MPa", "bar"], [None, 10.5, 200],
                [None, 30, 402.5]):
        sheet.append(row)
    book.save("t.xlsx")
    assert gouge("table t.xlsx --sheet", "Yield & more").stdout == CLEAN
    assert "Yield & more" in gouge("table t.xlsx --sheet other", status=2).stderr


def test_huge_files_are_refused():
    with open("huge.csv", "wb") as file:
        file.truncate(2 << 30)
    assert "limit" in gouge("table huge.csv", status=2).stderr
    openpyxl.Workbook().save("small.xlsx")
    with zipfile.ZipFile("small.xlsx") as small, \
            zipfile.ZipFile("huge.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as huge:
        for name in small.namelist():
            huge.writestr(name, small.read(name) + b" " * (300 << 20 if "sheet1" in name else 0))
    assert "limit" in gouge("table huge.xlsx", status=2).stderr


@pytest.mark.skipif(not LAB.exists(), reason="GOUGE_LAB_FILES is not set")
@pytest.mark.parametrize("name, sheet, count, column, last", [
    ("OE1.dat", "", 84, "axial_stress_MPa", 0.407089),
    ("TMD25.dat", "", 418, "q_MPa", 1.027529538),
    ("Triaxial-1500psi-raw.dat", "", 2427, "radial_stress_MPa", 10.342136),
    ("cisalhamento_cp4.csv", "", 74, "q_MPa", 0.848),
    ("rock_PQ_digitised.csv", "", 162, "p_MPa", 6.619385343),
    ("oka2011/fig2_cd1.csv", "", 65, "Axial strain", 19.9686),
    ("LabResults.xlsx", "", 13, "size_mm", 0.063),
    ("SoilModels-labProtocol-Sand.xlsx", "IDX AND GRAD", 16, "passing_fraction", 0.01558957),
    ("SoilModels-labProtocol-Sand.xlsx", "CID-REC-1", 203, "q_MPa", 0.19198164)])
def test_laboratory_files(name, sheet, count, column, last):
    printed = gouge("table", LAB / name, *(["--sheet", sheet] if sheet else [])).stdout
    found = list(csv.DictReader(printed.splitlines()))
    assert len(found) == count and float(found[-1][column]) == pytest.approx(last)
