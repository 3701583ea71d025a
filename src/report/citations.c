/* The methods of a report, and the works that it asks its reader to cite. */
#include "analysis/methods.h"
#include "report/html.h"

/* BibTeX's ways of writing, as a reader has them. */
static void add_plain(gouge_text *page, const char *before, const char *text) {
    static const char *const changes[][2] = {
        {" and others", " et al."}, {" and ", ", "}, {"--", "–"}, {"{", ""}, {"}", ""}};
    gouge_text_add(page, text ? before : "");
    while (text && *text) {
        int i = 0;
        while (i < GOUGE_COUNT(changes) && !gouge_string_starts(text, changes[i][0]))
            i++;
        if (i < GOUGE_COUNT(changes))
            gouge_text_add(page, changes[i][1]);
        else
            gouge_text_append(page, text, 1);
        text += i < GOUGE_COUNT(changes) ? strlen(changes[i][0]) : 1;
    }
}

static void add_reference(gouge_text *page, const gouge_work *w) {
    add_plain(page, "<li>", w->authors);
    if (w->year)
        gouge_text_format(page, " (%s)", w->year);
    gouge_text_format(page, ". %s. <i>%s</i>", w->title, w->source);
    add_plain(page, " ", w->volume);
    add_plain(page, ", ", w->pages);
    gouge_text_add(page, ".</li>\n");
}

static void add_entry(gouge_text *page, const gouge_work *w) {
    const char *const fields[][2] = {{"author", w->authors},
                                     {"year", w->year},
                                     {w->field, w->source},
                                     {"volume", w->volume},
                                     {"pages", w->pages}};
    gouge_text_format(page, "@%s{%s,\n  title = {{%s}}", w->kind, w->key, w->title);
    for (int i = 0; i < GOUGE_COUNT(fields); i++)
        if (fields[i][1])
            gouge_text_format(page, ",\n  %s = {%s}", fields[i][0], fields[i][1]);
    gouge_text_add(page, "\n}\n");
}

void gouge_html_methods(gouge_text *page, const gouge_report *report) {
    gouge_methods methods = {report->result, report->written, report->material, .words = {0}};
    gouge_methods_write(&methods);
    gouge_html_element(page, "<h2>Methods</h2>\n<p id=\"methods\">",
                       gouge_text_string(&methods.words), "</p>\n");
    page->failed |= methods.words.failed;
    gouge_text_free(&methods.words);
    gouge_text_add(page, "<h2>Works to cite</h2>\n<ul>\n");
    for (int i = 0; i < CITE_COUNT; i++)
        if (methods.cited[i])
            add_reference(page, &gouge_works[i]);
    gouge_text_add(page, "</ul>\n<details><summary>As BibTeX</summary>\n<pre id=\"bibtex\">");
    for (int i = 0; i < CITE_COUNT; i++)
        if (methods.cited[i])
            add_entry(page, &gouge_works[i]);
    gouge_text_add(page, "</pre></details>\n");
}
