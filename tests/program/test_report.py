"""What a report gives its reader for a paper: parameters, methods and works to cite."""
import html
import re
from pathlib import Path

import pytest
from conftest import ROOT, gouge, needs_petsc

EXAMPLES = ROOT / "examples"


def report(line, *more):
    gouge(f"{line} --no-plots -o out", *more)
    return Path("out/report.html").read_text()


def parameters(page):
    """The value and the source of each."""
    table = re.search(r'<table class="parameters">(.*?)</table>', page, re.S)[1]
    cells = re.findall("<tr><td>(.*?)</td><td>.*?</td><td>(.*?)</td><td>(.*?)</td>", table)
    return {name: (value, html.unescape(source)) for name, value, source in cells}


def methods(page):
    return html.unescape(re.search('<p id="methods">(.*?)</p>', page)[1])


def cited(page):
    entries = re.search('<pre id="bibtex">(.*?)</pre>', page, re.S)[1]
    assert entries.count("{") == entries.count("}")
    keys = re.findall(r"^@\w+\{(\w+),", entries, re.M)
    assert len(keys) == page.count("<li>")
    return set(keys)


def test_each_parameter_has_its_source_and_angles_are_in_degrees():
    Path("rock.yaml").write_text("material: {preset: bentheim-brittle, zeta: 0.4}\n")
    page = report("point material.file=rock.yaml material.friction_angle=0.6rad "
                  "initial.porosity=0.3")
    found = parameters(page)
    assert found["material.friction_angle"] == ("34.3775 deg", "Given in the case")
    assert found["material.zeta"] == ("0.4", "From the material file")
    assert found["material.cohesion"] == ("21.5 MPa", "Collins-Craft et al. (2025)")
    for name, word in (("cement", "Fitted"), ("dilatancy", "Borrowed"), ("alpha_upper", "Assumed")):
        assert found[f"material.{name}"][1].startswith(word)
    assert not {"material.coupling_angle", "material.reference_rate", "initial.chi"} & set(found)
    assert " rad" not in page.partition("<h2>Details")[0]
    assert cited(page) == {"gouge", "collinscraft2020", "collinscraft2025", "taylor1948",
                           "wong2012"}
    assert re.search(r"friction_angle +33.4034 deg", gouge("material").stdout)


def test_a_calibration_reports_what_it_found():
    page = report("calibrate calibrate.ensemble=0", EXAMPLES / "calibrate_peaks.yaml")
    value, source = parameters(page)["material.cement"]
    assert re.fullmatch(r"9\d\.\d+ MPa ± [\d.]+ MPa", value) and source == "Fitted here"
    assert "least squares" in methods(page) and "peak strength" in methods(page)


def test_the_methods_follow_the_case():
    page = report("layer", EXAMPLES / "earthquake.yaml")
    for words in ("50 mm high", "constant normal stress", "slip of 25 mm", "1000 mm/s", "rate law",
                  "pore fluid", "water"):
        assert words in methods(page)
    assert "peak strength" not in methods(page) and "wagner2002" in cited(page)
    assert "fluid.permeability" in parameters(page) and "material.cement" not in parameters(page)
    assert cited(report("point material.preset=bentheim-jmps")) == {"gouge", "collinscraft2020"}
    swept = parameters(report("sweep sweep.command=point sweep.vary.material.cement=0,50"))
    assert swept["material.cement"][1].startswith("Varied")


@pytest.mark.parametrize("line", [
    "layer", "point", "stability", "surface", "material", "sweep sweep.vary.initial.chi=0.4,0.6",
    pytest.param("specimen specimen.element_size=10", marks=needs_petsc),
    pytest.param("specimen specimen.shape=borehole specimen.element_size=10 initial.p0=20",
                 marks=needs_petsc)])
def test_every_report_has_all_three(line):
    page = report(line)
    assert len(parameters(page)) > 19 and "collinscraft2025" in cited(page)
    assert not re.search(r"\bnan\b|null", methods(page))
