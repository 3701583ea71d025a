/* The key `select`: a text, or a value for each of some columns. */
#include "lab/cell.h"
#include "lab/layout.h"
#include "lab/samples.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* A pressure that is logged wavers about the value that it is set to, by up to this share. It is
 * taken to waver if it changes so often. */
#define WAVER 0.02
enum { WAVERINGS = 4 };

typedef struct {
    const gouge_lab_column *column; /* NULL for any cell, or the title of the row's part */
    const char *text;
    bool whole;
    bool in_numbers;  /* a part of a number may match */
    double tolerance; /* on a number that matches whole */
} pattern;

static bool same_number(const pattern *p, const char *text) {
    const gouge_cell wanted = gouge_cell_read(p->text), cell = gouge_cell_read(text);
    const gouge_unit *unit = cell.unit ? cell.unit : p->column->heading.unit;
    if (!wanted.is_number || !cell.is_number ||
        (wanted.unit && (!unit || unit->kind != wanted.unit->kind)))
        return false;
    const double value = wanted.unit ? wanted.value * wanted.unit->times / wanted.unit->over *
                                           unit->over / unit->times
                                     : wanted.value;
    return fabs(cell.value - value) <= (p->tolerance + 1e-12) * fabs(value);
}

/* A pressure that is held may be written on a test's first row only. */
static const char *cell_of(const gouge_lab *lab, size_t row, const gouge_lab_column *column) {
    return column->heading.quantity == GOUGE_NO_QUANTITY ||
                   column->heading.quantity == GOUGE_RADIAL_STRESS
               ? gouge_lab_label(lab, row, column)
               : gouge_lab_cell(lab, row, column);
}

static bool cell_matches(const pattern *p, const char *cell) {
    if (p->whole)
        return strcasecmp(cell, p->text) == 0 || (p->column && same_number(p, cell));
    return strcasestr(cell, p->text) && (p->in_numbers || !gouge_cell_read(cell).is_number);
}

static bool matches(const gouge_lab *lab, size_t row, const pattern *p) {
    if (p->column)
        return cell_matches(p, cell_of(lab, row, p->column));
    bool found = lab->parted && cell_matches(p, gouge_lab_part(lab, row));
    for (size_t i = 0; i < lab->column_count && !p->whole && !found; i++)
        found = cell_matches(p, cell_of(lab, row, &lab->columns[i]));
    return found;
}

static size_t count_matches(const gouge_lab *lab, const pattern *p) {
    size_t count = 0;
    for (size_t row = 0; row < lab->row_count; row++)
        count += matches(lab, row, p);
    return count;
}

static pattern whole_cell(const gouge_lab *lab, const gouge_lab_column *column, const char *text) {
    pattern p = {column, text, true, false, WAVER};
    int changes = 0;
    for (size_t row = 1; column->heading.quantity == GOUGE_RADIAL_STRESS && row < lab->row_count;
         row++)
        changes +=
            strcmp(gouge_lab_cell(lab, row, column), gouge_lab_cell(lab, row - 1, column)) != 0 &&
            matches(lab, row, &p) && matches(lab, row - 1, &p);
    p.tolerance = changes >= WAVERINGS ? WAVER : 0;
    return p;
}

static void keep(gouge_lab *lab, const pattern *p) {
    size_t kept = 0;
    if (p->column)
        lab->columns[p->column - lab->columns].selects = true;
    for (size_t row = 0; row < lab->row_count; row++)
        if (matches(lab, row, p))
            lab->rows[kept++] = lab->rows[row];
    lab->row_count = kept;
}

/* How likely a column is to be the one that tells the tests apart. */
static int standing(const gouge_lab *lab, const gouge_lab_column *column) {
    const gouge_quantity quantity = column->heading.quantity;
    if (gouge_lab_names_samples(column) ||
        (quantity == GOUGE_NO_QUANTITY &&
         !gouge_cell_read(gouge_lab_label(lab, 0, column)).is_number))
        return 3;
    if (quantity == GOUGE_RADIAL_STRESS)
        return 2;
    return quantity == GOUGE_NO_QUANTITY || gouge_is_fluid_pressure(quantity);
}

/* The whole cells of one column, among those of at least a standing. */
static gouge_status find_whole(const gouge_lab *lab, const char *text, int least, pattern *best,
                               gouge_error *error) {
    const gouge_lab_column *rival = NULL;
    for (const gouge_lab_column *c = lab->columns; c < lab->columns + lab->column_count; c++) {
        const pattern p = whole_cell(lab, c, text);
        if (standing(lab, c) < least || !count_matches(lab, &p))
            continue;
        if (!best->column || standing(lab, c) > least) {
            *best = p;
            least = standing(lab, c);
            rival = NULL;
        }
        for (size_t row = 0; row < lab->row_count && !rival; row++)
            rival = matches(lab, row, &p) != matches(lab, row, best) ? c : NULL;
    }
    if (!rival)
        return GOUGE_OK;
    return GOUGE_REFUSE(error,
                        "%s: %s.select is \"%s\", which stands in the columns \"%s\" and \"%s\"; "
                        "say which, as in select: {\"%s\": %s}",
                        lab->path, lab->key, text, best->column->title, rival->title,
                        best->column->title, text);
}

static gouge_status select_text(gouge_lab *lab, const char *text, gouge_error *error) {
    for (int block = 1; block <= lab->block_count; block++) {
        char name[GOUGE_SAMPLE_NAME];
        if (strcasecmp(gouge_lab_block_name(lab, block, name), text) == 0) {
            lab->block = block;
            return GOUGE_OK;
        }
    }
    pattern p = {NULL, text, true, false, 0};
    const pattern part = {NULL, text, false, false, 0};
    GOUGE_TRY(find_whole(lab, text, 2, &p, error));
    if (!p.column && !count_matches(lab, &p))
        p = part;
    if (!p.whole && !count_matches(lab, &p))
        GOUGE_TRY(find_whole(lab, text, 0, &p, error));
    p.in_numbers = !p.whole && !count_matches(lab, &p);
    const size_t count = count_matches(lab, &p);
    if (!count)
        return GOUGE_REFUSE(error, "%s: no row contains \"%s\" (%s.select)", lab->path, text,
                            lab->key);
    if (p.in_numbers || (p.column && !standing(lab, p.column)))
        gouge_lab_note(lab,
                       "%s.select is \"%s\", which names no sample; the %zu rows that are kept "
                       "only have those digits in a measurement",
                       lab->key, text, count);
    else if (p.whole && !gouge_cell_read(text).is_number && count_matches(lab, &part) > count)
        gouge_lab_note(lab, "%zu rows are \"%s\"; %zu more only contain it, and are left out",
                       count, text, count_matches(lab, &part) - count);
    keep(lab, &p);
    return GOUGE_OK;
}

static gouge_status select_value(gouge_lab *lab, const char *name, const char *text,
                                 gouge_error *error) {
    const gouge_heading heading = gouge_heading_read(name);
    gouge_lab_column *column;
    if (gouge_lab_column_named(lab, "select", name, &column, error) != GOUGE_OK) {
        column = heading.quantity == GOUGE_NO_QUANTITY
                     ? NULL
                     : gouge_lab_find(lab, heading.quantity, heading.effective);
        if (!column)
            return GOUGE_BAD_INPUT;
    }
    pattern p = whole_cell(lab, column, text);
    p.whole = count_matches(lab, &p) > 0;
    if (!count_matches(lab, &p))
        return GOUGE_REFUSE(error, "%s: no row has \"%s\" in the column \"%s\" (%s.select)",
                            lab->path, text, column->title, lab->key);
    keep(lab, &p);
    return GOUGE_OK;
}

gouge_status gouge_lab_select(gouge_lab *lab, gouge_error *error) {
    char key[GOUGE_KEY_SIZE];
    gouge_format(key, sizeof key, "%s.select", lab->key);
    for (const gouge_entry *e = NULL; (e = gouge_case_below(lab->input, key, e));)
        GOUGE_TRY(
            select_value(lab, e->name + strlen(key) + 1, gouge_case_use(lab->input, e), error));
    const char *text = gouge_case_text(lab->input, "%s", key);
    return text ? select_text(lab, text, error) : GOUGE_OK;
}
