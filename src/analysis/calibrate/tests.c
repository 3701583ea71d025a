/* The columns that each kind of test needs, and the tests that one table holds. */
#include "analysis/calibrate/curves.h"

#include <stdlib.h>

/* The porosities of a case and of a file's first void ratio may differ by this much. */
#define OTHER_POROSITY 0.02
/* A test is true triaxial if it leaves axial symmetry by this share of its greatest q. */
#define POLYAXIAL 0.05

/* A value for each row of the table; NULL for what it lacks. */
typedef struct {
    double *strain, *stress, *confining, *held, *voids;
    double *second; /* the volume strain of a drained test, or p of an undrained one */
    bool void_strain,
        void_second; /* those hold minus the void ratio, until a test's start is known */
} series;

typedef struct {
    gouge_calibration *c;
    gouge_test given; /* what the case says */
    char key[GOUGE_KEY_SIZE], volume_key[GOUGE_KEY_SIZE];
    gouge_text notes, names;
    gouge_lab lab;
    series s;
} entry;

static void free_series(series *s) {
    double *const all[] = {s->strain, s->stress, s->confining, s->held, s->voids, s->second};
    for (int i = 0; i < GOUGE_COUNT(all); i++)
        free(all[i]);
    *s = (series){0};
}

/* The first of some quantities that the table has. If it has none, the error names the first. */
static gouge_status read_any(const gouge_lab *lab, const gouge_quantity *choices, int count,
                             double **values, bool *voids, gouge_error *error) {
    int i = 0;
    while (i < count && !gouge_lab_has(lab, choices[i]))
        i++;
    const gouge_quantity quantity = choices[i % count];
    GOUGE_TRY(gouge_lab_values(lab, quantity, values, error));
    for (size_t row = 0; quantity == GOUGE_VOID_RATIO && row < lab->row_count; row++)
        (*values)[row] *= -1;
    if (voids)
        *voids = quantity == GOUGE_VOID_RATIO;
    return GOUGE_OK;
}

static const gouge_quantity volumes[] = {GOUGE_VOLUMETRIC_STRAIN, GOUGE_VOID_RATIO};

static gouge_status check_axisymmetric(const gouge_lab *lab, gouge_error *error) {
    double *values[3] = {NULL}, most = 0, off = 0;
    const bool known =
        gouge_lab_is_polyaxial(lab) && gouge_lab_invariants(lab, values, NULL) == GOUGE_OK;
    for (size_t row = 0; known && row < lab->row_count; row++) {
        most = fmax(most, values[1][row]);
        off = fmax(off, values[1][row] * (30 - fabs(values[2][row])) * GOUGE_PI / 180);
    }
    for (int i = 0; i < 3; i++)
        free(values[i]);
    return off > POLYAXIAL * most
               ? GOUGE_REFUSE(error,
                              "%s: the three principal stresses differ, but a whole test is "
                              "simulated with two of them equal; give its first yield in "
                              "calibrate.yield_points",
                              lab->path)
               : GOUGE_OK;
}

static gouge_status read_triaxial(const entry *e, series *s, gouge_error *error) {
    const gouge_lab *lab = &e->lab;
    GOUGE_TRY(gouge_lab_values(lab, GOUGE_AXIAL_STRAIN, &s->strain, error));
    GOUGE_TRY(gouge_lab_values(lab, GOUGE_Q, &s->stress, error));
    GOUGE_TRY(check_axisymmetric(lab, error));
    /* With a p0 in the case, a column that cannot be read is only not checked against it. */
    if (gouge_lab_has(lab, GOUGE_RADIAL_STRESS) &&
        gouge_lab_values(lab, GOUGE_RADIAL_STRESS, &s->confining, error) != GOUGE_OK) {
        if (isnan(e->given.p0))
            return GOUGE_BAD_INPUT;
        free(s->confining);
        s->confining = NULL;
    }
    if (e->given.path == GOUGE_TRIAXIAL) {
        const bool has_volume = gouge_lab_has(lab, volumes[0]) || gouge_lab_has(lab, volumes[1]);
        return has_volume && !gouge_case_gives(lab->input, e->volume_key)
                   ? read_any(lab, volumes, 2, &s->second, &s->void_second, error)
                   : GOUGE_OK;
    }
    /* An undrained test holds the total stress of its cell. */
    gouge_lab_column *cell = gouge_lab_find(lab, GOUGE_RADIAL_STRESS, false);
    if (cell && s->confining && cell->used && !gouge_lab_find(lab, GOUGE_P, false)) {
        s->held = calloc(lab->row_count + 1, sizeof *s->held);
        GOUGE_TRY(s->held ? gouge_lab_add_column(lab, cell, 1, s->held, error)
                          : GOUGE_NO_MEMORY(error));
    }
    if (gouge_lab_follows_pore_pressure(lab, GOUGE_P))
        return gouge_lab_values(lab, GOUGE_P, &s->second, error);
    if (gouge_lab_has(lab, GOUGE_P))
        gouge_lab_note(lab, "no column gives the pore pressure of this undrained test, so its "
                            "effective p is unknown, and only q is fitted");
    return GOUGE_OK;
}

static gouge_status read_series(const entry *e, series *s, gouge_error *error) {
    const gouge_lab *lab = &e->lab;
    const gouge_lab_column *voids = gouge_lab_find(lab, GOUGE_VOID_RATIO, false);
    if (voids && voids->numeric)
        GOUGE_TRY(gouge_lab_values(lab, GOUGE_VOID_RATIO, &s->voids, error));
    if (e->given.path == GOUGE_OEDOMETER) {
        GOUGE_TRY(read_any(
            lab, (gouge_quantity[]){GOUGE_AXIAL_STRAIN, GOUGE_VOLUMETRIC_STRAIN, GOUGE_VOID_RATIO},
            3, &s->strain, &s->void_strain, error));
        return gouge_lab_values(lab, GOUGE_AXIAL_STRESS, &s->stress, error);
    }
    if (e->given.path != GOUGE_ISOTROPIC)
        return read_triaxial(e, s, error);
    GOUGE_TRY(read_any(lab, volumes, 2, &s->strain, &s->void_strain, error));
    return read_any(lab, (gouge_quantity[]){GOUGE_P, GOUGE_RADIAL_STRESS, GOUGE_AXIAL_STRESS}, 3,
                    &s->stress, NULL, error);
}

/* The void ratio e0 before the first load. AGS4 gives it beside that after the load. */
static double initial_voids(const gouge_lab *lab, size_t row, double first) {
    for (gouge_lab_column *c = lab->columns; c < lab->columns + lab->column_count; c++) {
        const gouge_unit *unit;
        const double given =
            strcmp(c->heading.word, "consivr") == 0 ? gouge_lab_number(lab, row, c, &unit) : NAN;
        if (given > 0)
            return given;
    }
    return first;
}

/* A test starts from its own void ratio, unless its entry gives a porosity. */
static void take_porosity(const entry *e, const gouge_piece *piece, gouge_test *test) {
    size_t i = 0;
    while (e->s.voids && i < piece->count && isnan(e->s.voids[piece->rows[i]]))
        i++;
    if (!e->s.voids || i == piece->count)
        return;
    const double voids = initial_voids(&e->lab, piece->rows[i], e->s.voids[piece->rows[i]]),
                 found = voids / (1 + voids);
    if (isnan(test->porosity) && voids > 0)
        test->porosity = found;
    else if (fabs(found - test->porosity) > OTHER_POROSITY)
        gouge_lab_note(&e->lab,
                       "the first void ratio means a porosity of %.3g, but the sample is simulated "
                       "with %.3g; see the key %s.porosity",
                       found, test->porosity, e->key);
}

/* The second curve also takes the rows within the test that lack the first one's stress. */
static gouge_status add_second(entry *e, gouge_reading *r, const gouge_piece *piece, bool alone,
                               gouge_error *error) {
    const series *s = &e->s;
    size_t *rows = calloc(e->lab.row_count + 1, sizeof *rows), count = 0;
    if (!rows)
        return GOUGE_NO_MEMORY(error);
    for (size_t row = 0, next = 0; row < e->lab.row_count; row++) {
        const bool within = piece->sorted ? alone : next > 0 && (alone || next < piece->count);
        if (next < piece->count && (piece->sorted || piece->rows[next] == row))
            rows[count++] = piece->rows[next++];
        if (within && isnan(s->stress[row]) && !isnan(s->strain[row] + s->second[row]))
            rows[count++] = row;
    }
    if (piece->sorted)
        gouge_rows_sort(rows, count, s->strain, r->sign);
    if (s->void_second)
        gouge_voids_to_strain(s->second, rows, count);
    const gouge_status status = gouge_reading_add(
        r, &(gouge_points){&e->lab, s->strain, s->second, rows, count}, GOUGE_TRACE_LOAD,
        r->test->path == GOUGE_TRIAXIAL ? GOUGE_TRACE_VOLUME : GOUGE_TRACE_P, error);
    free(rows);
    return status;
}

static gouge_status add_volume_rows(const entry *e, gouge_reading *r, const gouge_lab *lab,
                                    series *s, size_t *rows, gouge_error *error) {
    static const gouge_quantity against[] = {GOUGE_AXIAL_STRAIN, GOUGE_P, GOUGE_Q};
    const gouge_traced across = gouge_lab_has(lab, GOUGE_AXIAL_STRAIN)
                                    ? GOUGE_TRACE_LOAD
                                    : (gouge_lab_has(lab, GOUGE_P) ? GOUGE_TRACE_P : GOUGE_TRACE_Q);
    GOUGE_TRY(gouge_lab_one_block(lab, error));
    GOUGE_TRY(read_any(lab, against, 3, &s->strain, NULL, error));
    GOUGE_TRY(read_any(lab, volumes, 2, &s->second, &s->void_second, error));
    for (size_t row = 0; row < lab->row_count; row++)
        rows[row] = row;
    if (s->void_second)
        gouge_voids_to_strain(s->second, rows, lab->row_count);
    gouge_lab_note_samples(lab, 3, "all are taken as one curve");
    GOUGE_TRY(gouge_reading_add(r, &(gouge_points){lab, s->strain, s->second, rows, lab->row_count},
                                across, GOUGE_TRACE_VOLUME, error));
    char name[32];
    gouge_format(name, sizeof name, "test %d, volume", e->c->joint.test_count);
    gouge_tables_put_whole(e->c->result, lab, name, r->kept);
    return GOUGE_OK;
}

static gouge_status add_volume_table(entry *e, gouge_reading *r, gouge_error *error) {
    gouge_lab lab;
    series s = {0};
    gouge_status status =
        gouge_lab_open(&lab, e->c->input, e->volume_key, GOUGE_FOR_STRESSES, &e->notes, error);
    size_t *rows = calloc(lab.row_count + 1, sizeof *rows);
    if (status == GOUGE_OK)
        status = rows ? add_volume_rows(e, r, &lab, &s, rows, error) : GOUGE_NO_MEMORY(error);
    free(rows);
    free_series(&s);
    gouge_lab_free(&lab);
    return status;
}

static gouge_status add_test(entry *e, const gouge_log *log, gouge_piece *piece, bool alone,
                             gouge_error *error) {
    static const gouge_traced answers[] = {[GOUGE_TRIAXIAL] = GOUGE_TRACE_Q,
                                           [GOUGE_UNDRAINED] = GOUGE_TRACE_Q,
                                           [GOUGE_OEDOMETER] = GOUGE_TRACE_AXIAL,
                                           [GOUGE_ISOTROPIC] = GOUGE_TRACE_P};
    gouge_joint *joint = &e->c->joint;
    if (joint->test_count == GOUGE_MOST_TESTS)
        return GOUGE_REFUSE(error, "calibrate.tests is limited to %d tests", GOUGE_MOST_TESTS);
    gouge_reading r = {.test = &joint->tests[joint->test_count++]};
    *r.test = e->given;
    r.limit = gouge_case_number(e->c->input, "%s.strain", e->key);
    r.until = GOUGE_UNTIL_END;
    if (answers[r.test->path] == GOUGE_TRACE_Q)
        r.until = (gouge_until)gouge_case_number(e->c->input, "%s.until", e->key);
    if (r.until == GOUGE_UNTIL_FAULT && !e->c->cemented)
        r.until = GOUGE_UNTIL_END;
    /* One p0 cannot be that of several tests. */
    r.test->p0 = e->names.length ? NAN : r.test->p0;
    if (answers[r.test->path] == GOUGE_TRACE_Q) {
        if (log->held)
            gouge_case_use(e->c->input, gouge_case_entry(e->c->input, "%s.drift", e->key));
        gouge_log_trim(log, piece);
        GOUGE_TRY(gouge_reading_confine(&r, &e->lab, e->s.confining, piece, error));
    }
    take_porosity(e, piece, r.test);
    if (e->s.void_strain)
        gouge_voids_to_strain(e->s.strain, piece->rows, piece->count);
    GOUGE_TRY(gouge_reading_start(&r, log, piece, e->s.void_strain, error));
    GOUGE_TRY(gouge_reading_add(
        &r, &(gouge_points){&e->lab, log->strain, log->stress, piece->rows, piece->count},
        GOUGE_TRACE_LOAD, answers[r.test->path], error));
    char name[32];
    gouge_format(name, sizeof name, "test %d", joint->test_count);
    gouge_table_use use = {name, piece->name, r.kept,        SIZE_MAX,
                           0,    r.test->p0,  r.test->start, r.test->porosity};
    for (size_t i = 0; i < piece->count; i++) {
        const size_t line = gouge_lab_line(&e->lab, piece->rows[i]);
        use.first_line = line < use.first_line ? line : use.first_line;
        use.last_line = line > use.last_line ? line : use.last_line;
    }
    if (e->s.second)
        GOUGE_TRY(add_second(e, &r, piece, alone, error));
    gouge_tables_put(e->c->result, &e->lab, use);
    return gouge_case_gives(e->c->input, e->volume_key) ? add_volume_table(e, &r, error) : GOUGE_OK;
}

/* Lists a test of a table that holds several. */
static void list_test(entry *e, const gouge_piece *piece) {
    gouge_text_separate(&e->names);
    gouge_text_add(&e->names, piece->name);
    if (e->s.confining)
        gouge_text_format(&e->names, " at a confining stress of %.4g MPa",
                          gouge_log_median(e->s.confining, piece->rows, piece->count));
}

static gouge_status check_several(const entry *e, gouge_error *error) {
    const bool confined =
        e->s.confining || e->given.path == GOUGE_OEDOMETER || e->given.path == GOUGE_ISOTROPIC;
    if (confined && !gouge_case_gives(e->c->input, e->volume_key))
        return GOUGE_OK;
    return GOUGE_REFUSE(
        error,
        "%s holds several tests, but %s; give each an entry of its own in calibrate.tests, with "
        "`select` or `first_line` and `last_line`. Among them are %s",
        e->lab.path,
        confined ? "a table of volumes can belong to only one" : "not the confining stress of each",
        gouge_text_string(&e->names));
}

/* `shared` says that the table has other blocks, which are used as well. */
static gouge_status add_block(entry *e, bool shared, gouge_pieces *found, gouge_error *error) {
    GOUGE_TRY(read_series(e, &e->s, error));
    const gouge_log log = {&e->lab,
                           e->s.strain,
                           e->s.stress,
                           e->given.path == GOUGE_TRIAXIAL ? e->s.confining : e->s.held,
                           gouge_case_peek(e->c->input, e->key, "drift"),
                           false};
    GOUGE_TRY(gouge_log_split(&log, found, error));
    for (gouge_piece *p = found->pieces;
         (shared || found->count > 1) && p < found->pieces + found->count; p++) {
        char block[GOUGE_SAMPLE_NAME];
        if (found->count == 1)
            gouge_format(p->name, sizeof p->name, "\"%.60s\"",
                         gouge_lab_block_name(&e->lab, e->lab.block, block));
        list_test(e, p);
    }
    if (e->names.length)
        GOUGE_TRY(check_several(e, error));
    for (int i = 0; i < found->count; i++)
        GOUGE_TRY(add_test(e, &log, &found->pieces[i], found->count == 1, error));
    return GOUGE_OK;
}

static gouge_status add_all(entry *e, gouge_error *error) {
    GOUGE_TRY(gouge_lab_open(&e->lab, e->c->input, e->key, GOUGE_FOR_STRESSES, &e->notes, error));
    const int before = e->c->joint.test_count, blocks = e->lab.block ? 0 : e->lab.block_count;
    for (int block = blocks > 0; block <= blocks; block++) {
        gouge_pieces found = {.storage = NULL};
        e->lab.block = blocks ? block : e->lab.block;
        const gouge_status status = add_block(e, blocks > 0, &found, error);
        free(found.storage);
        free_series(&e->s);
        GOUGE_TRY(status);
    }
    if (e->names.length)
        gouge_lab_note(
            &e->lab,
            "it holds %d tests, and each is used%s; the key %s.select chooses one. They are %s",
            e->c->joint.test_count - before,
            isnan(e->given.p0) ? "" : ", from its own stress and not from the case's p0", e->key,
            gouge_text_string(&e->names));
    return GOUGE_OK;
}

gouge_status gouge_calibration_read_tests(gouge_calibration *c, int number, gouge_error *error) {
    entry e = {.c = c};
    gouge_format(e.key, sizeof e.key, "calibrate.tests.%d", number);
    gouge_format(e.volume_key, sizeof e.volume_key, "%s.volume", e.key);
    e.given = (gouge_test){
        .path = (gouge_path)(GOUGE_TRIAXIAL + (int)gouge_case_number(c->input, "%s.path", e.key)),
        .p0 = gouge_case_number(c->input, "%s.p0", e.key),
        .porosity = gouge_case_number(c->input, "%s.porosity", e.key),
        .start = NAN,
        .number = number};
    if (gouge_case_gives(c->input, e.volume_key) && e.given.path != GOUGE_TRIAXIAL)
        return GOUGE_REFUSE(error, "%s is for drained triaxial tests only", e.volume_key);
    const gouge_status status = add_all(&e, error);
    gouge_result_warn_lines(c->result, gouge_text_string(&e.notes));
    gouge_text_free(&e.notes);
    gouge_text_free(&e.names);
    gouge_lab_free(&e.lab);
    return status;
}
