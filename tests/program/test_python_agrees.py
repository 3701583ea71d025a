"""Every way of reading a result gives the same numbers."""
import re
from pathlib import Path

import gouge
import h5py
import numpy as np
import pytest
from conftest import HAS_PETSC, ROOT, column, summary
from conftest import gouge as program

EXAMPLES = ROOT / "examples"
pytestmark = pytest.mark.filterwarnings("ignore::gouge.GougeWarning")


def numbers(tree, path=""):
    """The numbers of a summary, by their paths."""
    if not isinstance(tree, dict):
        return {path: tree} if isinstance(tree, float) else {}
    return {key: value for name, branch in tree.items()
            for key, value in numbers(branch, f"{path}.{name}").items()}


def assert_same(first, second, share, name):
    if first.dtype.kind == "f":
        size = np.abs(first[np.isfinite(first)]).max(initial=0)
        np.testing.assert_allclose(first, second, share, share * size, err_msg=name)


def assert_same_fields(live, folder):
    with h5py.File(folder / "fields.h5") as file:
        assert set(file) == set(live.fields) == set(gouge.load(folder).fields)
        for name, values in live.fields.items():
            stored = file[name][()]
            assert_same(values[:, 0] if values.ndim > stored.ndim else values, stored, 1e-4, name)
            assert_same(gouge.load(folder).fields[name], stored, 0, name)
    for name, values in live.profile.items():
        if live.fields[name].ndim == 2:
            assert_same(values, live.fields[name][-1], 1e-12, name)
    assert_same(live.history["load"], live.fields["load"], 0, "load")


@pytest.mark.parametrize("case", sorted(EXAMPLES.glob("*.yaml")), ids=lambda path: path.name)
def test_example(case):
    name, keys = re.search(r"Run: gouge (\w+)", case.read_text())[1], {}
    specimen = name == "specimen" or "command: specimen" in case.read_text()
    if specimen and not HAS_PETSC:
        pytest.skip("no PETSc")
    if specimen:
        keys = {"specimen.tolerance": 0.03}
        keys |= {} if "mesh:" in case.read_text() else {"specimen.element_size": 10}
    if name in ("calibrate", "sweep") and "vary" not in case.read_text():
        keys = {"calibrate.ensemble" if name == "calibrate" else "sweep.samples": 4}
    program(f"{name} --no-plots -o out " + " ".join(f"{k}={v}" for k, v in keys.items()), case)
    live = gouge.run(name, case, **keys)
    live.save("saved")
    assert numbers(summary("out")) == pytest.approx(numbers(live.summary), rel=1e-8)
    assert summary("out")["warnings"] == live.summary["warnings"]
    assert not any("no effect here" in warning for warning in live.summary["warnings"])
    for folder in ("out", "saved"):
        loaded = gouge.load(folder)
        assert loaded.tables
        for table in set(loaded.tables) & set(live.tables):
            for heading, values in loaded.tables[table].items():
                assert_same(values, live.tables[table][heading], 1e-8, heading)
    if name == "layer":
        assert_same_fields(live, Path("out"))
        assert gouge.load("saved").fields["B"] == pytest.approx(live.fields["B"])
    if "history" in live.tables and "final" in live.summary:
        for heading, value in live.summary["final"].items():
            if heading in live.history and value is not None:
                assert live[heading][-1] == pytest.approx(value, rel=1e-8, abs=1e-12)
    if name in ("layer", "point") and (np.diff(live["load"]) > 0).all():
        assert_same_bands(name, case, live)


def assert_same_bands(name, case, live):
    """Samples that differ in nothing that matters are the run itself."""
    bands = gouge.run(name, case, uncertainty={
        "samples": 2, "ranges": {"material.solid_density": [0.00264, 0.00265]}}).tables["bands"]
    for heading in (heading for heading in bands if heading.endswith("_median")):
        own = np.interp(bands["load"], live["load"], live[heading.removesuffix("_median")])
        known = np.isfinite(own + bands[heading])
        assert_same(own[known], bands[heading][known], 1e-3, heading)


def test_the_hot_zone_is_as_wide_as_in_the_file():
    fields = gouge.layer(EXAMPLES / "earthquake.yaml").fields
    warming = fields["temperature_rise_K"][-1]
    assert np.ptp(fields["x_mm"][warming > warming.max() / 2]) == pytest.approx(0.80, abs=0.03)


def test_a_list_replaces_a_list():
    stage = {"hold": "normal-stress", "slip": 0.5, "velocity": 1}
    assert set(gouge.layer(EXAMPLES / "creep.yaml", loading=[stage])["stage"]) == {1}


def test_a_data_frame_replaces_a_file():
    import pandas
    table = pandas.DataFrame({"Time (s)": [0, 2], "Slip (mm)": [0, 0.5]})
    result = gouge.layer(ROOT / "tests/inputs/faults/jitter.yaml", loading={"velocity": table})
    assert result["slip_mm"][-1] == pytest.approx(0.5)


def test_a_folder_holds_one_run():
    program("layer loading.strain=0.01 -o out")
    gouge.layer(output={"fields": False}, loading={"strain": 0.02}).save("out", overwrite=True)
    assert column("out/history.csv", "load")[-1] == 0.02
    assert not Path("out/report.html").exists() and not any(Path("out/figures").glob("*.png"))
    with pytest.raises(KeyError):
        gouge.load("out").fields
