/* The stages that a specimen's supports allow. */
#include "analysis/specimen/job.h"

static gouge_status check_stages(const specimen_job *job, gouge_error *error) {
    const gouge_setup *setup = job->setup;
    for (const gouge_stage *s = setup->stages; s < setup->stages + setup->stage_count; s++) {
        if (s->path == GOUGE_GENERAL)
            return GOUGE_REFUSE(error,
                                "loading.%d.path is general, which is for a point; to load a "
                                "specimen in your own way, use a mesh with specimen.boundaries",
                                s->number);
        if ((s->path == GOUGE_SHEAR) != job->shape.periodic)
            return GOUGE_REFUSE(
                error, "loading.%d.path: only a box can be sheared, and then in all its stages",
                s->number);
        if (gouge_shape_is_ring(&job->shape) && s->path != GOUGE_ISOTROPIC)
            return GOUGE_REFUSE(error,
                                "loading.%d.path moves a platen, and a tube has none until it has "
                                "a specimen.length; its path is isotropic",
                                s->number);
        if (job->solver.walled && (s->path == GOUGE_UNDRAINED || s->path == GOUGE_ISOTROPIC))
            return GOUGE_REFUSE(error,
                                "loading.%d.path sets the pressure on the sides, but every side is "
                                "held or has a pressure of its own in specimen.boundaries",
                                s->number);
        if (s->measure == GOUGE_MEASURE_TAU21 && s->path != GOUGE_SHEAR)
            return GOUGE_REFUSE(error, "loading.%d.measure is tau21, which only a box in shear has",
                                s->number);
    }
    gouge_setup_doubt_strains(setup);
    gouge_setup timed = *setup;
    timed.model.given.rate_sensitivity =
        gouge_problem_rate_sensitivity(&job->solver.problem.settings);
    return gouge_setup_check_uniform(
        &timed, setup->stage_count, specimen_is_wet(&job->solver) ? GOUGE_WET : GOUGE_TIMED, error);
}

/* Without a platen, the boundaries get their values in the first stage, and keep them in the
 * others. */
static gouge_status read_ramps(const specimen_job *job, gouge_error *error) {
    const gouge_setup *setup = job->setup;
    const bool wet = specimen_is_wet(&job->solver), timed = specimen_is_timed(&job->solver);
    for (const gouge_entry *e = NULL; (e = gouge_case_below(setup->input, "loading", e));)
        if (strcmp(e->name, "loading.1.duration") != 0 &&
            !(timed &&
              gouge_choice_find("loading.#.duration|loading.#.pore_pressure", e->key->name) >= 0))
            return GOUGE_REFUSE(
                error,
                "%s moves a platen, and there is none; the boundaries reach their values as the "
                "load goes from 0 to 1. In a mesh, `u1: platen` makes a boundary the platen",
                e->name);
    bool loads = job->solver.ramp_strain > 0;
    for (int i = 0; i < setup->stage_count; i++) {
        const double duration = gouge_case_number(setup->input, "loading.%d.duration", i + 1),
                     rise = gouge_case_number(setup->input, "loading.%d.pore_pressure", i + 1);
        if (isnan(duration) && timed)
            return GOUGE_REFUSE(
                error, "%s %s, so the loading needs a loading.duration%s",
                wet ? gouge_case_wets_specimen(setup->input)->name : "material.rate_sensitivity",
                wet ? "makes the specimen wet" : "is above zero", i ? " in every stage" : "");
        setup->stages[i] = (gouge_stage){.path = SPECIMEN_RAMP,
                                         .strain = i ? NAN : 1,
                                         .stress = NAN,
                                         .number = i + 1,
                                         .strain_rate = isnan(duration) ? 0 : 1 / duration,
                                         .duration = i ? duration : 0,
                                         .drains = !isnan(rise),
                                         .pore_pressure = rise};
        loads |= fabs(rise) > 0;
    }
    return loads ? GOUGE_OK
                 : GOUGE_REFUSE(error,
                                "nothing loads the specimen: no boundary moves, and no pressure "
                                "differs from the initial stress");
}

/* With a platen, or before a search, they get them in a stage before the first, as the load goes
 * from 0 to 1. */
static gouge_status add_ramp(specimen_job *job, gouge_error *error) {
    gouge_setup *setup = job->setup;
    const gouge_stage *first = setup->stages;
    double duration = INFINITY;
    if (job->solver.ramp_strain == 0)
        return GOUGE_OK;
    if (specimen_is_wet(&job->solver)) {
        duration = gouge_case_number(setup->input, "specimen.ramp_duration");
        if (isnan(duration))
            duration =
                first->duration > 0 ? first->duration : fabs(first->strain) / first->strain_rate;
    }
    if (isnan(duration))
        return GOUGE_REFUSE(error, "the boundaries get their values before stage 1, and in a wet "
                                   "specimen that needs a time; give specimen.ramp_duration");
    gouge_stage *stages = realloc(setup->stages, (setup->stage_count + 1) * sizeof *stages);
    if (!stages)
        return GOUGE_NO_MEMORY(error);
    memmove(stages + 1, stages, setup->stage_count++ * sizeof *stages);
    *stages = (gouge_stage){
        .path = SPECIMEN_RAMP, .strain = 1, .stress = NAN, .strain_rate = 1 / duration};
    setup->stages = stages;
    return GOUGE_OK;
}

static gouge_status check_stage(const specimen_job *job, const gouge_stage *stage,
                                gouge_error *error) {
    const specimen_problem *p = &job->solver.problem;
    if (stage->duration > 0 && job->solver.walled && stage->path == GOUGE_TRIAXIAL &&
        (stage->measure == GOUGE_MEASURE_P ||
         (job->solver.rigid && stage->measure != GOUGE_MEASURE_TAU11)))
        return GOUGE_REFUSE(error,
                            "loading.%d: between walls only the axial stress can be applied; use "
                            "the path oedometer",
                            stage->number);
    if (!stage->drains)
        return GOUGE_OK;
    if (job->solver.drain_mobility == 0)
        return GOUGE_REFUSE(
            error,
            "loading.%d.pore_pressure is that of the boundaries that drain, and there are none; %s",
            stage->number,
            job->shape.kind == GOUGE_FROM_FILE
                ? "give one `pore_pressure: 0` in specimen.boundaries"
                : "change fluid.drainage");
    for (size_t at = 0;
         stage->number == 1 && stage->path == SPECIMEN_RAMP && at < gouge_problem_freedoms(p); at++)
        if (p->shift[LOAD_HEADS][at] != 0)
            return GOUGE_REFUSE(
                error, "loading.1.pore_pressure sets every boundary that drains, but in this stage "
                       "one reaches a pore_pressure of its own; move it to a second stage");
    return GOUGE_OK;
}

gouge_status gouge_specimen_read_stages(specimen_job *job, gouge_error *error) {
    const specimen_settings *s = &job->solver.problem.settings;
    if (isnan(s->area) && !s->hollow) {
        GOUGE_TRY(read_ramps(job, error));
        if (job->solver.searches)
            GOUGE_TRY(add_ramp(job, error));
    } else {
        GOUGE_TRY(check_stages(job, error));
        GOUGE_TRY(add_ramp(job, error));
    }
    for (int i = 0; i < job->setup->stage_count; i++)
        GOUGE_TRY(check_stage(job, &job->setup->stages[i], error));
    return GOUGE_OK;
}
