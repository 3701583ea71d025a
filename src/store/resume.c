#include "store/resume.h"

#include "store/disk.h"
#include "store/journal.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The first line of a remembered case, unless the first release wrote it. */
#define STAMP "# Gouge "
#define FIRST_RELEASE "0.1.0"

/* The case comes last, so that no state is ever left beside a case that is not its own. */
static const char *const files[] = {"checkpoint", "frames", "sweep", "case.yaml"};

static gouge_path_text within(const gouge_path_text *aside, const char *name) {
    gouge_path_text path;
    gouge_format(path.text, sizeof path.text, "%s/.gouge/%s", aside->text, name);
    return path;
}

/* The command that can go on with what the folder holds, or NULL. Its case has a section of its
 * name. */
static const char *unfinished(const gouge_folder *folder) {
    const gouge_path_text journal = gouge_folder_private(folder, "sweep"),
                          path = gouge_folder_private(folder, "case.yaml");
    const bool frames = gouge_path_exists(gouge_folder_private(folder, "checkpoint"));
    if (!frames && !gouge_journal_has_runs(journal.text))
        return NULL;
    const char *command = NULL;
    gouge_case *stored = gouge_case_create();
    if (stored)
        gouge_case_load(stored, path.text, NULL);
    for (const gouge_analysis *const *a = gouge_analyses; *a; a++)
        if ((*a)->keeps == (frames ? GOUGE_KEEPS_FRAMES : GOUGE_KEEPS_RUNS) &&
            (!command || (stored && gouge_case_below(stored, (*a)->name, NULL))))
            command = (*a)->name;
    gouge_case_destroy(stored);
    return command;
}

static void forget(const gouge_folder *folder) {
    for (int i = 0; i < GOUGE_COUNT(files); i++) {
        const gouge_path_text path = gouge_folder_private(folder, files[i]);
        unlink(path.text);
    }
}

gouge_status gouge_resume_start(gouge_folder *folder, const gouge_text *case_text,
                                gouge_path_text *aside, gouge_error *error) {
    const char *command = unfinished(folder);
    *aside->text = '\0';
    if (command) {
        const gouge_path_text stem = gouge_folder_result(folder, "unfinished");
        *aside = gouge_path_unused(stem.text, "", false);
        for (int i = 0; i < GOUGE_COUNT(files); i++)
            if (gouge_path_exists(gouge_folder_private(folder, files[i])))
                GOUGE_TRY(gouge_path_move(gouge_folder_private(folder, files[i]),
                                          within(aside, files[i]), error));
        gouge_text_format(
            &folder->warnings,
            "%s held an unfinished %s, which is kept: `gouge %s --resume -o %s` continues it\n",
            folder->path, command, command, aside->text);
    }
    forget(folder);
    gouge_text text = {0};
    gouge_text_format(&text, STAMP "%s\n%s", gouge_version(), gouge_text_string(case_text));
    const gouge_path_text partial = gouge_folder_private(folder, "partial");
    const gouge_status status = gouge_file_write(partial.text, &text, error);
    gouge_text_free(&text);
    GOUGE_TRY(status);
    return gouge_path_move(partial, gouge_folder_private(folder, "case.yaml"), error);
}

gouge_status gouge_resume_sync(const gouge_folder *folder, gouge_error *error) {
    const gouge_path_text path = gouge_folder_private(folder, "case.yaml"),
                          hidden = gouge_folder_private(folder, "");
    GOUGE_TRY(gouge_disk_sync(path.text, error));
    return gouge_disk_sync(hidden.text, error);
}

void gouge_resume_undo(gouge_folder *folder, const gouge_path_text *aside) {
    forget(folder);
    if (!*aside->text)
        return;
    for (int i = GOUGE_COUNT(files) - 1; i >= 0; i--)
        gouge_path_move(within(aside, files[i]), gouge_folder_private(folder, files[i]), NULL);
    const gouge_path_text hidden = within(aside, "");
    if (rmdir(hidden.text) == 0 && rmdir(aside->text) == 0)
        gouge_text_clear(&folder->warnings);
}

const char *gouge_resume_version(const gouge_folder *folder, char version[32]) {
    const gouge_path_text path = gouge_folder_private(folder, "case.yaml");
    gouge_text text = {0};
    gouge_file_read(path.text, SIZE_MAX, &text, NULL);
    const char *line = gouge_string_starts(gouge_text_string(&text), STAMP)
                           ? text.data + strlen(STAMP)
                           : FIRST_RELEASE;
    gouge_list_next(&line, version, 32);
    gouge_text_free(&text);
    return version;
}

/* The first release did not record the content of swept material files, so their times serve. */
static gouge_status check_ages(const gouge_case *stored, const char *path, gouge_error *error) {
    struct stat begun, info;
    for (const gouge_entry *e = NULL;
         stat(path, &begun) == 0 && (e = gouge_case_below(stored, "sweep.materials", e));) {
        gouge_path_text file;
        gouge_list_next(&(const char *){e->value}, file.text, sizeof file.text);
        if (stat(file.text, &info) == 0 && (info.st_mtim.tv_sec > begun.st_mtim.tv_sec ||
                                            (info.st_mtim.tv_sec == begun.st_mtim.tv_sec &&
                                             info.st_mtim.tv_nsec > begun.st_mtim.tv_nsec)))
            return GOUGE_REFUSE(
                error, "%s has changed since the sweep began; leave out --resume to start again",
                file.text);
    }
    return GOUGE_OK;
}

static gouge_status recall(const gouge_analysis *analysis, const char *path, gouge_case *stored,
                           gouge_error *error) {
    GOUGE_TRY(gouge_case_load(stored, path, error));
    if (!analysis->resolve || gouge_case_length(stored, "sweep.materials"))
        return GOUGE_OK;
    GOUGE_TRY(analysis->resolve(stored, error));
    return check_ages(stored, path, error);
}

/* Steps both texts past what they share, to the start of the first line or item that differs. */
static bool find_change(const char **old, const char **now) {
    for (size_t i = 0, start = 0;; i++) {
        if ((*old)[i] != (*now)[i]) {
            start += strspn(*now + start, " \"");
            *old += start < i ? start : i;
            *now += start < i ? start : i;
            return true;
        }
        if (!(*now)[i])
            return false;
        if ((*now)[i] == '\n' || gouge_string_starts(*now + i, " \"material.") ||
            gouge_string_starts(*now + i, " \"initial."))
            start = i + 1;
    }
}

static int shown_length(const char *text) {
    const size_t line = strcspn(text, "\n"), item = strcspn(text, "\"");
    return (int)(item < line && memchr(text, '=', item) ? item : (line < 200 ? line : 200));
}

static gouge_status check_files(const gouge_folder *folder, const gouge_case *stored,
                                const gouge_case *input, gouge_error *error) {
    char path[PATH_MAX];
    for (const gouge_entry *e = NULL; (e = gouge_case_below(input, "files", e));) {
        gouge_list_next(&(const char *){e->value}, path, sizeof path);
        const gouge_entry *old = gouge_case_record(stored, path);
        if (old && strcmp(old->value, e->value) != 0)
            return GOUGE_REFUSE(error,
                                "%s has changed since the run in %s began; put back its copy "
                                "%s/%s, or leave out --resume to start again",
                                path, folder->path, folder->path, strchr(old->value, '\n') + 1);
    }
    return GOUGE_OK;
}

gouge_status gouge_resume_check(const gouge_folder *folder, const gouge_analysis *analysis,
                                const gouge_case *input, bool *known, gouge_error *error) {
    const gouge_path_text path = gouge_folder_private(folder, "case.yaml");
    *known = access(path.text, F_OK) == 0;
    if (!*known)
        return GOUGE_OK;
    /* Read and written again, so that keys which a later release adds make no difference. */
    gouge_case *stored = gouge_case_create();
    gouge_text text = {0}, present = {0};
    gouge_case_write_effective(input, analysis->sections, &present);
    gouge_status status =
        stored ? recall(analysis, path.text, stored, error) : GOUGE_NO_MEMORY(error);
    if (status == GOUGE_OK)
        status = check_files(folder, stored, input, error);
    if (status == GOUGE_OK)
        gouge_case_write_effective(stored, analysis->sections, &text);
    const char *old = gouge_text_string(&text), *now = gouge_text_string(&present);
    if (status == GOUGE_OK && find_change(&old, &now))
        status = GOUGE_REFUSE(
            error,
            "the case or a material file has changed since the run in %s began: it had \"%.*s\" "
            "where "
            "this one has \"%.*s\"; resume with the same, or leave out --resume to start again",
            folder->path, shown_length(old), old, shown_length(now), now);
    gouge_text_free(&text);
    gouge_text_free(&present);
    gouge_case_destroy(stored);
    return status;
}
