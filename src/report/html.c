#include "report/html.h"

/* page.css and viewer.js, which the build turns into lists of bytes. */
static const unsigned char style[] = {
#include <page.css.inc>
};
static const unsigned char viewer[] = {
#include <viewer.js.inc>
};

void gouge_html_element(gouge_text *page, const char *open, const char *text, const char *close) {
    gouge_text_add(page, open);
    gouge_text_markup(page, text ? text : "");
    gouge_text_add(page, close);
}

static void preformatted(gouge_text *page, const char *text) {
    char line[4096];
    gouge_text_add(page, "<pre>");
    while (gouge_list_next(&text, line, sizeof line))
        gouge_html_element(page, "", line, "\n");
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
        gouge_html_element(page, "<td>", json_string_value(json_object_get(finding, "statement")),
                           "</td>");
        gouge_html_element(page, "<td>", json_string_value(json_object_get(finding, "measured")),
                           "</td>");
        gouge_text_format(page, "<td class=\"%s\">%s</td></tr>\n", verdict, verdict);
    }
    gouge_text_add(page, "</table>\n");
}

static void add_figures(gouge_text *page, const gouge_figures *figures) {
    if (figures->first)
        gouge_text_add(page, "<h2>Figures</h2>\n");
    for (const gouge_figure *figure = figures->first; figure; figure = figure->next) {
        const char *name = figure->name, *caption = figure->caption;
        gouge_text_add(page, "<figure>");
        if (figure->drawn) {
            gouge_text_format(page, "<img src=\"figures/%s.png\" ", name);
            gouge_html_element(page, "alt=\"", caption, "\">");
        }
        gouge_html_element(page, "<figcaption>", caption, " ");
        if (figure->drawn)
            gouge_text_format(page, "<a href=\"figures/%s.pdf\">PDF</a>, ", name);
        gouge_text_format(page,
                          "<a href=\"figures/%s.gp\">script</a>, <a "
                          "href=\"figures/%s.dat\">data</a></figcaption></figure>\n",
                          name, name);
    }
}

static void add_viewer(gouge_text *page, const gouge_text *frames) {
    if (!frames->length)
        return;
    gouge_text_add(page,
                   "<h2>Through the loading</h2>\n<label><span id=\"clock\"></span><input "
                   "id=\"slider\" type=\"range\" min=\"0\"></label>\n<div id=\"panels\"></div>\n<p "
                   "id=\"pointer\"></p>\n<script id=\"frames\" type=\"application/json\">");
    gouge_text_add(page, frames->data);
    gouge_text_format(page, "</script>\n<script id=\"viewer\">\n%s</script>\n",
                      (const char *)viewer);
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
    gouge_html_element(page, "<tr><td>", path, "</td><td>");
    if (json_is_number(value))
        gouge_text_format(page, "%.6g", json_number_value(value));
    else
        gouge_text_markup(page, json_is_string(value) ? json_string_value(value)
                                                      : (json_is_true(value) ? "true" : "false"));
    gouge_text_add(page, "</td></tr>\n");
}

void gouge_html_write(const gouge_result *result, const char *headline,
                      const gouge_figures *figures, const gouge_case *input, const char *case_text,
                      gouge_text *page) {
    char fallback[64];
    gouge_format(fallback, sizeof fallback, "gouge %s", gouge_result_text(result, "command"));
    const char *title =
        *gouge_result_text(result, "title") ? gouge_result_text(result, "title") : fallback;
    gouge_text_add(page,
                   "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                   "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
    gouge_html_element(page, "<title>", title, "</title>\n");
    gouge_text_format(page, "<style>\n%s</style>\n</head>\n<body>\n", (const char *)style);
    gouge_html_element(page, "<h1>", title, "</h1>\n");
    gouge_text_format(page, "<p class=\"note\">Gouge %s. Status: %s.", gouge_version(),
                      gouge_result_text(result, "status"));
    if (*gouge_result_text(result, "model"))
        gouge_text_format(page, " Model: %s. Reference density: %s.",
                          gouge_result_text(result, "model"),
                          gouge_result_text(result, "reference_density"));
    gouge_text_add(page, "</p>\n");
    if (*gouge_result_text(result, "message"))
        gouge_html_element(page, "<p class=\"warning\"><b>Stopped:</b> ",
                           gouge_result_text(result, "message"), "</p>\n");
    const json_t *warnings = gouge_result_find(result, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        gouge_html_element(page, "<p class=\"warning\"><b>Warning:</b> ",
                           json_string_value(json_array_get(warnings, i)), "</p>\n");
    gouge_report report = {.result = result, .given = input};
    const bool open = gouge_report_open(&report, case_text);
    page->failed |= !open;
    if (open)
        gouge_html_inputs(page, &report);
    if (*headline) {
        gouge_text_add(page, "<h2>Results</h2>\n");
        preformatted(page, headline);
    }
    add_findings(page, gouge_result_find(result, "findings"));
    add_viewer(page, &figures->viewer);
    add_figures(page, figures);
    if (open) {
        gouge_html_parameters(page, &report);
        gouge_html_methods(page, &report);
    }
    gouge_report_close(&report);
    gouge_text_add(page,
                   "<h2>Details</h2>\n<details><summary>The whole summary</summary>\n<table>\n");
    add_values(page, "", result->summary);
    gouge_text_add(page,
                   "</table></details>\n<details><summary>The case, with its defaults</summary>\n");
    preformatted(page, case_text);
    gouge_text_add(page, "</details>\n</body>\n</html>\n");
}
