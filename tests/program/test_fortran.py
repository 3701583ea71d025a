import json
import subprocess

import numpy as np
import pytest
from conftest import BUILD, ROOT, gouge, umat

SAMPLE = "material.preset=bentheim-lab initial.porosity=0.228"


@pytest.mark.parametrize("p0", [10, 120, 300])
def test_the_umat_gives_the_triaxial_test_of_the_program(p0):
    block = gouge(f"material {SAMPLE}").stdout.split("UNSYMM")[1].split("*DEPVAR")[0]
    printed = subprocess.check_output([BUILD / "tests/umat_triaxial"], text=True,
                                      input=f"{p0} 0.1 2000 {block}")
    strain, *found = np.loadtxt(printed.splitlines()).T
    gouge(f"point --no-plots -o out {SAMPLE} initial.p0={p0} loading.path=triaxial "
          "loading.strain=0.1 output.points=2000 stability.orientation=none")
    history = np.genfromtxt("out/history.csv", delimiter=",", names=True)
    for values, name in zip(found, ["tau11_MPa", "eps_v", "B", "permeability_ratio"]):
        expected = np.interp(strain, history["load"], history[name])
        assert values == pytest.approx(expected, rel=1e-3, abs=1e-6)


def test_the_umat_needs_only_libm():
    needed = subprocess.check_output(["objdump", "-p", BUILD / "libgouge_umat.so"], text=True)
    assert {line.split()[1] for line in needed.splitlines() if "NEEDED" in line} <= {
        "libm.so.6", "libc.so.6"}


def test_properties_of_format_2_and_their_state_go_on_as_they_did():
    stored = ROOT / "tests/stored/umat-2"
    point = json.loads((stored / "point.json").read_text())
    stress, _ = umat(BUILD / "libgouge_umat.so", (stored / "card.inp").read_text(),
                     point["strain"], 1, point["stress"], point["state"])
    assert stress == pytest.approx(point["next_stress"], rel=1e-8)
