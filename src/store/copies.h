/* The copies, in an output folder, of the files that its case names. A run reads these, so an edit
 * made meanwhile cannot reach it. A copy's name holds its checksum, so none is ever replaced. */
#ifndef GOUGE_STORE_COPIES_H
#define GOUGE_STORE_COPIES_H

#include "case/case.h"
#include "store/folder.h"

/* Copies the files that the keys within `sections` name, and records them in the case. A file that
 * the case has a copy of is taken from there, unless it is to be read `anew` and still exists. */
gouge_status gouge_copies_make(gouge_folder *folder, gouge_case *input, const char *sections,
                               bool anew, gouge_error *error);
/* After a start that came to nothing: removes those that it added. */
void gouge_copies_undo(gouge_folder *folder);

#endif
