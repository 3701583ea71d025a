/* A key of a stage that is a number, a table in a file, or two lists in the case itself. */
#include "analysis/layer/job.h"
#include "analysis/tables.h"
#include "lab/layout.h"

#define LEAVES "velocity|slip|normal_stress|pore_pressure"
enum { OF_VELOCITY, OF_SLIP, OF_NORMAL, OF_PORES };

/* One file may hold the tables of several keys, and each then answers for its own columns. */
static void mark_shared(const gouge_lab *lab, const gouge_entry *other) {
    static const gouge_quantity reads[][2] = {{GOUGE_SLIP_RATE, GOUGE_SLIP},
                                              {GOUGE_SLIP, GOUGE_SLIP},
                                              {GOUGE_NORMAL_STRESS, GOUGE_NORMAL_STRESS},
                                              {GOUGE_PORE_PRESSURE, GOUGE_EXCESS_PRESSURE}};
    char leaf[GOUGE_KEY_SIZE], key[2 * GOUGE_KEY_SIZE];
    const char *own = strchr(other->name + strlen("loading."), '.') + 1;
    gouge_format(leaf, sizeof leaf, "%.*s", (int)strcspn(own, "."), own);
    gouge_format(key, sizeof key, "%.*s%s", (int)(own - other->name), other->name, leaf);
    const int kind = gouge_choice_find(LEAVES, leaf);
    if (kind < 0 || strcmp(strrchr(lab->key, '.') + 1, leaf) == 0)
        return;
    for (gouge_lab_column *c = lab->columns; c < lab->columns + lab->column_count; c++)
        for (int i = 0; i < 2; i++) {
            const gouge_entry *named = gouge_case_entry(lab->input, "%s.columns.%s", key,
                                                        gouge_quantities[reads[kind][i]].name);
            c->shared |= named
                             ? gouge_lab_likeness(c, named->value) > 0
                             : c->heading.quantity == reads[kind][i] ||
                                   (kind == OF_PORES && c->heading.quantity == GOUGE_BACK_PRESSURE);
        }
}

static gouge_status read_load(const gouge_lab *lab, int kind, gouge_schedule *s,
                              gouge_error *error) {
    for (const gouge_entry *e = NULL; (e = gouge_case_below(lab->input, "loading", e));)
        if (strcmp(e->value, lab->path) == 0)
            mark_shared(lab, e);
    const bool excess = gouge_lab_has(lab, GOUGE_EXCESS_PRESSURE);
    const gouge_quantity quantities[] = {GOUGE_SLIP_RATE, GOUGE_SLIP, GOUGE_NORMAL_STRESS,
                                         excess ? GOUGE_EXCESS_PRESSURE : GOUGE_PORE_PRESSURE};
    s->filed = true;
    s->logged = kind == OF_PORES && !excess;
    s->effective = kind == OF_NORMAL && gouge_lab_follows_pore_pressure(lab, GOUGE_NORMAL_STRESS);
    return kind == OF_VELOCITY ? gouge_lab_read_velocity(lab, &s->table, error)
                               : gouge_lab_read_log(lab, quantities[kind], &s->table, error);
}

static gouge_status read_file(const gouge_setup *setup, int stage, const char *leaf,
                              gouge_schedule *s, gouge_error *error) {
    const int kind = gouge_choice_find(LEAVES, leaf);
    char name[48];
    gouge_lab lab;
    gouge_text notes = {0};
    gouge_format(name, sizeof name, kind ? "stage %d, %s" : "stage %d", stage, leaf);
    gouge_status status =
        gouge_lab_open(&lab, setup->input, s->key, GOUGE_FOR_LOADS, &notes, error);
    if (status == GOUGE_OK)
        status = read_load(&lab, kind, s, error);
    return gouge_tables_close(&lab, name, s->table.rows, status, setup->result);
}

static gouge_status read_lists(const gouge_case *input, const char *leaf, gouge_schedule *s,
                               gouge_error *error) {
    const gouge_column columns[] = {{"time_s", NULL},
                                    {strcmp(leaf, "slip") == 0 ? "slip_mm" : leaf, NULL}};
    char names[2][2 * GOUGE_KEY_SIZE];
    int counts[2];
    for (int i = 0; i < 2; i++) {
        gouge_format(names[i], sizeof names[i], "%s.%s", s->key, i ? leaf : "time");
        counts[i] = gouge_case_list(input, names[i], NULL, 0);
    }
    if (counts[0] != counts[1] || !counts[0])
        return GOUGE_REFUSE(error, "%s has %d values and %s has %d; they must pair up", names[0],
                            counts[0], names[1], counts[1]);
    gouge_table_init(&s->table, leaf, columns, GOUGE_COUNT(columns));
    for (int i = 0; i < counts[0]; i++)
        gouge_table_add(&s->table, NULL);
    if (s->table.failed)
        return GOUGE_NO_MEMORY(error);
    for (int i = 0; i < 2; i++)
        gouge_case_list(input, names[i], s->table.values[i], counts[0]);
    return GOUGE_OK;
}

static gouge_status check_times(const gouge_schedule *s, gouge_error *error) {
    if (s->table.rows < 2)
        return GOUGE_REFUSE(error, "%s: a table needs at least two rows", s->key);
    const double *time = s->table.values[0];
    for (size_t i = 1; i < s->table.rows; i++)
        if (!(time[i] > time[i - 1]))
            return GOUGE_REFUSE(error,
                                "%s: the times must rise, but %.10g s follows %.10g s; for a jump, "
                                "start a new stage",
                                s->key, time[i], time[i - 1]);
    return GOUGE_OK;
}

gouge_status gouge_schedule_read(const gouge_setup *setup, int stage, const char *leaf,
                                 gouge_schedule *s, gouge_error *error) {
    const gouge_case *input = setup->input;
    char data[GOUGE_KEY_SIZE + 8];
    *s = (gouge_schedule){.number = NAN};
    gouge_format(s->key, sizeof s->key, "loading.%d.%s", stage, leaf);
    gouge_format(data, sizeof data, "%s.data", s->key);
    const bool plain = gouge_case_entry(input, "%s", s->key),
               lists = gouge_case_entry(input, "%s.time", s->key) ||
                       gouge_case_entry(input, "%s.%s", s->key, leaf),
               table = gouge_case_entry(input, "%s.file", s->key) ||
                       gouge_case_below(input, data, NULL);
    if (plain + lists + table > 1)
        return GOUGE_REFUSE(error, "%s: give one of a %s and a table of it", s->key, leaf);
    s->number = gouge_case_number(input, "%s", s->key);
    if (lists)
        GOUGE_TRY(read_lists(input, leaf, s, error));
    else if (table || (plain && isnan(s->number)))
        GOUGE_TRY(read_file(setup, stage, leaf, s, error));
    else
        return GOUGE_OK;
    return check_times(s, error);
}
