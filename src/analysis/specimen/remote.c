#include "analysis/specimen/remote.h"

#include "base/archive.h"
#include "base/clock.h"
#include "base/file.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#define PROGRAM "gouge-specimen"
enum { TICK = 50 /* ms */ };
/* Seconds that an interrupted program has in which to send what it has. */
#define GRACE 2.0

static bool found_in(const char *folder, size_t length, const char *way, char *path) {
    gouge_format(path, PATH_MAX, "%.*s/%s" PROGRAM, (int)length, folder, way);
    return length && access(path, X_OK) == 0;
}

/* Beside the program or the library that this code is in, in the bin folder of its prefix, or on
 * the PATH. */
gouge_status gouge_specimen_program(char path[PATH_MAX], gouge_error *error) {
    const char *given = getenv("GOUGE_SPECIMEN"), *list = getenv("PATH");
    char self[PATH_MAX] = "";
    Dl_info module = {0};
    if (given && *given) {
        gouge_format(path, PATH_MAX, "%s", given);
        return access(path, X_OK) == 0 ? GOUGE_OK
                                       : gouge_file_failure("run GOUGE_SPECIMEN,", path, error);
    }
    const bool shared =
        dladdr(&gouge_specimen_analysis, &module) && strstr(module.dli_fname, "libgouge");
    const char *slash =
        realpath(shared ? module.dli_fname : "/proc/self/exe", self) ? strrchr(self, '/') : NULL;
    for (int i = 0; slash && i < 3; i++)
        if (found_in(self, (size_t)(slash - self), (const char *[]){"", "../bin/", "../../bin/"}[i],
                     path))
            return GOUGE_OK;
    for (size_t length; list && *list; list += length + (list[length] == ':'))
        if (found_in(list, length = strcspn(list, ":"), "", path))
            return GOUGE_OK;
    return GOUGE_FAIL(
        error, GOUGE_SYSTEM,
        "specimens need the program " PROGRAM
        ", which is built only where PETSc is installed; run `make specimen` in Gouge's source "
        "folder, which installs PETSc (Debian: libpetsc-real-dev) and builds it");
}

static bool send_all(int socket, const void *bytes, size_t length) {
    for (size_t done = 0; done < length;) {
        const ssize_t sent = send(socket, (const char *)bytes + done, length - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR)
            return false;
        done += sent > 0 ? (size_t)sent : 0;
    }
    return true;
}

/* False at the end. */
static bool receive_some(int socket, gouge_text *bytes) {
    char buffer[1 << 14];
    const ssize_t count = read(socket, buffer, sizeof buffer);
    if (count > 0)
        gouge_text_append(bytes, buffer, (size_t)count);
    return count > 0 || (count < 0 && errno == EINTR);
}

static void serialise_table(gouge_result *result, int index, gouge_archive *archive) {
    static const char *const names[] = {"history", "nodes", "cells"};
    if (index >= GOUGE_COUNT(names))
        return;
    gouge_table *table = index < result->table_count ? result->tables[index] : &result->lost;
    gouge_text columns = {0};
    for (int c = 0; c < table->count; c++)
        gouge_text_format(&columns, "%s\n", table->columns[c].name);
    if (gouge_archive_text(archive, names[index], &columns) && archive->reading) {
        GOUGE_ARRAY(gouge_column) list = {0};
        for (char *rest = columns.data; rest && *rest && !list.failed;)
            GOUGE_APPEND(list, (gouge_column){strsep(&rest, "\n"), NULL});
        table = gouge_result_add_table(result, names[index], list.items, list.count);
        table->failed |= list.failed;
        free(list.items);
    }
    gouge_archive_table(archive, names[index], table);
    gouge_text_free(&columns);
}

/* The result may be NULL when it is written. */
static gouge_status serialise(gouge_status status, gouge_result *result, gouge_archive *archive,
                              gouge_error *error) {
    int64_t number = status, tables = result ? result->table_count : 0;
    gouge_text message = {0}, summary = {0};
    char *dumped = result && !archive->reading ? json_dumps(result->summary, JSON_COMPACT) : NULL;
    gouge_text_add(&message, error->message);
    gouge_text_add(&summary, dumped ? dumped : "");
    free(dumped);
    gouge_archive_text(archive, "message", &message);
    gouge_archive_text(archive, "summary", &summary);
    gouge_archive_count(archive, "tables", &tables);
    for (int i = 0; result && i < tables; i++)
        serialise_table(result, i, archive);
    /* This comes last, so that an answer which is cut short lacks it. */
    archive->damaged |= !gouge_archive_count(archive, "status", &number);
    if (result && archive->reading && summary.length) {
        json_decref(result->summary);
        result->summary = json_loads(summary.data, 0, NULL);
        result->failed |= !result->summary;
    }
    gouge_error_set(error, "%s", gouge_text_string(&message));
    gouge_text_free(&message);
    gouge_text_free(&summary);
    return (gouge_status)number;
}

/* The program is no rank of the caller's MPI job, and must not take itself for one. */
static bool is_inherited(const char *variable) {
    static const char *const prefixes[] = {"OMPI_", "PMI", "ORTE_", "SLURM_"};
    for (int i = 0; i < GOUGE_COUNT(prefixes); i++)
        if (gouge_string_starts(variable, prefixes[i]))
            return false;
    return true;
}

static gouge_status start(const char *path, int socket, pid_t *child, gouge_error *error) {
    GOUGE_ARRAY(char *) variables = {0};
    for (char **at = environ; *at; at++)
        if (is_inherited(*at))
            GOUGE_APPEND(variables, *at);
    GOUGE_APPEND(variables, (char *)GOUGE_BLAS_THREADS "=1");
    GOUGE_APPEND(variables, NULL);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, socket, STDIN_FILENO);
    for (int stream = STDOUT_FILENO; stream <= STDERR_FILENO; stream++)
        posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_WRONLY, 0);
    const int failure =
        variables.failed
            ? ENOMEM
            : posix_spawn(child, path, &actions, NULL,
                          (char *[]){(char *)path, "specimen", GOUGE_SERVE_OPTION, NULL},
                          variables.items);
    posix_spawn_file_actions_destroy(&actions);
    free(variables.items);
    errno = failure;
    return failure ? gouge_file_failure("run", path, error) : GOUGE_OK;
}

/* Reads to the end, and passes on the progress. Returns where the result begins, or zero. */
static size_t listen_to(const gouge_setup *setup, int socket, pid_t child, gouge_text *answer,
                        double *stopped) {
    size_t at = 0;
    double fraction = 0;
    for (bool open = true; open;) {
        open =
            poll(&(struct pollfd){socket, POLLIN, 0}, 1, TICK) <= 0 || receive_some(socket, answer);
        for (; fraction >= 0 && at + sizeof fraction <= answer->length; at += sizeof fraction)
            memcpy(&fraction, answer->data + at, sizeof fraction);
        if (isnan(*stopped) && fraction >= 0 && gouge_setup_progress(setup, fraction) != GOUGE_OK) {
            *stopped = gouge_clock();
            kill(child, SIGTERM);
        }
        if (gouge_clock() - *stopped > GRACE && fraction >= 0)
            kill(child, SIGKILL);
    }
    return fraction < 0 ? at : 0;
}

/* The program says which of the keys that it is sent are not used. It gives no frames, and the
 * check and the samples are the caller's. */
static void write_case(const gouge_case *input, gouge_text *text) {
    char copy[PATH_MAX];
    const char *mesh = gouge_case_text(input, "specimen.mesh");
    gouge_case *sent = gouge_case_copy(input, "uncertainty.");
    text->failed |=
        !sent || gouge_case_set(sent, "solver.check", NULL, NULL) != GOUGE_OK ||
        gouge_case_set(sent, "output.fields", NULL, NULL) != GOUGE_OK ||
        (mesh && gouge_case_set(sent, "specimen.mesh", gouge_case_locate(input, mesh, copy),
                                NULL) != GOUGE_OK);
    if (sent) {
        gouge_case_clear(sent, "files");
        gouge_case_write(sent, gouge_specimen_analysis.sections, text);
    }
    gouge_case_destroy(sent);
    for (int i = 0; i < input->count; i++)
        if (!gouge_string_starts(input->entries[i].name, "uncertainty."))
            gouge_case_use(input, &input->entries[i]);
}

static gouge_status converse(gouge_setup *setup, int socket, pid_t child, gouge_error *error) {
    gouge_text text = {0};
    gouge_archive archive = {.reading = true};
    double stopped = NAN;
    int how = 0;
    gouge_text_format(&text, "# %s\n", gouge_version());
    write_case(setup->input, &text);
    if (!text.failed)
        send_all(socket, text.data, text.length);
    shutdown(socket, SHUT_WR);
    gouge_text_clear(&text);
    const size_t first = listen_to(setup, socket, child, &text, &stopped);
    while (waitpid(child, &how, 0) < 0 && errno == EINTR)
        continue;
    if (first)
        gouge_text_append(&archive.bytes, text.data + first, text.length - first);
    gouge_text_free(&text);
    const gouge_status status = serialise(GOUGE_SYSTEM, setup->result, &archive, error);
    gouge_text_free(&archive.bytes);
    if (!archive.damaged)
        return status;
    /* Ctrl-C at a terminal reaches the program too. */
    if (!isnan(stopped) || (WIFSIGNALED(how) && WTERMSIG(how) == SIGINT))
        return GOUGE_INTERRUPTED;
    if (setup->call->one_of_many)
        gouge_result_put_text(setup->result, "failure.cause", "died");
    return GOUGE_FAIL(
        error, setup->call->one_of_many ? GOUGE_FAILED : GOUGE_SYSTEM,
        PROGRAM " ended with %s %d and no answer; %s`gouge specimen` on this case "
                "shows its messages",
        WIFSIGNALED(how) ? "signal" : "status", WIFSIGNALED(how) ? WTERMSIG(how) : WEXITSTATUS(how),
        WIFSIGNALED(how) && WTERMSIG(how) == SIGKILL ? "it may have run out of memory, and " : "");
}

gouge_status gouge_specimen_ask(gouge_setup *setup, gouge_error *error) {
    char path[PATH_MAX];
    int ends[2];
    pid_t child = 0;
    GOUGE_TRY(gouge_specimen_program(path, error));
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return gouge_file_failure("talk to", path, error);
    gouge_status status = start(path, ends[1], &child, error);
    close(ends[1]);
    status = status == GOUGE_OK ? converse(setup, ends[0], child, error) : status;
    close(ends[0]);
    return status;
}

/* Stops if the caller has gone. */
static int report(double fraction, void *stop) {
    return !send_all(STDIN_FILENO, &fraction, sizeof fraction) ||
           gouge_progress_flag(fraction, stop);
}

static gouge_status answer(const gouge_analysis *analysis, int *stop, gouge_case *input,
                           gouge_text *text, gouge_result **result, gouge_error *error) {
    char version[32];
    gouge_format(version, sizeof version, "# %s\n", gouge_version());
    if (!gouge_string_starts(gouge_text_string(text), version))
        return GOUGE_FAIL(
            error, GOUGE_SYSTEM,
            PROGRAM
            " is of Gouge %s, and its caller of another version; build or install both again",
            gouge_version());
    GOUGE_TRY(input ? gouge_case_parse(input, text, (gouge_origin){"the case", 0, false}, error)
                    : GOUGE_NO_MEMORY(error));
    return gouge_analysis_run(analysis, &(gouge_call){input, report, stop, NULL, false}, result,
                              error);
}

gouge_status gouge_specimen_serve(const gouge_analysis *analysis, int *stop, gouge_error *error) {
    gouge_text text = {0};
    gouge_archive archive = {0};
    gouge_case *input = gouge_case_create();
    gouge_result *result = NULL;
    while (receive_some(STDIN_FILENO, &text))
        continue;
    const gouge_status status = answer(analysis, stop, input, &text, &result, error);
    serialise(status, result, &archive, error);
    const bool sent = !archive.bytes.failed &&
                      send_all(STDIN_FILENO, &(double){-1}, sizeof(double)) &&
                      send_all(STDIN_FILENO, archive.bytes.data, archive.bytes.length);
    gouge_text_free(&archive.bytes);
    gouge_text_free(&text);
    gouge_result_destroy(result);
    gouge_case_destroy(input);
    return sent ? GOUGE_OK
                : GOUGE_FAIL(error, GOUGE_SYSTEM, GOUGE_SERVE_OPTION " is for Gouge's own library");
}
