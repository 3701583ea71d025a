/* Making sure that a resumed run has the case that it started with. */
#include "store/checkpoint.h"

#include <string.h>
#include <unistd.h>

gouge_status gouge_resume_remember(const gouge_folder *folder, const gouge_text *case_text,
                                   gouge_error *error) {
    static const char *const stale[] = {"checkpoint", "frames", "sweep"};
    for (int i = 0; i < GOUGE_COUNT(stale); i++) {
        const gouge_path_text path = gouge_folder_private(folder, stale[i]);
        unlink(path.text);
    }
    return gouge_folder_write_private(folder, "case.yaml", case_text, error);
}

gouge_status gouge_resume_check(const gouge_folder *folder, const char *sections,
                                const gouge_text *case_text, bool *known, gouge_error *error) {
    const gouge_path_text path = gouge_folder_private(folder, "case.yaml");
    *known = access(path.text, F_OK) == 0;
    if (!*known)
        return GOUGE_OK;
    /* Read and written again, so that keys which a later release adds make no difference. */
    gouge_case *stored = gouge_case_create();
    gouge_text text = {0};
    gouge_status status =
        stored ? gouge_case_load(stored, path.text, error) : GOUGE_NO_MEMORY(error);
    if (status == GOUGE_OK)
        gouge_case_write(stored, sections, &text);
    const char *old = gouge_text_string(&text), *now = gouge_text_string(case_text);
    while (status == GOUGE_OK && (*old || *now)) {
        const size_t old_length = strcspn(old, "\n"), length = strcspn(now, "\n");
        if (old_length != length || memcmp(old, now, length) != 0)
            status = GOUGE_REFUSE(
                error,
                "the case has changed since the run in %s began: it had \"%.*s\" where "
                "this one has \"%.*s\"; resume with the same case, or leave out --resume to start "
                "again",
                folder->path, (int)(old_length - strspn(old, " ")), old + strspn(old, " "),
                (int)(length - strspn(now, " ")), now + strspn(now, " "));
        old += old_length + (old[old_length] != '\0');
        now += length + (now[length] != '\0');
    }
    gouge_text_free(&text);
    gouge_case_destroy(stored);
    return status;
}
