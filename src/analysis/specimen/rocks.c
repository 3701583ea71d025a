/* The rocks of a specimen, and their initial states. */
#include "analysis/pores.h"
#include "analysis/specimen/job.h"
#include "case/units.h"

#define PREFIX "specimen.materials"
#define ELASTIC_KEYS                                                                               \
    "model|preset|bulk_modulus|shear_modulus|d_max|weights|porosity|permeability|tensile_"         \
    "strength|compaction_length"

enum { MODEL_ELASTIC = 2, TENSION_STOP = 0 }; /* among the choices of their keys */
enum { NO_ROCK = -1 };

gouge_status gouge_specimen_read_start(specimen_job *job, gouge_error *error) {
    gouge_setup *setup = job->setup;
    const bool far = gouge_case_entry(setup->input, "specimen.far_stress");
    if (gouge_case_entry(setup->input, "initial.state"))
        return GOUGE_REFUSE(error,
                            "initial.state is for a point test; a specimen starts from initial.p0");
    if (far && gouge_case_entry(setup->input, "initial.stress"))
        return GOUGE_REFUSE(
            error, "initial.stress and specimen.far_stress say the same thing; give one of them");
    return far ? gouge_setup_stressed_state(setup, "specimen.far_stress", error)
               : gouge_setup_state(setup, error);
}

/* The value of a rock's key, or `otherwise`. The case's own material has no name. */
static double own(const specimen_job *job, const char *name, const char *key, double otherwise) {
    const gouge_case *input = job->setup->input;
    const gouge_entry *e = name ? gouge_case_entry(input, PREFIX ".%s.%s", name, key) : NULL;
    if (e)
        gouge_value_read(gouge_key_typed(input->schema, e->key, e->name), gouge_case_use(input, e),
                         &otherwise, NULL);
    return otherwise;
}

static bool gives(const specimen_job *job, const char *name, const char *key) {
    return !isnan(own(job, name, key, NAN));
}

/* All but the model and the state. */
static void read_extras(specimen_job *job, const char *name, specimen_rock *rock) {
    const gouge_case *input = job->setup->input;
    const bool inherits = !rock->elastic;
    const double length = job->setup->model.compaction_length,
                 strength =
                     inherits ? gouge_case_number(input, "material.tensile_strength") : INFINITY;
    rock->model.compaction_length = own(job, name, "compaction_length", inherits ? length : 0);
    rock->opens =
        rock->model.cohesion > 0 &&
        own(job, name, "tension", gouge_case_number(input, "material.tension")) != TENSION_STOP;
    rock->tensile_strength = own(job, name, "tensile_strength", strength);
    if (isnan(rock->tensile_strength))
        rock->tensile_strength = gouge_point_tensile_strength(&rock->model, rock->start);
    rock->porosity =
        rock->elastic ? own(job, name, "porosity",
                            1 - gouge_if_packed(&job->setup->model, job->setup->state[GOUGE_PHI]))
                      : 1 - gouge_if_packed(&rock->model, rock->start[GOUGE_PHI]);
    if (rock->porosity >= 0)
        rock->start[GOUGE_PHI] = rock->elastic ? 1 - rock->porosity : rock->start[GOUGE_PHI];
    rock->moduli = gouge_state_moduli(&rock->model, rock->start);
    rock->permeability = GOUGE_MM2_IN_M2 * own(job, name, "permeability",
                                               gouge_case_number(input, "fluid.permeability"));
    job->solver.problem.settings.has[SCALAR_STRETCH] |= rock->model.compaction_length > 0;
}

static void dismiss_idle(const specimen_job *job, const char *name, const specimen_rock *rock) {
    const gouge_case *input = job->setup->input;
    for (const gouge_entry *e = NULL; (e = gouge_case_below(input, PREFIX, e));) {
        const char *key = strrchr(e->name, '.') + 1;
        if (e != gouge_case_entry(input, PREFIX ".%s.%s", name, key))
            continue;
        if (rock->elastic ? gouge_choice_find(ELASTIC_KEYS, key) < 0
                          : !gouge_key_applies(gouge_key_typed(input->schema, e->key, e->name),
                                               &rock->model.given))
            gouge_case_dismiss(input,
                               rock->elastic ? "the rock is elastic"
                                             : "the rock's model has no such parameter",
                               "%s", e->name);
    }
}

/* The limits of packing follow a porosity that lies outside them, as they do in a case. */
static void pack_about(const specimen_job *job, const char *name, const gouge_sample *sample,
                       gouge_parameters *p) {
    const double chi = gouge_packing_chi(p, sample->breakage, sample->porosity);
    if (!(chi < -1e-9 || chi > 1 + 1e-9) || gives(job, name, "alpha_upper") ||
        gives(job, name, "alpha_lower") || !gouge_key_applies(GOUGE_PARAMETER_KEY(alpha_upper), p))
        return;
    gouge_packing_about(*p, sample->breakage, sample->porosity, sample->porosity,
                        GOUGE_PACKING_SHARE, &p->alpha_upper, &p->alpha_lower);
    gouge_result_warn(
        job->setup->result,
        "the porosity of \"%s\" lies outside its limits of packing, so they are taken as %.4g and "
        "%.4g, a ninth either side of it; set its alpha_upper and alpha_lower if you know them",
        name, p->alpha_upper, p->alpha_lower);
}

static gouge_status start_rock(const gouge_setup *setup, const gouge_sample *sample,
                               specimen_rock *rock, gouge_error *error) {
    const double *stress = setup->state + GOUGE_TAU;
    GOUGE_TRY(gouge_sample_check(&rock->model, sample, error));
    const double yield = gouge_state_from_stress(&rock->model, sample, stress, rock->start);
    if (yield < 1 || rock->elastic)
        return GOUGE_OK;
    if (fabs(stress[0] - stress[4]) + fabs(stress[0] - stress[8]) > 1e-9 * stress[0])
        return GOUGE_REFUSE(error, "initial.stress lies outside this rock's yield surface");
    return gouge_point_start(&rock->model, sample, stress[0], rock->start, &(bool){false}, error);
}

static gouge_status read_rock(specimen_job *job, const char *name, specimen_rock *rock,
                              gouge_error *error) {
    const gouge_setup *setup = job->setup;
    gouge_parameters p = gives(job, name, "preset")
                             ? gouge_parameters_preset((int)own(job, name, "preset", 0))
                             : setup->model.given;
    for (int i = 0; i < GOUGE_PARAMETER_COUNT; i++)
        p.value[i] = own(job, name, gouge_key_short_name(&gouge_parameter_keys[i]), p.value[i]);
    if (gives(job, name, "chi") && gives(job, name, "porosity"))
        return GOUGE_REFUSE(error, "it has both a porosity and a chi; give one of them");
    gouge_sample sample = {.chi = own(job, name, "chi", setup->sample.chi),
                           .porosity = own(job, name, "porosity",
                                           gives(job, name, "chi") ? NAN : setup->sample.porosity),
                           .breakage = own(job, name, "breakage", setup->sample.breakage)};
    rock->elastic = p.model == MODEL_ELASTIC;
    if (rock->elastic)
        sample.breakage = 0;
    else
        pack_about(job, name, &sample, &p);
    GOUGE_TRY(rock->elastic ? gouge_model_make_elastic(p, &rock->model, error)
                            : gouge_model_make(&p, &rock->model, error));
    rock->model.least_coupling_chi = setup->model.least_coupling_chi;
    GOUGE_TRY(start_rock(setup, &sample, rock, error));
    read_extras(job, name, rock);
    dismiss_idle(job, name, rock);
    return GOUGE_OK;
}

static const gouge_entry *first_key_of(const gouge_case *input, const char *name) {
    const gouge_entry *e = NULL;
    while ((e = gouge_case_below(input, PREFIX, e)) &&
           e != gouge_case_entry(input, PREFIX ".%s%s", name, strrchr(e->name, '.')))
        continue;
    return e;
}

static void list_bodies(const gouge_mesh *mesh, bool unnamed, gouge_text *names) {
    for (int i = 0; i < mesh->bodies.count; i++) {
        const gouge_body *b = &mesh->bodies.items[i];
        int left = b->cells.count;
        while (unnamed && left > 0 && mesh->cells[b->cells.items[left - 1]].rock != NO_ROCK)
            left--;
        if (left)
            gouge_text_format(names, "%s\"%s\"", names->length ? ", " : "", b->name);
    }
}

static gouge_status check_names(const specimen_job *job, gouge_error *error) {
    const gouge_case *input = job->setup->input;
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    for (const gouge_entry *e = NULL; (e = gouge_case_below(input, PREFIX, e));) {
        const char *name = e->name + strlen(PREFIX "."), *dot = strrchr(name, '.');
        int left = mesh->bodies.count;
        while (left > 0 &&
               e != gouge_case_entry(input, PREFIX ".%s%s", mesh->bodies.items[left - 1].name, dot))
            left--;
        if (left)
            continue;
        gouge_text names = {0};
        list_bodies(mesh, false, &names);
        gouge_error_set(error, "%s: the body of the mesh has no group \"%.*s\"; %s%s", e->name,
                        (int)(dot - name), name,
                        names.length ? "it has " : "give it physical groups in Gmsh",
                        gouge_text_string(&names));
        gouge_text_free(&names);
        return GOUGE_BAD_INPUT;
    }
    return GOUGE_OK;
}

static gouge_status add_rock(specimen_job *job, const gouge_body *body, gouge_error *error) {
    specimen_settings *s = &job->solver.problem.settings;
    gouge_cell *cells = job->solver.problem.mesh.cells;
    if (s->rock_count == SPECIMEN_MOST_ROCKS - 1)
        return GOUGE_REFUSE(error, "a mesh is limited to %d rocks of their own",
                            SPECIMEN_MOST_ROCKS - 1);
    for (int i = 0; i < body->cells.count; i++) {
        const int *c = &body->cells.items[i];
        if (cells[*c].rock != NO_ROCK && cells[*c].rock != s->rock_count)
            return GOUGE_REFUSE(
                error, "its element %lld is in the group \"%s\" too, which has a rock of its own",
                (long long)cells[*c].tag, job->rock_names[cells[*c].rock]);
        cells[*c].rock = s->rock_count;
    }
    memcpy(job->rock_names[s->rock_count], body->name, sizeof body->name);
    job->solver.darcies |= gives(job, body->name, "permeability");
    specimen_rock *rock = &s->rocks[s->rock_count++];
    GOUGE_TRY(read_rock(job, body->name, rock, error));
    if (!rock->elastic || gives(job, body->name, "permeability"))
        return GOUGE_OK;
    job->solver.flow_unknown = true;
    gouge_result_warn(job->setup->result,
                      "the permeability of the whole specimen is left out, as that of the elastic "
                      "rock \"%s\" is not known%s " PREFIX ".%s.permeability",
                      body->name,
                      specimen_is_wet(&job->solver)
                          ? ", and its pores drain as the case's rock would; give"
                          : "; give fluid.permeability and",
                      body->name);
    return GOUGE_OK;
}

static void add_remainder(specimen_job *job) {
    specimen_settings *s = &job->solver.problem.settings;
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    gouge_text names = {0};
    int left = 0;
    list_bodies(mesh, true, &names);
    if (names.length && s->rock_count)
        gouge_result_warn(job->setup->result,
                          "these groups of the body have the material of the case, as " PREFIX
                          " does not name them: %s",
                          names.data);
    else if (mesh->bodies.count > 1 && names.length)
        gouge_result_warn(job->setup->result,
                          "the body of the mesh has the groups %s, but all are given the one "
                          "material of the case; " PREFIX " gives a group its own",
                          names.data);
    gouge_text_free(&names);
    for (int c = 0; c < mesh->cell_count; c++)
        if (mesh->cells[c].rock == NO_ROCK) {
            mesh->cells[c].rock = s->rock_count;
            left++;
        }
    if (!left)
        return;
    specimen_rock *rock = &s->rocks[s->rock_count++];
    rock->model = job->setup->model;
    memcpy(rock->start, job->setup->state, sizeof rock->start);
    read_extras(job, NULL, rock);
}

gouge_status gouge_specimen_read_rocks(specimen_job *job, gouge_error *error) {
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    GOUGE_TRY(check_names(job, error));
    for (int c = 0; c < mesh->cell_count; c++)
        mesh->cells[c].rock = NO_ROCK;
    for (int i = 0; i < mesh->bodies.count; i++) {
        const gouge_body *b = &mesh->bodies.items[i];
        const gouge_status status =
            first_key_of(job->setup->input, b->name) ? add_rock(job, b, error) : GOUGE_OK;
        if (status != GOUGE_OK)
            gouge_error_prefix(error, PREFIX ".%s", b->name);
        GOUGE_TRY(status);
    }
    add_remainder(job);
    return GOUGE_OK;
}
