/* In gouge-specimen: starts PETSc on every rank, and runs the command on the first. */
#include "analysis/specimen/job.h"
#include "analysis/specimen/remote.h"
#include "cli/cli.h"

static void announce(const char *line) {
    gouge_cli_tell("note", line);
}

static gouge_status solve_aloud(gouge_setup *setup, gouge_error *error) {
    return gouge_specimen_solve(setup, announce, error);
}

static gouge_status solve_quietly(gouge_setup *setup, gouge_error *error) {
    return gouge_specimen_solve(setup, NULL, error);
}

/* PETSc's options are the words with one dash and a name, each with any value after it. They move
 * from `words` to `options`. Returns how many there are. */
static int take_options(char **words, char **options) {
    int count = 0;
    char **kept = words;
    for (bool after_own = false, after_petsc = false; *words; words++) {
        const char *word = *words;
        double number;
        const bool numeric = gouge_number_read(word, &number),
                   named = !after_own && !numeric && word[0] == '-' && word[1] != '-' &&
                           strlen(word) > 2 && word[2] != '=';
        if (named || (after_petsc && (numeric || word[0] != '-') && !gouge_cli_is_case(word)))
            options[count++] = *words;
        else
            *kept++ = *words;
        after_petsc = named;
        after_own = !after_own && gouge_choice_find("--set|-o|--output|--threads", word) >= 0;
    }
    *kept = NULL;
    return count;
}

static gouge_status lead(gouge_cli *cli, char **words, gouge_error *error) {
    static gouge_analysis here;
    const bool serves = *words && strcmp(*words, GOUGE_SERVE_OPTION) == 0;
    here = gouge_specimen_analysis;
    here.run = solve_quietly;
    here.trust = serves ? NULL : here.trust; /* the caller does the check */
    here.plot = gouge_plot_specimen;
    cli->command = &here;
    if (serves)
        return gouge_specimen_serve(&here, gouge_cli_catch_signals(), error);
    GOUGE_TRY(gouge_cli_parse(cli, words, error));
    here.run = cli->quiet ? solve_quietly : solve_aloud;
    GOUGE_TRY(gouge_analysis_resolve(&here, cli->input, error));
    return gouge_drive_frames(cli, error);
}

gouge_status gouge_drive_specimen(gouge_cli *cli, char **arguments, gouge_error *error) {
    enum { MOST_WORDS = 1024 };
    static char *options[MOST_WORDS + 1];
    bool first = true;
    for (int i = 0; arguments[i]; i++)
        if (i == MOST_WORDS)
            return GOUGE_REFUSE(error, "the command has more than %d words", MOST_WORDS);
    options[0] = arguments[0];
    gouge_launch_prepare();
    GOUGE_TRY(
        gouge_engine_start(1 + take_options(arguments + 2, options + 1), options, &first, error));
    gouge_status status = GOUGE_OK;
    if (first) {
        status = lead(cli, arguments + 2, error);
    } else {
        /* It is for the first rank to stop the run. */
        gouge_cli_catch_signals();
        gouge_engine_follow();
    }
    gouge_engine_end();
    return status;
}
