/* The steps from a grid to a table, in their order. */
#ifndef GOUGE_LAB_LAYOUT_H
#define GOUGE_LAB_LAYOUT_H

#include "lab/lab.h"

/* The rows of the grid that the case lets be read. */
typedef struct {
    size_t first, end;
} gouge_lab_span;

/* header.c: sets the columns, and the rows at which the headings and the data begin. */
gouge_status gouge_lab_find_header(gouge_lab *lab, gouge_lab_span span, gouge_error *error);
/* How many columns hold a known quantity. */
int gouge_lab_known(const gouge_lab *lab);
/* 2 for the same title or position, 1 for the same name apart from its unit, else 0. */
int gouge_lab_likeness(const gouge_lab_column *column, const char *name);
/* The one column that is most like a name. `key` is for the message. */
gouge_status gouge_lab_column_named(const gouge_lab *lab, const char *key, const char *name,
                                    gouge_lab_column **found, gouge_error *error);
/* What the case calls a quantity's column, or NULL. */
const char *gouge_lab_column_key(const gouge_lab *lab, gouge_quantity quantity);

/* titles.c: the columns of a header whose main row is `header`, with the data from row `data`. */
void gouge_lab_read_titles(gouge_lab *lab, size_t header, size_t data);

/* across.c: if the grid holds gradings that run across its rows, turns them into columns. */
gouge_status gouge_lab_turn_gradings(gouge_lab *lab, gouge_lab_span span, bool *turned,
                                     gouge_error *error);

/* rows.c */
gouge_status gouge_lab_find_rows(gouge_lab *lab, gouge_lab_span span, gouge_error *error);

/* widths.c: moves the columns past a first one that has no heading, and refuses ragged rows. */
void gouge_lab_skip_row_numbers(gouge_lab *lab);
gouge_status gouge_lab_check_widths(const gouge_lab *lab, gouge_error *error);
/* select.c: keeps the rows, or the block, that the case selects. */
gouge_status gouge_lab_select(gouge_lab *lab, gouge_error *error);

/* columns.c: settles each column's decimal mark and unit, and whether it is an effective stress. */
gouge_status gouge_lab_settle(gouge_lab *lab, gouge_error *error);
/* Puts "FILE: line L, column C (TITLE)" in a buffer. */
const char *gouge_lab_place(const gouge_lab *lab, size_t grid_row, const gouge_lab_column *column,
                            char *buffer, size_t size);
/* Refuses a column for the first of its cells that is no number. */
gouge_status gouge_lab_refuse_word(const gouge_lab *lab, const gouge_lab_column *column,
                                   gouge_error *error);

#endif
