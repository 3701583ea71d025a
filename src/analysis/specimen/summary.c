/* What a run comes to, and whether it can be relied on. */
#include "analysis/mode.h"
#include "analysis/specimen/job.h"
#include "base/deviator.h"

/* With fewer elements across the band's width by the stability analysis, the mesh shows in the
 * results. */
#define LEAST_ELEMENTS 2.0
/* A band within this angle of the normal to the axis, whose plastic volume strain is above this
 * share of its plastic shear, is one of compaction. Under uniaxial strain that share is 1.5. */
#define COMPACTION_ANGLE 20.0
#define COMPACTION_SHARE 1.0
/* The fluid enters and leaves by sides that face within 45 degrees of the flow, and lie within this
 * share of the ends. */
#define END_SHARE 0.15
/* A hoop stress is tension if it is below zero by this share of the greatest. */
#define TENSION 0.01
/* A zone is no band if it is wider than so many of those that the material forms, and than this
 * share of the specimen. */
#define BULGE_BANDS 2.0
#define BULGE_SHARE 0.4
#define BULGE_ANGLE 10.0
#define DEGREES (180 / GOUGE_PI)

static void mark_ends(const specimen_job *job, int axis, double *heads) {
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    for (int v = 0; v < mesh->vertex_count; v++)
        heads[v] = NAN;
    for (const gouge_side *side = mesh->surface; side < mesh->surface + mesh->surface_count;
         side++) {
        double normals[GOUGE_MOST_NODES][3], n[3];
        int nodes[GOUGE_MOST_NODES];
        gouge_mesh_side_normals(mesh, *side, normals, n);
        gouge_mesh_side_nodes(mesh, *side, nodes);
        for (int a = 0; a < gouge_mesh_form(mesh, side->cell)->side_corners; a++) {
            const double *x = mesh->x[nodes[a]],
                         place = (x[axis] - mesh->low[axis]) / (mesh->high[axis] - mesh->low[axis]);
            if (job->shape.kind == GOUGE_BOREHOLE)
                heads[nodes[a]] = gouge_dot(x, n) > 0;
            else if (2 * n[axis] * n[axis] > gouge_dot(n, n) &&
                     (n[axis] > 0 ? 1 - place : place) < END_SHARE)
                heads[nodes[a]] = n[axis] > 0;
        }
    }
}

static gouge_status put_flow(specimen_job *job, int axis, const char *path, gouge_error *error) {
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    double ratio = NAN;
    bool ends[2] = {false, false};
    mark_ends(job, axis, job->solver.nodal);
    for (int v = 0; v < mesh->vertex_count; v++)
        if (!isnan(job->solver.nodal[v]))
            ends[job->solver.nodal[v] > 0] = true;
    if (ends[0] && ends[1] && !isnan(gouge_if_packed(&job->setup->model, 0)))
        GOUGE_TRY(gouge_engine_flow(mesh, job->solver.points, job->solver.nodal, &ratio, error));
    gouge_result_put(job->setup->result, path, ratio);
    return GOUGE_OK;
}

/* p and q of the mean stresses in a row, between platens that press. The third stress follows from
 * p, as in plane strain it is not that on the sides. */
static void put_invariants(const specimen_job *job, const char *group, size_t row) {
    const gouge_table *t = &job->solver.increments;
    if (row >= t->rows || job->shape.periodic || isnan(job->solver.problem.settings.area))
        return;
    const double p = gouge_table_column(t, "p_MPa")[row],
                 side = gouge_table_column(t, "side_pressure_MPa")[row],
                 axial = side + gouge_table_column(t, "deviator_MPa")[row],
                 third = 3 * p - axial - side;
    char path[GOUGE_KEY_SIZE];
    gouge_format(path, sizeof path, "%s.p_MPa", group);
    gouge_result_put(job->setup->result, path, p);
    gouge_format(path, sizeof path, "%s.q_MPa", group);
    gouge_result_put(job->setup->result, path, gouge_deviator(axial, side, third));
}

static void put_strengths(const specimen_job *job) {
    const gouge_table *t = &job->solver.increments;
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
}

static void put_hole(const specimen_job *job) {
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    const size_t count = (size_t)mesh->vertex_count;
    const double *f = job->solver.fields, radius = job->shape.radius;
    double on_wall = -INFINITY, in_rock = -INFINITY, least = INFINITY, reach = radius, most = 0,
           angle = NAN;
    for (size_t v = 0; v < count; v++) {
        const double r = hypot(mesh->x[v][0], mesh->x[v][1]), c = mesh->x[v][0] / r,
                     s = mesh->x[v][1] / r, shear = f[SPECIMEN_FIELD_plastic_shear * count + v];
        const double hoop =
            s * s * f[SPECIMEN_FIELD_tau11 * count + v] +
            c * c * f[SPECIMEN_FIELD_tau22 * count + v] -
            s * c * (f[SPECIMEN_FIELD_tau12 * count + v] + f[SPECIMEN_FIELD_tau21 * count + v]);
        on_wall = r < 1.000001 * radius ? fmax(on_wall, hoop) : on_wall;
        in_rock = fmax(in_rock, hoop);
        least = fmin(least, hoop);
        reach = shear > 0 ? fmax(reach, r) : reach;
        angle = shear > most ? DEGREES * acos(fabs(c)) : angle;
        most = fmax(most, shear);
    }
    gouge_result *result = job->setup->result;
    gouge_result_put(result, "hole.radius_mm", radius);
    gouge_result_put(result, "hole.hoop_stress_max_MPa", on_wall);
    gouge_result_put(result, "hole.hoop_stress_max_in_rock_MPa", in_rock);
    gouge_result_put(result, "hole.hoop_stress_min_MPa", least);
    /* By Kirsch's solution. The rock may yield in shear before it comes to that. */
    const double *far = job->solver.problem.settings.start + GOUGE_TAU,
                 elastic = 3 * fmin(far[0], far[4]) - fmax(far[0], far[4]) -
                           gouge_result_number(result, "final.hole_pressure_MPa");
    gouge_result_put(result, "hole.elastic_hoop_stress_min_MPa", elastic);
    if (fmin(least, elastic) < -TENSION * in_rock)
        gouge_result_warn(
            result,
            "the wall is drawn into tension: the hoop stress falls to %.3g MPa, and in "
            "elastic rock it would be %.3g MPa; real rock may crack there, and this "
            "model has no cracks",
            least, elastic);
    gouge_result_put(result, "hole.yielded_depth_mm", reach - radius);
    gouge_result_put(result, "hole.breakout_angle_deg", angle);
    if (reach > 0.2 * GOUGE_FAR_FIELD * radius)
        gouge_result_warn(result,
                          "the rock yields out to %.3g radii, where the mesh is coarse and its "
                          "outer edge matters",
                          reach / radius);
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
        across = k == axis ? across : fmax(across, mesh->high[k] - mesh->low[k]);
    return width > BULGE_BANDS * job->band_scale &&
           width > BULGE_SHARE * fmin(across, job->solver.problem.settings.length);
}

static void put_band(const specimen_job *job, const specimen_band *band) {
    gouge_result *r = job->setup->result;
    const int axis = job->solver.problem.settings.axis;
    const double *n = band->normal, angle = DEGREES * acos(fmin(1, fabs(n[axis])));
    const bool distinct = band->width > 0 && !is_bulge(job, band->width, angle) &&
                          !isnan(job->solver.progress.first_yield);
    const bool compacts = distinct
                              ? angle < COMPACTION_ANGLE && band->compaction > COMPACTION_SHARE
                              : job->band.width == 0 && !isnan(job->solver.progress.first_yield);
    gouge_result_put(r, "final.band_angle_deg", distinct ? angle : NAN);
    gouge_result_put(r, "final.band_width_mm", distinct ? band->width : NAN);
    gouge_result_put(r, "final.band_azimuth_deg",
                     distinct && job->solver.problem.mesh.dimension == 3
                         ? DEGREES * atan2(n[axis] * n[(axis + 2) % 3], n[axis] * n[(axis + 1) % 3])
                         : NAN);
    gouge_result_put_json(r, "checks.compaction_band", json_boolean(compacts));
    if (!isnan(job->solver.progress.first_yield))
        gouge_result_put_mode(r, distinct, compacts, band->compaction);
    if (compacts)
        gouge_result_warn(
            r,
            "%s is one of compaction, which turns no grains and so has no length in this model; "
            "the mesh sets its width, and with it the greatest breakage and the permeability",
            distinct ? "the band" : "the band that this material forms");
}

static void check_mesh(const specimen_job *job, double element_size) {
    const double elements = job->band_scale / element_size;
    gouge_result_put(job->setup->result, "checks.elements_per_band_width", elements);
    if (elements < LEAST_ELEMENTS && !isnan(job->solver.progress.first_yield))
        gouge_result_warn(job->setup->result,
                          "the mesh is too coarse, with %.2g elements across a band of %.3g mm, so "
                          "it affects the results after the peak; use elements of at most %.3g mm",
                          elements, job->band_scale, 0.99 * job->band_scale / LEAST_ELEMENTS);
}

static void put_checks(const specimen_job *job) {
    const specimen_progress *p = &job->solver.progress;
    gouge_result *r = job->setup->result;
    gouge_text unused = {0};
    if (p->increments > 0)
        gouge_setup_report_checks(job->setup, &p->checks, job->solver.problem.settings.tolerance);
    gouge_setup_report_edges(job->setup, &p->checks.edges);
    gouge_result_put_count(r, "checks.snaps", (double)p->snaps);
    gouge_result_put(r, "checks.snap_load", p->first_snap);
    if (p->snaps > 0) {
        if (job->solver.problem.mesh.dimension == 2)
            gouge_result_put(r, "checks.snap_energy_J_per_m", p->released);
        else
            gouge_result_put(r, "checks.snap_energy_J", 1e-3 * p->released);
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
    if (isnan(p->first_yield))
        gouge_result_warn(r, "the specimen is still elastic at load %.4g, so there is no band",
                          p->load);
    const specimen_flaws *flaws = &job->solver.problem.settings.flaws;
    const bool perfect = flaws->dip == 0 && flaws->scatter == 0 && job->shape.notch_depth == 0 &&
                         job->platens == GOUGE_PLATENS_SMOOTH && !isnan(job->band.width) &&
                         !isnan(p->first_yield);
    if (perfect)
        gouge_result_warn(r,
                          "the specimen has no flaw, so only rounding error can start a band, and "
                          "later than in any real one; give it a weak zone or a specimen.scatter");
    const bool emerged = p->diffuse && gouge_result_number(r, "final.band_width_mm") > 0;
    if (emerged)
        gouge_result_warn(r,
                          "the band grew out of flow in much of the specimen, so its place and the "
                          "results just after the peak can depend on the tolerance and the mesh");
    gouge_result_put_json(r, "checks.sensitive",
                          json_boolean(perfect || emerged || p->snaps > 0 || job->setup->ran_away ||
                                       gouge_result_number(r, "checks.compaction_band") > 0));
    gouge_engine_unused_options(&unused);
    if (unused.length)
        gouge_result_warn(r, "PETSc did not use these options: %s", unused.data);
    gouge_text_free(&unused);
}

static void put_solver(const specimen_job *job) {
    const specimen_progress *p = &job->solver.progress;
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    gouge_result *r = job->setup->result;
    gouge_result_put_count(r, "solver.dimension", mesh->dimension);
    gouge_result_put_count(r, "solver.axis", job->solver.problem.settings.axis + 1);
    gouge_result_put_count(r, "solver.elements", mesh->cell_count);
    gouge_result_put(r, "solver.element_size_mm", job->shape.element_size);
    gouge_result_put_count(r, "solver.unknowns", gouge_problem_unknowns(mesh));
    gouge_result_put_count(r, "solver.ranks", gouge_engine_ranks());
    gouge_result_put_text(r, "solver.kernel", gouge_isa_name(job->setup->isa));
    gouge_result_put_count(r, "solver.increments", (double)p->increments);
    gouge_result_put_count(r, "solver.rejected", (double)p->rejected);
    gouge_result_put_count(r, "solver.iterations", (double)p->iterations);
    gouge_result_put_count(r, "solver.linear_iterations", (double)p->linear_iterations);
    gouge_result_put_count(r, "solver.factorisations", (double)p->factorisations);
}

gouge_status gouge_specimen_summarise(specimen_job *job, gouge_error *error) {
    gouge_result *r = job->setup->result;
    const bool hole = job->shape.kind == GOUGE_BOREHOLE;
    const int axis = job->solver.problem.settings.axis;
    specimen_band band = {.width = NAN, .element_size = job->shape.element_size};
    gouge_specimen_put_history(job);
    GOUGE_TRY(gouge_specimen_find_fields(&job->solver, error));
    gouge_specimen_put_fields(job);
    gouge_result_put(r, "first_yield.load", job->solver.progress.first_yield);
    put_strengths(job);
    if (hole)
        put_hole(job);
    else
        GOUGE_TRY(gouge_specimen_find_band(&job->solver, &band, error));
    if (!hole)
        put_band(job, &band);
    gouge_result_put(r, "stability.band_angle_deg", hole ? NAN : job->band.angle);
    gouge_result_put(r, "stability.band_width_mm", job->band.width);
    if (job->setup->model.peaks)
        gouge_result_put(r, "stability.least_band_width_mm", job->narrowest);
    GOUGE_TRY(gouge_specimen_find_permeability(&job->solver, error));
    GOUGE_TRY(put_flow(job, axis, hole ? "permeability.radial" : "permeability.along", error));
    if (!hole)
        GOUGE_TRY(put_flow(job, axis == 0, "permeability.across", error));
    put_solver(job);
    check_mesh(job, band.element_size);
    put_checks(job);
    gouge_setup_report_cause(job->setup, job->solver.cause);
    for (int k = 0; k < job->solver.problem.mesh.dimension && !isnan(*job->solver.fault); k++)
        gouge_result_append(r, "failure.x_mm", json_real(job->solver.fault[k]));
    return GOUGE_OK;
}
