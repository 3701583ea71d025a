"""What the examples report depends neither on how much is written nor on the tolerance."""
import re

import pytest
from conftest import ROOT, gouge, needs_petsc, outcome, rows

TOLERANCES = {"point": 2e-5, "layer": 5e-4, "specimen": 2e-3}
# Coarse meshes, on which the solids take seconds.
SIZES = {"core": 5, "cylinder": 5, "fast_core": 5}
NUMBER = r"(?<![\w.])-?\d+\.?\d*(?:e[-+]?\d+)?"


def examples():
    for case in sorted(ROOT.glob("examples/*.yaml")):
        command = re.search(r"Run: gouge (\w+)", case.read_text())[1]
        size = f"specimen.element_size={SIZES[case.stem]}" if case.stem in SIZES else ""
        if command in TOLERANCES:
            yield pytest.param(command, f"{command} {case} {size}", id=case.stem,
                               marks=[needs_petsc] * (command == "specimen"))


def leaves(tree, path=""):
    if isinstance(tree, (dict, list)):
        for name, value in tree.items() if isinstance(tree, dict) else enumerate(tree):
            yield from leaves(value, f"{path}.{name}")
    elif not isinstance(tree, str):
        yield path, tree


@pytest.mark.parametrize("command, line", examples())
def test_no_number_of_a_summary_moves_with_the_output_points(command, line):
    few, many = (dict(leaves(outcome(f"{line} output.points={points}"))) for points in (3, 317))
    assert len(few) > 20
    assert few == pytest.approx(many, rel=1e-9, abs=1e-12)


def printed(line):
    """The numbers of each line of the headline, by its label and that of its heading."""
    found, above = {}, ""
    for text in gouge(f"{line} --no-plots -o out").stdout.splitlines():
        label, value = text[:28].strip(), text[28:]
        above = above if text.startswith(" ") else label
        if label != "Report":
            found[above, label] = re.findall(NUMBER, value)
    return found


def last_digit(text):
    digits, _, power = text.partition("e")
    return 10.0 ** (int(power or 0) - len(digits.partition(".")[2])) if "." in digits else 0


@pytest.mark.parametrize("command, line", examples())
def test_every_printed_number_holds_at_a_tenth_of_the_tolerance(command, line):
    given = re.search(r"tolerance: ([\d.e-]+)", open(line.split()[1]).read())
    tolerance = float(given[1]) if given else TOLERANCES[command]
    usual, tight = printed(line), printed(f"{line} {command}.tolerance={tolerance / 10}")
    assert usual.keys() == tight.keys()
    moved = {label: (numbers, tight[label]) for label, numbers in usual.items()
             if [float(n) for n in tight[label]] != [
                 pytest.approx(float(n), rel=0.05, abs=1.01 * last_digit(n)) for n in numbers]}
    assert not moved


@pytest.mark.parametrize("name, command", [("sweep", "layer"), ("hypercube", "point")])
def test_the_table_of_a_sweep_holds_likewise(name, command):
    def table(setting):
        outcome(f"sweep {ROOT}/examples/{name}.yaml {setting}")
        return [float(cell) for row in rows("out/sweep.csv") for key, cell in row.items()
                if re.fullmatch(NUMBER, cell) and not key.startswith("solver.")]
    usual = table("")
    assert len(usual) > 100 and table("output.points=7") == usual
    tight = table(f"{command}.tolerance={TOLERANCES[command] / 10}")
    assert tight == pytest.approx(usual, rel=0.05)
