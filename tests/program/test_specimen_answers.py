"""Specimens against closed forms, the other commands, and an independent solution."""
import re

import meshes
import numpy as np
import pytest
from conftest import ROOT, column, gouge, history, needs_petsc, rows, summary
from pytest import approx

pytestmark = needs_petsc
RUN = "specimen --no-plots -o out"
ELASTIC = "material.density_exponent=0 material.critical_breakage_energy=100 initial.p0=10"
PLANE_POINT = "loading.path=general loading.rate.gamma11=1 loading.rate.tau22=0"
COMPRESS = ("specimen.mesh=box.msh specimen.boundaries.high1.u1=platen "
            "specimen.boundaries.low1.u1=0")


@pytest.mark.parametrize("kind", ["triangle", "quadrilateral", "mixed", "tetrahedron",
                                  "hexahedron"])
@pytest.mark.parametrize("strain", [0.002, 0.005])
def test_a_distorted_patch_deforms_as_one_point(kind, strain):
    """The greater strain is past yield."""
    solid = kind.endswith("hedron")
    sizes = np.array([1.0, 0.8, 0.6][:2 + solid])
    meshes.write("box.msh", *meshes.grid(kind, sizes, np.array([3, 3, 2][:2 + solid]), 0.2))
    common = f"initial.p0=30 loading.strain={strain}"
    gouge(f"{RUN} {common} {COMPRESS} specimen.weak_size=0 specimen.tolerance=2e-5 "
          "specimen.boundaries.low2.u2=0" + " specimen.boundaries.low3.u3=0" * solid)
    gouge(f"point --no-plots -o point {common} "
          + ("loading.path=triaxial" if solid else PLANE_POINT))
    point, nodes = summary("point")["final"], "out/nodes.csv"
    assert point["plastic"] == (strain > 0.002)
    for name in ("tau11_MPa", "tau22_MPa", "tau33_MPa", "q_MPa", "phi"):
        assert column(nodes, name) == approx(point[name], rel=2e-5)
    assert column(nodes, "tau12_MPa") == approx(0, abs=2e-3)
    assert column(nodes, "rotation3_rad") == approx(0, abs=1e-6)
    for k in (1, 2):
        expected = -point[f"gamma{k}{k}"] * column(nodes, f"x{k}_mm")
        assert column(nodes, f"u{k}_mm") == approx(expected, abs=2e-3 * strain)


def bessel(order, x):
    t = np.linspace(0, 12, 20001)
    return np.trapz(np.exp(-x * np.cosh(t)) * np.cosh(order * t), t)


@pytest.mark.parametrize("radius", [0.3, 1, 5])
def test_the_stress_at_a_hole_is_that_of_kaloni_and_ariman(radius):
    """Under a small load, on top of a pressure that keeps the rock in compression."""
    gouge(f"{RUN} {ELASTIC} specimen.shape=borehole specimen.hole_radius={radius} "
          f"specimen.far_stress=11,10,10 specimen.hole_pressure=10 "
          f"specimen.element_size={radius / 20}")
    printed = gouge(f"material {ELASTIC}").stdout
    m = {name: float(value) for name, value in re.findall(r"^(\w+) +([\d.]+)", printed, re.M)}
    bulk, shear = m["bulk_modulus"], m["shear_modulus"]
    poisson = (3 * bulk - 2 * shear) / (6 * bulk + 2 * shear)
    coupling = m["G_c_MPa"] / (shear + m["G_c_MPa"])
    length = m["d_max"] * np.sqrt((m["H_MPa"] + m["H_c_MPa"]) / (4 * shear))
    x = np.sqrt(coupling) * radius / length
    f = 8 * (1 - poisson) * coupling / (4 + x * x + 2 * x * bessel(0, x) / bessel(1, x))
    hoop = summary("out")["hole"]["hoop_stress_max_MPa"]
    assert hoop - 10 == approx((3 + f) / (1 + f), rel=0.002)


@pytest.mark.parametrize("hold", ["volume", "normal-stress"])
def test_a_box_in_shear_is_the_layer(hold):
    """The walls alone start the band, so both may do without an imperfection."""
    common = f"loading.path=shear loading.hold={hold} loading.strain=0.05 output.points=5"
    gouge(f"{RUN} {common} specimen.length=12 specimen.width=0.6 specimen.weak_size=0 "
          "specimen.element_size=0.2 specimen.tolerance=2e-4")
    gouge(f"layer --no-plots -o layer {common} layer.height=12 layer.imperfection=0 "
          "layer.elements=60 layer.wall_element=0")
    ours, layer = summary("out")["final"], summary("layer")["final"]
    for name in ("tau21_MPa", "B_max", "eps_v"):
        assert ours[name] == approx(layer[name], rel=0.001, abs=1e-9)
    assert ours["side_pressure_MPa"] + ours["deviator_MPa"] == approx(layer["tau11_MPa"], rel=0.001)


@pytest.mark.parametrize("stages", [
    "[{path: triaxial, strain: 0.015}, {path: triaxial, stress: 20}]",
    "[{path: isotropic, stress: 150}, {path: undrained, strain: 0.01}]",
    "[{path: oedometer, stress: 400}]",
    "[{path: triaxial, strain: 0.01, strain_rate: 10}]\nmaterial: {rate_sensitivity: 0.02}",
    "[{path: triaxial, strain: 0.012}]\nmaterial: {preset: bentheim-2020}"])
def test_stages_are_those_of_a_point(stages):
    with open("case.yaml", "w") as file:
        print(f"initial: {{p0: 60}}\noutput: {{points: 8}}\nloading: {stages}", file=file)
    gouge(f"{RUN} case.yaml specimen.length=1 specimen.width=1 specimen.depth=1 "
          "specimen.weak_size=0 specimen.element_size=0.5 specimen.tolerance=1e-4")
    gouge("point --no-plots -o point case.yaml")
    ours, point = summary("out")["final"], summary("point")["final"]
    for name in ("load", "stage", "deviator_MPa", "p_MPa", "eps_v"):
        assert ours[name] == approx(point[name], rel=3e-5, abs=1e-7)
    assert ours["B_max"] == approx(point["B"], rel=1e-4, abs=2e-6)


REFERENCE = rows(ROOT / "tests/reference/specimen.csv")
BANDS = {"initial.p0=60": (43.6, 7.5), "initial.p0=100": (40.7, 8.2),
         "initial.p0=150 initial.chi=1": (38.8, 7.8)}


@pytest.mark.parametrize("state", BANDS)
def test_the_reference_biaxial_tests(state):
    """On a coarser mesh than the default, for speed. `make bench-specimen` runs every row."""
    own = [row for row in REFERENCE if row["settings"].endswith(f"width=40 {state}")]
    gouge(f"{RUN} {own[0]['settings']} specimen.element_size=1.34")
    result = summary("out")
    assert len(own) == 3
    for row in own:
        for name, limit in (("deviator_MPa", 0.002), ("B_rms", 0.011), ("B_mean", 0.024),
                            ("B_max", 0.08)):
            value = np.interp(float(row["load"]), history("load"), history(name))
            assert value == approx(float(row[name]), rel=limit)
    assert result["peak"]["deviator_MPa"] == approx(float(own[0]["peak_deviator_MPa"]), rel=0.003)
    assert result["final"]["band_angle_deg"] == approx(BANDS[state][0], abs=1.5)
    assert result["final"]["band_width_mm"] == approx(BANDS[state][1], rel=0.03)
    assert result["permeability"]["along"] < 0.5 * result["permeability"]["across"] < 0.5


def test_the_grains_set_the_width_and_the_mesh_does_not():
    meshes.write("box.msh", *meshes.scattered(np.array([80.0, 40]), np.array([54, 27])))
    widths = []
    for mesh in ("specimen.element_size=2", "specimen.element_size=1",
                 f"{COMPRESS} specimen.boundaries.origin.u2=0"):
        gouge(f"{RUN} initial.p0=100 {mesh}")
        widths.append(summary("out")["final"]["band_width_mm"])
    assert widths == approx([widths[1]] * 3, rel=0.05)


def test_a_snap_is_crossed_and_told():
    curves = []
    for size in (2, 1.34):
        assert "snaps at load 0.0076" in gouge(f"{RUN} specimen.element_size={size}").stderr
        curves.append(history("deviator_MPa"))
    assert curves[0] == approx(curves[1], rel=0.02)


def test_flow_through_layers_has_their_means():
    """A box in shear is the same all across, so it has the harmonic and the plain mean."""
    gouge(f"{RUN} loading.path=shear loading.strain=0.03 specimen.length=16 specimen.width=1 "
          "specimen.weak_size=0 specimen.element_size=0.1")
    side = column("out/nodes.csv", "x2_mm") == 0
    x, k = (column("out/nodes.csv", name)[side] for name in ("x1_mm", "permeability_ratio"))
    x, k = np.sort(x), k[np.argsort(x)]
    flow = summary("out")["permeability"]
    assert flow["along"] == approx(16 / np.trapz(1 / k, x), rel=0.0012) and flow["along"] < 0.5
    assert flow["across"] == approx(np.trapz(k, x) / 16, rel=8e-4)
