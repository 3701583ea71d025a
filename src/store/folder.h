/* An output folder.
 *
 * Its hidden folder .gouge holds a lock, the list of the files that Gouge wrote with their
 * checksums, and checkpoints. New results are staged there and moved out only when they are whole;
 * a move that was cut short is finished by the next run. */
#ifndef GOUGE_STORE_FOLDER_H
#define GOUGE_STORE_FOLDER_H

#include "base/text.h"

#include <limits.h>

typedef struct {
    char path[PATH_MAX / 2];
    int lock;
    bool created;        /* by this run */
    gouge_text manifest; /* of the results that are there now */
    gouge_text staged;   /* one name on each line */
    gouge_text notes;    /* what was done with files that the user had edited */
} gouge_folder;

typedef struct {
    char text[PATH_MAX];
} gouge_path_text;

/* Creates and locks the folder. Refuses it if one of `names` ("a|b") is someone else's file. */
gouge_status gouge_folder_open(gouge_folder *folder, const char *path, const char *names,
                               gouge_error *error);
/* Drops whatever was not committed, and the folder itself if this run made it and left nothing. */
void gouge_folder_close(gouge_folder *folder);

gouge_path_text gouge_folder_result(const gouge_folder *folder, const char *name);
gouge_path_text gouge_folder_private(const gouge_folder *folder, const char *name);

/* Where to write a new result. It is committed if it exists by then. */
gouge_path_text gouge_folder_stage(gouge_folder *folder, const char *name);
gouge_status gouge_folder_write(gouge_folder *folder, const char *name, const gouge_text *text,
                                gouge_error *error);
/* Replaces a file in the hidden folder at one stroke. */
gouge_status gouge_folder_write_private(const gouge_folder *folder, const char *name,
                                        const gouge_text *text, gouge_error *error);

/* Replaces the earlier results with the staged ones. If these are not `finished`, the last
 * finished results are kept in previous/. */
gouge_status gouge_folder_commit(gouge_folder *folder, bool finished, gouge_error *error);

#endif
