/* A table of slip velocity against time, from a rotary shear test or a rupture model. */
#include "lab/lab.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

static const struct {
    gouge_kind kind;
    const char *name, *spellings, *example;
} quantities[2] = {
    {GOUGE_TIME, "time", "time|t|elapsedtime|timeelapsed|elapsed|testtime", "time (s)"},
    {GOUGE_VELOCITY, "velocity",
     "velocity|v|vel|speed|sliprate|slipvelocity|slipspeed|slidingvelocity|shearvelocity|"
     "equivalentvelocity|equivalentslipvelocity|veq|ve",
     "velocity (m/s)"}};

/* What follows the name in a title, as "(m/s)", "[s]", "_mm_s", "_m_per_s" or "in s". */
static const gouge_unit *unit_after(gouge_kind kind, const char *rest) {
    char word[32];
    size_t length = 0;
    rest += strspn(rest, " _,/([");
    rest += gouge_string_starts(rest, "in ") ? strlen("in ") : 0;
    for (; *rest && length + 1 < sizeof word; rest++) {
        const bool per = gouge_string_starts(rest, "_per_") || gouge_string_starts(rest, " per ");
        if (!strchr("()[]", *rest))
            word[length++] = (char)(per || *rest == '_' ? '/' : *rest);
        rest += per ? strlen("per_") : 0;
    }
    word[length] = '\0';
    return gouge_unit_of(kind, word);
}

/* Returns what follows the longest spelling of a quantity that starts a title, or NULL. */
static const char *after_name(int quantity, const char *title) {
    char letters[32] = "";
    const char *rest = NULL;
    for (size_t length = 0; *title && !strchr("([", *title) && length + 1 < sizeof letters;
         title++) {
        if (!isalnum((unsigned char)*title))
            continue;
        letters[length++] = (char)tolower((unsigned char)*title);
        if (!isalnum((unsigned char)title[1]) &&
            gouge_choice_find(quantities[quantity].spellings, letters) >= 0)
            rest = title + 1;
    }
    return rest;
}

static gouge_status find_column(const gouge_lab *lab, int quantity, gouge_lab_column **found,
                                double *scale, gouge_error *error) {
    const char *rest = NULL;
    *found = NULL;
    for (gouge_lab_column *c = lab->columns; c < lab->columns + lab->column_count; c++) {
        if (!after_name(quantity, c->title))
            continue;
        if (*found)
            return GOUGE_REFUSE(error, "%s: both \"%s\" and \"%s\" may be the %s; keep one of them",
                                lab->path, (*found)->title, c->title, quantities[quantity].name);
        *found = c;
        rest = after_name(quantity, c->title);
    }
    if (!*found)
        return GOUGE_REFUSE(error, "%s has no column of %s; head it as \"%s\"", lab->path,
                            quantities[quantity].name, quantities[quantity].example);
    const gouge_unit *unit = unit_after(quantities[quantity].kind, rest);
    if (!unit && *rest)
        return GOUGE_REFUSE(
            error, "%s: the column \"%s\" has no unit of %s that Gouge knows; head it as \"%s\"",
            lab->path, (*found)->title, quantities[quantity].name, quantities[quantity].example);
    if (!unit)
        gouge_lab_note(lab, "the column \"%s\" gives no unit, and is taken to be in %s",
                       (*found)->title, gouge_kind_unit(quantities[quantity].kind));
    *scale = unit ? unit->times / unit->over : 1;
    return GOUGE_OK;
}

gouge_status gouge_lab_read_velocity(const gouge_lab *lab, gouge_table *table, gouge_error *error) {
    static const gouge_column names[2] = {{"time_s", NULL}, {"velocity_mm_per_s", NULL}};
    gouge_lab_column *columns[2];
    double scales[2];
    gouge_table_init(table, "velocity", names, 2);
    for (int i = 0; i < 2; i++)
        GOUGE_TRY(find_column(lab, i, &columns[i], &scales[i], error));
    for (size_t row = 0; row < lab->row_count; row++) {
        double values[2];
        for (int i = 0; i < 2; i++) {
            const gouge_unit *unit;
            values[i] = scales[i] * gouge_lab_number(lab, row, columns[i], &unit);
            if (!isfinite(values[i]) || unit != columns[i]->heading.unit ||
                (i && fabs(values[i]) > GOUGE_FASTEST_SLIP))
                return GOUGE_REFUSE(
                    error, "%s, line %zu: the %s is \"%.40s\", where a bare number%s is needed",
                    lab->path, gouge_lab_line(lab, row), quantities[i].name,
                    gouge_lab_cell(lab, row, columns[i]), i ? " of at most 100 m/s" : "");
        }
        gouge_table_add(table, values);
    }
    return table->failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}
