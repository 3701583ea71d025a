"""remake.py BUILD TABLE [WORDS]: solves a table's cases again with the plain solvers.

Only the cases whose settings contain WORDS are solved. The new table goes to BUILD/reference, and
its greatest difference from the stored one is printed.
"""
import csv
import itertools
import json
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from solvers import point_model as point

HERE = Path(__file__).resolve().parent
HOLDS = {"volume": 0, "normal-stress": 1}
WALLS = {"sealed": 0, "insulated": 0, "drained": 1, "fixed": 1, "rock": 2}
WORDS = HOLDS | WALLS | {"false": 0, "true": 1, "rough": 1}
# A case's keys, as the compiled solvers name them.
KEYS = {"initial.p0": "p0", "initial.chi": "chi0", "material.zeta": "zeta", "loading.hold": "cs",
        "material.d_max": "dmax", "material.rate_sensitivity": "a", "layer.height": "H",
        "layer.imperfection_width": "impw", "loading.slip": "slip", "loading.velocity": "V",
        "fluid.permeability": "k", "fluid.evolve_permeability": "evolve", "fluid.walls": "fw",
        "fluid.bottom_wall": "fbot", "heat.walls": "tw", "reaction.rate": "A",
        "reaction.activation_energy": "Q", "reaction.heat": "rheat", "reaction.fluid": "rfluid",
        "specimen.length": "L", "specimen.width": "W", "specimen.depth": "D",
        "specimen.weak_size": "weak", "specimen.weak_dip": "dip", "specimen.platens": "rough",
        "loading.strain": "strain", "material.cohesion": "c", "material.cement": "cb",
        "material.cement_strain": "gb", "material.interlocking": "lock",
        "material.dilatancy": "dil", "material.first_yield_share": "m0",
        "material.hardening_strain": "gh", "material.density_exponent": "n",
        "material.bulk_modulus": "K", "material.shear_modulus": "G",
        "material.critical_breakage_energy": "Ec", "material.friction_angle": "fric",
        "material.reference_rate": "e0", "material.ageing_sensitivity": "b",
        "material.ageing_strain": "gc"}
# And as the point's solver does, where that differs.
POINT_KEYS = {"bulk_modulus": "K", "shear_modulus": "G", "critical_breakage_energy": "Ec",
              "friction_angle": "friction", "cohesion": "c", "alpha_lower": "a_lo",
              "alpha_upper": "a_up"}
PRESETS = {None: {}, "bentheim-lab": {"reference": "solid"},
           "bentheim-brittle": {"reference": "solid", "cement": 125, "dilatancy": 4}}


def translate(case):
    return {KEYS[key]: WORDS.get(value, value.removesuffix("m2").removesuffix("rad"))
            for key, value in case.items()}


def run(program, options, names):
    """The numbers after some names, in each line that a solver prints."""
    words = [f"{key}={value}" for key, value in options.items()]
    lines = subprocess.check_output([program, *words], text=True).splitlines()
    printed = [dict(zip(line.split()[::2], line.split()[1::2])) for line in lines]
    return [[line[name] for name in names.split()] for line in printed]


def dry_layer(program, case, _):
    return run(program, translate(case) | {"ne": 400, "steps": 4000}, "tau21 Bmax kmin kmax")


def wet_layer(program, case, _,
              names="slip tau21 normal dp_max dT_max Bmax kmin xi_max slip_width work"):
    wet, hot = "fluid.permeability" in case, "heat.walls" in case
    options = {"ne": 600, "grade": 3, "wet": int(wet), "hot": int(hot), "fw": 2 * wet,
               "tw": 2 * hot, "half": int("fluid.bottom_wall" not in case)}
    return run(program, options | translate(case), names)


def peak_layer(program, case, stored):
    return wet_layer(program, case, stored, "slip tau21 normal peak Bmax kmin slip_width work")


def ageing_layer(program, case, stored):
    return peak_layer(program, case, stored)


def specimen(program, case, _):
    solid = "specimen.depth" in case
    initial = {key: case.pop(key) for key in list(case) if key.startswith("initial.")}
    assert case.pop("specimen.shape") == "box"
    mesh = {"dim": 3, "h": 2, "steps": 100} if solid else {"dim": 2, "h": 1, "steps": 200}
    return run(program, translate(case) | initial | mesh, "strain deviator peak B_max B_mean B_rms")


def point_material(case):
    given = {key.removeprefix("material."): value for key, value in case.items()
             if key.startswith("material.")}
    preset = given.pop("preset", None)
    if preset == "bentheim-2020":
        return point.original(omega_deg=float(given["coupling_angle"].removesuffix("deg")))
    return point.Material(**PRESETS[preset] | {POINT_KEYS.get(key, key): float(value.rstrip("rad"))
                                               for key, value in given.items()})


def point_test(_, case, stored):
    m, path = point_material(case), case.get("loading.path", "shear")
    start = point.confined_state(m, float(case["initial.p0"]), float(case.get("initial.chi", 0.5)),
                                 float(case.get("initial.porosity", 0)))
    if path == "shear":
        first, state = point.shear(m, start, HOLDS[case["loading.hold"]],
                                   float(case.get("loading.strain", 0.2)))
    else:
        first, state = point.drive(m, start, point.TRACE / 3 if path == "isotropic"
                                   else np.eye(18)[0], [4, 8] * (path == "triaxial"),
                                   float(case["loading.strain"]))
    rows = []
    for at, load, *_ in stored:
        load = first if at == "first_yield" else float(load)
        x, strain = np.split(state(load), [22])
        e = point.evaluate(m, x)
        pores = ([x[19], e["chi"], m.permeability_ratio(x, start)] if m.model == "porous"
                 else [None] * 3)
        band = point.band(m, x) if path == "shear" else None
        values = [load, *e["stress"][[0, 3]], e["p"], e["q"], strain @ point.TRACE, x[20], *pores,
                  *([band[0], 1000 * band[1] ** 0.5, band[2]] if band else [None] * 3)]
        rows.append([at, *("" if v is None else f"{v * (abs(v) > 1e-9) + 0:.6g}" for v in values)])
    return rows


def general_state(stored):
    m = point.Material()
    first, state = point.drive(m, point.confined_state(m, 200), stored["rate"], [], 0.02)
    x = state(0.02)[:22]
    e = point.evaluate(m, x)
    found = {"first_yield_load": first, "elastic_strain": x[:18], "relative_density": x[18],
             "phi": x[19], "B": x[20], "plastic_flow": e["flow"], "breakage_flow": e["Bbar"],
             "continuum_tangent": point.rate_operator(m, x, True)[1]}
    found |= {name: e[name] for name in ("stress", "p", "q", "EB", "chi", "F")}
    return stored | {name: np.asarray(value).tolist() for name, value in found.items()}


def build_solver(build, name):
    program = build / "reference" / name
    libraries = [f"-I{HERE}/../../include", f"-L{build}", f"-Wl,-rpath,{build}", "-lgouge",
                 "-lumfpack"] * (name == "specimen")
    source = HERE / f"solvers/{name.replace('peak', 'wet').replace('ageing', 'wet')}.cpp"
    libraries += ["-DPEAK=1"] * (name == "peak_layer")
    subprocess.run(["g++", "-O3", "-march=native", "-std=c++17", source,
                    *libraries, "-o", program], check=True)
    return program


def difference(new, old):
    """Relative to the greatest stored value."""
    new, old = (np.array([v if v != "" else "nan" for v in np.ravel(values)], dtype=float)
                for values in (new, old))
    assert np.array_equal(np.isnan(new), np.isnan(old))
    return np.abs(np.nan_to_num(new - old)).max() / (np.abs(np.nan_to_num(old)).max() or 1)


def remake_table(build, table, words):
    solve = {"point.csv": point_test, "layer.csv": dry_layer, "wet_layer.csv": wet_layer,
             "specimen.csv": specimen, "peak_point.csv": point_test,
             "peak_layer.csv": peak_layer, "ageing_layer.csv": ageing_layer}[table]
    program = solve is not point_test and build_solver(build, solve.__name__)
    with open(HERE / table, newline="") as file:
        header, *stored = csv.reader(file)
    cases = {settings: [row[1:] for row in rows] for settings, rows
             in itertools.groupby(stored, lambda row: row[0]) if words in settings}
    keys = [dict(pair.split("=") for pair in settings.split()) for settings in cases]
    new = [header]
    with ProcessPoolExecutor() as pool:
        for settings, rows in zip(cases, pool.map(partial(solve, program), keys, cases.values())):
            new += [[settings, *row] for row in rows]
            columns = zip(header[1:], *(zip(*each) for each in (rows, cases[settings])))
            worst, name = max((difference(*pair), name) for name, *pair in columns if name != "at")
            print(f"{settings}\n  differs by {worst:.2g}, in {name}", flush=True)
    with open(build / "reference" / table, "w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(new)


def main(build, table, words=""):
    build = Path(build).resolve()
    (build / "reference").mkdir(exist_ok=True)
    if table != "general_state.json":
        return remake_table(build, table, words)
    stored = json.loads((HERE / table).read_text())
    new = general_state(stored)
    (build / "reference" / table).write_text(json.dumps(new, indent=1))
    worst = max(difference(new[name], stored[name]) for name in stored if name != "about")
    print(f"differs by {worst:.2g}")


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) > 2 and sys.argv[2] else sys.exit(__doc__)
