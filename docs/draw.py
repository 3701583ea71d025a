"""draw.py PROGRAM FOLDER: runs the examples there, and redraws the pictures of the manual."""
import json
import os
import re
import subprocess
import sys
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).resolve().parent
EXAMPLES = DOCS.parent / "examples"
PROGRAM, FOLDER = Path(sys.argv[1]).resolve(), Path(sys.argv[2])
WIDEST = 1100  # pixels
# The figure of each example, if it is not the first.
CHOSEN = {"layer": "maps", "earthquake": "maps", "sweep": "curves", "biaxial": "maps",
          "cylinder": "maps", "notched": "maps", "borehole": "maps", "plate": "maps",
          "rotary_shear": "slip", "creep": "slip", "shear": "band", "calibrate_curves": "curves",
          "core": "deformed", "calibrate_peaks": "peaks", "calibrate_sand": "curves",
          "drawdown": "maps", "fast_core": "maps", "compaction_band": "maps",
          "stick_slip": "time", "injection": "time", "creep_test": "time"}


def run(folder: str, line: str) -> None:
    subprocess.run([PROGRAM, *line.split(), "--quiet", "-o", folder], cwd=FOLDER, check=True)


def shrink(path: Path, name: str) -> None:
    picture = Image.open(path).convert("RGB")
    picture.thumbnail((WIDEST, WIDEST))
    picture.quantize(256, dither=0).save(DOCS / f"figures/{name}.png", optimize=True)


def keep(folder: str, figure: str, name: str) -> None:
    shrink(FOLDER / folder / f"figures/{figure}.png", name)


def run_script(name: str) -> None:
    """An example that draws its own picture."""
    found = {"GOUGE_LIBRARY": str(PROGRAM.with_name("libgouge.so")), "MPLBACKEND": "Agg",
             "PYTHONPATH": str(DOCS.parent / "interfaces/python"), "PYTHONWARNINGS": "ignore"}
    subprocess.run([sys.executable, "-B", EXAMPLES / f"{name}.py"], cwd=FOLDER, check=True,
                   env={**os.environ, **found})
    shrink(FOLDER / f"{name}.png", name)


def first_figure(folder: str) -> str:
    summary = json.loads((FOLDER / folder / "summary.json").read_text())
    return Path(summary["figures"][0]).stem


if __name__ == "__main__":
    FOLDER.mkdir(parents=True, exist_ok=True)
    for case in sorted(EXAMPLES.glob("*.yaml")):
        run(case.stem, f"{re.findall('Run: gouge ([a-z]+)', case.read_text())[0]} {case}")
        keep(case.stem, CHOSEN.get(case.stem) or first_figure(case.stem), case.stem)
    run("fault", "layer --set material.file=calibrate/material.yaml --set initial.p0=150 "
        "--set material.d_max=0.3mm --set uncertainty.samples=200")
    keep("fault", "intervals", "intervals")
    run("dry", "layer --set loading.hold=normal-stress --set loading.slip=25")
    run("compare", "compare dry earthquake")
    keep("compare", "profiles", "compare")
    keep("earthquake", "slip", "earthquake_slip")
    for script in ("rice", "platt", "spring_slider"):
        run_script(script)
