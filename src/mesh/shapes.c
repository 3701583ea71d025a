/* A box, a cylinder or a tube is a cross-section drawn out along axis 1. A ring is a section alone.
 * Grids have a line through the middle of each cell too, so that curved edges get their nodes. */
#include "mesh/shapes.h"

#include <math.h>
#include <stdlib.h>

/* A line that is only wished for is left out within this share of an element from another. */
#define CROWDED 0.4
/* Half the side of the square at the heart of a cylinder, over the radius within any notch; and how
 * far its sides bulge toward a circle. */
#define HEART 0.55
#define BULGE 0.4
/* Cells about a borehole are square out to so many radii, and then lengthen by this factor each. */
#define NEAR_FIELD 2.5
#define LENGTHENING 1.3

typedef struct {
    double ends[6];
    int count;
} ruler;

typedef struct {
    int points[3][3]; /* a line uses [.][0] */
    bool in_notch;
} tile;

typedef struct {
    GOUGE_ARRAY(gouge_place) points; /* in their first two coordinates */
    GOUGE_ARRAY(tile) tiles;
} section;
typedef GOUGE_ARRAY(double) grid_lines;

static double cells_in(double length, double size) {
    return fmax(1, ceil(length / size - 1e-6));
}

static void mark(ruler *r, double at, double clearance) {
    int place = 0;
    for (int i = 0; i < r->count; i++) {
        if (fabs(at - r->ends[i]) <= clearance)
            return;
        place += r->ends[i] < at;
    }
    if (place == 0 || place == r->count)
        return;
    for (int i = r->count++; i > place; i--)
        r->ends[i] = r->ends[i - 1];
    r->ends[place] = at;
}

/* The length along an axis that has as many elements of the least size; or with `back` the reverse.
 */
static double shrunk(const gouge_shape *s, int axis, double x, bool back) {
    if (axis || s->grading == 0)
        return x;
    const double edge = fmin(fmax(x, s->fine[0]), s->fine[1]), reach = s->width / s->grading;
    return edge + copysign(reach * (back ? expm1 : log1p)(fabs(x - edge) / reach), x - edge);
}

/* Lines from `low` to `length`, with one at `inset` from there, and from zero but on a radius. */
static grid_lines rule(const gouge_shape *s, int axis, double low, double length, double inset,
                       double size) {
    ruler r = {{low, length}, 2};
    grid_lines lines = {0};
    mark(&r, axis == 1 && s->symmetry == GOUGE_AXIAL ? 0 : inset, 0);
    mark(&r, length - inset, 0);
    mark(&r, s->weak[0][axis], CROWDED * size);
    mark(&r, s->weak[1][axis], CROWDED * size);
    for (int i = 0; i + 1 < r.count; i++) {
        const double start = shrunk(s, axis, r.ends[i], false),
                     span = shrunk(s, axis, r.ends[i + 1], false) - start;
        const int halves = 2 * (int)cells_in(span, size);
        for (int j = 0; j < halves; j++)
            GOUGE_APPEND(lines, j ? shrunk(s, axis, start + span * j / halves, true) : r.ends[i]);
    }
    GOUGE_APPEND(lines, length);
    for (int j = 1; !axis && s->grading > 0 && j + 1 < lines.count; j += 2)
        lines.items[j] = 0.5 * (lines.items[j - 1] + lines.items[j + 1]);
    return lines;
}

static void add_point(section *s, double first, double second) {
    GOUGE_APPEND(s->points, (gouge_place){{first, second}});
}

/* Tiles a grid of points, the last that were added, in which the second index runs fastest. */
static void tile_grid(section *s, int rows, int columns) {
    const int first = s->points.count - rows * columns;
    for (int i = 0; i + 2 < rows; i += 2)
        for (int j = 0; j == 0 || j + 2 < columns; j += 2) {
            tile t = {.in_notch = false};
            for (int n = 0; n < 9; n++)
                t.points[n / 3][n % 3] =
                    first + (i + n / 3) * columns + (columns > 1 ? j + n % 3 : 0);
            GOUGE_APPEND(s->tiles, t);
        }
}

static void box_section(const gouge_shape *shape, section *s) {
    /* Fewer than three cells round a periodic side would share more than one side. */
    const double size = shape->element_size, most = shape->periodic ? 1.0 / 3 : 1;
    grid_lines across = rule(shape, 1, 0, shape->width, shape->notch_depth,
                             fmin(size, most * shape->width)),
               deep = {0};
    if (shape->depth > 0)
        deep = rule(shape, 2, shape->symmetry == GOUGE_MIRROR ? 0.5 * shape->depth : 0,
                    shape->depth, shape->notch_depth, fmin(size, most * shape->depth));
    const int rows = across.count, columns = deep.count ? deep.count : 1;
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++)
            add_point(s, across.items[i], deep.count ? deep.items[j] : 0);
    tile_grid(s, rows, columns);
    s->points.failed |= across.failed || deep.failed || s->tiles.failed;
    tile *tiles = s->tiles.items;
    for (int i = 0; !s->points.failed && i < s->tiles.count; i++) {
        const double y = s->points.items[tiles[i].points[1][1]].x[0],
                     z = s->points.items[tiles[i].points[1][1]].x[1];
        tiles[i].in_notch = fmin(y, shape->width - y) < shape->notch_depth ||
                            (shape->depth > 0 && fmin(z, shape->depth - z) < shape->notch_depth);
    }
    free(across.items);
    free(deep.items);
}

static double inner_radius(const gouge_shape *s) {
    return s->kind == GOUGE_TUBE ? s->radius : 0;
}

static void radial_section(const gouge_shape *shape, section *s) {
    const double outer = 0.5 * shape->width;
    grid_lines radii =
        rule(shape, 1, inner_radius(shape), outer, shape->notch_depth, shape->element_size);
    for (int i = 0; i < radii.count; i++)
        add_point(s, radii.items[i], 0);
    tile_grid(s, radii.count, 1);
    s->points.failed |= radii.failed || s->tiles.failed;
    for (int i = 0; !s->points.failed && i < s->tiles.count; i++)
        s->tiles.items[i].in_notch =
            outer - s->points.items[s->tiles.items[i].points[1][1]].x[0] < shape->notch_depth;
    free(radii.items);
}

/* Adds a ring of tiles outside the points `inner`, which go round anticlockwise from an angle, and
 * become its outer ones. */
static void add_ring(section *s, int *inner, int count, double angle, double radius, double share,
                     bool in_notch) {
    const int first = s->points.count;
    for (int half = 1; half <= 2 && s->points.items && !s->points.failed; half++)
        for (int i = 0; i < count; i++) {
            const double turn = angle + 2 * GOUGE_PI * i / count, to = 0.5 * half * share;
            add_point(s, (1 - to) * s->points.items[inner[i]].x[0] + to * radius * cos(turn),
                      (1 - to) * s->points.items[inner[i]].x[1] + to * radius * sin(turn));
        }
    for (int i = 0; i < count; i += 2) {
        tile t = {.in_notch = in_notch};
        for (int j = 0; j < 3; j++) {
            t.points[0][j] = inner[(i + j) % count];
            t.points[1][j] = first + (i + j) % count;
            t.points[2][j] = first + count + (i + j) % count;
        }
        GOUGE_APPEND(s->tiles, t);
    }
    for (int i = 0; i < count; i++)
        inner[i] = first + count + i;
}

/* Cells along a quarter of the way round: an even number, so that nodes lie on both axes. */
static double quarter_cells(const gouge_shape *s) {
    /* Round a cylinder, the cells halfway out have the size asked for. */
    const bool solid = s->kind == GOUGE_CYLINDER;
    const double radius = solid ? 0.25 * (1 + HEART) * s->width : s->radius;
    return 2 * fmax(solid ? 1 : 2, round(0.25 * GOUGE_PI * radius / s->element_size));
}

/* Rings of square cells in the wall of a tube. */
static double tube_rings(const gouge_shape *s) {
    return fmax(2, ceil(log(0.5 * s->width / s->radius) * quarter_cells(s) / (0.5 * GOUGE_PI)));
}

static void cylinder_section(const gouge_shape *shape, int side, int *rim, section *s) {
    const double core = 0.5 * shape->width - shape->notch_depth;
    for (int i = 0; i <= side; i++)
        for (int j = 0; j <= side; j++) {
            const double y = 2.0 * i / side - 1, z = 2.0 * j / side - 1;
            add_point(s, HEART * core * y * (1 - BULGE * (1 - sqrt(1 - 0.5 * z * z))),
                      HEART * core * z * (1 - BULGE * (1 - sqrt(1 - 0.5 * y * y))));
        }
    tile_grid(s, side + 1, side + 1);
    for (int i = 0; i < side; i++) {
        rim[i] = side * (side + 1) + i;
        rim[side + i] = (side - i) * (side + 1) + side;
        rim[2 * side + i] = side - i;
        rim[3 * side + i] = i * (side + 1);
    }
    for (int left = (int)cells_in((1 - HEART) * core, shape->element_size); left > 0; left--)
        add_ring(s, rim, 4 * side, -0.25 * GOUGE_PI, core, 1.0 / left, false);
    for (int left = (int)cells_in(shape->notch_depth, shape->element_size);
         left > 0 && shape->notch_depth > 0; left--)
        add_ring(s, rim, 4 * side, -0.25 * GOUGE_PI, 0.5 * shape->width, 1.0 / left, true);
}

static void hole_section(const gouge_shape *shape, int side, int *rim, section *s) {
    for (int i = 0; i < 4 * side; i++) {
        add_point(s, shape->radius * cos(0.5 * GOUGE_PI * i / side),
                  shape->radius * sin(0.5 * GOUGE_PI * i / side));
        rim[i] = i;
    }
    if (shape->kind == GOUGE_TUBE) {
        for (int ring = 1, all = (int)tube_rings(shape); ring <= all; ring++)
            add_ring(s, rim, 4 * side, 0,
                     shape->radius * pow(0.5 * shape->width / shape->radius, (double)ring / all), 1,
                     false);
        return;
    }
    for (double reach = 1, growth = GOUGE_PI / side; reach < GOUGE_FAR_FIELD;) {
        growth = reach < NEAR_FIELD ? growth : fmin(0.5, LENGTHENING * growth);
        reach =
            reach * (1 + 1.5 * growth) > GOUGE_FAR_FIELD ? GOUGE_FAR_FIELD : reach * (1 + growth);
        add_ring(s, rim, 4 * side, 0, reach * shape->radius, 1, false);
    }
}

/* The cell's own axes are the specimen's axis, if `station` is one, and then those of the tile. */
static void add_cell(const tile *t, int station, int points, gouge_draft *draft) {
    gouge_cell cell = {draft->dimension == 2 ? GOUGE_QUADRILATERAL : GOUGE_HEXAHEDRON,
                       .tag = draft->cells.count + 1};
    const gouge_form *form = &gouge_forms[cell.kind];
    for (int a = 0; a < form->nodes; a++) {
        const int *ends = a < form->corners ? (int[]){a, a} : form->edge[a - form->corners];
        int at[3];
        for (int k = 0; k < 3; k++)
            at[k] = 1 + (int)(0.5 * (form->at[ends[0]][k] + form->at[ends[1]][k]));
        cell.nodes[a] = station < 0 ? t->points[at[0]][at[1]]
                                    : (station + at[0]) * points + t->points[at[1]][at[2]];
    }
    GOUGE_APPEND(draft->cells, cell);
}

static void draw_out(const gouge_shape *shape, const section *s, gouge_draft *draft) {
    const tile *tiles = s->tiles.items;
    const int points = s->points.count, count = s->tiles.count;
    if (gouge_shape_is_ring(shape)) {
        for (int i = 0; i < points; i++)
            GOUGE_APPEND(draft->points, s->points.items[i]);
        for (int i = 0; i < count; i++)
            add_cell(&tiles[i], -1, points, draft);
        return;
    }
    const double notch = shape->notch_depth > 0 ? shape->notch_width : 0;
    grid_lines stations = rule(shape, 0, 0, shape->length,
                               notch > 0 ? 0.5 * (shape->length - notch) : 0, shape->element_size);
    for (int n = 0; n < stations.count; n++) {
        const double x = stations.items[n];
        for (int i = 0; i < points; i++)
            GOUGE_APPEND(draft->points,
                         (gouge_place){{x, s->points.items[i].x[0], s->points.items[i].x[1]}});
        for (int i = 0; n % 2 && i < count; i++)
            if ((!tiles[i].in_notch || fabs(2 * x - shape->length) > notch) &&
                (shape->symmetry != GOUGE_MIRROR ||
                 s->points.items[tiles[i].points[1][1]].x[1] > 0))
                add_cell(&tiles[i], n - 1, points, draft);
    }
    draft->points.failed |= stations.failed;
    free(stations.items);
}

static double section_tiles(const gouge_shape *s) {
    const double size = s->element_size, quarter = quarter_cells(s);
    if (s->symmetry == GOUGE_AXIAL)
        return cells_in(0.5 * s->width - inner_radius(s), size);
    if (s->kind == GOUGE_BOREHOLE)
        return 4 * quarter *
               (log(NEAR_FIELD) * quarter / (0.5 * GOUGE_PI) + log(quarter) / log(LENGTHENING) + 2);
    if (s->kind == GOUGE_TUBE)
        return 4 * quarter * tube_rings(s);
    if (s->kind == GOUGE_CYLINDER)
        return quarter *
               (quarter +
                4 * cells_in(0.5 * (1 - HEART) * s->width + HEART * s->notch_depth, size));
    return cells_in(s->width, size) * cells_in(s->depth, size);
}

double gouge_shape_cells(const gouge_shape *s) {
    return section_tiles(s) *
           (gouge_shape_is_ring(s)
                ? 1
                : cells_in(shrunk(s, 0, s->length, false) - shrunk(s, 0, 0, false),
                           s->element_size)) *
           (s->symmetry == GOUGE_MIRROR ? 0.5 : 1);
}

gouge_status gouge_shape_mesh(const gouge_shape *shape, gouge_mesh *mesh, gouge_error *error) {
    const int side = shape->kind == GOUGE_BOX ? 1 : 2 * (int)quarter_cells(shape);
    int *rim = calloc(4 * (size_t)side, sizeof *rim);
    section s = {0};
    gouge_draft draft = {.dimension = gouge_shape_dimension(shape)};
    if (shape->kind == GOUGE_BOX)
        box_section(shape, &s);
    else if (shape->symmetry == GOUGE_AXIAL)
        radial_section(shape, &s);
    else if (rim)
        (shape->kind == GOUGE_CYLINDER ? cylinder_section : hole_section)(shape, side, rim, &s);
    if (!s.points.failed && !s.tiles.failed)
        draw_out(shape, &s, &draft);
    free(rim);
    free(s.points.items);
    free(s.tiles.items);
    GOUGE_TRY(gouge_mesh_make(&draft, mesh, error));
    return shape->periodic ? gouge_mesh_wrap(mesh, error) : GOUGE_OK;
}
