/* Running gnuplot on the staged scripts, without a shell. */
#include "io/case.h"
#include "io/file.h"
#include "report/figure.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_JOBS = 16 };

typedef struct {
    pid_t process;
    char name[64];
    gouge_path_text outputs[2];
} job;

/* Returns zero, or the reason why gnuplot did not start. */
static int start(gouge_figures *f, job *j) {
    char file[96];
    for (int i = 0; i < 2; i++) {
        gouge_format(file, sizeof file, "figures/%s.%s", j->name, i ? "pdf" : "png");
        j->outputs[i] = gouge_folder_stage(f->folder, file);
    }
    gouge_path_text folder = j->outputs[0];
    *strrchr(folder.text, '/') = '\0';
    gouge_format(file, sizeof file, "%s.gp", j->name);
    char *const arguments[] = {"gnuplot", "--default-settings", file, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addchdir_np(&actions, folder.text);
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

static gouge_status finish(gouge_figures *f, const job *j, gouge_text *notes, gouge_error *error) {
    int status = -1;
    while (waitpid(j->process, &status, 0) < 0 && errno == EINTR)
        continue;
    if (is_whole(j->outputs[0].text, "IEND") && is_whole(j->outputs[1].text, "%%EOF") &&
        status <= 0)
        return GOUGE_OK;
    const bool ran = status == 0 && access(j->outputs[0].text, F_OK) == 0;
    unlink(j->outputs[0].text);
    unlink(j->outputs[1].text);
    if (ran)
        return GOUGE_FAIL(error, GOUGE_SYSTEM,
                          "cannot write figures/%s in %s whole; is the disk full?", j->name,
                          f->folder->path);
    gouge_text_format(notes,
                      "gnuplot could not draw %s; run `gnuplot %s.gp` in %s/figures to see why\n",
                      j->name, j->name, f->folder->path);
    return GOUGE_OK;
}

gouge_status gouge_figures_draw(gouge_figures *f, int jobs, gouge_text *notes, gouge_error *error) {
    if (f->status != GOUGE_OK)
        return GOUGE_FAIL(error, f->status, "%s", f->error.message);
    job running[MOST_JOBS] = {{0}};
    const char *names = gouge_text_string(&f->names);
    gouge_status status = GOUGE_OK;
    jobs = jobs < MOST_JOBS ? jobs : MOST_JOBS;
    for (int started = 0, ended = 0; *names || ended < started;) {
        job *next = &running[started % MOST_JOBS];
        if (started - ended < jobs && gouge_list_next(&names, next->name, sizeof next->name)) {
            const int reason = start(f, next);
            started += reason == 0;
            f->drawn |= reason == 0;
            if (reason != 0) {
                gouge_text_format(
                    notes,
                    "the figures are not drawn, because gnuplot cannot be run (%s); install it "
                    "(Debian: gnuplot-nox) and run the scripts in %s/figures\n",
                    strerror(reason), f->folder->path);
                names = "";
            }
        } else if (finish(f, &running[ended++ % MOST_JOBS], notes, error) != GOUGE_OK) {
            status = GOUGE_SYSTEM;
        }
    }
    return status;
}
