#include "report/html.h"

#include "io/case.h"

#include <string.h>

static const char style[] =
    "body{font:16px/1.5 "
    "system-ui,sans-serif;color:#1b1b1b;background:#fff;max-width:62rem;margin:2rem auto;padding:0 "
    "1rem}"
    "h1{margin-bottom:0}h2{margin-top:2rem;border-bottom:1px solid "
    "#ccc}.note,figcaption{color:#555}"
    "pre{background:#f4f4f4;padding:.8rem;overflow-x:auto}figure{margin:2rem 0}"
    "img{max-width:100%;max-height:75rem;zoom:.75}table{border-collapse:collapse}"
    "td,th{text-align:left;vertical-align:top;padding:.25rem .8rem .25rem 0;border-bottom:1px "
    "solid #e4e4e4}"
    ".warning{border-left:4px solid #d55e00;background:#fdf3ec;padding:.4rem .8rem}"
    ".agrees{color:#00684b}.differs{color:#b04600;font-weight:bold}summary{cursor:pointer;margin:."
    "5rem 0}";

static void element(gouge_text *page, const char *open, const char *text, const char *close) {
    gouge_text_add(page, open);
    gouge_text_markup(page, text ? text : "");
    gouge_text_add(page, close);
}

static void preformatted(gouge_text *page, const char *text) {
    char line[4096];
    gouge_text_add(page, "<pre>");
    while (gouge_list_next(&text, line, sizeof line))
        element(page, "", line, "\n");
    gouge_text_add(page, "</pre>\n");
}

static void add_findings(gouge_text *page, const json_t *findings) {
    if (!findings)
        return;
    gouge_text_add(page, "<h2>Findings</h2>\n<table>\n<tr><th></th><th>The paper "
                         "finds</th><th>Computed here</th><th>Verdict</th></tr>\n");
    for (size_t i = 0; i < json_array_size(findings); i++) {
        const json_t *finding = json_array_get(findings, i);
        const char *verdict =
            json_is_true(json_object_get(finding, "agrees")) ? "agrees" : "differs";
        gouge_text_format(page, "<tr><td>%zu</td>", i + 1);
        element(page, "<td>", json_string_value(json_object_get(finding, "statement")), "</td>");
        element(page, "<td>", json_string_value(json_object_get(finding, "measured")), "</td>");
        gouge_text_format(page, "<td class=\"%s\">%s</td></tr>\n", verdict, verdict);
    }
    gouge_text_add(page, "</table>\n");
}

static void add_figures(gouge_text *page, const gouge_figures *figures) {
    const char *names = gouge_text_string(&figures->names),
               *captions = gouge_text_string(&figures->captions);
    char name[64], caption[1024];
    if (*names)
        gouge_text_add(page, "<h2>Figures</h2>\n");
    while (gouge_list_next(&names, name, sizeof name) &&
           gouge_list_next(&captions, caption, sizeof caption)) {
        gouge_text_add(page, "<figure>");
        if (figures->drawn) {
            gouge_text_format(page, "<img src=\"figures/%s.png\" ", name);
            element(page, "alt=\"", caption, "\">");
        }
        element(page, "<figcaption>", caption, " ");
        if (figures->drawn)
            gouge_text_format(page, "<a href=\"figures/%s.pdf\">PDF</a>, ", name);
        gouge_text_format(page,
                          "<a href=\"figures/%s.gp\">script</a>, <a "
                          "href=\"figures/%s.dat\">data</a></figcaption></figure>\n",
                          name, name);
    }
}

/* One row for each number or word within a value. */
// NOLINTNEXTLINE(misc-no-recursion): a summary is a few levels deep
static void add_values(gouge_text *page, const char *path, json_t *value) {
    const char *key;
    json_t *member;
    json_object_foreach(value, key, member) {
        char name[256];
        gouge_format(name, sizeof name, "%s%s%s", path, *path ? "." : "", key);
        add_values(page, name, member);
    }
    if (json_is_object(value) || json_is_array(value) || json_is_null(value))
        return;
    element(page, "<tr><td>", path, "</td><td>");
    if (json_is_number(value))
        gouge_text_format(page, "%.6g", json_number_value(value));
    else
        gouge_text_markup(page, json_is_string(value) ? json_string_value(value)
                                                      : (json_is_true(value) ? "true" : "false"));
    gouge_text_add(page, "</td></tr>\n");
}

void gouge_html_write(const gouge_result *result, const char *headline,
                      const gouge_figures *figures, const char *case_text, gouge_text *page) {
    char fallback[64];
    gouge_format(fallback, sizeof fallback, "gouge %s", gouge_result_text(result, "command"));
    const char *title =
        *gouge_result_text(result, "title") ? gouge_result_text(result, "title") : fallback;
    gouge_text_add(page,
                   "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                   "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
    element(page, "<title>", title, "</title>\n");
    gouge_text_format(page, "<style>%s</style>\n</head>\n<body>\n", style);
    element(page, "<h1>", title, "</h1>\n");
    gouge_text_format(
        page, "<p class=\"note\">Gouge %s. Status: %s. Model: %s. Reference density: %s.</p>\n",
        gouge_version(), gouge_result_text(result, "status"), gouge_result_text(result, "model"),
        gouge_result_text(result, "reference_density"));
    if (*gouge_result_text(result, "message"))
        element(page, "<p class=\"warning\"><b>Stopped:</b> ", gouge_result_text(result, "message"),
                "</p>\n");
    const json_t *warnings = gouge_result_find(result, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        element(page, "<p class=\"warning\"><b>Warning:</b> ",
                json_string_value(json_array_get(warnings, i)), "</p>\n");
    if (*headline)
        preformatted(page, headline);
    add_findings(page, gouge_result_find(result, "findings"));
    add_figures(page, figures);
    gouge_text_add(page,
                   "<h2>Details</h2>\n<details><summary>The whole summary</summary>\n<table>\n");
    add_values(page, "", result->summary);
    gouge_text_add(page,
                   "</table></details>\n<details><summary>The case, with its defaults</summary>\n");
    preformatted(page, case_text);
    gouge_text_add(page, "</details>\n</body>\n</html>\n");
}
