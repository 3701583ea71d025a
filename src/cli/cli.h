/* What the commands share: the command line, progress, and the way from a result to its folder. */
#ifndef GOUGE_CLI_CLI_H
#define GOUGE_CLI_CLI_H

#include "analysis/analysis.h"
#include "cli/ranks.h"
#include "store/folder.h"

typedef struct gouge_cli gouge_cli;

/* The commands are the analyses, and then the paper. NULL past the last. */
const gouge_analysis *gouge_command_at(int index);
extern const gouge_analysis gouge_paper_command;

/* Each runs cli->command, and keeps what its descriptor asks for. */
typedef gouge_status gouge_driver(gouge_cli *cli, gouge_error *error);
gouge_driver gouge_drive_result, gouge_drive_frames, gouge_drive_sweep, gouge_drive_paper;
/* This one has the whole command line, and reads it itself. */
gouge_status gouge_drive_specimen(gouge_cli *cli, char **arguments, gouge_error *error);
/* What the ranks after the first do in a sweep. They take their case from it. */
gouge_driver gouge_follow_sweep;
/* On the first rank: lets the others go, if they still wait for a case. */
void gouge_release_ranks(gouge_cli *cli);

struct gouge_cli {
    const gouge_analysis *command;
    gouge_ranks ranks;
    gouge_case *input;
    const char *file, *output; /* as given, or NULL */
    int threads;
    bool plots, quiet, resume;
    bool rereads;     /* the files of the case, to notice a change, though it has copies of them */
    bool case_shared; /* with the other ranks */
    gouge_folder folder;
    gouge_text case_text;  /* resolved; set by gouge_cli_open */
    gouge_text changed;    /* a warning for each file that differs from the copy in use; likewise */
    gouge_text headline;   /* the results to print */
    gouge_figures figures; /* a command may add its own before it publishes */
    /* progress.c */
    double started, shown, first_fraction;
    bool bar_visible;
};

/* arguments.c: reads the options and the case. */
gouge_status gouge_cli_parse(gouge_cli *cli, char **words, gouge_error *error);
bool gouge_cli_is_case(const char *file);
static inline bool gouge_command_resumes(const gouge_analysis *command) {
    return command->keeps == GOUGE_KEEPS_FRAMES || command->keeps == GOUGE_KEEPS_RUNS;
}

/* launch.c. Whether a launcher has started several ranks. */
bool gouge_launch_has_ranks(void);
/* Comes before MPI starts. */
void gouge_launch_prepare(void);

/* help.c. `command` may be NULL. */
void gouge_help(const gouge_analysis *command, gouge_text *text);
void gouge_help_manual(gouge_text *text);
/* The page of the manual that lists every key. */
void gouge_help_keys(gouge_text *text);

/* progress.c. After gouge_cli_catch_signals, Ctrl-C, SIGTERM and SIGUSR1 make the progress callback
 * stop the run, and a second signal ends the program. Its context is the gouge_cli. The flag that
 * they set is returned. */
int *gouge_cli_catch_signals(void);
int gouge_cli_progress(double fraction, void *cli);
void gouge_cli_progress_end(gouge_cli *cli);

/* output.c */
gouge_status gouge_cli_open(gouge_cli *cli, gouge_error *error);
/* Writes the result's tables, summary, figures and report, if a folder is open, and makes the
 * headline. Returns the run's own `status` unless that fails. The result is destroyed. */
gouge_status gouge_cli_publish(gouge_cli *cli, gouge_result *result, gouge_status status,
                               gouge_error *error);
/* Prints each line to standard error. */
void gouge_cli_tell(const char *kind, const char *lines);

#endif
