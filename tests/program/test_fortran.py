import subprocess

import numpy as np
import pytest
from conftest import BUILD, gouge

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
