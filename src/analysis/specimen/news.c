/* What a run says while it goes on. */
#include "analysis/specimen/job.h"
#include "base/clock.h"

#define FIRST_FORECAST 20.0 /* seconds; the time between two then doubles */
/* Work is counted in linear iterations. A test through its peak takes from the little of a mild one
 * to the much of a brittle one. */
#define NEWTON_WORK 0.3
#define RENEWAL_WORK 15
#define LITTLE_WORK 250
#define MUCH_WORK 1500

static double work_of(const specimen_progress *p) {
    return (double)p->linear_iterations + NEWTON_WORK * (double)p->iterations +
           RENEWAL_WORK * (double)p->factorisations;
}

/* In gigabytes, rounded up to two figures, or to three if the first is 1. */
static double rounded_up(double bytes) {
    const double unit = pow(10, floor(log10(bytes / 2)) - 1);
    return 1e-9 * unit * ceil(bytes / unit);
}

void gouge_news_begin(specimen_news *news, const specimen_solver *run) {
    const specimen_plan plan = gouge_engine_plan(run->engine);
    char line[200];
    news->method = plan.method;
    if (!news->announce)
        return;
    gouge_format(line, sizeof line,
                 "%d elements and %.0f unknowns, which should need about %.3g GB of memory%s%s",
                 run->problem.mesh.cell_count, run->unknowns, rounded_up(plan.memory),
                 gouge_engine_ranks() > 1 ? " on all ranks together" : "",
                 plan.method == METHOD_PETSC
                     ? ", though that depends on the preconditioner that the options name"
                     : "");
    news->announce(line);
    if (gouge_engine_ranks() > 1)
        news->announce(
            "Ctrl-C makes mpirun end the ranks at once, which leaves only a checkpoint for "
            "--resume; `kill -USR1` on mpirun stops the run with its results so far");
}

static const char *in_words(double seconds, char words[32]) {
    if (seconds < 90)
        gouge_format(words, 32, "%.0f s", 5 * ceil(seconds / 5));
    else
        gouge_format(words, 32, seconds < 5400 ? "%.0f min" : "%.1f h",
                     seconds / (seconds < 5400 ? 60 : 3600));
    return words;
}

/* Most of the work lies about the peak, so until that has passed the load says little of it. */
static void forecast(const specimen_news *news, const specimen_solver *run, double done,
                     double elapsed) {
    const double work = work_of(&run->progress), each = elapsed / (1 + work - news->first_work),
                 by_load = elapsed * (1 - done) / fmax(1e-3, done - news->first_done),
                 least = fmax(0.5 * fmin(by_load, each * work),
                              each * (LITTLE_WORK - work) * (1 - done)),
                 most = fmax(4 * least, each * (MUCH_WORK - work) * (1 - done));
    char line[200], words[3][32];
    if (most < FIRST_FORECAST)
        return;
    gouge_format(line, sizeof line,
                 "%.0f %% of the loading is done after %s; the rest should take %s to %s",
                 100 * done, in_words(elapsed, words[0]), in_words(least, words[1]),
                 in_words(most, words[2]));
    news->announce(line);
}

void gouge_news_follow(specimen_news *news, const specimen_solver *run, double done) {
    const specimen_plan plan = gouge_engine_plan(run->engine);
    if (!news->announce)
        return;
    if (news->began == 0) {
        news->began = gouge_clock();
        news->next = FIRST_FORECAST;
        news->first_done = done;
        news->first_work = work_of(&run->progress);
    }
    if (plan.method != news->method) {
        char line[200];
        gouge_format(line, sizeof line,
                     "factors take over from multigrid at load %.4g, which should need about %.3g "
                     "GB of memory",
                     run->progress.load, rounded_up(plan.memory));
        news->announce(line);
        news->method = plan.method;
    }
    const double elapsed = gouge_clock() - news->began;
    if (elapsed > news->next && done < 1) {
        forecast(news, run, done, elapsed);
        news->next = 2 * elapsed;
    }
}
