/* An output folder.
 *
 * Its hidden folder .gouge holds a lock, the list of the files that Gouge wrote with their
 * checksums, and checkpoints. New results are staged there and moved out only when they are whole
 * and on the disk; a move that was cut short is finished by the next run. */
#ifndef GOUGE_STORE_FOLDER_H
#define GOUGE_STORE_FOLDER_H

#include "base/text.h"

#include <limits.h>

typedef struct {
    char path[PATH_MAX / 2];
    int lock;
    char names[256];            /* of the results of this command */
    bool created;               /* by this run */
    gouge_text manifest;        /* of the results that are there now */
    gouge_text staged;          /* one name on each line */
    gouge_text copied;          /* the copies of its inputs that this run has added, likewise */
    gouge_text notes, warnings; /* for the user, one on each line */
    /* Set by the caller once it is open: */
    const char *command; /* that writes here now */
    gouge_text inputs;   /* the files that it has read, one on each line */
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
/* Each replaces a file in the hidden folder at one stroke, and on the disk: the first by the file
 * "partial" there. */
gouge_status gouge_folder_keep_private(const gouge_folder *folder, const char *name,
                                       gouge_error *error);
gouge_status gouge_folder_write_private(const gouge_folder *folder, const char *name,
                                        const gouge_text *text, gouge_error *error);

/* Where a result is staged. */
gouge_path_text gouge_folder_staged(const gouge_folder *folder, const char *name);
/* The first of STEM-1, STEM-2, ... that is free, followed by an ending. With `bare`, STEM comes
 * first. */
gouge_path_text gouge_path_unused(const char *stem, const char *ending, bool bare);
bool gouge_path_exists(gouge_path_text path);
/* Each makes the folders on the way. */
gouge_status gouge_path_move(gouge_path_text from, gouge_path_text to, gouge_error *error);
gouge_status gouge_path_prepare(gouge_path_text path, gouge_error *error);
/* Refuses a name that is taken by a file which Gouge did not write. */
gouge_status gouge_folder_check_free(const gouge_folder *folder, const char *name,
                                     gouge_error *error);

/* publish.c: moves out the results that are listed as ready. */
gouge_status gouge_folder_publish(gouge_folder *folder, gouge_error *error);

/* commit.c: replaces the earlier results with the staged ones. If these are not `finished`, the
 * last finished results are kept in previous/. Those of another command are kept in a folder of its
 * name, and a material or any other input stays where it is. */
gouge_status gouge_folder_commit(gouge_folder *folder, bool finished, gouge_error *error);

#endif
