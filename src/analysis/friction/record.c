/* Reading a record of friction. */
#include "analysis/friction/record.h"

#include "lab/samples.h"
#include <strings.h>

/* Stands for a thickness that is not given, mm. */
#define USUAL_THICKNESS 1.0
/* A p0 may differ by this share from the table's. The first friction is at least this of the
 * median. */
#define DISAGREE 0.02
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
        gouge_lab_open(&lab, input, key, GOUGE_FOR_RECORD, &notes, &unread) == GOUGE_OK &&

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

/* The effective normal stress of each row. A p0 of the case sets its level. */
static gouge_status read_normal(const gouge_lab *lab, double **normal, gouge_error *error) {
    const double p0 = gouge_case_number(lab->input, "%s.p0", lab->key);
    const bool logged = gouge_lab_has(lab, GOUGE_NORMAL_STRESS);
    gouge_status status =
        logged ? gouge_lab_series(lab, GOUGE_NORMAL_STRESS, normal, error) : GOUGE_BAD_INPUT;
    if (logged && status != GOUGE_OK && isnan(p0))
        return status;
    if (!logged && isnan(p0) && !gouge_lab_has(lab, GOUGE_FRICTION))
        return gouge_lab_has(lab, GOUGE_SHEAR_STRESS)
                   ? GOUGE_REFUSE(error,
                                  "%s gives the shear stress, so it needs a normal stress: a "
                                  "column of it, or %s.p0",
                                  lab->key, lab->key)
                   : gouge_lab_lacks(lab, GOUGE_FRICTION, error);
    double *room = malloc(lab->row_count * sizeof *room);
    *normal = *normal ? *normal : calloc(lab->row_count, sizeof **normal);
    const bool read = status == GOUGE_OK && room;
    const double median = read ? gouge_median(*normal, lab->row_count, room) : 0,
                 level =
                     isnan(p0) ? (read ? median : gouge_case_number(lab->input, "initial.p0")) : p0;
    free(room);
    if (!room || !*normal)
        return GOUGE_NO_MEMORY(error);
    for (size_t row = 0; row < lab->row_count; row++) {
        (*normal)[row] = read ? (*normal)[row] + level - median : level;
        if (!((*normal)[row] > 0))
            return GOUGE_REFUSE(
                error,
                "%s, line %zu: the effective normal stress is %g MPa, and must be above zero",
                lab->path, gouge_lab_line(lab, row), (*normal)[row]);
    }
    if (read && fabs(level - median) > DISAGREE * level)
        gouge_lab_note(lab,
                       "%s.p0 is %.5g MPa, but the file's effective normal stress is %.5g MPa; the "
                       "case's is used, so leave it out unless the file is wrong",
                       lab->key, p0, median);
    if (logged && !read)
        gouge_lab_note(lab, "its normal stress cannot be read, so %s.p0 stands for it", lab->key);
    if (!logged && isnan(p0) && !gouge_case_entry(lab->input, "initial.p0"))
        gouge_lab_note(lab,
                       "it gives no normal stress, so that is taken as %g MPa; a stiffness holds "
                       "only in proportion to that. Give %s.p0",
                       level, lab->key);
    return GOUGE_OK;
}

static gouge_status read_series(const gouge_lab *lab, double **values, gouge_error *error) {
    GOUGE_TRY(gouge_lab_one_block(lab, error));
    GOUGE_TRY(gouge_lab_series(lab, GOUGE_ELAPSED, &values[RECORD_TIME], error));
    GOUGE_TRY(gouge_lab_series(lab, GOUGE_SLIP, &values[RECORD_SLIP], error));
    GOUGE_TRY(read_normal(lab, &values[RECORD_NORMAL], error));
    GOUGE_TRY(gouge_lab_friction(lab, gouge_lab_series, values[RECORD_NORMAL],
                                 &values[RECORD_FRICTION], error));
    gouge_lab_join_slip(lab, values[RECORD_TIME], values[RECORD_FRICTION], values[RECORD_SLIP]);
    return GOUGE_OK;
}

static gouge_status read_log(const gouge_lab *lab, gouge_table *table, gouge_error *error) {
    static const gouge_quantity quantities[RECORD_WEIGHT] = {GOUGE_ELAPSED, GOUGE_SLIP,
                                                             GOUGE_FRICTION, GOUGE_NORMAL_STRESS};
    double *values[RECORD_WEIGHT] = {NULL};
    gouge_status status = read_series(lab, values, error);
    if (status == GOUGE_OK)
        status = gouge_lab_gather_log(lab, quantities, values, RECORD_WEIGHT, table, error);
    for (int i = 0; i < RECORD_WEIGHT; i++)
        free(values[i]);
    return status;
}

static gouge_status take_rows(const char *key, const gouge_table *log, double *room,
                              gouge_record *r, gouge_error *error) {
    static const gouge_column columns[RECORD_COLUMNS] = {
        {"time", NULL}, {"slip", NULL}, {"friction", NULL}, {"normal", NULL}, {"weight", NULL}};
    if (log->rows < FEWEST_ROWS)
        return GOUGE_REFUSE(error,
                            "%s: a record of friction needs at least %d rows, and this has %zu",
                            key, FEWEST_ROWS, log->rows);
    double *const *v = log->values;
    r->normal_stress = gouge_median(v[RECORD_NORMAL], log->rows, room);
    gouge_table_init(&r->rows, "rows", columns, RECORD_COLUMNS);
    gouge_table_init(&r->bins, "bins", columns, RECORD_COLUMNS);
    gouge_table_init(&r->path, "path", columns, RECORD_FRICTION);
    for (size_t i = 0; i < log->rows; i++)
        gouge_table_add(&r->rows,
                        (double[]){v[0][i] - v[0][0], v[1][i] - v[1][0], v[2][i], v[3][i], 1});
    if (r->rows.failed || !gouge_record_simplify(r))
        return GOUGE_NO_MEMORY(error);
    const double *friction = r->rows.values[RECORD_FRICTION],
                 median = gouge_median(friction, log->rows, room);
    r->level = gouge_median(friction, r->unsettled ? 3 : FEWEST_ROWS / 2, room);
    if (!(median > 0.01 && median < 1))
        return GOUGE_REFUSE(error,
                            "%s: the friction is about %.3g, where the model's is a sine, "
                            "between 0.01 and 1; check its column and its unit",
                            key, median);
    if (r->level < SLIDING_SHARE * median || !(gouge_record_velocity(r, 0) > 0))
        return GOUGE_REFUSE(
            error,
            "%s must start in sliding forward, and it starts at a friction of "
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
    gouge_status status = gouge_tables_read(setup->input, key, name, GOUGE_FOR_RECORD, read_log,
                                            &log, setup->result, error);
    double *room = malloc((log.rows + 1) * sizeof *room);
    if (status == GOUGE_OK)
        status = room ? take_rows(key, &log, room, r, error) : GOUGE_NO_MEMORY(error);
    free(room);
    gouge_table_free(&log);
    return status;
}

void gouge_record_free(gouge_record *r) {
    gouge_table_free(&r->rows);
    gouge_table_free(&r->bins);
    gouge_table_free(&r->path);
}
