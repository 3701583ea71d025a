"""The layers of the source, and the promise to programs that were written for a release."""
import re
import subprocess

import pytest
from conftest import BUILD, ROOT, gouge

RELEASED = ROOT / "tests/stored/api-0.1"
SOURCES = sorted(path for path in (ROOT / "src").rglob("*") if path.is_file())
# The stored output is of 400 elements. On the same mesh, every printed digit must be the same.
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
        if path.parent != ROOT / "src/material":
            asks = r"(\.|->)porous\b|GOUGE_(POROUS|ORIGINAL)\b"
            assert not re.search(asks, path.read_text()), path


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
    assert subprocess.check_output("./old", text=True) == (RELEASED / "band_width.txt").read_text()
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
                assert table.readline().strip().split(",")[:len(names)] == names
        else:
            assert set(names) <= offered
