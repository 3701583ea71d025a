/* Laboratory tables: finding the header and the numbers in a file, and reading quantities. */
#ifndef GOUGE_LAB_LAB_H
#define GOUGE_LAB_LAB_H

#include "base/table.h"
#include "case/case.h"
#include "lab/grid.h"
#include "lab/heading.h"

/* It decides between the sheets of a workbook. The last three also look for the quantities of a
 * fault in shear. */
typedef enum {
    GOUGE_FOR_ANYTHING,
    GOUGE_FOR_STRESSES,
    GOUGE_FOR_GRADING,
    GOUGE_FOR_CURVES,
    GOUGE_FOR_RECORD,
    GOUGE_FOR_LOADS
} gouge_lab_purpose;

typedef struct {
    char title[256];
    char group[64];        /* what stands above the title, if that is no part of it */
    gouge_heading heading; /* with what the case says of the column applied */
    size_t position;       /* in the grid */
    int block;             /* from 1, where tests stand side by side; 0 if it serves them all */
    bool numeric;
    size_t first_word;        /* if it is not: the row of the grid that shows this */
    char mark;                /* its decimal mark */
    gouge_quantity headed_as; /* by which keys name it, even if its values show it to be another */
    bool used;                /* its values have been read */
    bool selects;             /* the rows that are read */
    bool shared;              /* another key of the case reads it */
} gouge_lab_column;

typedef struct {
    uint32_t row;   /* of the grid */
    uint32_t title; /* the row of the title above its part of the table, or GOUGE_NO_ROW */
} gouge_lab_row;
#define GOUGE_NO_ROW UINT32_MAX

typedef struct {
    const gouge_case *input;
    const char *key, *path; /* the table's key in the case, such as "calibrate.yield_points" */
    gouge_lab_purpose purpose;
    gouge_text *notes; /* receives a line for whatever is left out or assumed */
    char sheet[128];   /* that is read; "" in a text file */
    gouge_grid grid;
    gouge_lab_column *columns;
    size_t column_count;
    gouge_lab_row *rows; /* that hold the data */
    size_t row_count;
    bool parted;                 /* titles divide them into parts */
    size_t header_line;          /* 0 if there is none */
    size_t header_row;           /* the main one, in the grid */
    size_t header_top, data_top; /* the rows of the grid at which the headings and the data begin */
    int block, block_count;      /* the block that is read, or 0 for all */
} gouge_lab;

/* The table must be freed whether or not this succeeds. `key` must outlive it. */
gouge_status gouge_lab_open(gouge_lab *lab, const gouge_case *input, const char *key,
                            gouge_lab_purpose purpose, gouge_text *notes, gouge_error *error);
/* As gouge_lab_open, from bytes in memory, once the first five members are set. */
gouge_status gouge_lab_parse(gouge_lab *lab, gouge_text *bytes, gouge_error *error);
void gouge_lab_free(gouge_lab *lab);
/* Adds "FILE: ..." to the notes, unless it is there. */
void gouge_lab_note(const gouge_lab *lab, const char *format, ...) GOUGE_PRINTF(2);

/* Of a row of data. A cell that says it has no value is "". */
const char *gouge_lab_cell(const gouge_lab *lab, size_t row, const gouge_lab_column *column);
static inline size_t gouge_lab_line(const gouge_lab *lab, size_t row) {
    return gouge_grid_line(&lab->grid, lab->rows[row].row);
}

/* values.c. Numbers are in MPa, mm and fractions, compression positive. */

/* The column that holds a quantity as an effective stress, or otherwise; or NULL. */
gouge_lab_column *gouge_lab_find(const gouge_lab *lab, gouge_quantity quantity, bool effective);
/* NaN for an empty cell. `unit` receives the cell's own unit, or else the column's. */
double gouge_lab_number(const gouge_lab *lab, size_t row, const gouge_lab_column *column,
                        const gouge_unit **unit);
/* Adds a multiple of a column to one value for each row. Refuses a column that has a rival, a word,
 * or no unit. */
gouge_status gouge_lab_add_column(const gouge_lab *lab, gouge_lab_column *column, double times,
                                  double *values, gouge_error *error);
/* The pore pressure at the other end of the sample, or NULL. Their mean is taken for either. */
gouge_lab_column *gouge_lab_partner(const gouge_lab *lab, const gouge_lab_column *column);
/* Whether a list of the table's keys, such as "negate", has a quantity. */
bool gouge_lab_lists(const gouge_lab *lab, const char *list, gouge_quantity quantity);

/* derived.c. Normal stresses are effective ones. */

/* Whether a quantity is in the table, or follows from others that are. */
bool gouge_lab_has(const gouge_lab *lab, gouge_quantity quantity);
/* One value for each row, or NaN. The caller frees them, whether or not this succeeds. */
gouge_status gouge_lab_values(const gouge_lab *lab, gouge_quantity quantity, double **values,
                              gouge_error *error);
/* Whether a normal stress is said to be effective, or a pore pressure is known that makes it so. */
bool gouge_lab_knows_effective(const gouge_lab *lab, gouge_quantity quantity);
/* Whether the table shows how an effective stress changes when the pore pressure does. */
bool gouge_lab_follows_pore_pressure(const gouge_lab *lab, gouge_quantity quantity);
/* Refuses, with the names of the columns that there are. */
gouge_status gouge_lab_lacks(const gouge_lab *lab, gouge_quantity quantity, gouge_error *error);
/* A table "points" of some series, from the rows that have them all. */
gouge_status gouge_lab_gather(const gouge_lab *lab, const gouge_column *columns,
                              double *const *values, int count, gouge_table *table,
                              gouge_error *error);

/* invariants.c. Whether the table gives three principal stresses. */
bool gouge_lab_is_polyaxial(const gouge_lab *lab);
/* p, q and the Lode angle in degrees of each row. The caller frees them in any case. */
gouge_status gouge_lab_invariants(const gouge_lab *lab, double *values[3], gouge_error *error);
/* Beyond this Lode angle in degrees, a point counts as one of triaxial compression or extension. */
#define GOUGE_NEARLY_AXIAL 29.0
/* A table "points" of those three. */
// clang-format off
#define GOUGE_STRESS_COLUMNS {"p_MPa", "p (MPa)"}, {"q_MPa", "q (MPa)"}, {"lode_angle_deg", "Lode angle (°)"}
// clang-format on
gouge_status gouge_lab_read_points(const gouge_lab *lab, gouge_table *table, gouge_error *error);

/* unused.c. Whether most rows have a number at a position of the grid. */
bool gouge_lab_holds_numbers(const gouge_lab *lab, size_t position);
/* Notes the columns of numbers that have no heading. */
void gouge_lab_note_headless(const gouge_lab *lab);
/* Once the table has been read: notes the items of `negate` and `effective` that did nothing. */
void gouge_lab_note_idle_items(const gouge_lab *lab);
/* Does both, and notes the other columns of numbers that were not used. */
void gouge_lab_note_unused(const gouge_lab *lab);

/* grading.c: a table of size_mm and passing, for one sample. */
gouge_status gouge_lab_read_grading(const gouge_lab *lab, gouge_table *table, gouge_error *error);

#define GOUGE_FASTEST_SLIP 1e5 /* mm/s */
/* timed.c. As gouge_lab_values, but it refuses an empty cell. */
gouge_status gouge_lab_series(const gouge_lab *lab, gouge_quantity quantity, double **values,
                              gouge_error *error);
/* A table of such series, of which the first is the time. The caller frees it in any case. */
gouge_status gouge_lab_gather_log(const gouge_lab *lab, const gouge_quantity *quantities,
                                  double *const *values, int count, gouge_table *table,
                                  gouge_error *error);
/* One of time_s and a quantity. */
gouge_status gouge_lab_read_log(const gouge_lab *lab, gouge_quantity quantity, gouge_table *table,
                                gouge_error *error);
/* One of velocity_mm_per_s, or else of slip_mm. */
gouge_status gouge_lab_read_velocity(const gouge_lab *lab, gouge_table *table, gouge_error *error);

/* friction.c. Whether the table has a friction, or the two stresses that give one. */
bool gouge_lab_has_friction(const gouge_lab *lab);
typedef gouge_status gouge_lab_reader(const gouge_lab *lab, gouge_quantity quantity,
                                      double **values, gouge_error *error);
/* The shear stress over the effective `normal` stress of each row. That may be NULL if the friction
 * has a column. The caller frees the values in any case. */
gouge_status gouge_lab_friction(const gouge_lab *lab, gouge_lab_reader *read, const double *normal,
                                double **friction, gouge_error *error);
/* Takes the jumps of a gauge out of a displacement. The time and the friction may be NULL. */
void gouge_lab_join_slip(const gouge_lab *lab, const double *time, const double *friction,
                         double *slip);

/* write.c: the whole table as clean CSV. */
gouge_status gouge_lab_write(const gouge_lab *lab, gouge_text *text, gouge_error *error);

#endif
