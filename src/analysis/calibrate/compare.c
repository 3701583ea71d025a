/* The calibrated material against its data. */
#include "analysis/calibrate/calibrate.h"
#include "material/grading.h"

enum { SURFACE_POINTS = 200 };
/* A misfit above this share of the data's size is worth a warning. */
#define POOR 0.1

static const char *list_of(bool held_out) {
    return held_out ? "predicted" : "misfit";
}

void gouge_calibration_put_misfit(gouge_result *result, bool held_out, const char *data,
                                  const char *quantity, const char *unit, double misfit,
                                  double size, size_t count) {
    gouge_result_append(result, list_of(held_out),
                        json_pack("{s:s, s:s, s:o, s:s, s:o, s:I}", "data", data, "quantity",
                                  quantity, "rms", gouge_json_number(misfit), "unit", unit,
                                  "relative", gouge_json_number(misfit / size), "points",
                                  (json_int_t)count));
}

void gouge_calibration_compare_grading(const gouge_calibration *c, double breakage, double misfit) {
    static const gouge_column columns[] = {{"size_mm", "Grain size (mm)"},
                                           {"passing", "Mass fraction finer"},
                                           {"model_passing", "Mass fraction finer"}};
    const gouge_parameters *p = &c->joint.parameters;
    gouge_table *table =
        gouge_result_add_table(c->result, "grading", columns, GOUGE_COUNT(columns));
    double last = p->d_max;
    for (size_t i = 0; i < c->sieves.rows; i++) {
        gouge_table_add(table, (double[]){c->sieves.values[0][i], c->sieves.values[1][i], NAN});
        last = fmax(last, c->sieves.values[0][i]);
    }
    for (int i = 0; i <= SURFACE_POINTS; i++) {
        const double size =
            p->d_min * pow(p->d_max / p->d_min, (double)i / SURFACE_POINTS) * (1 - 1e-9);
        gouge_table_add(table, (double[]){size, NAN, gouge_grading_passing(p, breakage, size)});
    }
    gouge_table_add(table, (double[]){p->d_max, NAN, 1});
    gouge_table_add(table, (double[]){last, NAN, 1});
    gouge_calibration_put_misfit(c->result, false, "grading", "passing", "", misfit, 1,
                                 c->sieves.rows);
}

static gouge_status add_points(const gouge_calibration *c, bool held_out, gouge_table *table,
                               gouge_error *error) {
    const gouge_table *points = held_out ? &c->held_points : &c->points;
    gouge_joint j = c->joint;
    double squares = 0, size = 0;
    j.p = points->values[0];
    j.q = points->values[1];
    j.lode_angle = points->values[2];
    for (size_t i = 0; i < points->rows; i++) {
        const double distance = gouge_joint_distance(&j, &c->model, &c->sample, i);
        gouge_table_add(table, (double[]){j.p[i], j.q[i], distance, j.lode_angle[i], held_out});
        squares += distance * distance / (double)points->rows;
        size = fmax(size, fmax(j.p[i], j.q[i]));
    }
    if (points->rows)
        gouge_calibration_put_misfit(c->result, held_out, "yield points", "distance", "MPa",
                                     sqrt(squares), size, points->rows);
    return isfinite(squares) ? GOUGE_OK
                             : GOUGE_FAIL(error, GOUGE_FAILED,
                                          "no elastic state of the material carries some of the "
                                          "yield points; check their unit and the moduli");
}

static gouge_status compare_points(const gouge_calibration *c, gouge_error *error) {
    static const gouge_column columns[] = {{"p_MPa", "p (MPa)"},
                                           {"q_MPa", "q (MPa)"},
                                           {"distance_MPa", "Distance outside the surface (MPa)"},
                                           {"lode_angle_deg", "Lode angle (°)"},
                                           {"held_out", "Held out"}},
                              traced[] = {{"p_MPa", "p (MPa)"},
                                          {"q_MPa", "q (MPa)"},
                                          {"q_extension_MPa", "q (MPa)"}};
    gouge_table *points =
        gouge_result_add_table(c->result, "yield_points", columns, GOUGE_COUNT(columns));
    gouge_table *surface = gouge_result_add_table(c->result, "surface", traced, 3);
    const double reach = gouge_greatest_pressure(&c->model, &c->sample);
    for (int i = 0; i <= SURFACE_POINTS; i++) {
        double row[3];
        for (int k = 1; k <= 2; k++)
            gouge_yield_trace(&c->model, &c->sample, reach, (k == 1 ? 1 : -1) * GOUGE_PI / 6,
                              (double)i / SURFACE_POINTS, &row[0], &row[k]);
        gouge_table_add(surface, row);
    }
    GOUGE_TRY(add_points(c, false, points, error));
    return add_points(c, true, points, error);
}

/* `reach` grows to the greatest confinement. */
static gouge_status add_peaks(const gouge_calibration *c, bool held_out, gouge_table *table,
                              double *reach, gouge_error *error) {
    gouge_joint j = c->joint;
    j.peaks = held_out ? c->held_peaks : j.peaks;
    const gouge_table *peaks = &j.peaks;
    double squares = 0, shares = 0;
    size_t ductile = 0;
    for (size_t i = 0; i < peaks->rows; i++) {
        bool peaked;
        const double p = peaks->values[0][i], q = peaks->values[1][i], angle = peaks->values[2][i],
                     confinement = fmax(0, gouge_peak_confinement(p, q, angle)),
                     own = gouge_joint_strength(&j, &c->model, &c->sample, i, GOUGE_JOINT_TOLERANCE,
                                                &peaked);
        if (isnan(own))
            return GOUGE_FAIL(error, GOUGE_FAILED,
                              "the material cannot be brought to the confinement of peak point "
                              "%zu, %g MPa; check their unit and the moduli",
                              i + 1, confinement);
        gouge_table_add(table, (double[]){p, q, own, angle, confinement, held_out});
        squares += pow(own - q, 2) / (double)peaks->rows;
        shares += pow(own / q - 1, 2) / (double)peaks->rows;
        *reach = fmax(*reach, fmax(confinement, 0.1 * q));
        ductile += !peaked;
    }
    if (peaks->rows)
        gouge_calibration_put_misfit(c->result, held_out, "peak points", "q", "MPa", sqrt(squares),
                                     shares > 0 ? sqrt(squares / shares) : 1, peaks->rows);
    if (ductile)
        gouge_result_warn(c->result,
                          "the material has no peak in the tests of %zu of the %zu peak points, so "
                          "its greatest q up to a strain of %g stands for one",
                          ductile, peaks->rows, GOUGE_PEAK_STRAIN);
    return GOUGE_OK;
}

static gouge_status compare_peaks(const gouge_calibration *c, gouge_error *error) {
    static const gouge_column columns[] = {{"p_MPa", "p (MPa)"},
                                           {"q_MPa", "q (MPa)"},
                                           {"model_q_MPa", "Peak q of the model (MPa)"},
                                           {"lode_angle_deg", "Lode angle (°)"},
                                           {"confinement_MPa", "Least stress (MPa)"},
                                           {"held_out", "Held out"}};
    gouge_table *table =
        gouge_result_add_table(c->result, "peak_points", columns, GOUGE_COUNT(columns));
    double reach = 0;
    GOUGE_TRY(add_peaks(c, false, table, &reach, error));
    GOUGE_TRY(add_peaks(c, true, table, &reach, error));
    gouge_peak_envelope(&c->model, &c->sample, 30, 1.6 * reach, false, c->result);
    return GOUGE_OK;
}

/* The table has a row for each point of the data, and then one for each of the model. */
static void compare_curve(const gouge_calibration *c, int number, const gouge_curve *curve,
                          const gouge_trace *trace, gouge_table *table) {
    static const char *const names[GOUGE_TRACE_COUNT] = {"strain", "q", "p", "axial stress",
                                                         "volume strain"};
    const gouge_test *test = &c->joint.tests[number - 1];

    double squares[2] = {0, 0};
    for (size_t i = 0; i < curve->count + trace->reached; i++) {
        const bool model = i >= curve->count;
        double row[4 + GOUGE_TRACE_COUNT] = {number, test->p0, (double)(curve - test->curves) + 1,
                                             model,  NAN,      NAN,
                                             NAN,    NAN,      NAN},
                       dx = 0, dy = 0;
        row[4 + curve->across] =
            model ? trace->values[curve->across][i - curve->count] : curve->x[i];
        row[4 + curve->up] = model ? trace->values[curve->up][i - curve->count] : curve->y[i];
        gouge_table_add(table, row);
        if (!model)
            gouge_curve_miss(curve, trace, i, &dx, &dy);
        squares[0] += dx * dx / (double)curve->count;
        squares[1] += dy * dy / (double)curve->count;
    }
    char data[32];
    gouge_format(data, sizeof data, "test %d", number);
    gouge_calibration_put_misfit(c->result, test->held_out, data, names[curve->up],
                                 curve->up == GOUGE_TRACE_VOLUME ? "" : "MPa", sqrt(squares[1]),
                                 curve->y_scale, curve->count);
    gouge_format(data, sizeof data, "test %d, volume", number);
    if (curve->across != GOUGE_TRACE_LOAD)
        gouge_calibration_put_misfit(c->result, test->held_out, data, names[curve->across], "MPa",
                                     sqrt(squares[0]), curve->x_scale, curve->count);
}

static gouge_status compare_tests(const gouge_calibration *c, bool held_out, gouge_error *error) {
    static const gouge_column columns[] = {{"test", "Test"},
                                           {"p0_MPa", "p_{0} (MPa)"},
                                           {"curve", "Curve"},
                                           {"model", "Model"},
                                           {"strain", "Strain"},
                                           {"q_MPa", "q (MPa)"},
                                           {"p_MPa", "p (MPa)"},
                                           {"axial_stress_MPa", "Axial stress (MPa)"},
                                           {"eps_v", "Volume strain ε_{v}"}};
    gouge_table *table = NULL;
    for (int number = 1; number <= c->joint.test_count; number++) {
        const gouge_test *test = &c->joint.tests[number - 1];
        if (test->held_out != held_out)
            continue;
        if (!table)
            table = gouge_result_add_table(c->result, held_out ? "predicted" : "curves", columns,
                                           GOUGE_COUNT(columns));
        gouge_trace trace;
        const bool whole = gouge_test_trace(&c->model, c->sample, test, GOUGE_JOINT_TOLERANCE, 0,
                                            GOUGE_CURVE_POINTS, &trace);
        if (!trace.reached)
            return GOUGE_FAIL(error, GOUGE_FAILED, "calibrate.tests.%d cannot start: %s",
                              test->number, trace.failure.message);
        if (!whole)
            gouge_result_warn(c->result, "the material does not reach the end of test %d: %s",
                              number, trace.failure.message);
        for (int k = 0; k < test->curve_count; k++)
            compare_curve(c, number, &test->curves[k], &trace, table);
    }
    return GOUGE_OK;
}

void gouge_calibration_doubt_misfit(gouge_result *result, bool held_out) {
    const json_t *misfits = gouge_result_find(result, list_of(held_out)), *worst = NULL;
    double most = POOR;
    for (size_t i = 0; i < json_array_size(misfits); i++) {
        const double relative =
            json_number_value(json_object_get(json_array_get(misfits, i), "relative"));
        worst = relative > most ? json_array_get(misfits, i) : worst;
        most = fmax(most, relative);
    }
    if (worst)
        gouge_result_warn(result,
                          "the model %s poorly: it misses the %s of %s by %.0f %% of its size; "
                          "look at the figures before you rely on it",
                          held_out ? "predicts" : "fits",
                          json_string_value(json_object_get(worst, "quantity")),
                          json_string_value(json_object_get(worst, "data")), 100 * most);
}

gouge_status gouge_calibration_compare(const gouge_calibration *c, gouge_error *error) {
    GOUGE_TRY(compare_points(c, error));
    if (c->joint.peaks.rows || c->held_peaks.rows)
        GOUGE_TRY(compare_peaks(c, error));
    GOUGE_TRY(compare_tests(c, false, error));
    GOUGE_TRY(compare_tests(c, true, error));
    gouge_calibration_doubt_misfit(c->result, false);
    gouge_calibration_doubt_misfit(c->result, true);
    return GOUGE_OK;
}
