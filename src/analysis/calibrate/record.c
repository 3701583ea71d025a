/* Reading a record of friction. */
#include "analysis/calibrate/record.h"

#include <strings.h>

/* Stands for a thickness that is not given, mm. */
#define USUAL_THICKNESS 1.0
/* The normal stress may stray by this share. The first friction is at least this of the median. */
#define STEADY_STRESS 0.05
#define SLIDING_SHARE 0.7
enum { FEWEST_ROWS = 20 };

bool gouge_test_is_record(const gouge_case *input, int number) {
    const gouge_entry *path = gouge_case_entry(input, "calibrate.tests.%d.path", number);
    return path &&
           (strcasecmp(path->value, "friction") == 0 || strcasecmp(path->value, "shear") == 0);
}

bool gouge_records_given(const gouge_case *input) {
    for (int number = gouge_case_length(input, "calibrate.tests"); number > 0; number--)
        if (gouge_test_is_record(input, number))
            return true;
    return false;
}

static bool looks_like_record(const gouge_case *input, const char *key) {
    gouge_lab lab;
    gouge_text notes = {0};
    gouge_error unread;
    const bool is =
        gouge_lab_open(&lab, input, key, GOUGE_FOR_VELOCITY, &notes, &unread) == GOUGE_OK &&
        gouge_lab_has(&lab, GOUGE_ELAPSED) && gouge_lab_has(&lab, GOUGE_SLIP) &&
        (gouge_lab_has(&lab, GOUGE_FRICTION) || gouge_lab_has(&lab, GOUGE_SHEAR_STRESS)) &&
        !gouge_lab_has(&lab, GOUGE_AXIAL_STRAIN);
    gouge_lab_free(&lab);
    gouge_text_free(&notes);
    return is;
}

gouge_status gouge_records_recognise(gouge_case *input, gouge_error *error) {
    const int count = gouge_case_length(input, "calibrate.tests");
    for (int number = 1; number <= count && count <= GOUGE_MOST_TESTS; number++) {
        char key[GOUGE_KEY_SIZE], path[GOUGE_KEY_SIZE + 8];
        gouge_format(key, sizeof key, "calibrate.tests.%d", number);
        gouge_format(path, sizeof path, "%s.path", key);
        if (!gouge_case_entry(input, "%s", path) && looks_like_record(input, key))
            GOUGE_TRY(gouge_case_supply(input, path, "friction", error));
    }
    return GOUGE_OK;
}

/* Time, displacement, the friction or else the shear stress, and the normal stress if it is there.
 */
static gouge_status read_log(const gouge_lab *lab, gouge_table *table, gouge_error *error) {
    const bool stresses =
        !gouge_lab_has(lab, GOUGE_FRICTION) && gouge_lab_has(lab, GOUGE_SHEAR_STRESS);
    const gouge_quantity quantities[] = {GOUGE_SLIP, stresses ? GOUGE_SHEAR_STRESS : GOUGE_FRICTION,
                                         GOUGE_NORMAL_STRESS};
    const bool normal =
        gouge_lab_has(lab, GOUGE_NORMAL_STRESS) && !gouge_case_entry(lab->input, "%s.p0", lab->key);
    return gouge_lab_read_log(lab, quantities, 2 + normal, table, error);
}

static gouge_status find_stress(const gouge_setup *setup, const char *key, const gouge_table *log,
                                double *room, gouge_record *r, gouge_error *error) {
    const double *column = gouge_table_column(log, "normal_stress_MPa");
    r->normal_stress = gouge_case_number(setup->input, "%s.p0", key);
    if (column) {
        double quantiles[3];
        gouge_quantiles(column, log->rows, 1, room, quantiles);
        r->normal_stress =
            quantiles[1] - fmax(0, gouge_case_number(setup->input, "%s.pore_pressure", key));
        if (quantiles[2] - quantiles[0] > STEADY_STRESS * fabs(r->normal_stress))
            gouge_result_warn(setup->result,
                              "the normal stress of test %d strays from %.4g to %.4g MPa, and is "
                              "taken as constant",
                              r->number, quantiles[0], quantiles[2]);
    } else if (isnan(r->normal_stress)) {
        if (!gouge_table_column(log, "friction"))
            return GOUGE_REFUSE(error,
                                "%s gives the shear stress, so it needs a normal stress: a "
                                "column of it, or %s.p0",
                                key, key);
        r->normal_stress = gouge_case_number(setup->input, "initial.p0");
        if (!gouge_case_entry(setup->input, "initial.p0"))
            gouge_result_warn(
                setup->result,
                "test %d gives no normal stress, so it is taken as %g MPa; a stiffness "
                "holds only in proportion to that. Give %s.p0",
                r->number, r->normal_stress, key);
    }
    return r->normal_stress > 0
               ? GOUGE_OK
               : GOUGE_REFUSE(error,
                              "%s: the effective normal stress is %g MPa, and must be above "
                              "zero",
                              key, r->normal_stress);
}

static gouge_status take_rows(const gouge_setup *setup, const char *key, const gouge_table *log,
                              double *room, gouge_record *r, gouge_error *error) {
    static const gouge_column columns[RECORD_COLUMNS] = {
        {"time", NULL}, {"slip", NULL}, {"friction", NULL}, {"weight", NULL}};
    if (log->rows < FEWEST_ROWS)
        return GOUGE_REFUSE(error,
                            "%s: a record of friction needs at least %d rows, and this has %zu",
                            key, FEWEST_ROWS, log->rows);
    GOUGE_TRY(find_stress(setup, key, log, room, r, error));
    double *const *v = log->values;
    const double per = gouge_table_column(log, "friction") ? 1 : r->normal_stress;
    gouge_table_init(&r->rows, "rows", columns, RECORD_COLUMNS);
    gouge_table_init(&r->bins, "bins", columns, RECORD_COLUMNS);
    gouge_table_init(&r->path, "path", columns, RECORD_FRICTION);
    for (size_t i = 0; i < log->rows; i++)
        gouge_table_add(&r->rows,
                        (double[]){v[0][i] - v[0][0], v[1][i] - v[1][0], v[2][i] / per, 1});
    if (r->rows.failed || !gouge_record_simplify(r))
        return GOUGE_NO_MEMORY(error);
    const double *friction = r->rows.values[RECORD_FRICTION],
                 median = gouge_median(friction, log->rows, room);
    r->level = gouge_median(friction, FEWEST_ROWS / 2, room);
    if (!(median > 0.01 && median < 1))
        return GOUGE_REFUSE(error,
                            "%s: the friction is about %.3g, where the model's is a sine, "
                            "between 0.01 and 1; check its column and its unit",
                            key, median);
    if (r->level < SLIDING_SHARE * median || !(gouge_record_velocity(r, 0) > 0))
        return GOUGE_REFUSE(
            error,
            "%s must start in steady sliding forward, and it starts at a friction of "
            "%.3g and %.3g mm/s; leave out the loading with its first_line, or list "
            "slip under its negate",
            key, r->level, gouge_record_velocity(r, 0));
    if (r->path.rows < 3)
        return GOUGE_REFUSE(error,
                            "%s slides at one velocity throughout, so it says nothing of a "
                            "and b; they need a step of velocity or a hold",
                            key);
    return r->range > 0 ? GOUGE_OK : GOUGE_REFUSE(error, "%s: the friction never changes", key);
}

gouge_status gouge_record_read(const gouge_setup *setup, int number, gouge_record *r,
                               gouge_error *error) {
    char key[GOUGE_KEY_SIZE], name[32];
    gouge_table log = {0};
    gouge_format(key, sizeof key, "calibrate.tests.%d", number);
    gouge_format(name, sizeof name, "test %d", number);
    gouge_case_use(setup->input, gouge_case_entry(setup->input, "%s.path", key));
    r->number = number;
    r->stiffness = gouge_case_number(setup->input, "%s.stiffness", key);
    r->thickness = gouge_case_number(setup->input, "%s.thickness", key);
    r->trends = gouge_case_number(setup->input, "%s.trend", key) > 0;
    r->assumed = isnan(r->thickness);
    r->thickness = r->assumed ? USUAL_THICKNESS : r->thickness;
    gouge_status status = gouge_tables_read(setup->input, key, name, GOUGE_FOR_VELOCITY, read_log,
                                            &log, setup->result, error);
    double *room = malloc((log.rows + 1) * sizeof *room);
    if (status == GOUGE_OK)
        status = room ? take_rows(setup, key, &log, room, r, error) : GOUGE_NO_MEMORY(error);
    free(room);
    gouge_table_free(&log);
    return status;
}

void gouge_record_free(gouge_record *r) {
    gouge_table_free(&r->rows);
    gouge_table_free(&r->bins);
    gouge_table_free(&r->path);
}
