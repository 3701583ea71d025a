/* The measurements of a calibration, as the case gives them. */
#include "analysis/calibrate/calibrate.h"

#include "case/units.h"

#include <stdlib.h>

enum { MOST_POINTS = 10000 };
/* A peak whose least stress is below zero by no more than this share of q is of an unconfined test.
 */
#define UNCONFINED 0.02

static gouge_status read_measured(const gouge_case *input, gouge_measured *m, gouge_error *error) {
    *m = (gouge_measured){gouge_case_number(input, "calibrate.bulk_modulus"),
                          gouge_case_number(input, "calibrate.shear_modulus"),
                          gouge_case_number(input, "calibrate.bulk_density"),
                          gouge_case_number(input, "calibrate.porosity"),
                          gouge_case_number(input, "calibrate.crushing_pressure")};
    const double p = gouge_case_number(input, "calibrate.p_wave_speed"),
                 s = gouge_case_number(input, "calibrate.s_wave_speed");
    if (isnan(p) && isnan(s))
        return GOUGE_OK;
    if (isnan(p + s + m->bulk_density))
        return GOUGE_REFUSE(error, "calibrate.p_wave_speed, calibrate.s_wave_speed and "
                                   "calibrate.bulk_density are needed together");
    if (!isnan(m->bulk_modulus) || !isnan(m->shear_modulus))
        return GOUGE_REFUSE(
            error,
            "calibrate.p_wave_speed and measured moduli are both given; give one or the other");
    /* G = rho v_s^2,  K = rho v_p^2 - 4G/3;  1 g/mm^3 x (1 m/s)^2 = 1 MPa */
    m->shear_modulus = m->bulk_density * s * s;
    m->bulk_modulus = m->bulk_density * p * p - 4 * m->shear_modulus / 3;
    if (m->bulk_modulus <= 0)
        return GOUGE_REFUSE(error,
                            "calibrate.p_wave_speed (%g m/s) must be above 1.155 times "
                            "calibrate.s_wave_speed (%g m/s)",
                            p, s);
    return GOUGE_OK;
}

static gouge_status read_points(const gouge_calibration *c, const char *key, const char *name,
                                gouge_table *points, gouge_error *error) {
    static const gouge_column columns[] = {GOUGE_STRESS_COLUMNS};
    if (!gouge_case_gives(c->input, key)) {
        gouge_table_init(points, "points", columns, GOUGE_COUNT(columns));
        return points->failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
    }
    GOUGE_TRY(gouge_tables_read(c->input, key, name, GOUGE_FOR_STRESSES, gouge_lab_read_points,
                                points, c->result, error));
    if (points->rows > MOST_POINTS)
        return GOUGE_REFUSE(error, "%s is limited to %d points", key, MOST_POINTS);
    for (size_t i = 0; i < points->rows; i++) {
        const double p = points->values[0][i], q = points->values[1][i];
        if (p <= 0)
            return GOUGE_REFUSE(error,
                                "%s: point %zu has p = %g and q = %g MPa, but p must be above "
                                "zero. Compression is positive; see the key %s.negate",
                                key, i + 1, p, q, key);
    }
    return GOUGE_OK;
}

static gouge_status check_peaks(const gouge_table *peaks, gouge_error *error) {
    for (size_t i = 0; i < peaks->rows; i++) {
        const double p = peaks->values[0][i], q = peaks->values[1][i],
                     least = gouge_peak_confinement(p, q, peaks->values[2][i]);
        if (!(q > 0))
            return GOUGE_REFUSE(error,
                                "calibrate.peak_points: point %zu has q = 0, and so is no peak in "
                                "shear; give it as calibrate.crushing_pressure",
                                i + 1);
        if (least < -UNCONFINED * q)
            return GOUGE_REFUSE(
                error,
                "calibrate.peak_points: point %zu has p = %g and q = %g MPa, so its "
                "least stress is a tension of %.3g MPa, and the model holds in "
                "compression only",
                i + 1, p, q, -least);
    }
    return GOUGE_OK;
}

static gouge_status read_sieves(gouge_calibration *c, gouge_error *error) {
    GOUGE_TRY(gouge_tables_read(c->input, "calibrate.grading", "grading", GOUGE_FOR_GRADING,
                                gouge_lab_read_grading, &c->sieves, c->result, error));
    const double *size = c->sieves.values[0], *passing = c->sieves.values[1];
    size_t finest = 0, coarsest = 0;
    for (size_t i = 0; i < c->sieves.rows; i++) {
        if (size[i] < 0 || passing[i] < -0.05 || passing[i] > 1.05)
            return GOUGE_REFUSE(
                error,
                "calibrate.grading: %g %% passes the %g mm sieve; the valid range is 0 to 100 %%",
                100 * passing[i], size[i]);
        finest = size[i] < size[finest] ? i : finest;
        coarsest = size[i] > size[coarsest] ? i : coarsest;
    }
    if (passing[finest] >= passing[coarsest])
        return GOUGE_REFUSE(error, "calibrate.grading: no more passes the coarsest sieve than the "
                                   "finest; if the column is what is retained, name it with the "
                                   "key calibrate.grading.columns.cumulative_retained");
    if (passing[coarsest] < 0.95)
        gouge_result_warn(c->result,
                          "only %.3g %% passes the coarsest sieve, so the largest grains are not "
                          "measured; check the unit, too",
                          100 * passing[coarsest]);
    return GOUGE_OK;
}

#define FAR_POROSITY 0.03

/* The porosities that the tables give count as those of the case do. The material's sample has
 * their mean, unless it has its own. */
static void take_porosities(gouge_calibration *c) {
    gouge_joint *j = &c->joint;
    gouge_parameters *p = &j->parameters;
    double least = j->sample.porosity, most = least, sum = 0, count = 0, densest, loosest;
    for (const gouge_test *test = j->tests; test < j->tests + j->test_count; test++) {
        least = fmin(least, test->porosity);
        most = fmax(most, test->porosity);
        sum += isnan(test->porosity) ? 0 : test->porosity;
        count += !isnan(test->porosity);
    }
    if (!count || !gouge_key_applies(GOUGE_PARAMETER_KEY(alpha_upper), p))
        return;
    const double mean = count == j->test_count ? sum / count : NAN;
    if (fabs(j->sample.porosity - mean) > FAR_POROSITY)
        gouge_result_warn(
            c->result,
            "the tests start from their own void ratios, which mean a porosity of %.3g on average; "
            "the case's %.3g is only that of the sample in the material file",
            mean, j->sample.porosity);
    if (isnan(j->sample.porosity))
        j->sample.porosity = mean;
    gouge_packing_about(*p, j->sample.breakage, least, most, 0, &densest, &loosest);
    if (gouge_case_entry(c->input, "material.alpha_upper") ||
        gouge_case_entry(c->input, "material.alpha_lower") ||
        (densest >= p->alpha_upper && loosest <= p->alpha_lower))
        return;
    gouge_packing_about(*p, j->sample.breakage, least, most, GOUGE_PACKING_SHARE, &p->alpha_upper,
                        &p->alpha_lower);
    gouge_result_warn(
        c->result,
        "the tables' void ratios lie outside the limits of packing, so those are taken as %.4g and "
        "%.4g, a ninth beyond them; set material.alpha_upper and alpha_lower if you know them",
        p->alpha_upper, p->alpha_lower);
}

gouge_status gouge_calibration_read(gouge_calibration *c, gouge_error *error) {
    gouge_joint *j = &c->joint;
    GOUGE_TRY(read_measured(c->input, &j->measured, error));
    if (isnan(j->sample.porosity))
        j->sample.porosity = j->measured.porosity;
    GOUGE_TRY(read_points(c, "calibrate.yield_points", "yield points", &c->points, error));
    GOUGE_TRY(read_points(c, "calibrate.peak_points", "peak points", &j->peaks, error));
    GOUGE_TRY(check_peaks(&j->peaks, error));
    if (gouge_case_gives(c->input, "calibrate.grading"))
        GOUGE_TRY(read_sieves(c, error));
    const int count = gouge_case_length(c->input, "calibrate.tests");
    if (count > GOUGE_MOST_TESTS)
        return GOUGE_REFUSE(error, "calibrate.tests is limited to %d tests", GOUGE_MOST_TESTS);
    j->tests = calloc(count ? GOUGE_MOST_TESTS : 1, sizeof *j->tests);
    if (!j->tests)
        return GOUGE_NO_MEMORY(error);
    for (int number = 1; number <= count; number++)
        GOUGE_TRY(gouge_calibration_read_tests(c, number, error));
    take_porosities(c);
    return gouge_calibration_hold_out(c, error);
}

gouge_status gouge_calibration_bounds(const gouge_case *input, const char *name, gouge_bounds *b,
                                      gouge_error *error) {
    const gouge_key *key = &gouge_parameter_keys[gouge_parameter_find(name)];
    const char *list = gouge_case_text(input, "calibrate.bounds.%s", name);
    char items[2][128];
    if (!list)
        return GOUGE_OK;
    gouge_error_set(error, "bounds are [low, high], with low below high");
    if (gouge_list_next(&list, items[0], sizeof items[0]) &&
        gouge_list_next(&list, items[1], sizeof items[1]) && !*list &&
        gouge_value_read(key, items[0], &b->low, error) == GOUGE_OK &&
        gouge_value_read(key, items[1], &b->high, error) == GOUGE_OK && b->low < b->high) {
        b->logarithmic &= b->low > 0;
        return GOUGE_OK;
    }
    gouge_error_prefix(error, "calibrate.bounds.%s", name);
    return GOUGE_BAD_INPUT;
}
