/* The keys by which a case describes a laboratory table. */
#ifndef GOUGE_LAB_KEYS_H
#define GOUGE_LAB_KEYS_H

#include "base/key.h"
#include "lab/quantity.h"

// clang-format off
#define GOUGE_KEY_QUANTITIES(name, kind, flags, help) \
    {name, GOUGE_##kind, flags, 0, 99, NULL, help, &GOUGE_QUANTITIES(GOUGE_QUANTITY_CHOICE)[1]}

/* A table is a file's name, or a mapping with these keys. */
#define GOUGE_KEY_TABLE(name, help) \
    GOUGE_KEY_TEXT(name, PATH, 0, help), \
    GOUGE_KEY_TABLE_PARTS(name)
#define GOUGE_KEY_TABLE_PARTS(name) \
    GOUGE_KEY_TEXT(name ".file", PATH, 0, "the table's file"), \
    GOUGE_KEY_TEXT(name ".data.*", WORDS, GOUGE_LIST | GOUGE_OF_COLUMN, "instead of a file: the values under each heading"), \
    GOUGE_KEY_TEXT(name ".sheet", WORDS, 0, "the sheet of a workbook, or the group of an AGS4 file"), \
    GOUGE_KEY_QUANTITIES(name ".columns.*", WORDS, 0, "the heading or position of a quantity's column"), \
    GOUGE_KEY_QUANTITIES(name ".units.*", WORDS, 0, "the unit of a quantity whose column gives none"), \
    GOUGE_KEY_QUANTITIES(name ".negate", CHOICE, GOUGE_LIST, "quantities that the file counts positive in tension"), \
    GOUGE_KEY_QUANTITIES(name ".effective", CHOICE, GOUGE_LIST, "stresses that are effective, although their headings do not say so"), \
    GOUGE_KEY_NUMBER(name ".pore_pressure", STRESS, 0, 0, 1e5, NULL, "to subtract from total stresses, if no column gives it"), \
    GOUGE_KEY_TEXT(name ".select", WORDS, 0, "keep only the rows with this cell, or else with a cell that contains this text"), \
    GOUGE_KEY_TEXT(name ".select.*", WORDS, GOUGE_OF_COLUMN, "keep only the rows with this value in a column"), \
    GOUGE_KEY_NUMBER(name ".first_line", INTEGER, 0, 1, 1e9, NULL, "ignore lines before this one"), \
    GOUGE_KEY_NUMBER(name ".last_line", INTEGER, 0, 1, 1e9, NULL, "ignore lines after this one"), \
    GOUGE_KEY_CHOICE(name ".decimal", "point|comma", NULL, "the decimal mark, where the file leaves doubt")
// clang-format on

#endif
