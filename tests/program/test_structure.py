"""The layers of the source, and the promise to programs that were written for a release."""
import re
import subprocess
import sys

import pytest
from conftest import BUILD, ROOT, gouge

RELEASED = ROOT / "tests/stored/api-0.1"
MATERIAL = ROOT / "src/material"
SOURCES = sorted(path for path in (ROOT / "src").rglob("*") if path.is_file())
# The stored output is of 400 elements.
RELEASED_MESH = """
gouge_case *__real_gouge_case_create(void);
gouge_case *__wrap_gouge_case_create(void) {
    gouge_case *input = __real_gouge_case_create();
    gouge_case_set(input, "layer.elements", "400", 0);
    return input;
}
"""


def folders():
    """In the order of the manual's table."""
    page = (ROOT / "docs/development.md").read_text().split("| Folder of `src/`")[1]
    return re.findall(r"`(\w+)`", " ".join(re.findall(r"^\| (`.*?) \|", page, re.M)))


def test_a_folder_includes_only_from_those_above_it():
    order = folders()
    assert sorted(order) == sorted(path.name for path in (ROOT / "src").iterdir())
    for path in SOURCES:
        own = order.index(path.relative_to(ROOT / "src").parts[0])
        for used in re.findall(r'#include "([^"/]*)', path.read_text()):
            assert order.index(used) <= own, f"{path} includes from {used}"


def test_only_the_material_asks_which_model_it_is():
    for path in [*SOURCES, *ROOT.glob("interfaces/**/*.c")]:
        if MATERIAL not in path.parents:
            asks = r"(\.|->)porous\b|GOUGE_(POROUS|ORIGINAL)\b"
            assert not re.search(asks, path.read_text()), path


def test_nothing_else_sees_the_insides_of_the_material():
    inside = "".join(path.read_text() for path in (MATERIAL / "inside").glob("*.h"))
    names = {*re.findall(r"^(?:LANE_INLINE \w+|}|#define) (\w+)", inside, re.M)}
    assert {"kernel_solve", "kernel_trial", "step_return", "KERNEL_AT"} <= names
    for path in [*SOURCES, *ROOT.glob("interfaces/**/*.c")]:
        if MATERIAL not in path.parents:
            text = path.read_text()
            assert "material/inside" not in text and not names & {*re.findall(r"\w+", text)}, path


def test_no_solver_takes_the_moduli_for_constants():
    for path in SOURCES:
        if path.relative_to(ROOT / "src").parts[0] in ("stability", "point", "layer", "specimen"):
            assert not re.search(r"given\.(bulk|shear)_modulus", path.read_text()), path


def test_the_derivatives_are_those_of_the_equations():
    made = subprocess.check_output([sys.executable, "-B", MATERIAL / "inside/derive.py"], text=True)
    fresh = made == (MATERIAL / "inside/derivatives.inc").read_text()
    assert fresh, "run `make derivatives`"


def test_every_path_that_is_read_from_a_summary_is_written():
    """A mistyped one would read as NaN, and its line or column would silently be left out."""
    text = "".join(path.read_text() for path in SOURCES if path.suffix in (".c", ".h"))
    reads = (r'gouge_result_(?:number|find|text)\([\w>.\[\]-]+,\s*"([\w.]+)"\)|FOUND\("([\w.]+)"\)'
             r'|\{"([\w.]+)", \.(?:swept|line|checked)|"[^"\n]*%[^"\n]*",\s*"(\w+\.[\w.]+)"\}')
    paths = {"".join(found) for found in re.findall(reads, text)}
    assert len(paths) > 200
    written = {*re.findall(r"\w+", " ".join(re.findall(r'"(?:\\.|[^"\\\n])*"',
                                                       re.sub(reads, "", text))))}
    endings = re.findall(r'%s(_\w+)"', text)
    written |= {word + ending for word in written for ending in endings}
    assert not {path for path in paths if not {*path.split(".")} <= written}


@pytest.mark.skipif("sanitize" in BUILD.name, reason="a plain program cannot load that library")
def test_a_program_for_the_released_headers_still_works():
    headers = "".join(path.read_text() for path in RELEASED.glob("gouge/*.h"))
    names = re.findall(r"GOUGE_API [^;(]*?(gouge_\w+)\(", headers)
    assert len(names) == 23
    with open("all.c", "w") as file:
        file.write("#include <gouge/gouge.h>\n")
        file.writelines(f"__typeof__({name}) *const use_{name} = {name};\n" for name in names)
        file.write(RELEASED_MESH)
    subprocess.run(["cc", "-Werror", f"-I{RELEASED}", ROOT / "examples/band_width.c", "all.c",
                    f"-L{BUILD}", "-lgouge", f"-Wl,-rpath,{BUILD},--wrap=gouge_case_create",
                    "-o", "old"], check=True)
    now, then = ([float(number) for number in re.findall(r"\d[\d.e-]*", text)] for text in (
        subprocess.check_output("./old", text=True), (RELEASED / "band_width.txt").read_text()))
    assert now == pytest.approx(then, rel=0.005)
    # A prototype that has changed conflicts with the released one.
    with open("both.c", "w") as file:
        file.write("#include <gouge/gouge.h>\n")
        file.writelines(re.findall(r"^GOUGE_API [^;]*;\n", headers, re.M))
    subprocess.run(["cc", "-Werror", "-fsyntax-only", f"-I{ROOT}/include", "both.c"], check=True)


def test_released_keys_flags_and_columns_remain():
    offered = set(re.findall(r"^  (\S+)", gouge("--help").stdout, re.M))
    for command in [word for word in offered if word.isalpha()]:
        offered |= set(re.findall(r"^  (\S+)", gouge(f"{command} --help").stdout, re.M))
    for line in (RELEASED / "names.txt").read_text().splitlines():
        kind, *names = line.split()
        if kind != "help":
            command, file = kind.split("/")
            gouge(f"{command} --no-plots -o {command}", ROOT / f"examples/{names.pop(0)}.yaml")
            with open(f"{command}/{file}") as table:
                header = table.readline().strip().split(",")
            # A sweep's message is always its last column.
            kept = [name for name in names if name != "message"]
            assert header[:len(kept)] == kept and set(names) <= set(header)
        else:
            assert set(names) <= offered
