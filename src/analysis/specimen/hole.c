/* What a borehole or a tube comes to. */
#include "analysis/specimen/job.h"

/* A hoop stress is tension if it is below zero by this share of the greatest. */
#define TENSION 0.01
/* A tube has collapsed once the outer pressure has fallen from its peak by this share. */
#define COLLAPSED 1e-3

static void put_stresses(const specimen_job *job) {
    const gouge_table *nodes = gouge_result_table(job->setup->result, "nodes");
    const size_t count = nodes && !nodes->failed ? nodes->rows : 0;
    double *const *x = count ? nodes->values : NULL, *const *f = count ? x + 3 : NULL;
    const double radius = job->shape.radius;
    double on_wall = -INFINITY, in_rock = -INFINITY, least = INFINITY, reach = radius, most = 0,
           angle = NAN;
    for (size_t v = 0; v < count; v++) {
        const double r = hypot(x[0][v], x[1][v]), c = x[0][v] / r, s = x[1][v] / r,
                     shear = f[SPECIMEN_FIELD_plastic_shear][v];
        const double hoop = s * s * f[SPECIMEN_FIELD_tau11][v] +
                            c * c * f[SPECIMEN_FIELD_tau22][v] -
                            s * c * (f[SPECIMEN_FIELD_tau12][v] + f[SPECIMEN_FIELD_tau21][v]);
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
    /* By Kirsch's solution, for dry rock. The rock may yield in shear before it comes to that. */
    const double *far = job->solver.problem.settings.rocks->start + GOUGE_TAU,
                 elastic = 3 * fmin(far[0], far[4]) - fmax(far[0], far[4]) -
                           gouge_result_number(result, "final.hole_pressure_MPa") +
                           (specimen_is_wet(&job->solver) ? NAN : 0);
    gouge_result_put(result, "hole.elastic_hoop_stress_min_MPa", elastic);
    if (isnan(elastic) && least < -TENSION * in_rock)
        gouge_result_warn(result,
                          "the wall is drawn into tension: the effective hoop stress falls to %.3g "
                          "MPa; real rock may crack there, and this model has no cracks",
                          least);
    else if (fmin(least, elastic) < -TENSION * in_rock)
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

/* A column's value where another first passes a level, after the row `first`; or NaN. */
static double at_level(const gouge_table *t, size_t first, const char *name, int by, double level) {
    const double *values = gouge_table_column(t, name), *rising = t->values[by];
    for (size_t i = first + 1; values && i < t->rows && rising[first] <= level; i++)
        if (rising[i] >= level && rising[i] > rising[i - 1])
            return values[i] -
                   (values[i] - values[i - 1]) * (rising[i] - level) / (rising[i] - rising[i - 1]);
    return NAN;
}

static void put_pressure(const specimen_job *job, const char *event, double pressure) {
    char path[GOUGE_KEY_SIZE];
    gouge_format(path, sizeof path, "%s_pressure_MPa", event);
    gouge_result_put(job->setup->result, path, pressure);
    gouge_format(path, sizeof path, "%s_total_pressure_MPa", event);
    if (gouge_case_is_total(job->setup->input))
        gouge_result_put(job->setup->result, path,
                         pressure + gouge_case_pore_pressure(job->setup->input));
}

static void put_event(const specimen_job *job, size_t first, const char *event, int by,
                      double level) {
    const gouge_table *t = &job->solver.increments;
    char path[GOUGE_KEY_SIZE];
    put_pressure(job, event, at_level(t, first, "hole_pressure_MPa", by, level));
    gouge_format(path, sizeof path, "%s_drawdown_MPa", event);
    if (gouge_table_varies(t, "hole_pore_pressure_MPa"))
        gouge_result_put(job->setup->result, path,
                         0 - at_level(t, first, "hole_pore_pressure_MPa", by, level));
}

static void put_search(const specimen_job *job) {
    const gouge_table *t = &job->solver.increments;
    const double wanted = job->solver.breakout_width,
                 *widths = t->values[SPECIMEN_COLUMN(breakout)];
    size_t drilled = 0;
    while (drilled + 1 < t->rows && t->values[SPECIMEN_COLUMN(stage)][drilled + 1] == 1)
        drilled++;
    put_event(job, drilled, "hole.first_yield", SPECIMEN_COLUMN(wall_excess), 0);
    put_event(job, drilled, "hole.breakout",
              wanted > 0 ? SPECIMEN_COLUMN(breakout) : SPECIMEN_COLUMN(wall_excess), wanted);
    if (widths[drilled] > 0)
        gouge_result_warn(job->setup->result,
                          "the wall yields as it is drilled: at a hole pressure of %.4g MPa, where "
                          "the search starts, the breakout is already %.3g° wide",
                          gouge_table_column(t, "hole_pressure_MPa")[drilled], widths[drilled]);
    if ((widths[t->rows - 1] < wanted || widths[t->rows - 1] == 0) &&
        job->solver.progress.stage == job->solver.stage_count)
        gouge_result_warn(
            job->setup->result,
            "the breakout is only %.3g° wide at the end, short of specimen.breakout_width; go on "
            "to another hole pressure or a greater drawdown",
            widths[t->rows - 1]);
}

gouge_status gouge_specimen_put_hole(specimen_job *job, double flow, gouge_error *error) {
    gouge_result *r = job->setup->result;
    specimen_breakout breakout;
    put_stresses(job);
    GOUGE_TRY(gouge_engine_breakout(job->solver.engine, !job->solver.progress.increments, &breakout,
                                    error));
    gouge_result_put(r, "hole.breakout_width_deg", breakout.width);
    gouge_result_put(r, "hole.breakout_depth_mm", breakout.depth);
    /* The flow to a well goes as 1/(ln(R/r) + skin). */
    gouge_result_put(r, "hole.skin", (1 / flow - 1) * log(GOUGE_FAR_FIELD));
    if (job->solver.searches)
        put_search(job);
    return GOUGE_OK;
}

void gouge_specimen_put_tube(const specimen_job *job) {
    const gouge_table *t = &job->solver.increments;
    const double *outer = t->values[SPECIMEN_COLUMN(side_pressure)],
                 *loads = t->values[SPECIMEN_COLUMN(load)],
                 *stages = t->values[SPECIMEN_COLUMN(stage)],
                 *flowing = t->values[SPECIMEN_COLUMN(plastic)];
    size_t peak = 0, yield = 0;
    bool collapsed = false;
    while (yield < t->rows && !(flowing[yield] > 0))
        yield++;
    /* Unloading is no collapse. */
    for (size_t i = 1; i < t->rows && !collapsed; i++) {
        const bool squeezed = job->setup->stages[(int)stages[i] - 1].path == GOUGE_ISOTROPIC &&
                              (stages[i] != stages[i - 1] || loads[i] >= loads[i - 1]);
        peak = outer[i] >= outer[peak] || !squeezed || i <= yield ? i : peak;
        collapsed = outer[i] < (1 - COLLAPSED) * outer[peak];
    }
    gouge_result_put(job->setup->result, "tube.hole_radius_mm", job->shape.radius);
    put_pressure(job, "tube.first_yield", yield < t->rows ? outer[yield] : NAN);
    put_pressure(job, "tube.collapse",
                 collapsed || job->solver.cause == GOUGE_CAUSE_CONTROL ? outer[peak] : NAN);
    if (!collapsed && yield < t->rows && job->solver.progress.stage == job->solver.stage_count)
        gouge_result_warn(job->setup->result,
                          "the tube has not collapsed: its outer pressure has had no peak up to "
                          "%.4g MPa; a greater loading.strain goes further",
                          outer[peak]);
}
