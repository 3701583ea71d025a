/* What a run comes to. */
#include "analysis/mode.h"
#include "analysis/pores.h"
#include "analysis/specimen/job.h"
#include "base/deviator.h"

/* A band within this angle of the normal to the axis, whose plastic volume strain is above this
 * share of its plastic shear, is one of compaction. Under uniaxial strain that share is 1.5. */
#define COMPACTION_ANGLE 20.0
#define COMPACTION_SHARE 1.0
/* A zone is no band if it is wider than so many of those that the material forms, and than this
 * share of the specimen. */
#define BULGE_BANDS 2.0
#define BULGE_SHARE 0.4
#define BULGE_ANGLE 10.0

/* p and q of the mean stresses in a row, between platens that press. The third stress follows from
 * p, as in plane strain it is not that on the sides. */
static void put_invariants(const specimen_job *job, const char *group, size_t row) {
    const gouge_table *t = &job->solver.increments;
    if (row >= t->rows || job->shape.periodic || isnan(job->solver.problem.settings.area))
        return;
    const specimen_problem *problem = &job->solver.problem;
    const specimen_row at = gouge_specimen_row_back(&job->solver, t->rows - row);
    const double p = at.pressure,
                 mean_side = at.side_pressure - (specimen_is_wet(&job->solver) ? at.pore_mean : 0),
                 axial = mean_side + at.deviator,
                 side = mean_side +
                        problem->settings.rocks->start[GOUGE_TAU + 4 * !problem->settings.axis] -
                        gouge_specimen_first_side(&job->solver),
                 third = 3 * p - axial - side;
    char path[GOUGE_KEY_SIZE];
    gouge_format(path, sizeof path, "%s.p_MPa", group);
    gouge_result_put(job->setup->result, path, p);
    gouge_format(path, sizeof path, "%s.q_MPa", group);
    gouge_result_put(job->setup->result, path, gouge_deviator(axial, side, third));
}

static void put_strengths(const specimen_job *job, const gouge_table *t) {
    const double *stress =
        gouge_table_column(t, job->shape.periodic ? "tau21_MPa" : "deviator_MPa");
    const double *flowing = gouge_table_column(t, "plastic_share");
    size_t peak = 0, yield = 0;
    while (yield < t->rows && !(flowing[yield] > 0))
        yield++;
    for (size_t i = 0; i < t->rows; i++)
        peak = fabs(stress[i]) > fabs(stress[peak]) ? i : peak;
    gouge_result_put_row(job->setup->result, "peak", t, isnan(*stress) ? t->rows : peak);
    gouge_result_put_row(job->setup->result, "final", t, t->rows - 1);
    put_invariants(job, "first_yield", yield);
    put_invariants(job, "peak", peak);
    put_invariants(job, "final", t->rows - 1);
    if (specimen_is_wet(&job->solver))
        gouge_depletion_put(job->setup, t, "pore_pressure_mean_MPa", yield, false);
    /* The history does not have the stress on the walls of a mesh. */
    if (job->solver.walled && !job->solver.rigid &&
        gouge_result_find(job->setup->result, "depletion"))
        gouge_result_put(job->setup->result, "depletion.stress_path", NAN);
}

/* Rough platens leave the ends unstrained, so that the middle of a barrel stands out too. A
 * barrel is not inclined, as is the fault that a sliding platen lets through. */
static bool is_bulge(const specimen_job *job, double width, double angle) {
    if (job->platens == GOUGE_PLATENS_SLIDING && angle > BULGE_ANGLE)
        return false;
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    const int axis = job->solver.problem.settings.axis;
    double across = job->shape.periodic ? INFINITY : 0;
    for (int k = 0; k < mesh->dimension; k++)
        across = k == axis ? across
                           : fmax(across, (mesh->radial ? 2 : 1) * (mesh->high[k] - mesh->low[k]));
    return width > BULGE_BANDS * job->band_scale &&
           width > BULGE_SHARE * fmin(across, job->solver.problem.settings.length);
}

static void put_band(const specimen_job *job, const specimen_band *band) {
    gouge_result *r = job->setup->result;
    const int axis = job->solver.problem.settings.axis;
    const double *n = band->normal, angle = DEGREES * acos(fmin(1, fabs(n[axis])));
    const bool distinct = band->width > 0 && !is_bulge(job, band->width, angle) &&
                          !isnan(job->solver.progress.first_yield);
    const bool opens = !distinct && job->band.width == 0 && job->band.band_compaction < 0;
    const bool compacts =
        distinct ? angle < COMPACTION_ANGLE && band->compaction > COMPACTION_SHARE
                 : job->band.width == 0 && !opens && !isnan(job->solver.progress.first_yield);
    gouge_result_put(r, "final.band_angle_deg", distinct ? angle : NAN);
    gouge_result_put(r, "final.band_width_mm", distinct ? band->width : NAN);
    gouge_result_put(r, "final.band_azimuth_deg",
                     distinct && job->solver.problem.mesh.dimension == 3
                         ? DEGREES * atan2(n[axis] * n[(axis + 2) % 3], n[axis] * n[(axis + 1) % 3])
                         : NAN);
    gouge_result_put_json(r, "checks.compaction_band", json_boolean(compacts));
    if (!isnan(job->solver.progress.first_yield))
        gouge_result_put_mode(r, distinct, compacts || opens,
                              distinct ? band->compaction : job->band.band_compaction);
    if (job->shape.symmetry == GOUGE_AXIAL && !isnan(job->solver.progress.first_yield) &&
        (distinct ? !compacts : job->plane_angle > COMPACTION_ANGLE))
        gouge_result_warn(r, "bands in this rock shear, and with axial symmetry they can only be "
                             "cones; a real core would form a plane fault, and be weaker after it, "
                             "so use specimen.symmetry: mirror for that");
    if (compacts && !job->solver.problem.settings.has[SCALAR_STRETCH])
        gouge_result_warn(
            r,
            "%s is one of compaction, which turns no grains and so has no length in this model; "
            "the mesh sets its width, and with it the greatest breakage and the permeability, "
            "unless material.compaction_length does",
            distinct ? "the band" : "the band that this material forms");
}

static void put_solver(const specimen_job *job) {
    const specimen_progress *p = &job->solver.progress;
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    gouge_result *r = job->setup->result;
    gouge_result_put_count(r, "solver.dimension", mesh->dimension);
    gouge_result_put_count(r, "solver.axis", job->solver.problem.settings.axis + 1);
    if (job->shape.symmetry != GOUGE_WHOLE)
        gouge_result_put_text(r, "solver.symmetry", mesh->radial ? "axial" : "mirror");
    gouge_result_put_count(r, "solver.elements", mesh->cell_count);
    gouge_result_put(r, "solver.element_size_mm", job->shape.element_size);
    if (job->shape.grading > 0)
        gouge_result_put(r, "solver.grading", job->shape.grading);
    gouge_result_put_count(r, "solver.unknowns", job->solver.unknowns);
    gouge_result_put_count(r, "solver.ranks", gouge_engine_ranks());
    gouge_result_put_text(r, "solver.kernel", gouge_isa_name(job->setup->isa));
    gouge_result_put_text(r, "solver.preconditioner",
                          gouge_method_name(gouge_engine_plan(job->solver.engine).method));
    gouge_result_put_count(r, "solver.increments", (double)p->increments);
    gouge_result_put_count(r, "solver.rejected", (double)p->rejected);
    gouge_result_put_count(r, "solver.iterations", (double)p->iterations);
    gouge_result_put_count(r, "solver.linear_iterations", (double)p->linear_iterations);
    gouge_result_put_count(r, "solver.factorisations", (double)p->factorisations);
}

static void put_flow(const specimen_job *job, const char *way, specimen_flow flow) {
    char path[GOUGE_KEY_SIZE];
    gouge_format(path, sizeof path, "permeability.%s", way);
    gouge_result_put(job->setup->result, path, flow.ratio);
    gouge_format(path, sizeof path, "permeability.%s_mD", way);
    if (job->solver.darcies)
        gouge_result_put(job->setup->result, path, flow.permeability / GOUGE_MILLIDARCY);
}

static void put_rocks(const specimen_job *job) {
    const specimen_settings *s = &job->solver.problem.settings;
    for (int i = 0; i < s->rock_count && **job->rock_names; i++) {
        const specimen_rock *rock = &s->rocks[i];
        gouge_result_append(
            job->setup->result, "rocks",
            json_pack("{s:s?, s:s, s:f, s:o?, s:f, s:f}", "group",
                      *job->rock_names[i] ? job->rock_names[i] : NULL, "model",
                      rock->elastic ? "elastic" : gouge_model_name(&rock->model.given),
                      "volume_share", rock->volume / s->volume, "porosity",
                      json_real(rock->porosity), "bulk_modulus_MPa", rock->model.given.bulk_modulus,
                      "shear_modulus_MPa", rock->model.given.shear_modulus));
    }
}

gouge_status gouge_specimen_summarise(specimen_job *job, gouge_error *error) {
    gouge_result *r = job->setup->result;
    const specimen_settings *s = &job->solver.problem.settings;
    const bool hole = gouge_shape_is_ring(&job->shape);
    specimen_band band = {.width = NAN, .element_size = job->shape.element_size};
    specimen_flow along = {NAN, NAN}, across = {NAN, NAN};
    gouge_table shown;
    if (!job->solver.flow_unknown)
        GOUGE_TRY(gouge_engine_flow(job->solver.engine, s->axis, &along, error));
    if (!job->solver.flow_unknown && !hole && job->shape.symmetry != GOUGE_AXIAL)
        GOUGE_TRY(gouge_engine_flow(job->solver.engine, s->axis == 0, &across, error));
    gouge_specimen_show(job, isnan(s->area) ? (specimen_flow){NAN, NAN} : along, &shown);
    gouge_specimen_put_history(job, &shown);
    gouge_result_put(r, "first_yield.load", job->solver.progress.first_yield);
    if (!shown.failed)
        put_strengths(job, &shown);
    gouge_table_free(&shown);
    GOUGE_TRY(gouge_specimen_put_fields(job, error));
    if (s->hollow) {
        gouge_specimen_put_tube(job);
    } else if (hole) {
        GOUGE_TRY(gouge_specimen_put_hole(job, along.ratio, error));
    } else {
        GOUGE_TRY(gouge_engine_band(job->solver.engine, &band, error));
        put_band(job, &band);
    }
    gouge_result_put(r, "stability.band_angle_deg", hole ? NAN : job->band.angle);
    gouge_result_put(r, "stability.band_width_mm", job->band.width);
    if (gouge_problem_richest(s)->peaks)
        gouge_result_put(r, "stability.least_band_width_mm", job->narrowest);
    put_flow(job, hole ? "radial" : "along", along);
    if (!hole)
        put_flow(job, "across", across);
    put_rocks(job);
    gouge_specimen_put_fluid(job);
    put_solver(job);
    gouge_specimen_put_checks(job, band.element_size);
    gouge_setup_report_cause(job->setup, job->solver.cause);
    for (int k = 0; k < job->solver.problem.mesh.dimension && !isnan(*job->solver.fault); k++)
        gouge_result_append(r, "failure.x_mm", json_real(job->solver.fault[k]));
    return GOUGE_OK;
}
