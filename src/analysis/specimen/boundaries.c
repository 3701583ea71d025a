/* What a case gives the named boundaries of a mesh, and their columns in the history. */
#include "analysis/specimen/job.h"
#include "case/units.h"

#include <stdlib.h>

#define PREFIX "specimen.boundaries"
#define QUANTITIES "u1|u2|u3|rotation1|rotation2|rotation3|rotation|pressure|pore_pressure"
enum { ALL_ROTATIONS = GOUGE_FREEDOMS, PRESSURE, PORE_PRESSURE };
enum { LONGEST_NAME = 144 };

gouge_status gouge_specimen_add_gauge(specimen_job *job, const char *name, const char *quantity,
                                      const char *label, specimen_gauge **gauge,
                                      gouge_error *error) {
    if (job->solver.gauge_count == SPECIMEN_MOST_GAUGES)
        return GOUGE_REFUSE(error, PREFIX " is limited to %d pressures and displacements",
                            SPECIMEN_MOST_GAUGES / 2);
    *gauge = &job->solver.gauges[job->solver.gauge_count++];
    gouge_format((*gauge)->name, sizeof(*gauge)->name, "%s_%s", name, quantity);
    for (char *at = (*gauge)->name; *(at += strcspn(at, " ,\".")); at++)
        *at = '_';
    (*gauge)->label = label;
    return GOUGE_OK;
}

static void add_term(specimen_gauge *gauge, int freedom, double weight) {
    GOUGE_APPEND(gauge->terms, (specimen_term){freedom, .weight = weight});
}

gouge_status gouge_specimen_read_pressure(const specimen_job *job, const char *key,
                                          double *pressure, gouge_error *error) {
    const double given = *pressure;
    *pressure -= gouge_case_pore_pressure(job->setup->input);
    if (given < 0 && gouge_case_is_total(job->setup->input))
        return GOUGE_REFUSE(error, "%s is a total pressure, which cannot be below zero", key);
    return *pressure >= 0 || specimen_is_wet(&job->solver)
               ? GOUGE_OK
               : GOUGE_REFUSE(error,
                              "%s is out of range: %g MPa is below the pore pressure, so it would "
                              "pull on the rock (compression is positive); a drawdown lowers the "
                              "pore_pressure there too",
                              key, given);
}

gouge_status gouge_specimen_pressurise(specimen_job *job, const char *name, const gouge_side *sides,
                                       int count, double pressure, gouge_error *error) {
    specimen_problem *p = &job->solver.problem;
    const double *before = p->settings.rocks->start + GOUGE_TAU;
    double change[9], area = 0, normal_force = 0;
    for (int i = 0; i < 9; i++) {
        change[i] = (i % 4 == 0 ? pressure : 0) - before[i];
        /* The initial stress is only found to rounding error. */
        change[i] *= fabs(change[i]) > 1e-9 * fabs(pressure);
        job->solver.ramp_strain =
            fmax(job->solver.ramp_strain, fabs(change[i]) / gouge_problem_stiffness(&p->settings));
    }
    gouge_problem_press(p, sides, count, change, p->force[LOAD_RAMP]);
    gouge_problem_press(p, sides, count, (const double[9]){-1, 0, 0, 0, -1, 0, 0, 0, -1},
                        p->force[LOAD_SIDES]);
    specimen_gauge *applied, *moved;
    GOUGE_TRY(
        gouge_specimen_add_gauge(job, name, "pressure_MPa", "Pressure (MPa)", &applied, error));
    GOUGE_TRY(gouge_specimen_add_gauge(job, name, "outward_mm", "Displacement out of the rock (mm)",
                                       &moved, error));
    for (const gouge_side *side = sides; side < sides + count; side++) {
        double normals[GOUGE_MOST_NODES][3], n[3];
        gouge_mesh_side_normals(&p->mesh, *side, normals, n);
        area += sqrt(gouge_dot(n, n));
        for (int i = 0; i < 3; i++)
            normal_force += n[i] * gouge_dot(before + 3 * i, n) / sqrt(gouge_dot(n, n));
        for (int a = 0; a < gouge_mesh_form(&p->mesh, side->cell)->nodes; a++)
            for (int i = 0; i < p->mesh.dimension; i++)
                add_term(moved, GOUGE_FREEDOMS * p->mesh.cells[side->cell].nodes[a] + i,
                         -normals[a][i]);
    }
    for (int i = 0; i < moved->terms.count; i++)
        moved->terms.items[i].weight /= area;
    applied->offset = normal_force / area;
    applied->per_ramp = pressure - applied->offset;
    return moved->terms.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

/* One entry of the case. */
typedef struct {
    const gouge_entry *entry;
    const gouge_boundary *boundary;
    int quantity;
    bool platen;
    double value;
} condition;

/* A group with a number and no name may also be called as "curve 3". */
static const char *full_name(const gouge_boundary *b, char name[LONGEST_NAME]) {
    static const char *const kinds[] = {"", "point ", "curve ", "surface "};
    gouge_format(name, LONGEST_NAME, "%s%s", kinds[b->numbered], b->name);
    return name;
}

static gouge_status find_boundary(const gouge_mesh *mesh, const char *given, size_t length,
                                  condition *c, gouge_error *error) {
    char name[LONGEST_NAME], full[LONGEST_NAME], other[LONGEST_NAME];
    gouge_format(name, sizeof name, "%.*s", (int)length, given);
    for (int i = 0; i < mesh->boundary_count; i++) {
        const gouge_boundary *b = &mesh->boundaries[i];
        if (strcmp(b->name, name) != 0 && strcmp(full_name(b, full), name) != 0)
            continue;
        if (c->boundary)
            return GOUGE_REFUSE(
                error,
                "%s: the mesh has both \"%s\" and \"%s\", as each dimension numbers "
                "its own groups; write one of those",
                c->entry->name, full_name(c->boundary, other), full_name(b, full));
        c->boundary = b;
    }
    if (c->boundary)
        return GOUGE_OK;
    gouge_text names = {0};
    for (int i = 0; i < mesh->boundary_count; i++) {
        gouge_text_separate(&names);
        gouge_text_add(&names, mesh->boundaries[i].name);
    }
    gouge_error_set(error, "%s: the mesh has no boundary \"%s\"; %s%s", c->entry->name, name,
                    names.length ? "it has "
                                 : "it has none, so give it physical groups in Gmsh. Format 2.2 "
                                   "loses them with -save_all (Mesh.SaveAll); leave that out, or "
                                   "save in format 4.1",
                    gouge_text_string(&names));
    gouge_text_free(&names);
    return GOUGE_BAD_INPUT;
}

static gouge_status read_condition(const specimen_job *job, condition *c, gouge_error *error) {
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    const char *key = c->entry->name, *name = key + strlen(PREFIX "."), *dot = strrchr(name, '.'),
               *value = c->entry->value;
    c->quantity = dot ? gouge_choice_find(QUANTITIES, dot + 1) : -1;
    if (!dot || c->quantity < 0)
        return GOUGE_REFUSE(
            error, "%s: a boundary takes one or more of " QUANTITIES ", as in `top: {u1: -1 mm}`",
            key);
    GOUGE_TRY(find_boundary(mesh, name, (size_t)(dot - name), c, error));
    if (mesh->dimension == 2 && c->quantity >= 2 && c->quantity < 5)
        return GOUGE_REFUSE(error, "%s: a plane mesh has only u1, u2 and a rotation", key);
    c->platen = c->quantity < 3 && strcmp(value, "platen") == 0;
    if (c->platen && mesh->radial == c->quantity + 1)
        return GOUGE_REFUSE(
            error, "%s: a platen moves along the axis of symmetry, and this is the radius", key);
    if (c->platen || strcmp(value, "0") == 0)
        return GOUGE_OK;
    if (gouge_value_read(gouge_key_typed(job->setup->input->schema, c->entry->key, key), value,
                         &c->value, error) != GOUGE_OK) {
        gouge_error_prefix(error, "%s", key);
        return GOUGE_BAD_INPUT;
    }
    return c->quantity == ALL_ROTATIONS && mesh->dimension == 3 && c->value != 0
               ? GOUGE_REFUSE(
                     error,
                     "%s can only be 0 in a solid; to turn the grains, use rotation1, 2 or 3", key)
               : GOUGE_OK;
}

/* Sets the platen's area, and returns how it moves for a unit of strain. */
static gouge_status make_platen(specimen_problem *p, const condition *c, double *shift,
                                gouge_error *error) {
    const gouge_side *sides = c->boundary->sides.items;
    double area = 0;
    if (!isnan(p->settings.area))
        return GOUGE_REFUSE(
            error, "%s: only one boundary can be the platen; hold the other end with u%d: 0",
            c->entry->name, c->quantity + 1);
    p->settings.axis = c->quantity;
    p->settings.length = p->mesh.high[c->quantity] - p->mesh.low[c->quantity];
    for (int i = 0; i < c->boundary->sides.count; i++) {
        double normals[GOUGE_MOST_NODES][3], normal[3];
        gouge_mesh_side_normals(&p->mesh, sides[i], normals, normal);
        area += normal[c->quantity];
    }
    p->settings.area = fabs(area);
    *shift = copysign(p->settings.length, area);
    return fabs(area) * p->settings.length > 1e-9 * p->settings.volume
               ? GOUGE_OK
               : GOUGE_REFUSE(error,
                              "%s: a platen must be a part of the surface that faces along axis %d",
                              c->entry->name, c->quantity + 1);
}

static gouge_status hold(specimen_job *job, const condition *c, int freedom, gouge_error *error) {
    specimen_problem *p = &job->solver.problem;
    const int *nodes = c->boundary->nodes.items, count = c->boundary->nodes.count;
    const bool plane = p->mesh.dimension == 2 && !p->mesh.radial;
    double platen = 0;
    if (c->platen)
        GOUGE_TRY(make_platen(p, c, &platen, error));
    for (int i = 0; i < count; i++) {
        const int at = GOUGE_FREEDOMS * nodes[i] + freedom;
        const double *x = p->mesh.x[nodes[i]];
        if (p->held[at] &&
            (p->shift[LOAD_RAMP][at] != -c->value || p->shift[LOAD_PLATEN][at] != platen))
            return GOUGE_REFUSE(
                error,
                "%s: another boundary gives the node at (%.4g, %.4g, %.4g) mm a different value",
                c->entry->name, x[0], x[1], x[2]);
        p->held[at] = true;
        p->shift[LOAD_RAMP][at] = -c->value;
        p->shift[LOAD_PLATEN][at] = platen;
    }
    job->solver.ramp_strain =
        fmax(job->solver.ramp_strain,
             fabs(c->value) / (freedom < 3 ? pow(p->settings.volume, 1.0 / (3 - plane)) : 1));
    if (freedom >= 3 || (c->value == 0 && !c->platen))
        return GOUGE_OK;
    char quantity[32];
    specimen_gauge *moved, *force;
    gouge_format(quantity, sizeof quantity, "u%d_mm", freedom + 1);
    GOUGE_TRY(gouge_specimen_add_gauge(job, c->boundary->name, quantity, "Displacement (mm)",
                                       &moved, error));
    gouge_format(quantity, sizeof quantity, "force%d_N%s", freedom + 1, plane ? "_per_mm" : "");
    GOUGE_TRY(gouge_specimen_add_gauge(job, c->boundary->name, quantity,
                                       plane ? "Added force (N/mm)" : "Added force (N)", &force,
                                       error));
    force->of_reactions = true;
    add_term(moved, GOUGE_FREEDOMS * *nodes + freedom, -1);
    for (int i = 0; i < count; i++)
        add_term(force, GOUGE_FREEDOMS * nodes[i] + freedom, -1);
    return moved->terms.failed || force->terms.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

/* `pressed` marks the sides of each cell that have a pressure. */
static gouge_status press(specimen_job *job, const condition *c, unsigned char *pressed,
                          gouge_error *error) {
    const gouge_side *sides = c->boundary->sides.items;
    const int count = c->boundary->sides.count;
    if (!count || c->boundary->inner)
        return GOUGE_REFUSE(
            error,
            "%s: a pressure needs a part of the surface, and no point, edge or inner boundary",
            c->entry->name);
    for (int i = 0; i < count; i++) {
        double normals[GOUGE_MOST_NODES][3], n[3];
        gouge_mesh_side_normals(&job->solver.problem.mesh, sides[i], normals, n);
        if (!(gouge_dot(n, n) > 0))
            return GOUGE_REFUSE(error, "%s: it lies on the axis of symmetry, which is no surface",
                                c->entry->name);
        if (pressed[sides[i].cell] >> sides[i].side & 1)
            return GOUGE_REFUSE(error, "%s: it overlaps another boundary that has a pressure",
                                c->entry->name);
        pressed[sides[i].cell] |= 1 << sides[i].side;
    }
    return gouge_specimen_pressurise(job, c->boundary->name, sides, count, c->value, error);
}

static gouge_status apply(specimen_job *job, const gouge_entry *entry, unsigned char *pressed,
                          unsigned char *named, gouge_error *error) {
    condition c = {.entry = entry};
    GOUGE_TRY(read_condition(job, &c, error));
    gouge_case_use(job->setup->input, entry);
    named[c.boundary - job->solver.problem.mesh.boundaries] = 1;
    if (c.quantity == PRESSURE) {
        GOUGE_TRY(gouge_specimen_read_pressure(job, entry->name, &c.value, error));
        return press(job, &c, pressed, error);
    }
    if (c.quantity == PORE_PRESSURE)
        return gouge_specimen_drain(job, c.boundary->name, c.boundary->nodes.items,
                                    c.boundary->nodes.count, c.value, error);
    if (c.quantity != ALL_ROTATIONS)
        return hold(job, &c, c.quantity, error);
    for (int f = GOUGE_FREEDOMS - cell_rotations(job->solver.problem.mesh.dimension);
         f < GOUGE_FREEDOMS; f++)
        GOUGE_TRY(hold(job, &c, f, error));
    return GOUGE_OK;
}

static void warn_of_others(const specimen_job *job, const unsigned char *named) {
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    gouge_text others = {0};
    char name[LONGEST_NAME];
    for (int i = 0; i < mesh->boundary_count; i++)
        if (!named[i] && !mesh->boundaries[i].leftover)
            gouge_text_format(&others, "%s\"%s\"", others.length ? ", " : "",
                              full_name(&mesh->boundaries[i], name));
    if (others.length)
        gouge_result_warn(job->setup->result,
                          "these groups of the mesh are not used, as " PREFIX
                          " gives them nothing, so the side pressure acts there: %s",
                          others.data);
    gouge_text_free(&others);
}

gouge_status gouge_specimen_read_boundaries(specimen_job *job, gouge_error *error) {
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    unsigned char *pressed = calloc((size_t)mesh->cell_count + mesh->boundary_count, 1);
    gouge_status status = pressed ? GOUGE_OK : GOUGE_NO_MEMORY(error);
    for (const gouge_entry *e = NULL;
         status == GOUGE_OK && (e = gouge_case_below(job->setup->input, PREFIX, e));)
        status = apply(job, e, pressed, pressed + mesh->cell_count, error);
    if (status == GOUGE_OK)
        warn_of_others(job, pressed + mesh->cell_count);
    free(pressed);
    return status;
}
