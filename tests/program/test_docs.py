"""Every example, and every command and script that the manual shows."""
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import HAS_PETSC, ROOT, gouge, summary

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.fixture(autouse=True)
def examples(empty_folder):
    shutil.copytree(ROOT / "examples", "examples")


@pytest.mark.parametrize("case", sorted(ROOT.glob("examples/*.yaml")), ids=lambda path: path.name)
def test_example(case):
    name = re.search(r"Run: gouge (\w+)", case.read_text())[1]
    specimen = name == "specimen" or "command: specimen" in case.read_text()
    if specimen and not HAS_PETSC:
        pytest.skip("no PETSc")
    coarse = specimen and "mesh:" not in case.read_text()
    sizes = {"cylinder": 8, "core": 5, "brittle_to_ductile": 4, "compaction_band": 1}
    size = f"specimen.element_size={sizes.get(case.stem, 2.5)}" * coarse
    assert "could not draw" not in gouge(f"{name} examples/{case.name} {size} -o out").stderr
    assert summary("out")["status"] == "done" and summary("out")["figures"]
    assert "dissipation was negative" not in "".join(
        Path("out", table).read_text() for table in ("summary.json", "sweep.csv")
        if Path("out", table).exists())


def test_example_scripts():
    for script in ("permeability.py", "make_synthetic.py"):
        subprocess.run([sys.executable, "-B", f"examples/{script}"], check=True)
    assert Path("permeability.png").exists()
    assert Path("synthetic_yield.csv").read_text() == Path(
        "examples/synthetic_yield.csv").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_page(page):
    """Blocks marked `bash` build or install; the steps of CI itself are what runs those."""
    text = page.read_text()
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text, re.M | re.S):
        if "specimen" in block and not HAS_PETSC:
            continue
        if language in ("sh", "python"):
            runner = ["bash", "-e"] if language == "sh" else [sys.executable, "-B"]
            subprocess.run([*runner, "-c", block], check=True)
        elif language == "yaml":
            Path("shown.yaml").write_text(block)
            gouge("material shown.yaml")
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists()


def test_the_key_reference_is_the_programs():
    assert (ROOT / "docs/keys.md").read_text() == gouge("--keys").stdout, "run `make figures`"


def test_the_help_fits_on_a_screen():
    assert len(gouge("--help").stdout.splitlines()) <= 24


def test_the_gallery_shows_every_example():
    gallery = (ROOT / "docs/gallery.md").read_text()
    for case in ROOT.glob("examples/*.yaml"):
        assert f"figures/{case.stem}.png" in gallery
