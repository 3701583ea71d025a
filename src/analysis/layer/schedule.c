/* A key of a stage that is a number, a table in a file, or two lists in the case itself. */
#include "analysis/layer/job.h"
#include "analysis/tables.h"

static gouge_status read_slip(const gouge_lab *lab, gouge_table *table, gouge_error *error) {
    return gouge_lab_read_log(lab, &(gouge_quantity){GOUGE_SLIP}, 1, table, error);
}

static gouge_status read_normal(const gouge_lab *lab, gouge_table *table, gouge_error *error) {
    return gouge_lab_read_log(lab, &(gouge_quantity){GOUGE_NORMAL_STRESS}, 1, table, error);
}

static gouge_status read_pores(const gouge_lab *lab, gouge_table *table, gouge_error *error) {
    const bool excess = gouge_lab_find(lab, GOUGE_EXCESS_PRESSURE, false);
    return gouge_lab_read_log(
        lab, &(gouge_quantity){excess ? GOUGE_EXCESS_PRESSURE : GOUGE_PORE_PRESSURE}, 1, table,
        error);
}

static gouge_status read_file(const gouge_setup *setup, int stage, const char *leaf,
                              gouge_schedule *s, gouge_error *error) {
    static gouge_table_reader *const readers[] = {gouge_lab_read_velocity, read_slip, read_normal,
                                                  read_pores};
    const int kind = gouge_choice_find("velocity|slip|normal_stress|pore_pressure", leaf);
    char name[48];
    gouge_format(name, sizeof name, kind ? "stage %d, %s" : "stage %d", stage, leaf);
    return gouge_tables_read(setup->input, s->key, name, GOUGE_FOR_VELOCITY, readers[kind],
                             &s->table, setup->result, error);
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
