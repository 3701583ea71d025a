/* The progress bar, and the signals that interrupt a run. */
#include "base/clock.h"
#include "cli/cli.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

enum { BAR_LENGTH = 30 };
#define REFRESH 0.1 /* seconds */

/* Some launchers send one signal twice, to the process and to its group. A second that comes within
 * so many seconds leaves the run one more second in which to save itself. */
#define ECHO 0.05

static atomic_int stop_requested;
static _Atomic double requested_at;

static void request_stop(int number) {
    const double now = gouge_clock();
    if (!atomic_exchange(&stop_requested, number)) {
        requested_at = now;
        return;
    }
    signal(number, SIG_DFL);
    signal(SIGALRM, SIG_DFL);
    if (requested_at == 0 || now - requested_at < ECHO)
        alarm(1);
    else
        raise(number);
}

int *gouge_cli_catch_signals(void) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGUSR1};
    const struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
    for (int i = 0; i < GOUGE_COUNT(numbers); i++) {
        struct sigaction old;
        sigaction(numbers[i], NULL, &old);
        /* nohup keeps its meaning. */
        if (numbers[i] != SIGHUP || old.sa_handler != SIG_IGN)
            sigaction(numbers[i], &action, NULL);
    }
    return (int *)&stop_requested;
}

int gouge_cli_progress(double fraction, void *context) {
    gouge_cli *cli = context;
    const double now = gouge_clock();
    if (cli->started == 0) {
        cli->started = cli->shown = now;
        cli->first_fraction = fraction;
    }
    if (cli->quiet || now - cli->shown < REFRESH)
        return stop_requested;
    cli->shown = now;
    cli->bar_visible = isatty(STDERR_FILENO);
    if (cli->bar_visible && fraction > cli->first_fraction) {
        const int filled = (int)(BAR_LENGTH * fraction);
        const long left =
            (long)(0.5 + (now - cli->started) * (1 - fraction) / (fraction - cli->first_fraction));
        fprintf(stderr, "\r[%-*.*s] %3d %%, %ld:%02ld left\033[K", BAR_LENGTH, filled,
                "##############################", (int)(100 * fraction), left / 60, left % 60);
    }
    return stop_requested;
}

void gouge_cli_progress_end(gouge_cli *cli) {
    if (cli->bar_visible)
        fputs("\r\033[K", stderr);
    cli->bar_visible = false;
}
