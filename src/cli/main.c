/* The command line. */
#include "analysis/specimen/remote.h"
#include "cli/cli.h"
#include "store/copies.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>

const gouge_analysis *gouge_command_at(int index) {
    for (int i = 0; i <= index; i++)
        if (!gouge_analyses[i])
            return i == index ? &gouge_paper_command : NULL;
    return gouge_analyses[index];
}

static bool is(const char *word, const char *choices) {
    return gouge_choice_find(choices, word) >= 0;
}

static gouge_status find_command(const char *name, const gouge_analysis **command,
                                 gouge_error *error) {
    const gouge_analysis *other;
    *command = gouge_command_at(0);
    for (int i = 1; (other = gouge_command_at(i)); i++)
        if (gouge_string_distance(name, other->name) <
            gouge_string_distance(name, (*command)->name))
            *command = other;
    return strcmp(name, (*command)->name) == 0
               ? GOUGE_OK
               : GOUGE_REFUSE(error,
                              "unknown command \"%.60s\"; the nearest is %s, and `gouge --help` "
                              "lists them all",
                              name, (*command)->name);
}

static gouge_status drive(gouge_cli *cli, char **arguments, gouge_error *error) {
    const gouge_analysis *command = cli->command;
    if (command == &gouge_specimen_analysis)
        return gouge_drive_specimen(cli, arguments, error);
    if (command->keeps == GOUGE_KEEPS_RUNS) {
        gouge_launch_prepare();
        GOUGE_TRY(gouge_ranks_start(&cli->ranks, arguments, error));
    }
    if (cli->ranks.rank > 0)
        return gouge_follow_sweep(cli, error);
    GOUGE_TRY(gouge_cli_parse(cli, arguments + 2, error));
    GOUGE_TRY(gouge_analysis_resolve(command, cli->input, error));
    if (command == &gouge_paper_command)
        return gouge_drive_paper(cli, error);
    if (command->keeps == GOUGE_KEEPS_RUNS)
        return gouge_drive_sweep(cli, error);
    return (command->keeps == GOUGE_KEEPS_FRAMES ? gouge_drive_frames : gouge_drive_result)(cli,
                                                                                            error);
}

static gouge_status run(gouge_cli *cli, char **arguments, gouge_error *error) {
    char **words = arguments + 1;
    if (!*words)
        return GOUGE_REFUSE(error,
                            "a command is needed, as in `gouge layer`; `gouge --help` lists them");
    bool help = is(*words, "help");
    for (char **at = words; *at; at++)
        help |= is(*at, "--help|-h");
    if (is(*words, "--version|--manual|--keys")) {
        if (is(*words, "--version"))
            gouge_text_format(&cli->headline, "gouge %s\n", gouge_version());
        else
            (is(*words, "--keys") ? gouge_help_keys : gouge_help_manual)(&cli->headline);
        return GOUGE_OK;
    }
    const char *name = is(*words, "help|--help|-h") ? words[1] : *words;
    if (name)
        GOUGE_TRY(find_command(name, &cli->command, error));
    if (help || !name) {
        gouge_help(cli->command, &cli->headline);
        return GOUGE_OK;
    }
    return drive(cli, arguments, error);
}

int main(int count, char **arguments) {
    gouge_cli cli = {.input = gouge_case_create(), .plots = true};
    gouge_error error = {""};
    /* A limit on file size then shows as an error of the write. */
    signal(SIGXFSZ, SIG_IGN);
    /* So that a program that this one hands over to need not start twice. */
    setenv(GOUGE_BLAS_THREADS, "1", 0);
    gouge_status status =
        cli.input && count > 0 ? run(&cli, arguments, &error) : GOUGE_NO_MEMORY(&error);
    gouge_cli_progress_end(&cli);
    gouge_cli_tell("warning", gouge_text_string(&cli.folder.warnings));
    if (!cli.quiet)
        gouge_cli_tell("note", gouge_text_string(&cli.folder.notes));
    if (status == GOUGE_BAD_INPUT)
        gouge_copies_undo(&cli.folder);
    gouge_folder_close(&cli.folder);
    const bool useful = status != GOUGE_BAD_INPUT && status != GOUGE_SYSTEM;
    if (useful && (fputs(gouge_text_string(&cli.headline), stdout) < 0 || fflush(stdout) != 0))
        status = GOUGE_FAIL(&error, GOUGE_SYSTEM, "cannot write to standard output");
    if (status != GOUGE_OK)
        gouge_cli_tell("error", error.message);
    if (cli.ranks.count) {
        gouge_release_ranks(&cli);
        gouge_ranks_end(&cli.ranks);
    }
    gouge_figures_free(&cli.figures);
    gouge_text_free(&cli.headline);
    gouge_text_free(&cli.changed);
    gouge_text_free(&cli.case_text);
    gouge_case_destroy(cli.input);
    return status <= GOUGE_FAILED ? (int)status : 1;
}
