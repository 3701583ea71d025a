"""Several rocks, unequal stresses, tubes, symmetry, tension and the compaction length."""
import meshes
import numpy as np
import pytest
from conftest import ROOT, gouge, history, needs_petsc, node, outcome, summary, warned
from pytest import approx

pytestmark = needs_petsc
K, G = 19363, 15718
YOUNG, NU = 9 * K * G / (3 * K + G), (3 * K - 2 * G) / (6 * K + 2 * G)
LINEAR = "material.density_exponent=0 material.critical_breakage_energy=100 material.d_max=0.01"
WALLS = ("specimen.mesh=column.msh specimen.weak_size=0 specimen.boundaries.low1.u1=0 "
         "specimen.boundaries.high1.u1=platen specimen.boundaries.low2.u2=0 "
         "specimen.boundaries.high2.u2=0")
LAB = "material.preset=bentheim-lab initial.porosity=0.228"


def write_column(cells, weak=1.0):
    meshes.write("column.msh", *meshes.grid("quadrilateral", np.array([10.0, 0.25]),
                                            np.array([cells, 1])),
                 lambda x: "first" if x[0] < weak else "rest")


@pytest.mark.parametrize("strain", [0.002, -0.002])
def test_two_elastic_rocks_in_series_hold_tension_too(strain):
    write_column(10, 3)
    rocks = " ".join(f"specimen.materials.{name}.{key}" for name, k, g in [
        ("first", 2, 1), ("rest", 160, 80)]
        for key in ("model=elastic", f"bulk_modulus={k}GPa", f"shear_modulus={g}GPa"))
    result = outcome(f"specimen {WALLS} {rocks} initial.p0=1 loading.strain={strain}")
    stress = strain / (0.3 / (2e3 + 4e3 / 3) + 0.7 / (160e3 + 320e3 / 3))
    assert result["final"]["deviator_MPa"] == approx(stress, rel=1e-4)
    assert result["tension"]["least_principal_stress_MPa"] == approx(min(1, 1 + stress), rel=1e-4)
    assert result["final"]["B_max"] == result["tension"]["opened_share"] == 0
    assert [rock["volume_share"] for rock in result["rocks"]] == approx([0.3, 0.7])
    assert not warned(result, "yield surface") and result["checks"]["yield_violation"] == 0


def test_a_rock_takes_its_own_preset_or_else_the_cases_material():
    write_column(4, 5)
    common = "initial.p0=100 loading.strain=0.003 specimen.tolerance=1e-4"
    own = " ".join(f"specimen.materials.{name}.preset=bentheim-jmps" for name in ("first", "rest"))
    first = outcome(f"specimen {WALLS} {common} {own} material.shear_modulus=1GPa")
    assert first["final"]["deviator_MPa"] == approx(0.003 * (13833 + 4 * 7588 / 3), rel=1e-4)
    whole = outcome(f"specimen {WALLS} {common} material.preset=bentheim-brittle initial.chi=0.9")
    part = outcome(f"specimen {WALLS} {common} material.preset=bentheim-brittle initial.chi=0.9 "
                   "specimen.materials.first.cohesion=21.5")
    assert part["final"]["deviator_MPa"] == approx(whole["final"]["deviator_MPa"], rel=1e-6)
    assert warned(part, "does not name them", '"rest"')


def test_a_true_triaxial_test_is_a_general_path():
    result = outcome("specimen initial.stress=60,50,20 specimen.length=1 specimen.width=1 "
                     "specimen.depth=1 specimen.element_size=0.5 specimen.weak_size=0 "
                     "loading.strain=0.0002")
    for name, stress in [("tau22_MPa", 50), ("tau33_MPa", 20)]:
        assert node(name) == approx(stress, rel=1e-4)
    axial = node("tau11_MPa").mean()
    assert history("deviator_MPa")[[0, -1]] == approx([25, axial - 35], rel=1e-4)
    assert result["final"]["q_MPa"] == approx(node("q_MPa").mean(), rel=1e-4)
    assert 1 < (axial - 60) / (0.0002 * YOUNG) < 1.03


@pytest.mark.parametrize("shape", ["specimen.element_size=0.5",
                                   "specimen.symmetry=axial specimen.length=2",
                                   "specimen.symmetry=mirror specimen.length=1"])
def test_lames_tube(shape):
    result = outcome(f"specimen {LINEAR} specimen.shape=tube specimen.hole_radius=8 "
                     f"specimen.element_size=0.6 {shape} loading.stress=3")
    ring = "symmetry" not in shape
    r = node("x2_mm")
    line = (np.abs(node("x1_mm" if ring else "x3_mm")) < 1e-9) & (r > 0)
    mean = 3 / (1 - (8 / 20) ** 2)
    hoop = node("tau11_MPa" if ring else "tau33_MPa")[line]
    assert hoop == approx(mean * (1 + 64 / r[line] ** 2), rel=0.01)
    assert node("tau22_MPa")[line] == approx(mean * (1 - 64 / r[line] ** 2), abs=0.01 * 2 * mean)
    axial = 2 * NU * mean if ring else 3
    assert result["final"]["hole_outward_mm"] == approx(8 * (2 * mean - NU * axial) / YOUNG,
                                                        rel=0.01)
    assert result["tube"]["collapse_pressure_MPa"] is None


def test_a_tube_collapses_at_the_peak_of_its_outer_pressure():
    result = outcome(f"specimen {LAB} specimen.shape=tube")
    outer = history("side_pressure_MPa")
    assert result["tube"]["collapse_pressure_MPa"] == approx(outer.max(), rel=2e-3)
    assert result["tube"]["first_yield_pressure_MPa"] < outer.max() > 1.01 * outer[-1]


@pytest.mark.parametrize("symmetry", ["axial", "mirror"])
def test_symmetry_gives_the_load_curve_of_the_whole_cylinder(symmetry):
    case = ("specimen specimen.shape=cylinder specimen.diameter=8 specimen.length=12 "
            "specimen.element_size=1.5 specimen.weak_size=0 specimen.platens=rough "
            "initial.p0=150 loading.strain=0.012")
    gouge(f"{case} --no-plots -o whole")
    result = outcome(f"{case} specimen.symmetry={symmetry}")
    whole = history("deviator_MPa", folder="whole")
    assert result["final"]["B_max"] > 0.02
    assert history("deviator_MPa") == approx(whole, abs=0.01 * whole.max())
    assert history("eps_v") == approx(history("eps_v", folder="whole"), abs=1e-4)
    assert warned(result, "plane fault") == (symmetry == "axial")


@pytest.mark.parametrize("cells", [100, 200])
@pytest.mark.parametrize("length, peak, end, most, mean, half", [
    (0.1, 463.6, 452.65, 0.3875, 0.0915, 2.55), (0.25, 463.6, 452.36, 0.368, 0.0999, 2.96),
    (0.5, 463.3, 452.91, 0.3285, 0.1110, 3.68)])
def test_a_compaction_band_in_a_column(cells, length, peak, end, most, mean, half):
    """The numbers are from an independent script in one dimension."""
    write_column(cells)
    result = outcome(f"specimen {LAB} {WALLS} material.compaction_length={length} initial.p0=200 "
                     f"specimen.materials.first.critical_breakage_energy={0.98 * 3.32} "
                     "loading.strain=0.016")
    stresses = [200 + result[at]["deviator_MPa"] for at in ("peak", "final")]
    breakage = [result["final"]["B_max"], result["final"]["B_mean"]]
    assert stresses == approx([peak, end], rel=0.005)
    assert breakage == approx([most, mean], rel=0.02)
    assert node("x1_mm")[node("B") > 0.5 * most].max() == approx(half, abs=0.15)
    assert not warned(result, "no length")


def test_a_notched_cores_band_keeps_its_width_on_a_finer_mesh():
    coarse, fine = (outcome(f"specimen {ROOT}/examples/compaction_band.yaml "
                            f"specimen.element_size={size}") for size in (0.6, 0.3))
    assert coarse["mode"]["name"] == "compaction band" and not coarse["checks"]["sensitive"]
    assert coarse["final"]["band_width_mm"] == approx(fine["final"]["band_width_mm"], rel=0.05)
    assert coarse["permeability"]["along"] == approx(fine["permeability"]["along"], rel=0.1)


PULLED = ("specimen specimen.mesh=plate.msh specimen.weak_size=0 initial.p0=5 "
          "specimen.materials.frame.model=elastic specimen.boundaries.low1.u1=0 "
          "specimen.boundaries.high1.u1=platen specimen.boundaries.low2.u2=0 "
          "specimen.boundaries.high2.u2=0 specimen.tolerance=2e-4")


def write_framed_plate():
    meshes.write("plate.msh", *meshes.grid("quadrilateral", np.array([1.0, 4]), np.array([1, 4])),
                 lambda x: "frame" if x[1] > 1 else "rock")


def test_a_gap_opens_and_closes_before_the_pressure_returns():
    write_framed_plate()
    result = outcome(f"{PULLED} loading.1.strain=-4e-4 loading.2.strain=4e-4 output.points=40")
    assert result["tension"]["opened_share"] == approx(0.25) and warned(result, "opened")
    assert result["final"]["opened_share"] == 0 and result["final"]["B_max"] == 0
    assert result["final"]["deviator_MPa"] == approx(0, abs=1e-3)
    assert node("p_MPa") == approx(5, abs=1e-3)
    assert history("deviator_MPa") == approx(history("deviator_MPa")[::-1], abs=0.02)
    outcome(f"{PULLED} loading.strain=-4e-4")
    rock = node("x2_mm") < 0.5
    assert node("p_MPa")[rock] == approx(0, abs=0.01) and all(node("gap")[rock] > 1e-5)
    # The skeleton has only lost the strain of its 5 MPa.
    assert node("phi")[rock] == approx(result["initial"]["phi"], rel=3e-4)


def test_tension_stops_a_run_if_it_is_told_to_or_has_no_cohesion():
    write_framed_plate()
    for why in ("material.tension=stop", "material.cohesion=0"):
        result = outcome(f"{PULLED} loading.strain=-1e-3 {why}", status=3)
        assert result["failure"]["cause"] == "tension"


@pytest.mark.parametrize("loading", ["loading.strain=-0.002", "fluid.drainage=all "
                                     "loading.pore_pressure=8 loading.duration=100"])
def test_a_body_that_comes_apart_stops(loading):
    result = outcome("specimen specimen.shape=cylinder specimen.symmetry=axial initial.p0=2 "
                     f"specimen.element_size=5 {loading}", status=3)
    assert result["failure"]["cause"] == "tension"


def test_tension_beyond_the_strength_is_reported():
    case = ("specimen specimen.shape=borehole specimen.far_stress=12,3,6 specimen.element_size=1.5 "
            "material.zeta=0")
    gouge("point --no-plots -o point initial.p0=0 material.zeta=0 loading.path=triaxial "
          "loading.strain=0.002")
    result = outcome(case)
    assert result["tension"]["tensile_strength_MPa"] == approx(
        0.1 * summary("point")["peak"]["q_MPa"], rel=0.02)
    assert -3 < result["tension"]["least_principal_stress_MPa"] < -1
    assert warned(outcome(f"{case} material.tensile_strength=0.5"), "tensile strength of 0.5")
    assert not warned(outcome(f"{case} material.tensile_strength=5"), "tensile strength")
