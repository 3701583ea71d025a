/* The program as a whole process: its time and its peak memory. */
#include "bench.h"

#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    const char *program, *folder;
} place;

typedef struct {
    double seconds, megabytes;
} cost;

static double spawn(char **arguments) {
    posix_spawn_file_actions_t actions;
    pid_t child;
    int status = -1;
    struct rusage usage;
    posix_spawn_file_actions_init(&actions);
    for (int stream = 1; stream <= 2; stream++)
        posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_WRONLY, 0);
    bench_need(posix_spawn(&child, arguments[0], &actions, NULL, arguments, environ) == 0,
               "cannot start the program");
    bench_need(wait4(child, &status, 0, &usage) == child && status == 0, "the program failed");
    posix_spawn_file_actions_destroy(&actions);
    return (double)usage.ru_maxrss / 1024;
}

static cost measure(const place *at, int repeats, const char *command) {
    char line[1024], *arguments[48] = {(char *)at->program}, *rest = line;
    int count = 1;
    cost c = {0};
    gouge_format(line, sizeof line, "%s", command);
    while (rest)
        arguments[count++] = strsep(&rest, " ");
    arguments[count++] = "-o";
    arguments[count] = (char *)at->folder;
    BENCH_TIME(c.seconds, repeats, c.megabytes = spawn(arguments));
    return c;
}

#define LAYER "layer --no-plots --threads 1"
#define WET                                                                                        \
    LAYER " --set loading.hold=normal-stress --set loading.velocity=1000 --set "                   \
          "material.rate_sensitivity=0.02 --set fluid.walls=rock --set heat.walls=rock"
/* examples/stick_slip.yaml, for 100 events. */
#define CYCLES                                                                                     \
    LAYER " --set material.preset=mature --set material.rate_sensitivity=0.01 --set "              \
          "material.ageing_sensitivity=0.015 --set material.ageing_strain=0.02 --set "             \
          "material.reference_rate=1e-8 --set initial.p0=25 --set layer.height=1 --set "           \
          "loading.hold=normal-stress --set loading.stiffness=5 --set loading.velocity=0.001 "     \
          "--set loading.slip=26.3"
#define SWEEP                                                                                      \
    "sweep --no-plots --set sweep.command=point --set sweep.ranges.initial.p0=100,300 --set "      \
    "sweep.samples="

/* The two take turns, so that a busy moment falls on both. */
static double speed_over(const place *at, const char *earlier, const char *command) {
    char folder[1024];
    double least[2] = {INFINITY, INFINITY};
    gouge_format(folder, sizeof folder, "%s-earlier", at->folder);
    for (int i = 0; i < 60; i++)
        least[i % 2] =
            fmin(least[i % 2], measure(i % 2 ? &(place){earlier, folder} : at, 1, command).seconds);
    return least[1] / least[0];
}

double bench_program(const char *program, const char *earlier, const char *folder) {
    const place at = {program, folder};
    const cost usual = measure(&at, 10, LAYER),
               large = measure(&at, 1, LAYER " --set output.points=2 --set layer.elements=40000");
    const cost small = measure(&at, 1, LAYER " --set output.points=2"),
               tight = measure(&at, 1, LAYER " --set layer.tolerance=1e-6");
    puts("The program as a whole process");
    bench_show("start-up alone", 1e3 * measure(&at, 10, "--version").seconds, "ms");
    bench_show("default layer, one thread, no figures", 1e3 * usual.seconds, "ms");
    if (earlier)
        bench_show("  speed over the earlier release (target 2)", speed_over(&at, earlier, LAYER),
                   "x");
    bench_show("  peak memory (target under 100)", usual.megabytes, "MB");
    bench_show("  with 200 elements (target about 70)",
               1e3 * measure(&at, 10, LAYER " --set layer.elements=200").seconds, "ms");
    bench_show("  with figures, all threads", 1e3 * measure(&at, 3, "layer").seconds, "ms");
    bench_show("  memory for each further element (target 2)",
               (large.megabytes - small.megabytes) * 1024 / 39600, "KB");
    bench_show("  memory at a tolerance of 1e-6, over the default",
               tight.megabytes / usual.megabytes, "x");
    const cost wet = measure(&at, 10, WET),
               held = measure(&at, 1, WET " --set layer.tolerance=5e-5");
    bench_show("default wet layer, one thread, no figures", 1e3 * wet.seconds, "ms");
    bench_show("  over the default dry layer", wet.seconds / usual.seconds, "x");
    bench_show("  peak memory", wet.megabytes, "MB");
    bench_show("  memory at a tenth of the tolerance, over that", held.megabytes / wet.megabytes,
               "x");
    const cost cycles = measure(&at, 3, CYCLES);
    bench_show("100 stick-slip cycles", cycles.seconds, "s");
    bench_show("  over the default wet layer (target under 100)", cycles.seconds / wet.seconds,
               "x");
    bench_show("  peak memory", cycles.megabytes, "MB");
    const cost one = measure(&at, 3, SWEEP "1000 --threads 1"),
               two = measure(&at, 3, SWEEP "1000 --threads 2");
    bench_show("sweep of 1000 point tests, one thread", one.seconds, "s");
    bench_show("  two threads over one (target 1.8)", one.seconds / two.seconds, "x");
    bench_show("  memory of 10000 runs over 1000",
               measure(&at, 1, SWEEP "10000 --threads 2").megabytes / two.megabytes, "x");
    bench_show("paper, with figures, all threads", measure(&at, 1, "paper").seconds, "s");
    return usual.seconds;
}
