"""Differentiates kernel_equations, and prints derivatives.inc: `make derivatives`.

It follows the C of the equations, with every call inlined, and notes each operation on a value that
depends on the trial state `t` or the unknowns `u`. It prints those operations, and then the chain
rule through them, backwards from each member of the results `s`. An `if` stays a branch, so what is
off costs nothing. There may be no loop, and a `return` must come last.
"""
import re
import sys
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import Any

from pycparser import CParser, c_ast

SOURCE = re.sub(r"/\*.*?\*/", "", "".join(
    path.read_text() for path in sorted(Path(__file__).parents[1].rglob("*.h"))), flags=re.S)
TYPES = "".join(f"typedef int {name};" for name in {
    "lane", "lane_mask", "bool", *re.findall(r"\b((?:gouge|kernel)_\w+) \*\w", SOURCE)})
PASSED = "lane_keep(lane_less({%d}, {%d}), {d})", "lane_keep(lane_not(lane_less({%d}, {%d})), {d})"
# What each argument {0}, {1}... gets of the slope {d} by the value {y} of an elementary function.
RULES: dict[str, list[str | None]] = {
    "{0} + {1}": ["{d}", "{d}"], "{0} - {1}": ["{d}", "-{d}"], "-{0}": ["-{d}"], "{0}": ["{d}"],
    "{0} * {1}": ["{1} * {d}", "{0} * {d}"], "1.0 / {0}": ["-({y} * {y}) * {d}"],
    "lane_exp({0})": ["{y} * {d}"], "lane_log({0})": ["(1.0 / {0}) * {d}"],
    "lane_sin({0})": ["lane_cos({0}) * {d}"], "lane_cos({0})": ["-lane_sin({0}) * {d}"],
    "lane_sqrt({0})": ["0.5 * (1.0 / ({y} + KERNEL_TINY)) * {d}"],
    "lane_power({0}, {1})": ["{1} * {y} * (1.0 / {0}) * {d}", None],
    "lane_cos_third({0})": ["(1.0 / (12 * {y} * {y} - 3)) * {d}"],
    "lane_max({0}, {1})": [rule % (1, 0) for rule in PASSED],
    "lane_min({0}, {1})": [rule % (0, 1) for rule in PASSED],
    "lane_keep({0}, {1})": [None, "lane_keep({0}, {d})"],
    "lane_select({0}, {1}, {2})": [None, "lane_keep({0}, {d})", "lane_keep(lane_not({0}), {d})"]}
UNDERIVED = "lane_of|lane_less|lane_above|lane_below|lane_not|lane_any|lane_abs"
UNCHECKED = "clang-analyzer-deadcode.DeadStores,readability-function-cognitive-complexity"
Guard = tuple[str, ...]  # the conditions of the branches about a statement
Line = tuple[Guard, str]


@dataclass
class Trace:
    """A value is C text. It has a slope if it is the name of an input, or in `active`."""
    steps: list[tuple[Guard, str, str, list[str]]] = field(default_factory=list)
    active: set[str] = field(default_factory=set)
    values: dict[str, str] = field(default_factory=dict)  # of locals, and of members that are set
    guard: Guard = ()
    calls: int = 0

    def varies(self, value: str) -> bool:
        return value in self.active or re.fullmatch(r"[tu]->\w+", value) is not None

    def note(self, form: str, arguments: list[str], name: str = "") -> str:
        if not name and not any(map(self.varies, arguments)):
            return f"({form.format(*arguments)})"
        name = name or f"n{len(self.steps)}"
        self.steps.append((self.guard, name, form, arguments))
        if any(map(self.varies, arguments)):
            self.active.add(name)
        return name

    def place(self, node: Any, scope: str) -> str:
        if isinstance(node, c_ast.ID):
            return scope + str(node.name)
        if isinstance(node, c_ast.UnaryOp):
            return self.value(node.expr, scope).lstrip("&")
        owner = self.value(node.name, scope)
        return f"{owner[1:]}.{node.field.name}" if owner[0] == "&" else (
            f"{owner}{node.type}{node.field.name}")

    def value(self, node: Any, scope: str) -> str:
        if isinstance(node, c_ast.Constant):
            return str(node.value)
        if isinstance(node, (c_ast.ID, c_ast.StructRef)) or getattr(node, "op", "") == "*" and (
                isinstance(node, c_ast.UnaryOp)):
            place = self.place(node, scope)
            return self.values.get(place, place.removeprefix(scope))
        if isinstance(node, c_ast.FuncCall):
            return self.call(node.name.name, [self.value(each, scope) for each in node.args])
        if isinstance(node, c_ast.UnaryOp) and node.op == "&":
            return "&" + self.place(node.expr, scope)
        parts = [self.value(each, scope) for each in node]
        if isinstance(node, c_ast.TernaryOp):
            return self.operate("{0} ? {1} : {2}", parts)
        return self.operate(node.op + "{0}" if len(parts) == 1 else f"{{0}} {node.op} {{1}}", parts)

    def operate(self, form: str, parts: list[str]) -> str:
        if form == "{0} / {1}":
            over = self.note("1.0 / {0}", parts[1:])
            return over if parts[0] == "1" else self.note("{0} * {1}", [parts[0], over])
        if form not in RULES and any(map(self.varies, parts)):
            sys.exit(f"derive.py: no rule for {form.format(*parts)}")
        return self.note(form, parts)

    def call(self, name: str, arguments: list[str]) -> str:
        form = f"{name}({', '.join(f'{{{i}}}' for i in range(len(arguments)))})"
        if re.fullmatch(UNDERIVED, name):
            return form.format(*arguments)
        text = re.search(rf"^LANE_INLINE (\w+ {name}\(.*?^}})", SOURCE, re.S | re.M)
        if not text:
            return self.operate(form, arguments)
        function = CParser().parse(TYPES + text[1]).ext[-1]
        self.calls += 1
        scope = f"{self.calls}:"
        for parameter, argument in zip(function.decl.type.args, arguments):
            self.values[scope + parameter.name] = argument
        return self.run(function.body, scope)

    def run(self, node: Any, scope: str) -> str:
        if isinstance(node, c_ast.Compound):
            return [self.run(each, scope) for each in node][-1]
        if isinstance(node, c_ast.Decl):
            self.values[scope + node.name] = self.value(node.init, scope) if node.init else "0"
        elif isinstance(node, c_ast.Assignment):
            value = self.value(node.rvalue, scope)
            self.values[self.place(node.lvalue, scope)] = value if node.op == "=" else self.operate(
                f"{{0}} {node.op[0]} {{1}}", [self.value(node.lvalue, scope), value])
        elif isinstance(node, c_ast.If):
            self.branch(node, scope)
        elif isinstance(node, (c_ast.Return, c_ast.FuncCall)):
            return self.value(getattr(node, "expr", node), scope)
        elif node is not None:
            sys.exit(f"derive.py: cannot follow a {type(node).__name__}")
        return ""

    def branch(self, node: Any, scope: str) -> None:
        """What either side sets becomes one new value, which is zero where neither does."""
        test, before, outer, sides = self.value(node.cond, scope), self.values, self.guard, []
        for condition, body in ((test, node.iftrue), (f"!{test}", node.iffalse)):
            self.values, self.guard = dict(before), (*outer, condition)
            self.run(body, scope)
            sides.append((self.guard, self.values))
        changed = {key: f"n{len(self.steps)}_{i}" for i, key in enumerate(sides[0][1] | sides[1][1])
                   if (key in before or ":" not in key)
                   and sides[0][1].get(key) != sides[1][1].get(key)}
        for self.guard, values in sides:
            for key in filter(values.__contains__, changed):
                self.note("{0}", [values[key]], changed[key])
        self.values, self.guard = before | changed, outer


def slope_of(result: str, value: str) -> str:
    return re.sub(r"\W+", "_", f"{result[3:]}_by_{value}")


def go_back(trace: Trace, results: list[str], own: Guard,
            reached: dict[str, list[str]]) -> list[Line]:
    """The chain rule for some results, which exist only where `own` holds."""
    lines, live = [], {result: {trace.values[result]} for result in results}
    for result in results:
        lines.append((own, f"{slope_of(result, trace.values[result])} = lane_of(1);"))
    for guard, name, form, arguments in reversed(trace.steps):
        for rule, argument in zip(RULES[form], arguments):
            for result in results:
                if rule and name in live[result] and trace.varies(argument):
                    live[result].add(argument)
                    term = rule.format(*arguments, y=name, d=slope_of(result, name))
                    lines.append((tuple(dict.fromkeys(own + guard)),
                                  f"{slope_of(result, argument)} += {term};"))
    reached.update({result: sorted(values) for result, values in live.items()})
    return lines


def show(head: str, lines: list[Line]) -> None:
    print(f"\nLANE_INLINE void {head} {{")
    for guard, group in groupby(lines, lambda line: line[0]):
        body = [f"    {'    ' * bool(guard)}{text}" for _, text in group]
        print("\n".join([f"    if ({' && '.join(guard)}) {{", *body, "    }"] if guard else body))
    print("}")


def main() -> None:
    trace = Trace()
    trace.call("kernel_equations", list("mctuvs"))
    members = {key: value for key, value in trace.values.items() if ":" not in key}
    guards: dict[str, Guard] = {}
    for key in (key for key in members if key.startswith("s->") and trace.varies(members[key])):
        set_in = [guard for guard, name, _, _ in trace.steps if name == members[key]]
        guards[key] = set_in[0] if len(set_in) == 1 else ()
    back: list[Line] = []
    reached: dict[str, list[str]] = {}
    for own in dict.fromkeys(guards.values()):
        back += go_back(trace, [key for key in guards if guards[key] == own], own, reached)
    slopes = sorted((value, key) for key in reached for value in reached[key] if "->" in value)
    print("/* Made by derive.py from equations.h. Do not edit it: run `make derivatives`. */")
    print(f"// NOLINTBEGIN({UNCHECKED})")
    print("typedef struct {", *(f"    lane {slope_of(key, by)};" for by, key in slopes),
          "} kernel_slopes;", sep="\n")
    names = [*dict.fromkeys(name for _, name, _, _ in trace.steps)]
    show("kernel_linearise(const gouge_model *m, const kernel_conditions *c, const kernel_trial *t,"
         " const kernel_unknowns *u, kernel_point *v, kernel_results *s, kernel_slopes *slopes)",
         [((), f"lane {name} = lane_of(0);") for name in names]
         + [((), f"lane {slope_of(key, value)} = lane_of(-0.0);")
            for key in reached for value in reached[key]]
         + [(guard, f"{name} = {form.format(*parts)};") for guard, name, form, parts in trace.steps]
         + back + [((), f"{key} = {value};") for key, value in members.items()]
         + [((), f"slopes->{slope_of(key, by)} = {slope_of(key, by)};") for by, key in slopes])
    show("kernel_add_change(const kernel_slopes *slopes, unsigned t_moves, const kernel_trial *t,"
         " unsigned u_moves, const kernel_unknowns *u, kernel_results *s)",
         [((f"{by[0]}_moves & KERNEL_BIT({by.replace('->', ', ')})",),
           f"{key} += slopes->{slope_of(key, by)} * {by};") for by, key in slopes])
    print(f"// NOLINTEND({UNCHECKED})")


if __name__ == "__main__":
    main()
