/* The order of a calibration: grading, then single measurements, then the joint fit. */
#include "analysis/friction/record.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    gouge_calibration c;

    bool chosen[GOUGE_PARAMETER_COUNT], grading_chosen, breakage_chosen;

} job;

static bool *chosen(job *j, const char *name) {
    return &j->chosen[gouge_parameter_find(name)];
}

static gouge_status choose(job *j, const char *name, gouge_error *error) {
    const char *leaf = gouge_string_starts(name, "material.") ? strchr(name, '.') + 1 : name;
    const int position = gouge_parameter_find(leaf);
    j->grading_chosen |= gouge_choice_find("breakage|d_max|fractal_dimension", leaf) >= 0;
    j->breakage_chosen |= strcmp(leaf, "breakage") == 0;
    if (strcmp(leaf, "breakage") == 0)
        return j->c.sieves.rows
                   ? GOUGE_OK
                   : GOUGE_REFUSE(
                         error,
                         "calibrate.fit: breakage is fitted to sieve data; add calibrate.grading");
    if (position < 0) {
        char key[GOUGE_KEY_SIZE], full[GOUGE_KEY_SIZE];
        const gouge_key *unused;
        gouge_format(key, sizeof key, "material.%s", leaf);
        if (gouge_key_resolve(gouge_key_at, key, full, &unused, error) == GOUGE_OK)
            gouge_error_set(error, "%s is not a parameter", leaf);
        gouge_error_prefix(error, "calibrate.fit");
        return GOUGE_BAD_INPUT;
    }
    const gouge_key *key = &gouge_parameter_keys[position];
    if (key->kind == GOUGE_CHOICE || !gouge_key_applies(key, &j->c.joint.parameters))
        return GOUGE_REFUSE(error, "calibrate.fit: %s is not a number of this model", leaf);
    if (gouge_parameter_is_timed(key))
        return GOUGE_REFUSE(error,
                            "calibrate.fit: %s cannot be fitted, because every test is taken to be "
                            "slow; it needs a record of friction",
                            leaf);
    j->chosen[position] = true;
    return GOUGE_OK;
}

static bool applies(const gouge_calibration *c, const char *name) {
    return gouge_key_applies(&gouge_parameter_keys[gouge_parameter_find(name)],
                             &c->joint.parameters);
}

static void choose_if(job *j, const char *name, bool wanted) {
    *chosen(j, name) = wanted && applies(&j->c, name);
}

static bool has_peak(const gouge_calibration *c) {
    return c->cemented || gouge_parameters_peak(&c->joint.parameters);
}

/* Without a list: the strength, and the stiffness if there are curves, unless they are measured.
 * Peak points add the cement, and curves each kind of peak strength that the material has. */
static void choose_usual(job *j) {
    const gouge_joint *joint = &j->c.joint;
    const gouge_parameters *p = &joint->parameters;
    const gouge_measured *m = &joint->measured;
    const bool curves = gouge_joint_next(joint, NULL), yields = curves || j->c.points.rows;
    choose_if(j, "friction_angle", yields || joint->peaks.rows);
    choose_if(j, "critical_state_slope", yields || joint->peaks.rows);
    choose_if(j, "cohesion", yields);
    choose_if(j, "critical_breakage_energy", yields && isnan(m->crushing_pressure));
    choose_if(j, "bulk_modulus", curves && isnan(m->bulk_modulus));
    choose_if(j, "shear_modulus", curves && isnan(m->shear_modulus));
    choose_if(j, "cement", joint->peaks.rows || (curves && p->cement > 0));
    choose_if(j, "cement_strain", curves && j->c.cemented);
    choose_if(j, "interlocking", curves && p->interlocking > 0);
    choose_if(j, "first_yield_share", curves && p->first_yield_share < 1);
    choose_if(j, "hardening_strain", curves && has_peak(&j->c));
    choose_if(j, "dilatancy", curves && has_peak(&j->c));
}

static bool has_cement(const gouge_calibration *c) {
    const char *list = gouge_case_text(c->input, "calibrate.fit");
    bool fitted = !list && gouge_case_gives(c->input, "calibrate.peak_points");
    for (char name[64]; gouge_list_next(&list, name, sizeof name);)
        fitted |= gouge_choice_find("cement|material.cement", name) >= 0;
    return applies(c, "cement") && (fitted || c->joint.parameters.cement > 0);
}

static gouge_status choose_all(job *j, gouge_error *error) {
    const gouge_measured *m = &j->c.joint.measured;
    const char *list = gouge_case_text(j->c.input, "calibrate.fit");
    if (!list)
        choose_usual(j);
    for (char name[64]; gouge_list_next(&list, name, sizeof name);)
        GOUGE_TRY(choose(j, name, error));
    if ((*chosen(j, "bulk_modulus") && !isnan(m->bulk_modulus)) ||
        (*chosen(j, "shear_modulus") && !isnan(m->shear_modulus)) ||
        (*chosen(j, "solid_density") && !isnan(m->bulk_density)))
        return GOUGE_REFUSE(error, "calibrate.fit lists a modulus or the density, which is also "
                                   "measured; leave out one or the other");
    return GOUGE_OK;
}

static gouge_status read_bounds(const gouge_calibration *c, const char *name, gouge_bounds *b,
                                gouge_error *error) {
    *b = gouge_joint_bounds(&c->joint, gouge_parameter_find(name));
    return gouge_calibration_bounds(c->input, name, b, error);
}

static gouge_status fit_grading(job *j, gouge_error *error) {
    gouge_calibration *c = &j->c;
    gouge_parameters *p = &c->joint.parameters;
    gouge_sieve sieve = {c->sieves.values[0], c->sieves.values[1], c->sieves.rows,
                         .fit_d_max = !j->grading_chosen || *chosen(j, "d_max"),
                         .fit_dimension = !j->grading_chosen || *chosen(j, "fractal_dimension")};
    gouge_sieve_fit found;
    *chosen(j, "d_max") = *chosen(j, "fractal_dimension") = false;
    GOUGE_TRY(read_bounds(c, "d_max", &sieve.d_max, error));
    GOUGE_TRY(read_bounds(c, "fractal_dimension", &sieve.dimension, error));
    GOUGE_TRY(gouge_sieve_solve(&sieve, p, &found, error));
    if (sieve.fit_d_max) {
        /* The standard deviation of an even spread between the two sieves. */
        gouge_calibration_put(c->result, gouge_key_find(gouge_key_at, "material.d_max"), p->d_max,
                              (p->d_max - found.below) / sqrt(12), "grading");
        gouge_result_put(c->result, "parameters.d_max.next_finer_sieve", found.below);
    }
    gouge_calibration_put_fit(
        c->result,
        (const gouge_key *[]){gouge_key_find(gouge_key_at, "initial.breakage"),
                              gouge_key_find(gouge_key_at, "material.fractal_dimension")},
        (gouge_bounds[]){{0, 1, false}, sieve.dimension}, 1 + sieve.fit_dimension, &found.fit,
        "grading");
    if (j->breakage_chosen)
        c->joint.sample.breakage = found.fit.value[0];
    else if (fabs(found.fit.value[0] - c->joint.sample.breakage) > 0.01)
        gouge_result_warn(c->result,
                          "the sieves give B = %.3g, but the material starts from B = %g; if they "
                          "show the sample "
                          "before loading, list breakage in calibrate.fit",
                          found.fit.value[0], c->joint.sample.breakage);
    gouge_calibration_compare_grading(c, found.fit.value[0], found.misfit);
    return GOUGE_OK;
}

/* With a peak, a loose sample hardly changes its volume and a dense one dilates greatly. All then
 * count against the greatest change, or the loose ones would rule the fit. */
static void share_volume_scale(job *j) {
    gouge_joint *joint = &j->c.joint;
    double most = 0;
    if (!has_peak(&j->c) && !*chosen(j, "interlocking") && !*chosen(j, "first_yield_share"))
        return;
    for (const gouge_test *test = NULL; (test = gouge_joint_next(joint, test));)
        if (test->curve_count > 1 && test->curves[1].up == GOUGE_TRACE_VOLUME)
            most = fmax(most, test->curves[1].y_scale);
    for (gouge_test *test = joint->tests; test < joint->tests + joint->test_count; test++)
        if (test->curve_count > 1 && test->curves[1].up == GOUGE_TRACE_VOLUME)
            test->curves[1].y_scale = fmax(most, test->curves[1].y_scale);
}

static gouge_status fit_joint(job *j, const gouge_setup *setup, gouge_fit *fit,
                              gouge_error *error) {
    gouge_calibration *c = &j->c;
    gouge_joint *joint = &c->joint;
    gouge_problem *p = &joint->problem;
    const gouge_key *keys[GOUGE_MOST_UNKNOWNS];
    double first[GOUGE_MOST_UNKNOWNS];
    /* If E_c is to be fitted, the crushing pressure is one more yield point. */
    if (*chosen(j, "critical_breakage_energy") && !isnan(joint->measured.crushing_pressure)) {
        gouge_table_add(&c->points, (double[]){joint->measured.crushing_pressure, 0, 30});
        joint->measured.crushing_pressure = NAN;
    }
    joint->p = c->points.values[0];
    joint->q = c->points.values[1];
    joint->lode_angle = c->points.values[2];
    joint->point_count = c->points.rows;
    *p = (gouge_problem){.threads = gouge_case_threads(c->input),
                         .progress = setup->call->progress,
                         .progress_context = setup->call->context};
    for (int i = 0; i < GOUGE_PARAMETER_COUNT; i++) {
        if (!j->chosen[i])
            continue;

        joint->fitted[p->count] = i;
        GOUGE_TRY(read_bounds(c, gouge_key_short_name(&gouge_parameter_keys[i]),
                              &p->bounds[p->count], error));
        p->count++;
    }
    if (!p->count)
        return GOUGE_OK;
    if (!joint->point_count && !joint->peaks.rows && !gouge_joint_next(joint, NULL))
        return GOUGE_REFUSE(
            error, "calibrate.fit needs data: calibrate.yield_points, calibrate.peak_points, "
                   "calibrate.crushing_pressure, or calibrate.tests that are not held out");
    gouge_joint_start(joint, 1, 2, 0, first);
    GOUGE_TRY(gouge_joint_model(joint, first, &c->model, &c->sample, error));
    const int starts = (int)gouge_case_number(c->input, "calibrate.starts");
    GOUGE_TRY(gouge_joint_solve(
        joint, starts, (uint64_t)gouge_case_number(c->input, "calibrate.seed"), fit, error));
    GOUGE_TRY(gouge_calibration_narrow(c, fit, error));
    for (int i = 0; i < p->count; i++)
        keys[i] = &gouge_parameter_keys[joint->fitted[i]];
    gouge_calibration_put_fit(c->result, keys, p->bounds, p->count, fit, "fit");
    gouge_calibration_put_starts(c->result, starts, fit);
    return GOUGE_OK;
}

static void put_measured(const gouge_calibration *c) {
    static const char *const names[] = {"bulk_modulus", "shear_modulus", "solid_density",
                                        "critical_breakage_energy"};
    const gouge_measured *m = &c->joint.measured;
    const double from[] = {m->bulk_modulus, m->shear_modulus, m->bulk_density,
                           m->crushing_pressure};
    for (int i = 0; i < GOUGE_COUNT(names); i++) {
        const int position = gouge_parameter_find(names[i]);
        if (!isnan(from[i]))
            gouge_calibration_put(c->result, &gouge_parameter_keys[position],
                                  c->model.given.value[position], NAN, "measured");
    }
}

static gouge_status calibrate(gouge_setup *setup, job *j, gouge_error *error) {
    gouge_calibration *c = &j->c;
    gouge_fit fit = {0};
    c->result = setup->result;
    c->joint.parameters = setup->model.given;
    c->joint.sample = setup->sample;
    c->cemented = has_cement(c);
    GOUGE_TRY(gouge_calibration_read(c, error));
    GOUGE_TRY(choose_all(j, error));
    share_volume_scale(j);
    gouge_result_put_json(c->result, "parameters", json_object());
    if (c->sieves.rows)
        GOUGE_TRY(fit_grading(j, error));
    GOUGE_TRY(fit_joint(j, setup, &fit, error));
    GOUGE_TRY(gouge_joint_model(&c->joint, fit.value, &c->model, &c->sample, error));
    put_measured(c);
    gouge_case_dismiss_idle(c->input, &c->model.given);
    gouge_calibration_doubt_moduli(c, &fit);
    const bool loaded = c->points.rows || c->joint.peaks.rows || c->joint.test_count ||
                        c->held_points.rows || c->held_peaks.rows;
    if (!loaded && !json_object_size(gouge_result_find(c->result, "parameters")))
        return GOUGE_REFUSE(error,
                            "there is nothing to calibrate from; give calibrate.yield_points, "
                            "calibrate.peak_points, calibrate.tests, "
                            "calibrate.crushing_pressure, calibrate.grading or measured moduli");
    const double porosity = gouge_if_packed(&c->model, c->sample.porosity);
    if (!isnan(porosity) && isnan(c->joint.sample.porosity) && (loaded || !c->sieves.rows))
        gouge_result_warn(c->result,
                          "initial.porosity is not given, so it is taken as %.4g, which is chi = "
                          "%g when unstressed",
                          c->sample.porosity, c->sample.chi);
    gouge_result_put(c->result, "porosity", porosity);
    gouge_result_put(c->result, "crushing_pressure_MPa",
                     gouge_result_crushing(c->result, &c->model, &c->sample));
    gouge_calibration_put_sample(c);
    GOUGE_TRY(gouge_calibration_compare(c, error));
    GOUGE_TRY(gouge_calibration_draw(c, error));
    gouge_calibration_put_material(c);
    return GOUGE_OK;
}

gouge_status gouge_calibration_job(gouge_setup *setup, gouge_error *error) {
    setup->fitting = true;
    GOUGE_TRY(gouge_setup_material(setup, error));
    if (gouge_records_given(setup->input))
        return gouge_records_job(setup, error);
    job j = {.c.input = setup->input};
    const gouge_status status = calibrate(setup, &j, error);
    gouge_table_free(&j.c.points);
    gouge_table_free(&j.c.sieves);
    gouge_table_free(&j.c.held_points);
    gouge_table_free(&j.c.held_peaks);
    gouge_table_free(&j.c.joint.peaks);
    free(j.c.joint.tests);
    return status;
}
