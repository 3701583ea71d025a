/* The options of a command, and the case that they make. */
#include "cli/cli.h"

#include <omp.h>
#include <string.h>
#include <unistd.h>

static bool is(const char *word, const char *choices) {
    return choices && gouge_choice_find(choices, word) >= 0;
}

typedef struct {
    char name[32];
    const char *value; /* NULL for a switch; for a file, the file */
} option;

/* Reads one option or file, and steps past it. */
static gouge_status next_option(const gouge_analysis *command, char ***words, option *o,
                                gouge_error *error) {
    const char *word = *(*words)++;
    *o = (option){.value = word};
    if (word[0] != '-')
        return GOUGE_OK;
    const size_t length = strcspn(word, "=");
    gouge_format(o->name, sizeof o->name, "%.*s", (int)length, word);
    const bool flag = is(o->name, command->flag.name);
    const bool own = flag || (is(o->name, "--resume") && gouge_command_resumes(command));
    if (!own && !is(o->name, "--set|-o|--output|--threads|--no-plots|--quiet|-q"))
        return GOUGE_REFUSE(error, "%.60s is not an option of %s; see `gouge %s --help`", word,
                            command->name, command->name);
    if (flag ? !command->flag.argument : !is(o->name, "--set|-o|--output|--threads"))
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
    const gouge_flag *flag = &cli->command->flag;
    return is(o->name, flag->name)
               ? gouge_case_set(cli->input, flag->key, flag->argument ? o->value : "true", error)
               : GOUGE_OK;
}

bool gouge_cli_is_case(const char *file) {
    const char *dot = strrchr(file, '.');
    return dot && is(dot, ".yaml|.yml");
}

static bool is_listed(const gouge_analysis *command, const char *file) {
    return command->file_key && strchr(command->file_key, '#') && !gouge_cli_is_case(file);
}

static gouge_status add_listed(gouge_cli *cli, const char *file, gouge_error *error) {
    char list[GOUGE_KEY_SIZE], key[GOUGE_KEY_SIZE];
    gouge_format(list, sizeof list, "%.*s", (int)strlen(cli->command->file_key) - 2,
                 cli->command->file_key);
    gouge_format(key, sizeof key, "%s.%d", list, gouge_case_length(cli->input, list) + 1);
    return gouge_case_set(cli->input, key, file, error);
}

static gouge_status load(gouge_cli *cli, const char *file, gouge_error *error) {
    if (cli->command->file_key && !gouge_cli_is_case(file))
        return gouge_case_set(cli->input, cli->command->file_key, file, error);
    return gouge_case_load(cli->input, file, error);
}

static void remembered_path(const gouge_cli *cli, char path[PATH_MAX]) {
    gouge_format(path, PATH_MAX, "%s%s/.gouge/case.yaml", cli->output ? "" : "gouge-",
                 cli->output ? cli->output : cli->command->name);
}

/* The case of the run that is to be resumed, if no other is given. */
static gouge_status load_remembered(gouge_cli *cli, gouge_error *error) {
    for (int i = 0; i < cli->input->count; i++)
        if (!gouge_string_starts(cli->input->entries[i].name, "solver."))
            return GOUGE_OK;
    char path[PATH_MAX];
    remembered_path(cli, path);
    if (access(path, R_OK) != 0)
        return GOUGE_OK;
    GOUGE_TRY(gouge_case_load(cli->input, path, error));
    /* They are read again, so that a change to them is noticed. */
    gouge_case_clear(cli->input, "sweep.materials");
    cli->rereads = cli->command->keeps == GOUGE_KEEPS_RUNS;
    return GOUGE_OK;
}

/* A run that began when 400 elements were the default goes on with those. */
static gouge_status keep_old_default(gouge_cli *cli, gouge_error *error) {
    gouge_case *old = gouge_case_create();
    char path[PATH_MAX];
    remembered_path(cli, path);
    const bool had = old && gouge_case_load(old, path, NULL) == GOUGE_OK &&
                     gouge_case_number(old, "layer.elements") == 400;
    gouge_case_destroy(old);
    return had ? gouge_case_supply(cli->input, "layer.elements", "400", error) : GOUGE_OK;
}

/* The file is read first, wherever it stands, so that --set overrides it. */
gouge_status gouge_cli_parse(gouge_cli *cli, char **words, gouge_error *error) {
    const char *file = NULL;
    option o;
    for (char **at = words; *at;) {
        GOUGE_TRY(next_option(cli->command, &at, &o, error));
        if (!*o.name && is_listed(cli->command, o.value))
            continue;
        if (!*o.name && file)
            return GOUGE_REFUSE(error,
                                "\"%s\" follows \"%s\", but a command takes one file; a key is set "
                                "with --set KEY=VALUE",
                                o.value, file);
        file = *o.name ? file : o.value;
    }
    cli->file = file;
    if (file)
        GOUGE_TRY(load(cli, file, error));
    for (char **at = words; *at;) {
        GOUGE_TRY(next_option(cli->command, &at, &o, error));
        if (!*o.name && is_listed(cli->command, o.value))
            GOUGE_TRY(add_listed(cli, o.value, error));
    }
    for (char **at = words; *at;) {
        GOUGE_TRY(next_option(cli->command, &at, &o, error));
        GOUGE_TRY(apply(cli, &o, error));
    }
    if (cli->resume && !file)
        GOUGE_TRY(load_remembered(cli, error));
    if (cli->resume && !gouge_case_entry(cli->input, "layer.elements"))
        GOUGE_TRY(keep_old_default(cli, error));
    const double threads = gouge_case_number(cli->input, "solver.threads");
    const int cores = omp_get_max_threads() < 1024 ? omp_get_max_threads() : 1024;
    cli->threads = threads >= 1 ? (int)threads : (cli->ranks.count > 1 ? 1 : cores);
    return gouge_case_set_numbers(cli->input, "solver.threads", &(double){cli->threads}, 1, error);
}
