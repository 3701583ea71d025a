/* Help and the manual page, made from the tables of commands and keys. */
#include "cli/cli.h"
#include "io/units.h"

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

static void describe_key(const gouge_key *key, gouge_text *text) {
    gouge_text_add(text, "  ");
    gouge_key_display(key, text);
    gouge_text_format(text, "\n      %s\n      %s", key->help,
                      key->flags & GOUGE_LIST ? "a list: " : "");
    gouge_key_range(key, text);
    const int parameter = gouge_string_starts(key->name, "material.")
                              ? gouge_parameter_find(gouge_key_short_name(key))
                              : -1;
    if (parameter >= 0) {
        gouge_text_add(text, "; default ");
        gouge_value_write(key, gouge_parameters_preset(GOUGE_BENTHEIM).value[parameter], text);
    } else if (key->fallback) {
        const char *list = key->fallback,
                   *unit = key->kind == GOUGE_ANGLE ? "" : gouge_kind_unit(key->kind);
        char item[64];
        for (int i = 0; gouge_list_next(&list, item, sizeof item); i++)
            gouge_text_format(text, "%s%s%s%s", i ? ", " : "; default ", item, *unit ? " " : "",
                              unit);
    }
    gouge_text_add(text, key->flags & GOUGE_POROUS_ONLY ? "; porous model" : "");
    gouge_text_add(text, key->flags & GOUGE_ORIGINAL_ONLY ? "; original model\n" : "\n");
}

void gouge_help(const gouge_command *command, gouge_text *text) {
    if (command) {
        gouge_text_format(
            text, "Usage: gouge %s %s\n\n%s.\n", command->name,
            command == &gouge_table_command ? "FILE [--sheet NAME] [--set KEY=VALUE]..." : usage,
            command->job);
    } else {
        gouge_text_format(text,
                          "Usage: gouge COMMAND %s\n\nGouge predicts how faults form in crushable "
                          "rock and sand.\n\nCommands:\n",
                          usage);
        for (const gouge_command *const *each = gouge_commands; *each; each++)
            gouge_text_format(text, "  %-10s %s\n", (*each)->name, (*each)->job);
    }
    gouge_text_format(text, "\nOptions:\n%s", options);
    for (const gouge_command *const *each = gouge_commands; *each; each++)
        if (!command || command == *each)
            gouge_text_add(text, (*each)->options);
    gouge_text_format(text, "\n%s\nKeys, with their range and default:\n", conventions);
    const gouge_key *key;
    for (int i = 0; (key = gouge_key_at(i)); i++) {
        char section[32];
        gouge_format(section, sizeof section, "%.*s", (int)strcspn(key->name, "."), key->name);
        if (!command || gouge_choice_find(command->sections, section) >= 0 ||
            gouge_choice_find("format|title", section) >= 0)
            describe_key(key, text);
    }
}

void gouge_help_manual(gouge_text *text) {
    gouge_text help = {0};
    gouge_help(NULL, &help);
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
