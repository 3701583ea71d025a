/* The pore fluid of a specimen: its keys, where it drains, and what it comes to. */
#include "analysis/pores.h"
#include "analysis/specimen/job.h"

#define BALANCE_LIMIT 1e-4
enum { DRAINS_ENDS, DRAINS_SIDES, DRAINS_ALL, DRAINS_NONE };

static void dismiss_dry(const specimen_job *job) {
    const gouge_case *input = job->setup->input;
    for (const gouge_entry *e = NULL; (e = gouge_case_below(input, "fluid", e));) {
        if (strcmp(e->name, "fluid.permeability") == 0)
            gouge_result_warn(job->setup->result,
                              "fluid.permeability only puts the permeabilities in mD: the specimen "
                              "is dry until fluid.drainage or a pore_pressure is set");
        else if (strcmp(e->name, "fluid.pressure") != 0 || !gouge_case_is_total(input))
            gouge_case_dismiss(input,
                               "the specimen is dry until fluid.drainage or a pore_pressure is set",
                               "%s", e->name);
    }
}

gouge_status gouge_specimen_read_fluid(specimen_job *job, gouge_error *error) {
    const gouge_case *input = job->setup->input;
    specimen_settings *s = &job->solver.problem.settings;
    s->has[SCALAR_PRESSURE] = gouge_case_wets_specimen(input);
    job->solver.darcies = s->has[SCALAR_PRESSURE] || gouge_case_entry(input, "fluid.permeability");
    if (!s->has[SCALAR_PRESSURE]) {
        dismiss_dry(job);
        return GOUGE_OK;
    }
    s->fluid = gouge_case_fluid(input);
    s->fluid.on = true;
    const double temperature = s->fluid.water ? gouge_case_number(input, "heat.temperature") : 0;
    for (int i = 0; i < 2 && s->fluid.water; i++)
        gouge_case_dismiss(input, "fluid.properties is water", "fluid.%s",
                           i ? "viscosity" : "compressibility");
    GOUGE_TRY(gouge_fluid_check(&s->fluid, temperature, error));
    gouge_fluid_start(&s->fluid, temperature);
    return GOUGE_OK;
}

/* The weights of the pore pressure in the stress, and of the volume strain in the fluid's balance.
 */
static double stress_weight(const gouge_fluid *fluid, const specimen_rock *rock) {
    return 1 - rock->moduli.bulk * fluid->grain_compressibility;
}

static double strain_weight(const specimen_rock *rock) {
    return 1 - rock->start[GOUGE_PHI] * rock->start[GOUGE_CHI];
}

static const char *name_of(const specimen_job *job, int rock) {
    return *job->rock_names[rock] ? job->rock_names[rock] : "the material of the case";
}

gouge_status gouge_specimen_fill_pores(specimen_job *job, gouge_error *error) {
    specimen_settings *s = &job->solver.problem.settings;
    int stiffest = 0;
    for (int i = 1; i < s->rock_count; i++)
        stiffest = s->rocks[i].moduli.bulk > s->rocks[stiffest].moduli.bulk ? i : stiffest;
    if (s->fluid.on)
        GOUGE_TRY(gouge_setup_grains(job->setup, s->rocks[stiffest].moduli.bulk,
                                     name_of(job, stiffest), &s->fluid.grain_compressibility,
                                     error));
    for (int i = 0; i < s->rock_count && s->fluid.on; i++) {
        specimen_rock *rock = &s->rocks[i];

        if (isnan(rock->porosity))
            return GOUGE_REFUSE(error, "%s needs pores, and %s %s",
                                gouge_case_wets_specimen(job->setup->input)->name, name_of(job, i),
                                rock->elastic ? "is given no porosity"
                                              : "has the original model, which has no porosity");
        const double beta = fluid_at(&s->fluid, 0, 0, 1).compressibility,
                     grains = s->fluid.grain_compressibility;
        rock->storage = rock->porosity * beta + (strain_weight(rock) - rock->porosity) * grains +
                        strain_weight(rock) * stress_weight(&s->fluid, rock) /
                            (rock->moduli.bulk + 4 * rock->moduli.shear / 3);
        s->storage += rock->volume * rock->storage;
    }
    return GOUGE_OK;
}

gouge_status gouge_specimen_drain(specimen_job *job, const char *name, const int *nodes, int count,
                                  double rise, gouge_error *error) {
    specimen_problem *p = &job->solver.problem;
    specimen_gauge *pressure = NULL, *outflow = NULL;
    if (name) {
        GOUGE_TRY(gouge_specimen_add_gauge(job, name, "pore_pressure_MPa",
                                           "Rise of pore pressure (MPa)", &pressure, error));
        GOUGE_TRY(gouge_specimen_add_gauge(job, name, "outflow_mm3_per_s", "Outflow (mm^{3}/s)",
                                           &outflow, error));
        outflow->of_reactions = outflow->per_second = true;
    }
    memset(job->marks, 0, (size_t)p->mesh.vertex_count);
    for (int i = 0; i < count; i++) {
        const int *node = &nodes[i];
        if (*node >= p->mesh.vertex_count || job->marks[p->mesh.twins[*node]])
            continue;
        job->marks[p->mesh.twins[*node]] = true;
        const size_t at = gouge_problem_scalar(p, SCALAR_PRESSURE, p->mesh.twins[*node]);
        const double *x = p->mesh.x[*node];
        if (p->held[at] && p->shift[LOAD_HEADS][at] != rise)
            return GOUGE_REFUSE(error,
                                "%s: another boundary gives the node at (%.4g, %.4g, %.4g) mm a "
                                "different pore pressure",
                                name, x[0], x[1], x[2]);
        /* What leaves by a node of two boundaries counts for the first. */
        if (name && !p->held[at])
            GOUGE_APPEND(outflow->terms, (specimen_term){(int)at, .weight = job->solver.copies});
        if (name && !pressure->terms.count)
            GOUGE_APPEND(pressure->terms, (specimen_term){(int)at, .weight = 1});
        p->held[at] = true;
        p->shift[LOAD_HEADS][at] = rise;
        p->shift[LOAD_PORES][at] = 1;
    }
    job->solver.ramp_strain =
        fmax(job->solver.ramp_strain, fabs(rise) / gouge_problem_stiffness(&p->settings));
    return name && (pressure->terms.failed || outflow->terms.failed) ? GOUGE_NO_MEMORY(error)
                                                                     : GOUGE_OK;
}

/* Drains the wall of the hole; or else the rest of the surface, as far as `drainage` says. */
static gouge_status drain_shape(specimen_job *job, bool wall, int drainage, double rise,
                                gouge_error *error) {
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    GOUGE_ARRAY(int) all = {0};
    for (const gouge_side *side = mesh->surface; side < mesh->surface + mesh->surface_count;
         side++) {
        int nodes[GOUGE_MOST_NODES], ends[2] = {0, 0};
        const int count = gouge_mesh_side_nodes(mesh, *side, nodes);
        for (int a = 0; a < 2 * count; a++)
            ends[a % 2] +=
                gouge_mesh_lies_at(mesh, nodes[a / 2], 0, a % 2 ? mesh->high[0] : mesh->low[0]);
        const bool end = ends[0] == count || ends[1] == count;
        if (gouge_specimen_faces_hole(job, *side) != wall ||
            !(wall || drainage == DRAINS_ALL || drainage == (end ? DRAINS_ENDS : DRAINS_SIDES)))
            continue;
        /* Where a tube's wall meets a drained end, the wall has its way. */
        for (int a = 0; a < count; a++)
            if (wall ||
                !job->solver.problem
                     .held[gouge_problem_scalar(&job->solver.problem, SCALAR_PRESSURE, nodes[a])])
                GOUGE_APPEND(all, nodes[a]);
    }
    const gouge_status status =
        all.failed
            ? GOUGE_NO_MEMORY(error)
            : gouge_specimen_drain(job, wall ? "hole" : NULL, all.items, all.count, rise, error);
    free(all.items);
    return status;
}

static gouge_status read_drainage(specimen_job *job, gouge_error *error) {
    const gouge_case *input = job->setup->input;
    const gouge_shape *s = &job->shape;
    const bool ring = gouge_shape_is_ring(s), holed = job->type->holed;
    const double given = gouge_case_number(input, "fluid.drainage"),
                 rise = holed ? gouge_case_number(input, "specimen.hole_pore_pressure") : NAN;
    if (s->kind == GOUGE_FROM_FILE)
        return given < DRAINS_NONE
                   ? GOUGE_REFUSE(error, "fluid.drainage can only be none for a mesh, which drains "
                                         "where specimen.boundaries gives it a pore_pressure")
                   : GOUGE_OK;
    if (ring && given == DRAINS_ENDS)
        return GOUGE_REFUSE(error, "fluid.drainage is ends, but the section across a hole has "
                                   "none; use all, or none to seal its outer edge");
    if (s->periodic && (given == DRAINS_SIDES || given == DRAINS_ALL))
        return GOUGE_REFUSE(
            error, "fluid.drainage: a box in shear has no sides to drain; use ends or none");
    if (!isnan(rise))
        GOUGE_TRY(drain_shape(job, true, DRAINS_ALL, rise, error));
    return drain_shape(job, false, isnan(given) ? (ring ? DRAINS_ALL : DRAINS_ENDS) : (int)given, 0,
                       error);
}

gouge_status gouge_specimen_read_drains(specimen_job *job, gouge_error *error) {
    const specimen_problem *p = &job->solver.problem;
    if (!p->settings.fluid.on)
        return GOUGE_OK;
    GOUGE_TRY(read_drainage(job, error));
    const double fluidity = fluid_at(&p->settings.fluid, 0, 0, 1).fluidity;
    for (int c = 0; c < p->mesh.cell_count; c++)
        for (int a = 0; a < gouge_mesh_form(&p->mesh, c)->corners; a++)
            if (p->held[gouge_problem_scalar(p, SCALAR_PRESSURE,
                                             p->mesh.twins[p->mesh.cells[c].nodes[a]])])
                job->solver.drain_mobility = fmax(
                    job->solver.drain_mobility, fluidity * gouge_problem_rock(p, c)->permeability);
    return GOUGE_OK;
}

void gouge_specimen_put_fluid(const specimen_job *job) {
    const specimen_settings *s = &job->solver.problem.settings;
    const gouge_table *t = &job->solver.increments;
    const specimen_rock *most = s->rocks;
    gouge_result *r = job->setup->result;
    double rise = 0, fall = 0;
    if (!s->fluid.on)
        return;
    for (size_t i = 0; i < t->rows; i++) {
        rise = fmax(rise, t->values[SPECIMEN_COLUMN(pore_rise)][i]);
        fall = fmax(fall, t->values[SPECIMEN_COLUMN(pore_fall)][i]);
    }
    for (int i = 1; i < s->rock_count; i++)
        most = s->rocks[i].volume > most->volume ? &s->rocks[i] : most;
    gouge_result_put(r, "fluid.pore_pressure_rise_MPa", rise);
    gouge_result_put(r, "fluid.pore_pressure_fall_MPa", fall);
    gouge_result_put(r, "fluid.stress_weight", stress_weight(&s->fluid, most));
    gouge_result_put(r, "fluid.strain_weight", strain_weight(most));
    gouge_result_put(r, "fluid.diffusivity_mm2_per_s",
                     most->permeability * fluid_at(&s->fluid, 0, 0, 1).fluidity / most->storage);
    gouge_result_put(r, "checks.fluid_balance", job->solver.progress.fluid_balance);
    if (job->solver.progress.fluid_balance > BALANCE_LIMIT)
        gouge_result_warn(r, "the balance of fluid is off by %.2g; lower specimen.tolerance",
                          job->solver.progress.fluid_balance);
    gouge_setup_doubt_fall(job->setup, fall);
}
