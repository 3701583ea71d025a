"""Writes Gmsh files of boxes, for the tests of specimens."""
import itertools

import numpy as np
from matplotlib.tri import Triangulation

TYPES = {(0, 1): 15, (1, 2): 1, (2, 3): 2, (2, 4): 3, (3, 4): 4, (3, 8): 5}
SIDES = {(2, 3): "01 12 20", (2, 4): "01 12 23 30", (3, 4): "012 013 023 123",
         (3, 8): "0123 4567 0154 1265 2376 3047"}
CUBE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
PIECES = {"quadrilateral": ["0123"], "triangle": ["012", "023"], "hexahedron": ["01234567"],
          "tetrahedron": ["0126", "0236", "0376", "0746", "0456", "0516"]}


def grid(kind, sizes, counts, distortion=0.0):
    """Points and cells. A point moves at random, but stays on any side that it lies on."""
    index = np.indices([n + 1 for n in counts]).reshape(len(counts), -1).T
    moves = np.random.default_rng(1).uniform(-distortion, distortion, index.shape)
    points = (index + moves * (index % counts > 0)) * sizes / counts
    cells = []
    for number, at in enumerate(itertools.product(*map(range, counts))):
        corners = [np.ravel_multi_index(np.add(at, c[:len(at)]), np.add(counts, 1)) for c in CUBE]
        own = ("triangle", "quadrilateral")[number % 2] if kind == "mixed" else kind
        cells += [[corners[int(i)] for i in piece] for piece in PIECES[own]]
    return points, cells


def scattered(sizes, counts):
    """Unstructured triangles."""
    points, _ = grid("triangle", sizes, counts, 0.35)
    return points, Triangulation(*points.T).triangles.tolist()


def write(path, points, cells, group=None, moved=None):
    """The boundaries are low1, high1, low2, ... and the point "origin". `group` names the group of
    a cell from its centre. With `moved` the points are written at those places instead."""
    dimension = points.shape[1]
    names, elements = [(0, "origin")], [(0, 1, [0])]
    sides = [[cell[int(i)] for i in side] for cell in cells
             for side in SIDES[dimension, len(cell)].split()]
    for axis, (word, end) in itertools.product(range(dimension), [("low", min), ("high", max)]):
        names.append((dimension - 1, f"{word}{axis + 1}"))
        on = np.isclose(points[:, axis], end(points[:, axis]))
        elements += [(dimension - 1, len(names), side) for side in sides if on[side].all()]
    for cell in cells:
        name = group and (dimension, group(points[cell].mean(axis=0)))
        names += [name] * (bool(name) and name not in names)
        elements.append((dimension, names.index(name) + 1 if name else 99, cell))
    points = points if moved is None else moved
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$PhysicalNames", len(names)]
    lines += [f'{d} {i} "{name}"' for i, (d, name) in enumerate(names, 1)]
    lines += ["$EndPhysicalNames", "$Nodes", len(points)]
    lines += [f"{i} " + " ".join(map(str, [*x, 0][:3])) for i, x in enumerate(points, 1)]
    lines += ["$EndNodes", "$Elements", len(elements)]
    lines += [f"{i} {TYPES[d, len(nodes)]} 2 {group} {group} " + " ".join(str(n + 1) for n in nodes)
              for i, (d, group, nodes) in enumerate(elements, 1)]
    with open(path, "w") as file:
        print(*lines, "$EndElements", sep="\n", file=file)
