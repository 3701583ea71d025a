/* Help and the manual page, made from the tables of commands and keys. */
#include "case/units.h"
#include "cli/cli.h"

#include <string.h>

static const char usage[] =
    "[CASE.yaml] [--set KEY=VALUE]... [-o DIR] [--threads N] [--no-plots] [--quiet]";

static const char options[] =
    "  --set KEY=VALUE   set a key of the case; may be repeated\n"
    "  -o DIR            the output folder (default: gouge-COMMAND)\n"
    "  --threads N       threads to use (default: all cores)\n"
    "  --no-plots        draw no figures\n"
    "  --quiet           no progress and no notes; warnings and errors still show\n";

static const char conventions[] =
    "Bare numbers are MPa, mm and g/mm3; a unit may follow. Angles need deg or rad.\n"
    "Compression is positive. In a list of stages, write loading.2.strain.\n"
    "Exit status: 0 done, 2 bad input, 3 the solution failed, 1 anything else.\n";

static void describe_values(const gouge_key *key, gouge_text *text) {
    gouge_text_add(text, key->flags & GOUGE_LIST ? "a list: "
                                                 : (key->flags & GOUGE_OR_AUTO ? "auto, or " : ""));
    gouge_text_add(text, key->flags & GOUGE_OR_SEALED ? "sealed, or " : "");
    gouge_text_add(text, key->flags & GOUGE_OR_INFINITE ? "inf, or " : "");
    gouge_key_range(key, text);
    const int parameter = gouge_string_starts(key->name, "material.")
                              ? gouge_parameter_find(gouge_key_short_name(key))
                              : -1;
    if (parameter >= 0) {
        gouge_text_add(text, "; default ");
        gouge_value_write(key, gouge_parameters_preset(GOUGE_BENTHEIM).value[parameter], text);
    } else if (key->fallback) {
        const char *list = key->fallback,
                   *unit = key->kind == GOUGE_ANGLE || key->kind == GOUGE_TEMPERATURE
                               ? ""
                               : gouge_kind_unit(key->kind);
        char item[64];
        for (int i = 0; gouge_list_next(&list, item, sizeof item); i++)
            gouge_text_format(text, "%s%s%s%s", i ? ", " : "; default ", item, *unit ? " " : "",
                              unit);
    }
    gouge_text_add(text, key->flags & GOUGE_POROUS_ONLY ? "; porous model" : "");
    gouge_text_add(text, key->flags & GOUGE_ORIGINAL_ONLY ? "; original model" : "");
}

/* All of them if there is no command. */
static void describe_keys(const gouge_analysis *command, gouge_text *text) {
    const gouge_key *key;
    gouge_text_add(text, "\nKeys, with their range and default:\n");
    for (int i = 0; (key = gouge_key_at(i)); i++) {
        if (command && !gouge_key_is_within(key, command->sections))
            continue;
        gouge_text_add(text, "  ");
        gouge_key_display(key, text);
        gouge_text_format(text, "\n      %s\n      ", key->help);
        describe_values(key, text);
        gouge_text_add(text, "\n");
    }
}

static void add_cell(const char *words, gouge_text *text) {
    for (; *words; words++)
        gouge_text_format(text, "%s%c", strchr("|*_<", *words) ? "\\" : "", *words);
    gouge_text_add(text, " | ");
}

static void open_section(const gouge_key *key, const char *section, gouge_text *text) {
    gouge_text names = {0};
    const gouge_analysis *each;
    for (int i = 0; (each = gouge_command_at(i)); i++) {
        if (!gouge_key_is_within(key, each->sections))
            continue;
        gouge_text_separate(&names);
        gouge_text_format(&names, "`%s`", each->name);
    }
    gouge_text_format(text, "\n## %s\n\nRead by %s.\n\n| Key | Meaning | Values |\n|---|---|---|\n",
                      section, gouge_text_string(&names));
    gouge_text_free(&names);
}

void gouge_help_keys(gouge_text *text) {
    char open[32] = "", section[32];
    gouge_text values = {0};
    const gouge_key *key;
    gouge_text_add(
        text,
        "# Keys\n\nThis page is the output of `gouge --keys`. [Cases](cases.md) explains units and "
        "case files. The defaults\nof the material are those of the preset `bentheim`.\n");
    for (int i = 0; (key = gouge_key_at(i)); i++) {
        gouge_format(section, sizeof section, "%.*s", (int)strcspn(key->name, "."),
                     gouge_choice_find("format|title", key->name) < 0 ? key->name : "case");
        if (strcmp(section, open) != 0)
            open_section(key, memcpy(open, section, sizeof open), text);
        gouge_text_add(text, "| `");
        gouge_key_display(key, text);
        gouge_text_add(text, "` | ");
        add_cell(key->help, text);
        gouge_text_clear(&values);
        describe_values(key, &values);
        add_cell(gouge_text_string(&values), text);
        if (!text->failed)
            text->data[text->length - 1] = '\n';
    }
    gouge_text_free(&values);
}

static void describe_options(const gouge_analysis *command, gouge_text *text) {
    const gouge_flag *flag = &command->flag;
    char shown[64];
    if (flag->name) {
        gouge_format(shown, sizeof shown, "%s %s", flag->name,
                     flag->argument ? flag->argument : "");
        gouge_text_format(text, "  %-18s%s: %s\n", shown, command->name, flag->help);
    }
    if (gouge_command_resumes(command))
        gouge_text_format(text, "  %-18s%s: continue the run that stopped in the output folder\n",
                          "--resume", command->name);
}

void gouge_help(const gouge_analysis *command, gouge_text *text) {
    const gouge_analysis *each;
    if (command) {
        gouge_text_format(text, "Usage: gouge %s %s\n\n%s.\n", command->name,
                          command->file_key ? (strchr(command->file_key, '#')
                                                   ? "DIR... [TABLE]... [OPTION]..."
                                                   : "FILE [OPTION]... [--set KEY=VALUE]...")
                                            : usage,
                          command->purpose);
    } else {
        gouge_text_add(
            text,
            "Usage: gouge COMMAND [CASE.yaml] [--set KEY=VALUE]... [OPTION]...\n\nCommands:\n");
        for (int i = 0; (each = gouge_command_at(i)); i++)
            gouge_text_format(text, "  %-10s %s\n", each->name, each->purpose);
    }
    gouge_text_format(text, "\nOptions:\n%s", options);
    if (command) {
        describe_options(command, text);
        gouge_text_format(text, "\n%s", conventions);
        describe_keys(command, text);
    } else {
        gouge_text_add(text, "\n`gouge COMMAND --help` lists its own options and keys, and `gouge "
                             "--keys` all keys.\n");
    }
}

void gouge_help_manual(gouge_text *text) {
    gouge_text help = {0};
    const gouge_analysis *each;
    gouge_help(NULL, &help);
    gouge_text_add(&help, "\nOptions of single commands:\n");
    for (int i = 0; (each = gouge_command_at(i)); i++)
        describe_options(each, &help);
    gouge_text_format(&help, "\n%s", conventions);
    describe_keys(NULL, &help);
    gouge_text_format(text,
                      ".TH GOUGE 1 \"\" \"Gouge %s\"\n.SH NAME\ngouge \\- predict how faults form "
                      "in crushable rock and sand\n"
                      ".SH SYNOPSIS\n.B gouge\n.I COMMAND\n%s\n.SH DESCRIPTION\n",
                      gouge_version(), usage);
    const char *at = strstr(gouge_text_string(&help), "\n\n");
    for (size_t length; at && *at; at += length + 1) {
        length = strcspn(at, "\n");
        const size_t indent = strspn(at, " ");
        const char *gap = indent == 2 ? memmem(at + 2, length - 2, "  ", 2) : NULL;
        const size_t first = gap ? (size_t)(gap - at) : length;
        if (length == 0)
            gouge_text_add(text, at[1] && at[1] != '\n' ? ".PP\n" : "");
        else if (indent == 0 && at[length - 1] == ':')
            gouge_text_format(text, ".SS \"%.*s\"\n", (int)length - 1, at);
        else
            gouge_text_format(text, "%s%.*s\n%s", indent == 2 ? ".TP\n.B " : "\\&",
                              (int)(first - indent), at + indent, indent > 2 ? ".br\n" : "");
        if (gap)
            gouge_text_format(text, "%.*s\n", (int)(length - first - strspn(gap, " ")),
                              gap + strspn(gap, " "));
    }
    gouge_text_free(&help);
}
