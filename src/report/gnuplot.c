/* Running gnuplot on the staged scripts, without a shell. */

#include "base/file.h"
#include "report/draw.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_JOBS = 16 };

typedef struct {
    pid_t process;
    gouge_figure *figure;
    gouge_path_text outputs[2];
} job;

/* Returns zero, or the reason why gnuplot did not start. */
static int start(gouge_folder *folder, job *j) {
    char file[96];
    for (int i = 0; i < 2; i++) {
        gouge_format(file, sizeof file, "figures/%s.%s", j->figure->name, i ? "pdf" : "png");
        j->outputs[i] = gouge_folder_stage(folder, file);
    }
    gouge_path_text place = j->outputs[0];
    *strrchr(place.text, '/') = '\0';
    gouge_format(file, sizeof file, "%s.gp", j->figure->name);
    char *const arguments[] = {"gnuplot", "--default-settings", file, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addchdir_np(&actions, place.text);
    for (int stream = 0; stream < 3; stream++)
        posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
    /* In a group of its own, Ctrl-C does not cut a figure short. */
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    const int reason =
        posix_spawnp(&j->process, arguments[0], &actions, &attributes, arguments, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return reason;
}

/* gnuplot does not notice a full disk, so the end of each file is checked. */
static bool is_whole(const char *path, const char *mark) {
    gouge_text bytes = {0};
    const bool whole = gouge_file_read(path, (size_t)1 << 30, &bytes, NULL) == GOUGE_OK &&
                       bytes.length > 16 &&
                       memmem(bytes.data + bytes.length - 16, 16, mark, strlen(mark));
    gouge_text_free(&bytes);
    return whole;
}

static gouge_status finish(const gouge_folder *folder, const job *j, gouge_text *notes,
                           gouge_error *error) {
    int status = -1;
    while (waitpid(j->process, &status, 0) < 0 && errno == EINTR)
        continue;
    j->figure->drawn = is_whole(j->outputs[0].text, "IEND") &&
                       is_whole(j->outputs[1].text, "%%EOF") && status <= 0;
    if (j->figure->drawn)
        return GOUGE_OK;
    const bool ran = status == 0 && access(j->outputs[0].text, F_OK) == 0;
    unlink(j->outputs[0].text);
    unlink(j->outputs[1].text);
    if (ran)
        return GOUGE_FAIL(error, GOUGE_SYSTEM,
                          "cannot write figures/%s in %s whole; is the disk full?", j->figure->name,
                          folder->path);
    gouge_text_format(notes,
                      "gnuplot could not draw %s; run `gnuplot %s.gp` in %s/figures to see why\n",
                      j->figure->name, j->figure->name, folder->path);
    return GOUGE_OK;
}

static gouge_status stage(const gouge_figure *figure, gouge_folder *folder, gouge_error *error) {
    gouge_text texts[2];
    gouge_status status = GOUGE_OK;
    gouge_figure_script(figure, &texts[0], &texts[1]);
    for (int i = 0; i < 2; i++) {
        char name[96];
        gouge_format(name, sizeof name, "figures/%s.%s", figure->name, i ? "dat" : "gp");
        if (status == GOUGE_OK)
            status = gouge_folder_write(folder, name, &texts[i], error);
        gouge_text_free(&texts[i]);
    }
    return status;
}

gouge_status gouge_figures_draw(gouge_figures *figures, gouge_folder *folder, int jobs,
                                gouge_text *notes, gouge_error *error) {
    gouge_figures_prune(figures);
    if (figures->failed)
        return GOUGE_NO_MEMORY(error);
    for (const gouge_figure *figure = figures->first; figure; figure = figure->next)
        GOUGE_TRY(stage(figure, folder, error));
    job running[MOST_JOBS] = {{0}};
    gouge_figure *waiting = figures->first;
    gouge_status status = GOUGE_OK;
    jobs = jobs < MOST_JOBS ? jobs : MOST_JOBS;
    for (int started = 0, ended = 0; waiting || ended < started;) {
        if (waiting && (started == ended || started - ended < jobs)) {
            job *next = &running[started % MOST_JOBS];
            next->figure = waiting;
            const int reason = start(folder, next);
            started += reason == 0;
            waiting = reason == 0 ? waiting->next : NULL;
            if (reason != 0)
                gouge_text_format(
                    notes,
                    "the figures are not drawn, because gnuplot cannot be run (%s); install it "
                    "(Debian: gnuplot-nox) and run the scripts in %s/figures\n",
                    strerror(reason), folder->path);
        } else if (finish(folder, &running[ended++ % MOST_JOBS], notes, error) != GOUGE_OK) {
            status = GOUGE_SYSTEM;
        }
    }
    return status;
}
