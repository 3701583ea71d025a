/* The case of the last layer or sweep that started in a folder, and what is left of that run. */
#ifndef GOUGE_STORE_RESUME_H
#define GOUGE_STORE_RESUME_H

#include "analysis/analysis.h"
#include "store/folder.h"

/* Remembers a new case. An unfinished run is first moved to a folder of its own, from which it can
 * be resumed; `aside` receives that folder, or "". */
gouge_status gouge_resume_start(gouge_folder *folder, const gouge_text *case_text,
                                gouge_path_text *aside, gouge_error *error);
/* Puts that case on the disk. Comes before any state that is stored beside it. */
gouge_status gouge_resume_sync(const gouge_folder *folder, gouge_error *error);
/* After a start that came to nothing: forgets the new case, and brings the unfinished run back. */
void gouge_resume_undo(gouge_folder *folder, const gouge_path_text *aside);

/* Sets `known` if the folder remembers a case, and refuses one that differs from it. */
gouge_status gouge_resume_check(const gouge_folder *folder, const gouge_analysis *analysis,
                                const gouge_case *input, bool *known, gouge_error *error);
/* Puts the version of Gouge that began the remembered run in a buffer. */
const char *gouge_resume_version(const gouge_folder *folder, char version[32]);

#endif
