/* The stress and the strain at which a test starts, from its table and its case. */
#include "analysis/calibrate/curves.h"

#define DISAGREE 0.02    /* share by which a p0 of the case may differ from that of the file */
#define NOISY 3.0        /* standard deviations that noise explains */
#define LEAST_START 1e-3 /* share of the range of the stress, below which a start is none */
/* An oedometer's first stress is a seating load, taken as isotropic, if it is below this share of
 * the greatest. */
#define SEATING 0.05

gouge_status gouge_reading_confine(gouge_reading *r, const gouge_lab *lab, const double *confining,
                                   const gouge_piece *piece, gouge_error *error) {
    gouge_test *test = r->test;
    /* A drained test holds it, so its median is the best measure. */
    const double found = confining
                             ? gouge_log_median(confining, piece->rows,
                                                test->path == GOUGE_TRIAXIAL ? piece->count : 1)
                             : NAN;
    if (fabs(found - test->p0) > DISAGREE * fmax(found, test->p0))
        gouge_lab_note(lab,
                       "%s.p0 is %.5g MPa, but the file's effective confining stress is %.5g MPa; "
                       "the case's is used, so leave it out unless the file is wrong",
                       lab->key, test->p0, found);
    test->p0 = isnan(test->p0) ? found : test->p0;
    return isnan(test->p0)
               ? GOUGE_REFUSE(error, "%s does not give the confining stress; add the key %s.p0",
                              lab->path, lab->key)
               : GOUGE_OK;
}

void gouge_voids_to_strain(double *values, const size_t *rows, size_t count) {
    double first = NAN;
    for (size_t i = 0; i < count; i++) {
        first = isnan(first) ? -values[rows[i]] : first;
        values[rows[i]] = (first + values[rows[i]]) / (1 + first);
    }
}

static gouge_status find_sense(gouge_reading *r, const gouge_log *log, const gouge_piece *p,
                               bool triaxial, gouge_error *error) {
    const gouge_lab *lab = log->lab;
    const double x0 = r->shifted ? log->strain[p->rows[0]] : 0,
                 y0 = r->shifted && triaxial ? log->stress[p->rows[0]] : 0;
    const double strain =
        log->strain[p->rows[gouge_log_furthest(log->strain, p->rows, p->count, x0)]] - x0;
    const double stress =
        log->stress[p->rows[gouge_log_furthest(log->stress, p->rows, p->count, y0)]] - y0;
    r->sign = strain < 0 ? -1 : 1;
    if (fabs(strain) > 1)
        return GOUGE_REFUSE(
            error, "%s: the strain reaches %g, which is more than the whole sample; check its unit",
            lab->path, strain);
    if (strain * stress <= 0 || (strain < 0 && !triaxial))
        return GOUGE_REFUSE(error,
                            "%s: the strain goes to %g and the stress to %g MPa, but compression "
                            "must be positive; see the key %s.negate",
                            lab->path, strain, stress + y0, lab->key);
    if (strain < 0)
        gouge_lab_note(lab,
                       "strain and q are negative, so this is taken as an extension test; if not, "
                       "see the key %s.negate",
                       lab->key);
    return GOUGE_OK;
}

/* Whether the first row lies off the line by which the curve would have come from zero strain at
 * the stress `base`: then a gauge was not zeroed, or was zeroed under load. A first point far up
 * the curve shows the line well, and one near its foot only roughly. */
static bool starts_off_line(const gouge_log *log, const gouge_piece *p, double base) {
    const double *x = log->strain, *y = log->stress, x0 = x[p->rows[0]], y0 = y[p->rows[0]];
    const double peak = y[p->rows[gouge_log_furthest(y, p->rows, p->count, y0)]];
    size_t half = 0;
    while (fabs(y[p->rows[half]] - y0) < 0.5 * fabs(peak - y0))
        half++;
    const double reach = x[p->rows[half]] - x0,
                 on_line = (y0 - base) * reach / (y[p->rows[half]] - y0);
    const double height = fabs((y0 - base) / (peak - base)),
                 agreement = height > 0.2 && height < 0.8 ? 0.8 : 0.2;
    if (!(fabs(x0) > agreement * fabs(on_line)) || x0 * on_line < 0)
        return true;
    return fabs(x0) > 0.05 * fabs(reach + x0) && fabs(on_line) < agreement * fabs(x0);
}

/* Of an isotropic or oedometer test. */
static void start_compression(gouge_reading *r, const gouge_lab *lab, double first, double peak,
                              double slack) {
    gouge_test *test = r->test;
    if (!r->shifted || fabs(first - test->p0) <= fmax(slack, DISAGREE * test->p0))
        return;
    const bool loaded = test->path == GOUGE_OEDOMETER &&
                        (isnan(test->p0) ? first > SEATING * peak : first > test->p0);
    if (!isnan(test->p0))
        gouge_lab_note(
            lab, "%s.p0 is %.5g MPa, but the curve starts at %.5g MPa, and so does the simulation",
            lab->key, test->p0, first);
    else if (loaded)
        gouge_lab_note(lab,
                       "the curve starts at %.5g MPa, and the sample is taken to have come there "
                       "in the oedometer; if the stress was isotropic, set %s.p0 to it",
                       first, lab->key);
    test->start = loaded ? first : NAN;
    test->p0 = loaded ? (isnan(test->p0) ? 0 : test->p0) : first;
}

gouge_status gouge_reading_start(gouge_reading *r, const gouge_log *log, const gouge_piece *p,
                                 bool from_void_ratio, gouge_error *error) {
    gouge_test *test = r->test;
    const bool triaxial = test->path == GOUGE_TRIAXIAL || test->path == GOUGE_UNDRAINED;
    const double *y = log->stress, strain = log->strain[p->rows[0]], first = y[p->rows[0]],
                 peak = y[p->rows[gouge_log_furthest(y, p->rows, p->count, first)]];
    const double slack = fmax(LEAST_START * fabs(peak - first),
                              NOISY * gouge_log_noise(log->strain, y, p->rows, p->count));
    const bool own_zero = !p->cut && !from_void_ratio && (triaxial || !isnan(test->p0));
    r->shifted = !own_zero || starts_off_line(log, p, triaxial ? 0 : test->p0);
    r->origin = r->shifted ? strain : 0;
    GOUGE_TRY(find_sense(r, log, p, triaxial, error));
    if (own_zero && fabs(r->origin) > LEAST_START * fabs(log->strain[p->rows[p->count - 1]]))
        gouge_lab_note(log->lab,
                       "the strain is %g on the first row, which its stress does not explain, so "
                       "strains are counted from there",
                       r->origin);
    if (!triaxial)
        start_compression(r, log->lab, first, peak, slack);
    else if (r->shifted && fabs(first) > slack)
        test->start = first;
    if (test->p0 < 0)
        return GOUGE_REFUSE(
            error,
            "%s starts at a stress of %g MPa, but compression is positive; add the key %s.p0",
            log->lab->key, test->p0, log->lab->key);
    return GOUGE_OK;
}
