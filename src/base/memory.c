#include "base/memory.h"

#include "base/file.h"

#include <limits.h>
#include <math.h>
#include <string.h>

enum { LONGEST_FILE = 1 << 20 };

/* The number after a label in a file of the system, or infinity. */
static double read_limit(const char *folder, const char *name, const char *label) {
    char path[PATH_MAX];
    gouge_text text = {0};
    double value;
    gouge_format(path, sizeof path, "%s/%s", folder, name);
    gouge_file_read(path, LONGEST_FILE, &text, NULL);
    const char *at = strstr(gouge_text_string(&text), label);
    at = at ? at + strlen(label) : "";
    const bool found = gouge_number_read(at + strspn(at, " "), &value);
    gouge_text_free(&text);
    return found ? value : INFINITY;
}

/* `group` is as "/slurm/job_7". Version 1 of the control groups has a tree for memory alone. */
static double group_limit(const char *root, bool first_version, const char *group) {
    char folder[PATH_MAX];
    const size_t top = (size_t)gouge_format(folder, sizeof folder, "%s/sys/fs/cgroup%s", root,
                                            first_version ? "/memory" : "");
    gouge_format(folder + top, sizeof folder - top, "%s", group);
    double least = INFINITY;
    for (char *end = folder + strlen(folder); end && end >= folder + top;
         end = strrchr(folder, '/')) {
        *end = '\0';
        least = fmin(
            least, read_limit(folder, first_version ? "memory.limit_in_bytes" : "memory.max", ""));
    }
    return least;
}

double gouge_memory_free(const char *root) {
    char line[PATH_MAX];
    gouge_text groups = {0};
    double least = fmin(1024 * read_limit(root, "proc/meminfo", "MemAvailable:"),
                        fmin(group_limit(root, false, ""), group_limit(root, true, "")));
    gouge_format(line, sizeof line, "%s/proc/self/cgroup", root);
    gouge_file_read(line, LONGEST_FILE, &groups, NULL);
    /* Each line is NUMBER:CONTROLLERS:GROUP, and version 2 has no controllers. */
    for (const char *list = gouge_text_string(&groups);
         gouge_list_next(&list, line, sizeof line);) {
        char *group = line;
        strsep(&group, ":");
        const char *controllers = strsep(&group, ":");
        if (group && (!*controllers || strstr(controllers, "memory")))
            least = fmin(least, group_limit(root, *controllers, group));
    }
    gouge_text_free(&groups);
    return least;
}
