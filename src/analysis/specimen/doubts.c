/* Whether a run can be relied on. */
#include "analysis/mode.h"
#include "analysis/specimen/job.h"

/* With fewer elements across the band's width by the stability analysis, the mesh shows in the
 * results. */
#define LEAST_ELEMENTS 2.0

static void check_mesh(const specimen_job *job, double element_size) {
    const double elements = job->band_scale / element_size;
    gouge_result_put(job->setup->result, "checks.elements_per_band_width", elements);
    if (elements < LEAST_ELEMENTS && !isnan(job->solver.progress.first_yield))
        gouge_result_warn(job->setup->result,
                          "the mesh is too coarse, with %.2g elements across a band of %.3g mm, so "
                          "it affects the results after the peak; use elements of at most %.3g mm",
                          elements, job->band_scale, 0.99 * job->band_scale / LEAST_ELEMENTS);
}

static void put_tension(const specimen_job *job) {
    const specimen_settings *s = &job->solver.problem.settings;
    const gouge_table *t = &job->solver.increments;
    gouge_result *r = job->setup->result;
    double least = INFINITY, opened = 0, strength = INFINITY;
    for (size_t i = 0; i < t->rows; i++) {
        least = fmin(least, t->values[SPECIMEN_COLUMN(least_stress)][i]);
        opened = fmax(opened, t->values[SPECIMEN_COLUMN(opened)][i]);
    }
    for (int i = 0; i < s->rock_count; i++)
        strength = fmin(strength, s->rocks[i].tensile_strength);
    gouge_result_put(r, "tension.least_principal_stress_MPa",
                     fabs(least) < 1e-9 * job->solver.progress.stress ? 0 : least);
    gouge_result_put(r, "tension.tensile_strength_MPa", strength);
    gouge_result_put(r, "tension.opened_share", opened);
    if (opened > 0)
        gouge_result_warn(
            r,
            "up to %.3g %% of the specimen lost its pressure and opened, where the published model "
            "ends; a gap takes up that strain, and the rock there shears on its cohesion alone",
            100 * opened);
    if (job->solver.progress.over_strength > s->tolerance * job->solver.progress.stress)
        gouge_result_warn_of_cracks(r, least, s->rock_count > 1 ? "at least " : "", strength);
}

static void put_fallback(const specimen_job *job) {
    const specimen_progress *p = &job->solver.progress;
    gouge_result *r = job->setup->result;
    if (!isnan(p->fell_back)) {
        gouge_result_put(r, "solver.fallback_load", p->fell_back);
        gouge_result_warn(r,
                          "multigrid %s at load %.4g, so factors took over; the results are as "
                          "accurate with either",
                          p->unsolved ? "failed" : "had become slow", p->fell_back);
    } else if (p->unsolved > 0) {
        gouge_result_warn(r,
                          "multigrid failed on %.0f of the linear systems, whose steps were then "
                          "shortened; factors would need %.2g GB of memory",
                          (double)p->unsolved,
                          1e-9 * gouge_engine_plan(job->solver.engine).factor_memory);
    }
}

void gouge_specimen_put_checks(const specimen_job *job, double element_size) {
    check_mesh(job, element_size);
    const specimen_progress *p = &job->solver.progress;
    gouge_result *r = job->setup->result;
    gouge_text unused = {0};
    if (p->increments > 0)
        gouge_setup_report_checks(job->setup, &p->checks, job->solver.problem.settings.tolerance);
    gouge_setup_report_edges(job->setup, &p->checks.edges);
    gouge_result_put_count(r, "checks.snaps", (double)p->snaps);
    gouge_result_put(r, "checks.snap_load", p->first_snap);
    if (p->snaps > 0) {
        if (job->solver.problem.mesh.dimension == 2 && job->shape.symmetry != GOUGE_AXIAL)
            gouge_result_put(r, "checks.snap_energy_J_per_m", p->released);
        else
            gouge_result_put(r, "checks.snap_energy_J", 1e-3 * job->solver.copies * p->released);
        char drop[64] = "";
        if (p->snap_drop > 0)
            gouge_format(drop, sizeof drop, ", and the stress drops by up to %.3g MPa",
                         p->snap_drop);
        gouge_result_warn(
            r,
            "the specimen snaps %s load %.4g: it softens faster than it can unload, so it fails "
            "suddenly there%s; a minute viscosity carried it across, with no inertia",
            p->snaps > 1 ? "more than once, first at" : "at", p->first_snap, drop);
    }
    if (isnan(p->first_yield) && !isnan(job->band_scale))
        gouge_result_warn(r, "the specimen is still elastic at load %.4g, so there is no band",
                          p->load);
    const bool perfect =
        job->solver.problem.settings.flawless && !isnan(job->band.width) && !isnan(p->first_yield);
    if (perfect)
        gouge_result_warn(r,
                          "the specimen has no flaw, so only numerical error can start a band, and "
                          "later than in any real one; give it a weak zone or a specimen.scatter");
    const bool emerged = p->diffuse && gouge_result_number(r, "final.band_width_mm") > 0;
    if (emerged)
        gouge_result_warn(r,
                          "the band grew out of flow in much of the specimen, so its place and the "
                          "results just after the peak can depend on the tolerance and the mesh");
    gouge_result_put_json(r, "checks.sensitive",
                          json_boolean(perfect || emerged || p->snaps > 0 || job->setup->ran_away ||
                                       (gouge_result_number(r, "checks.compaction_band") > 0 &&
                                        !job->solver.problem.settings.has[SCALAR_STRETCH])));
    put_tension(job);
    put_fallback(job);
    gouge_engine_unused_options(&unused);
    if (unused.length)
        gouge_result_warn(r, "PETSc did not use these options: %s", unused.data);
    gouge_text_free(&unused);
}
