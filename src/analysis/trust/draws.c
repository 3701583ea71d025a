/* The inputs of the samples: members of an ensemble, and draws from ranges. */
#include "analysis/sweep/plan.h"
#include "analysis/trust/trust.h"
#include "analysis/unused.h"
#include "base/file.h"
#include "case/units.h"

#include <stdlib.h>

#define MEMBERS "uncertainty.members."
#define RANGES "uncertainty.ranges."
enum { LONGEST_FILE = 1 << 26, ENSEMBLE_FORMAT = 1 };

struct gouge_draws {
    gouge_table table;
    gouge_text warnings;
    /* While it is made: */
    gouge_case *ranges; /* as a sweep */
    gouge_column columns[2 * GOUGE_MOST_VARIED];
    gouge_text members[GOUGE_MOST_VARIED]; /* of doubles, the best value first */
    char names[GOUGE_MOST_VARIED][GOUGE_KEY_SIZE];
    int count; /* of the ensemble's keys */
};

gouge_status gouge_samples_resolve(gouge_case *input, gouge_error *error) {
    if (!gouge_case_entry(input, "uncertainty.samples"))
        return GOUGE_OK;
    const bool filed = gouge_case_entry(input, "material.file");
    gouge_text fixed = {0};
    char name[GOUGE_KEY_SIZE];
    for (const char *list = gouge_case_text(input, "uncertainty.fixed");
         gouge_list_next(&list, name, sizeof name);)
        gouge_text_format(&fixed, "%s,", name);
    const size_t given = fixed.length;
    for (const gouge_entry *e = NULL; (e = gouge_case_below(input, "material", e));)
        if (!e->inherited && (filed || strcmp(e->source, "sweep") == 0) &&
            e->key->kind < GOUGE_CHOICE && !strstr(gouge_text_string(&fixed), e->name))
            gouge_text_format(&fixed, "%s,", e->name);
    const gouge_status status = fixed.length > given
                                    ? gouge_case_set(input, "uncertainty.fixed", fixed.data, error)
                                    : GOUGE_OK;
    gouge_text_free(&fixed);
    return status;
}

static gouge_status add_key(gouge_draws *d, const gouge_case *input, const char *name,
                            gouge_error *error) {
    const gouge_key *key;
    if (d->count == GOUGE_MOST_VARIED)
        return GOUGE_REFUSE(error, "an ensemble is limited to %d keys", GOUGE_MOST_VARIED);
    GOUGE_TRY(gouge_key_resolve_typed(input->schema, name, d->names[d->count++], &key, error));
    return key->kind < GOUGE_INTEGER ? GOUGE_OK : GOUGE_REFUSE(error, "%s is not a number", name);
}

static gouge_status add_value(gouge_draws *d, int column, const char *cell, gouge_error *error) {
    double value;
    const char *rest = gouge_number_read(cell, &value);
    if (!rest || *rest || column >= d->count)
        return GOUGE_REFUSE(error, "\"%.40s\" stands where a bare number under a key belongs",
                            cell);
    gouge_text_append(&d->members[column], &value, sizeof value);
    return GOUGE_OK;
}

static char *unquoted(char *cell) {
    const size_t length = strlen(cell);
    if (length < 2 || *cell != '"' || cell[length - 1] != '"')
        return cell;
    cell[length - 1] = '\0';
    return cell + 1;
}

static gouge_status parse_file(gouge_draws *d, const gouge_case *input, char *rest,
                               gouge_error *error) {
    const char *separator = ",";
    for (int number = 1; rest; number++) {
        char *line = gouge_string_trim(strsep(&rest, "\n"));
        const bool heading = d->count == 0;
        if (gouge_string_starts(line, "# format ") &&
            strtol(line + strlen("# format "), NULL, 10) > ENSEMBLE_FORMAT)
            return GOUGE_REFUSE(error, "it is in a later format than this version of Gouge reads");
        if ((heading && *line == '#') || !line[strspn(line, ",;")])
            continue;
        if (heading && !strchr(line, ','))
            separator = ";\t";
        for (int column = 0; line; column++) {
            const char *cell = unquoted(gouge_string_trim(strsep(&line, separator)));
            if (!*cell && !line && column == d->count)
                break;
            if ((heading ? add_key(d, input, cell, error) : add_value(d, column, cell, error)) ==
                GOUGE_OK)
                continue;
            gouge_error_prefix(error, "line %d", number);
            return GOUGE_BAD_INPUT;
        }
    }
    return d->count ? GOUGE_OK : GOUGE_REFUSE(error, "it holds no table");
}

static gouge_status read_ensemble(gouge_draws *d, const gouge_case *input, gouge_error *error) {
    const char *path = gouge_case_text(input, "uncertainty.ensemble");
    char cell[64];
    for (const gouge_entry *e = NULL; (e = gouge_case_below(input, "uncertainty.members", e));
         path = NULL) {
        GOUGE_TRY(add_key(d, input, e->name + strlen(MEMBERS), error));
        gouge_case_dismiss(input, "uncertainty.members replaces it", "uncertainty.ensemble");
        for (const char *list = gouge_case_use(input, e);
             gouge_list_next(&list, cell, sizeof cell);)
            GOUGE_TRY(add_value(d, d->count - 1, cell, error));
    }
    gouge_text bytes = {0};
    gouge_status status =
        path ? gouge_case_read_file(input, path, LONGEST_FILE, &bytes, error) : GOUGE_OK;
    if (path && status == GOUGE_OK)
        status = gouge_text_decode(&bytes, error);
    if (path && status == GOUGE_OK)
        status = parse_file(d, input, bytes.data, error);
    gouge_text_free(&bytes);
    for (int i = 0; i < d->count && status == GOUGE_OK; i++)
        if (d->members[i].length != d->members->length || d->members[i].length < 3 * sizeof(double))
            status = GOUGE_REFUSE(
                error,
                "each key needs its best value, and then the same number of others, at least two");
    if (status != GOUGE_OK)
        gouge_error_prefix(error, "%s", path ? path : "uncertainty.members");
    return status;
}

static double member(const gouge_draws *d, int column, size_t row) {
    return gouge_row_value(d->members[column].data, (int)row);
}

/* "cohesion" stands for "material.cohesion". */
static bool stands_for(const char *word, const char *name) {
    return strcmp(word, name) == 0 || strcmp(word, strchr(name, '.') + 1) == 0;
}

/* A parameter that is set beside the material file is listed as fixed too, and draws no warning. */
static void check_fixed(gouge_draws *d, const gouge_case *input) {
    const char *list = gouge_case_text(input, "uncertainty.fixed");
    for (char word[GOUGE_KEY_SIZE]; gouge_list_next(&list, word, sizeof word);) {
        bool known = gouge_string_starts(word, "material.") && gouge_case_entry(input, "%s", word);
        for (int i = 0; i < d->count; i++)
            known |= stands_for(word, d->names[i]);
        if (!known)
            gouge_text_format(&d->warnings,
                              "uncertainty.fixed" GOUGE_NO_EFFECT
                              "for \"%s\", which no ensemble varies here\n",
                              word);
    }
}

/* A key that the user has given a value or a range of its own no longer comes from the ensemble. */
static bool is_overridden(const gouge_draws *d, const gouge_case *input, int column) {
    const char *name = d->names[column], *list = gouge_case_text(input, "uncertainty.fixed");
    const int position =
        gouge_string_starts(name, "material.") ? gouge_parameter_find(strchr(name, '.') + 1) : -1;
    const double own = position < 0 ? gouge_case_number(input, "%s", name)
                                    : gouge_case_parameters(input).value[position];
    for (char fixed[GOUGE_KEY_SIZE]; gouge_list_next(&list, fixed, sizeof fixed);)
        if (stands_for(fixed, name))
            return true;
    return !(fabs(own - member(d, column, 0)) <= 1e-8 * fabs(own)) ||
           gouge_case_entry(input, RANGES "%s", name);
}

/* Limits of packing that come from the rule are uncertain, though nobody says so. */
static gouge_status add_packing(gouge_case *ranges, const gouge_case *input, gouge_error *error) {
    double densest[2], loosest[2];
    gouge_case_packing(input, GOUGE_PACKING_MOST, &densest[0], &loosest[1]);
    gouge_case_packing(input, GOUGE_PACKING_LEAST, &densest[1], &loosest[0]);
    GOUGE_TRY(
        gouge_case_set_numbers(ranges, "sweep.ranges.material.alpha_upper", densest, 2, error));
    return gouge_case_set_numbers(ranges, "sweep.ranges.material.alpha_lower", loosest, 2, error);
}

static gouge_status plan_ranges(gouge_draws *d, const gouge_case *input, double samples,
                                gouge_plan *plan, gouge_error *error) {
    char name[GOUGE_KEY_SIZE];
    d->ranges = gouge_case_make(input->schema);
    if (!d->ranges)
        return GOUGE_NO_MEMORY(error);
    if (!d->count && gouge_case_assumes_packing(input) &&
        !gouge_case_entry(input, RANGES "initial.porosity"))
        GOUGE_TRY(add_packing(d->ranges, input, error));
    for (const gouge_entry *e = NULL; (e = gouge_case_below(input, "uncertainty.ranges", e));) {
        gouge_format(name, sizeof name, "sweep.ranges.%s", e->name + strlen(RANGES));
        GOUGE_TRY(gouge_case_put(d->ranges, name, gouge_case_use(input, e),
                                 (gouge_origin){e->source, 1, false}, error));
    }
    if (!d->ranges->count)
        return GOUGE_OK;
    const double seed = gouge_case_number(input, "uncertainty.seed");
    GOUGE_TRY(gouge_case_set_numbers(d->ranges, "sweep.samples", &samples, 1, error));
    GOUGE_TRY(gouge_case_set_numbers(d->ranges, "sweep.seed", &(double){isnan(seed) ? 1 : seed}, 1,
                                     error));
    if (gouge_plan_make(d->ranges, plan, error) == GOUGE_OK)
        return GOUGE_OK;
    const char *words = strstr(error->message, "sweep.ranges.");
    return words ? GOUGE_REFUSE(error, "uncertainty%s", words + strlen("sweep")) : GOUGE_BAD_INPUT;
}

static gouge_status draw(gouge_draws *d, const gouge_case *input, size_t samples,
                         gouge_error *error) {
    gouge_plan plan = {0};
    int used[GOUGE_MOST_VARIED], count = 0;
    GOUGE_TRY(read_ensemble(d, input, error));
    check_fixed(d, input);
    GOUGE_TRY(plan_ranges(d, input, (double)samples, &plan, error));
    for (int i = 0; i < d->count; i++) {
        /* The size of the grains has little bearing on what a calibration fits. */
        if (!is_overridden(d, input, i)) {
            used[count] = i;
            d->columns[count++] = (gouge_column){d->names[i], NULL};
        } else if (!strstr(d->names[i], ".d_m") && !strstr(d->names[i], "tortuosity"))
            gouge_text_format(
                &d->warnings,
                "%s is set beside the ensemble, whose other parameters were fitted with other "
                "values of it; if you know it, give it to `gouge calibrate`\n",
                d->names[i]);
    }
    const size_t members = count ? d->members->length / sizeof(double) - 1 : samples;
    if (!count && !plan.count)
        return GOUGE_REFUSE(
            error,
            "uncertainty.samples needs something to vary: a material.file from `gouge calibrate`, "
            "or uncertainty.ranges, as in --set 'uncertainty.ranges.material.zeta=[0.1, 0.7]'");
    if (!plan.count && samples > members) {
        gouge_text_format(&d->warnings,
                          "the ensemble has only %zu materials, so that many samples are run; "
                          "calibrate.ensemble makes more\n",
                          members);
        samples = members;
    }
    for (int i = 0; i < plan.count; i++)
        d->columns[count + i] = (gouge_column){plan.varied[i].name, NULL};
    gouge_table_init(&d->table, "draws", d->columns, count + plan.count);
    for (size_t run = 0; run < samples; run++) {
        double row[GOUGE_COUNT(d->columns)];
        for (int i = 0; i < count + plan.count; i++)
            row[i] = i < count ? member(d, used[i], 1 + run % members)
                               : gouge_plan_number(&plan, i - count, run);
        gouge_table_add(&d->table, row);
    }
    return d->table.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

gouge_status gouge_draws_make(const gouge_case *input, gouge_draws **draws, gouge_error *error) {
    const double samples = gouge_case_number(input, "uncertainty.samples");
    if (isnan(samples) && gouge_case_below(input, "uncertainty.ranges", NULL))
        return GOUGE_REFUSE(error, "uncertainty.ranges needs uncertainty.samples, such as 200");
    if (!(samples > 0)) {
        for (const gouge_entry *e = NULL; (e = gouge_case_below(input, "uncertainty", e));)
            if (!e->read)
                gouge_case_dismiss(input, "uncertainty.samples asks for no samples", "%s", e->name);
        return GOUGE_OK;
    }
    *draws = calloc(1, sizeof **draws);
    const gouge_status status =
        *draws ? draw(*draws, input, (size_t)samples, error) : GOUGE_NO_MEMORY(error);
    if (status != GOUGE_OK)
        gouge_draws_free(*draws);
    return status;
}

void gouge_draws_free(gouge_draws *d) {
    if (!d)
        return;
    for (int i = 0; i < d->count; i++)
        gouge_text_free(&d->members[i]);
    gouge_table_free(&d->table);
    gouge_text_free(&d->warnings);
    gouge_case_destroy(d->ranges);
    free(d);
}

const gouge_table *gouge_draws_table(const gouge_draws *d) {
    return &d->table;
}

const char *gouge_draws_warnings(const gouge_draws *d) {
    return gouge_text_string(&d->warnings);
}
