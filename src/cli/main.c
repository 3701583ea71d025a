/* The command line. */
#include "cli/cli.h"

#include <omp.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

const gouge_command *const gouge_commands[] = {&gouge_layer_command,     &gouge_point_command,
                                               &gouge_stability_command, &gouge_surface_command,
                                               &gouge_material_command,  &gouge_calibrate_command,
                                               &gouge_table_command,     &gouge_sweep_command,
                                               &gouge_paper_command,     NULL};

static bool is(const char *word, const char *choices) {
    return gouge_choice_find(choices, word) >= 0;
}

static gouge_status find_command(const char *name, const gouge_command **command,
                                 gouge_error *error) {
    *command = &gouge_layer_command;
    for (const gouge_command *const *other = gouge_commands; *other; other++)
        if (gouge_string_distance(name, (*other)->name) <
            gouge_string_distance(name, (*command)->name))
            *command = *other;
    return strcmp(name, (*command)->name) == 0
               ? GOUGE_OK
               : GOUGE_REFUSE(error,
                              "unknown command \"%.60s\"; the nearest is %s, and `gouge --help` "
                              "lists them all",
                              name, (*command)->name);
}

typedef struct {
    char name[32];
    const char *value; /* NULL for a switch; for a file, the file */
} option;

/* Reads one option or file, and steps past it. */
static gouge_status next_option(const gouge_command *command, char ***words, option *o,
                                gouge_error *error) {
    const char *word = *(*words)++;
    *o = (option){.value = word};
    if (word[0] != '-')
        return GOUGE_OK;
    const size_t length = strcspn(word, "=");
    gouge_format(o->name, sizeof o->name, "%.*s", (int)length, word);
    const bool own =
        is(o->name, "--resume|--check-tangent|--sheet") && strstr(command->options, o->name);
    if (!own && !is(o->name, "--set|-o|--output|--threads|--no-plots|--quiet|-q"))
        return GOUGE_REFUSE(error, "%.60s is not an option of %s; see `gouge %s --help`", word,
                            command->name, command->name);
    if (!is(o->name, "--set|-o|--output|--threads|--sheet"))
        return word[length] ? GOUGE_REFUSE(error, "%s takes no value", o->name) : GOUGE_OK;
    o->value = word[length] ? word + length + 1 : **words;
    *words += !word[length] && o->value;
    return o->value ? GOUGE_OK : GOUGE_REFUSE(error, "%s needs a value", o->name);
}

static gouge_status apply(gouge_cli *cli, const option *o, gouge_error *error) {
    cli->plots &= !is(o->name, "--no-plots");
    cli->quiet |= is(o->name, "--quiet|-q");
    cli->resume |= is(o->name, "--resume");
    cli->output = is(o->name, "-o|--output") ? o->value : cli->output;
    if (is(o->name, "--set"))
        return gouge_case_assign(cli->input, o->value, error);
    if (is(o->name, "--threads"))
        return gouge_case_set(cli->input, "solver.threads", o->value, error);
    if (is(o->name, "--sheet"))
        return gouge_case_set(cli->input, "table.sheet", o->value, error);
    return is(o->name, "--check-tangent")
               ? gouge_case_set(cli->input, "point.check_tangent", "true", error)
               : GOUGE_OK;
}

static gouge_status load(gouge_cli *cli, const char *file, gouge_error *error) {
    const char *dot = strrchr(file, '.');
    if (cli->command == &gouge_table_command && !(dot && is(dot, ".yaml|.yml")))
        return gouge_case_set(cli->input, "table.file", file, error);
    return gouge_case_load(cli->input, file, error);
}

/* The case of the run that is to be resumed, if no other is given. */
static gouge_status load_remembered(gouge_cli *cli, gouge_error *error) {
    for (int i = 0; i < cli->input->count; i++)
        if (!gouge_string_starts(cli->input->entries[i].name, "solver."))
            return GOUGE_OK;
    char path[PATH_MAX];
    gouge_format(path, sizeof path, "%s%s/.gouge/case.yaml", cli->output ? "" : "gouge-",
                 cli->output ? cli->output : cli->command->name);
    FILE *file = fopen(path, "re");
    if (!file)
        return GOUGE_OK;
    fclose(file);
    return gouge_case_load(cli->input, path, error);
}

/* The file is read first, wherever it stands, so that --set overrides it. */
static gouge_status parse(gouge_cli *cli, char **words, gouge_error *error) {
    const char *file = NULL;
    option o;
    for (char **at = words; *at;) {
        GOUGE_TRY(next_option(cli->command, &at, &o, error));
        if (!*o.name && file)
            return GOUGE_REFUSE(error,
                                "\"%s\" follows \"%s\", but a command takes one file; a key is set "
                                "with --set KEY=VALUE",
                                o.value, file);
        file = *o.name ? file : o.value;
    }
    if (file)
        GOUGE_TRY(load(cli, file, error));
    for (char **at = words; *at;) {
        GOUGE_TRY(next_option(cli->command, &at, &o, error));
        GOUGE_TRY(apply(cli, &o, error));
    }
    if (cli->resume && !file)
        GOUGE_TRY(load_remembered(cli, error));
    const double threads = gouge_case_number(cli->input, "solver.threads");
    cli->threads = threads >= 1 ? (int)threads : omp_get_max_threads();
    return GOUGE_OK;
}

static gouge_status run(gouge_cli *cli, char **words, gouge_error *error) {
    if (!*words)
        return GOUGE_REFUSE(error,
                            "a command is needed, as in `gouge layer`; `gouge --help` lists them");
    bool help = is(*words, "help");
    for (char **at = words; *at; at++)
        help |= is(*at, "--help|-h");
    if (is(*words, "--version|--manual")) {
        if (is(*words, "--version"))
            gouge_text_format(&cli->headline, "gouge %s\n", gouge_version());
        else
            gouge_help_manual(&cli->headline);
        return GOUGE_OK;
    }
    const char *name = is(*words, "help|--help|-h") ? words[1] : *words;
    if (name)
        GOUGE_TRY(find_command(name, &cli->command, error));
    if (help || !name) {
        gouge_help(cli->command, &cli->headline);
        return GOUGE_OK;
    }
    GOUGE_TRY(parse(cli, words + 1, error));
    return cli->command->run(cli, error);
}

int main(int count, char **arguments) {
    gouge_cli cli = {.arguments = arguments, .input = gouge_case_create(), .plots = true};
    gouge_error error = {""};
    /* A limit on file size then shows as an error of the write. */
    signal(SIGXFSZ, SIG_IGN);
    gouge_status status =
        cli.input && count > 0 ? run(&cli, arguments + 1, &error) : GOUGE_NO_MEMORY(&error);
    gouge_cli_progress_end(&cli);
    if (!cli.quiet || strstr(gouge_text_string(&cli.folder.notes), "edited"))
        gouge_cli_tell("note", gouge_text_string(&cli.folder.notes));
    gouge_folder_close(&cli.folder);
    const bool useful = status != GOUGE_BAD_INPUT && status != GOUGE_SYSTEM;
    if (useful && (fputs(gouge_text_string(&cli.headline), stdout) < 0 || fflush(stdout) != 0))
        status = GOUGE_FAIL(&error, GOUGE_SYSTEM, "cannot write to standard output");
    if (status != GOUGE_OK)
        gouge_cli_tell("error", error.message);
    gouge_figures_free(&cli.figures);
    gouge_text_free(&cli.headline);
    gouge_text_free(&cli.case_text);
    gouge_case_destroy(cli.input);
    return status <= GOUGE_FAILED ? (int)status : 1;
}
