/* What the commands share: the command line, progress, and the way from a result to its folder. */
#ifndef GOUGE_CLI_CLI_H
#define GOUGE_CLI_CLI_H

#include "io/case.h"
#include "report/plots.h"
#include "run/setup.h"

typedef struct gouge_cli gouge_cli;

typedef struct {
    const char *name, *job;
    const char *sections; /* of the case, that it reads */
    const char *files;    /* that it writes, besides those of every command */
    const char *options;  /* lines of help on its own options */
    gouge_status (*run)(gouge_cli *cli, gouge_error *error);
} gouge_command;

extern const gouge_command gouge_layer_command, gouge_point_command, gouge_stability_command,
    gouge_surface_command, gouge_material_command, gouge_calibrate_command, gouge_table_command,
    gouge_sweep_command, gouge_paper_command;
/* Ends with NULL. */
extern const gouge_command *const gouge_commands[];

struct gouge_cli {
    const gouge_command *command;
    char **arguments;
    gouge_case *input;
    const char *output; /* as given, or NULL */
    int threads;
    bool plots, quiet, resume;
    gouge_folder folder;
    gouge_text case_text;  /* resolved; set by gouge_cli_open */
    gouge_text headline;   /* the results to print */
    gouge_figures figures; /* a command may add its own before it publishes */
    /* progress.c */
    double started, shown, first_fraction;
    bool bar_visible;
};

/* help.c. `command` may be NULL. */
void gouge_help(const gouge_command *command, gouge_text *text);
void gouge_help_manual(gouge_text *text);

/* progress.c. After gouge_cli_catch_signals, Ctrl-C and SIGTERM make the progress callback stop the
 * run. Its context is the gouge_cli. */
void gouge_cli_catch_signals(void);
int gouge_cli_progress(double fraction, void *cli);
void gouge_cli_progress_end(gouge_cli *cli);

/* output.c */
gouge_status gouge_cli_open(gouge_cli *cli, gouge_error *error);
/* Adds a line to the headline, unless the result lacks the number. `format` takes one double. */
void gouge_cli_show(gouge_cli *cli, const char *label, const char *format, double value);
/* The same for lines of a label, a format and a path in the summary. */
void gouge_cli_show_lines(gouge_cli *cli, const gouge_result *result, const char *const lines[][3],
                          int count);
/* Writes the result's tables, summary, figures and report, and prints the headline. Returns the
 * run's own `status` unless that fails. The result is destroyed. */
gouge_status gouge_cli_publish(gouge_cli *cli, gouge_result *result, gouge_status status,
                               gouge_plotter *plot, gouge_error *error);
/* Prints each line to standard error. */
void gouge_cli_tell(const char *kind, const char *lines);
void gouge_cli_tell_warnings(const gouge_result *result);

#endif
