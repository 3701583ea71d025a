"""Wet specimens against the closed forms of poroelasticity, the layer and the point."""
import meshes
import numpy as np
import pytest
from conftest import gouge, history, needs_petsc, node, outcome, summary, warned
from pytest import approx

pytestmark = needs_petsc
# Biot's solid, with a coefficient of one. Units are MPa, mm and s.
K, G, POROSITY, BETA, MOBILITY = 6000, 5000, 0.25, 4e-4, 1e-12 / 1e-9
BIOT = (f"material.bulk_modulus={K} material.shear_modulus={G} material.density_exponent=0 "
        "material.critical_breakage_energy=100 material.d_max=0.01 initial.chi=0 initial.p0=5 "
        f"fluid.grain_compressibility=0 fluid.compressibility={BETA} fluid.permeability=1e-18 "
        "fluid.viscosity=1e-3")
STORAGE, CONFINED = POROSITY * BETA, K + 4 * G / 3
DIFFUSIVITY = MOBILITY / (STORAGE + 1 / CONFINED)
SKEMPTON = 1 / (1 + K * STORAGE)
UNDRAINED = K + 1 / STORAGE
NU, NU_U = ((3 * k - 2 * G) / (6 * k + 2 * G) for k in (K, UNDRAINED))
FLAWLESS = "specimen.weak_size=0"


def roots(function, count=200):
    x = np.linspace(1e-3, count * np.pi, 4000 * count)
    y = function(x)
    i = np.nonzero(y[:-1] * y[1:] < 0)[0]
    return (x[i] - y[i] * (x[i + 1] - x[i]) / (y[i + 1] - y[i]))[:, None]


def load_and_hold(path, stress, seconds):
    return (f"loading.1.path={path} loading.1.stress={stress} loading.1.duration={1e-7 * seconds} "
            f"loading.2.path={path} loading.2.stress={stress} loading.2.duration={seconds} "
            "output.points=50")


@pytest.mark.parametrize("shape", [
    "specimen.width=0.5", "specimen.width=0.5 specimen.depth=0.5",
    "specimen.shape=cylinder specimen.diameter=1 specimen.symmetry=axial"])
def test_terzaghis_column(shape):
    half = 10
    result = outcome(f"specimen {BIOT} {FLAWLESS} {shape} specimen.length={2 * half} "
                     "specimen.element_size=0.25 fluid.drainage=ends "
                     + load_and_hold("oedometer", 6, half ** 2 / DIFFUSIVITY))
    first = 1 / (1 + CONFINED * STORAGE)
    m = np.pi * (np.arange(200)[:, None] + 0.5)
    decay = np.exp(-m ** 2 * DIFFUSIVITY * history("time_s", 2) / half ** 2)
    centre, mean = (first * (2 * np.sin(m) / m * decay).sum(0), first * (2 / m ** 2 * decay).sum(0))
    assert history("pore_pressure_rise_MPa", 2) == approx(centre, abs=0.01 * first)
    assert history("axial_strain", 2) == approx((1 - mean) / CONFINED, rel=0.01)
    assert history("side_pressure_MPa", 2) + history("deviator_MPa", 2) == approx(6, abs=1e-4)
    # The first short steps do not oscillate.
    assert result["fluid"]["pore_pressure_rise_MPa"] == approx(first, rel=2e-3)
    assert result["fluid"]["pore_pressure_fall_MPa"] < 1e-3 * first
    assert result["fluid"]["diffusivity_mm2_per_s"] == approx(DIFFUSIVITY)
    assert (result["fluid"]["stress_weight"], result["fluid"]["strain_weight"]) == approx((1, 1))
    area = np.pi / 4 if "axial" in shape else 0.5 * (0.5 if "depth" in shape else 1)
    assert history("fluid_out_mm3", 2)[-1] == approx(
        2 * half * area * (1 / CONFINED) * (1 - mean[-1] / first), rel=0.01)
    assert result["checks"]["fluid_balance"] < 1e-6


def test_mandels_slab_first_rises_in_pressure():
    half = 10
    outcome(f"specimen {BIOT} {FLAWLESS} specimen.length=1 specimen.width={2 * half} "
            "specimen.element_size=0.25 fluid.drainage=sides "
            + load_and_hold("triaxial", 1, 0.6 * half ** 2 / DIFFUSIVITY))
    a = roots(lambda x: np.sin(x) - (1 - NU) / (NU_U - NU) * x * np.cos(x))
    first = SKEMPTON * (1 + NU_U) / 3
    decay = np.exp(-a ** 2 * DIFFUSIVITY * history("time_s", 2) / half ** 2)
    centre = 2 * first * (np.sin(a) * (1 - np.cos(a)) / (a - np.sin(a) * np.cos(a)) * decay).sum(0)
    assert centre.max() > 1.02 * first
    assert history("pore_pressure_rise_MPa", 2)[3:] == approx(centre[3:], abs=0.01 * first)
    assert history("pore_pressure_rise_MPa", 2).max() == approx(centre.max(), rel=0.01)


@pytest.mark.parametrize("axis", [1, 2])
def test_cryers_sphere(axis):
    radius = 10
    points, cells = meshes.grid("quadrilateral", np.array([1.0, 1.0]), np.array([36, 36]))
    reach = points.max(axis=1, keepdims=True)
    rounded = points * reach / np.maximum(np.hypot(*points.T), 1e-30)[:, None]
    meshes.write("ball.msh", points, cells, moved=radius * (points + reach * (rounded - points)))
    seconds = 0.2 * radius ** 2 / DIFFUSIVITY
    surface = " ".join(f"specimen.boundaries.high{i}.{key}" for i in (1, 2)
                       for key in ("pressure=6", "pore_pressure=0"))
    for share in (0.25, 1):
        outcome(f"specimen {BIOT} {FLAWLESS} specimen.mesh=ball.msh specimen.symmetry=axial "
                f"specimen.axis={axis} specimen.boundaries.low{axis}.u{axis}=0 {surface} "
                f"loading.1.duration={1e-7 * seconds} loading.2.duration={share * seconds}")
        # Verruijt (2010), Theory and Problems of Poroelasticity, for the pressure at the centre.
        eta = CONFINED * (1 + K * STORAGE) / (4 * G)
        x = roots(lambda x: (1 - eta * x ** 2) * np.sin(x) - x * np.cos(x))
        x = x[x[:, 0] > 0.1]
        centre = 2 * eta * SKEMPTON * ((np.sin(x) - x) * np.exp(-x ** 2 * 0.2 * share)
                                       / (eta * x * np.cos(x) + (2 * eta - 1) * np.sin(x))).sum()
        found = node("pore_pressure_rise_MPa")[np.hypot(node("x1_mm"), node("x2_mm")).argmin()]
        assert found == approx(centre, rel=0.01)
        assert (centre > SKEMPTON) == (share < 1)


@pytest.mark.parametrize("permeability", [1e-22, 1e-11])
def test_skemptons_coefficient(permeability):
    result = outcome(f"specimen {BIOT} {FLAWLESS} specimen.shape=cylinder specimen.element_size=4 "
                     f"fluid.drainage=none fluid.permeability={permeability} loading.duration=1e4 "
                     "specimen.symmetry=axial loading.path=isotropic loading.stress=7")
    assert node("pore_pressure_rise_MPa") == approx(2 * SKEMPTON, rel=0.01)
    assert result["final"]["eps_v"] == approx(2 / UNDRAINED, rel=0.01)
    assert history("side_pressure_MPa") == approx(5 + 2 * history("time_s") / 1e4, abs=1e-4)
    assert result["final"]["fluid_out_mm3"] == 0


def test_steady_flow_to_a_hole():
    result = outcome(f"specimen {BIOT} specimen.shape=borehole specimen.element_size=2 "
                     "specimen.hole_pressure=4 specimen.hole_pore_pressure=-1 "
                     "fluid.evolve_permeability=false "
                     "loading.1.duration=1e4 loading.2.duration=1e7")
    r = np.hypot(node("x1_mm"), node("x2_mm"))
    flow = 2 * np.pi * MOBILITY / np.log(50)
    assert node("pore_pressure_rise_MPa") == approx(np.log(r / 500) / np.log(50), abs=0.01)
    assert result["final"]["hole_outflow_mm3_per_s"] == approx(flow, rel=0.01)
    assert result["checks"]["fluid_balance"] < 1e-6


def test_flow_through_two_rocks_in_series():
    meshes.write("two.msh", *meshes.grid("triangle", np.array([10.0, 2]), np.array([10, 2])),
                 lambda x: "tight" if x[0] < 3 else "open")
    result = outcome(f"specimen {BIOT} {FLAWLESS} specimen.mesh=two.msh "
                     "specimen.boundaries.low1.u1=0 specimen.boundaries.origin.u2=0 "
                     "specimen.boundaries.low1.pore_pressure=0 "
                     "specimen.boundaries.high1.pore_pressure=1 "
                     "specimen.materials.tight.permeability=1e-19 "
                     "specimen.materials.tight.model=elastic fluid.evolve_permeability=false "
                     "loading.1.duration=1 loading.2.duration=1e6")
    flow = 2 * MOBILITY / (3 / 0.1 + 7)
    assert result["final"]["low1_outflow_mm3_per_s"] == approx(flow, rel=0.01)
    assert result["final"]["high1_outflow_mm3_per_s"] == approx(-flow, rel=0.01)
    assert result["permeability"]["along_mD"] == approx(1e-18 / 9.869233e-16 * 10 / 37, rel=0.01)
    assert warned(result, "material of the case", '"open"')


@pytest.mark.parametrize("drainage, walls", [("none", "sealed"), ("ends", "drained")])
def test_a_wet_box_in_shear_is_a_layer(drainage, walls):
    common = ("initial.p0=200 fluid.permeability=1e-19 loading.path=shear loading.strain=0.02 "
              "loading.hold=normal-stress output.points=20")
    gouge(f"layer --no-plots -o layer {common} fluid.walls={walls} layer.height=10 "
          "layer.imperfection=0 loading.velocity=4mm/s")
    outcome(f"specimen {common} {FLAWLESS} fluid.drainage={drainage} specimen.length=10 "
            "specimen.width=0.15 specimen.element_size=0.05 loading.strain_rate=0.2")
    for own, other in [("tau21_MPa", "tau21_MPa"), ("B_max", "B_max"),
                       ("pore_pressure_rise_MPa", "pore_pressure_rise_MPa")]:
        theirs = np.interp(history("load"), history("load", folder="layer"),
                           history(other, folder="layer"))
        assert history(own) == approx(theirs, abs=0.02 * theirs.max())


def test_a_sealed_specimen_with_a_stiff_fluid_is_the_undrained_point():
    """At chi = 0 the grains keep their volume, so the specimen does if its pores do."""
    common = "initial.p0=150 initial.chi=0 loading.strain=0.02 output.points=20"
    gouge(f"point --no-plots -o point {common} loading.path=undrained")
    outcome(f"specimen {common} {FLAWLESS} specimen.shape=cylinder specimen.symmetry=axial "
            "specimen.length=1 specimen.diameter=1 specimen.element_size=0.5 fluid.drainage=none "
            "fluid.compressibility=1e-6 fluid.grain_compressibility=0 loading.duration=10")
    point = summary("point")["final"]
    assert point["plastic"] and point["p_MPa"] < 100
    for own, other in [("deviator_MPa", "deviator_MPa"), ("p_MPa", "p_MPa")]:
        assert history(own)[-1] == approx(point[other], rel=0.01)
    assert history("pore_pressure_mean_MPa")[-1] == approx(150 - point["tau33_MPa"], abs=1)


CORE = "specimen specimen.shape=cylinder specimen.symmetry=axial specimen.element_size=5"


def test_dilation_in_a_sealed_core_boils_real_water():
    case = (f"{CORE} fluid.drainage=none fluid.pressure=1 initial.p0=10 initial.chi=0.9 "
            "loading.duration=10")
    assert warned(outcome(case), "would boil")
    result = outcome(f"{case} fluid.properties=water heat.temperature=350K", status=3)
    assert result["failure"]["cause"] == "boils"


def test_a_stress_beyond_the_peak_cannot_be_carried():
    result = outcome(f"{CORE} fluid.drainage=ends initial.p0=100 loading.stress=400 "
                     "loading.duration=10", status=3)
    assert result["failure"]["cause"] == "control"


@pytest.mark.parametrize("path, measure, more", [
    ("isotropic", ["p_MPa", "pore_pressure_mean_MPa"], "fluid.drainage=none"),
    ("oedometer", ["side_pressure_MPa", "deviator_MPa"], "specimen.sides=pressure"),
    ("shear", ["tau21_MPa"], "loading.hold=normal-stress")])
def test_a_total_stress_is_reached_evenly(path, measure, more):
    outcome(f"specimen specimen.element_size=8 initial.p0=40 fluid.drainage=ends {more} "
            f"fluid.permeability=1e-17 loading.path={path} loading.duration=10 "
            f"loading.stress={20 if path == 'shear' else 60}")
    stress = sum(history(name) for name in measure)
    assert stress - stress[0] == approx(2 * history("time_s"), abs=0.02)
    if path == "oedometer":
        assert history("eps_v") == approx(history("axial_strain"), abs=1e-8)


@pytest.mark.parametrize("path", ["triaxial", "oedometer"])
def test_a_slow_depletion_is_that_of_a_point(path):
    common = (f"material.preset=bentheim-lab initial.porosity=0.228 initial.p0=200 "
              f"loading.path={path} loading.pore_pressure=-230 fluid.pressure=300")
    gouge(f"point --no-plots -o point {common}")
    result = outcome(f"specimen {common} {FLAWLESS} specimen.length=1 specimen.diameter=1 "
                     "specimen.shape=cylinder specimen.symmetry=axial specimen.element_size=0.5 "
                     "loading.duration=1e6")
    point = summary("point")
    assert result["depletion"] == approx(point["depletion"], rel=0.01)
    assert result["final"]["porosity"] == approx(point["final"]["porosity"], rel=2e-3)
