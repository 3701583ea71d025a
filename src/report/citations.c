/* The works that a report asks its reader to cite. */
#include "report/html.h"

#define AUTHORS "Collins-Craft, N. A. and Stefanou, I. and Sulem, J. and Einav, I."

typedef struct {
    const char *kind, *key, *brief; /* the first two are BibTeX's */
    const char *authors, *year, *title;
    const char *field, *source; /* BibTeX's name for where it appeared, and that */
    const char *volume, *pages;
} work;

// clang-format off
static const work works[CITE_COUNT] = {
    {"misc", "gouge", "the Gouge developers", "{The Gouge developers}", NULL, "Gouge", "howpublished", "Software, version " GOUGE_VERSION, NULL, NULL},
    {"misc", "collinscraft2025", "Collins-Craft et al. 2025", AUTHORS, "2025",
     "The influence of grain crushing and pore collapse on the formation of faults", "howpublished", "arXiv:2509.22477", NULL, NULL},
    {"article", "collinscraft2020", "Collins-Craft et al. 2020", AUTHORS, "2020",
     "A Cosserat Breakage Mechanics model for brittle granular media", "journal", "Journal of the Mechanics and Physics of Solids", "141", "103975"},
    {"book", "taylor1948", "Taylor 1948", "Taylor, D. W.", "1948", "Fundamentals of Soil Mechanics", "publisher", "Wiley", NULL, NULL},
    {"article", "wong2012", "Wong and Baud 2012", "Wong, T.-f. and Baud, P.", "2012",
     "The brittle-ductile transition in porous rock: A review", "journal", "Journal of Structural Geology", "44", "25--53"},
    {"article", "wichtmann2016", "Wichtmann and Triantafyllidis 2016", "Wichtmann, T. and Triantafyllidis, T.", "2016",
     "An experimental database for the development, calibration and verification of constitutive models for sand with focus to cyclic loading: part I, tests with monotonic loading and stress cycles",
     "journal", "Acta Geotechnica", "11", "739--761"},
    {"article", "wagner2002", "Wagner and Pruß 2002", "Wagner, W. and Pruß, A.", "2002",
     "The IAPWS formulation 1995 for the thermodynamic properties of ordinary water substance for general and scientific use",
     "journal", "Journal of Physical and Chemical Reference Data", "31", "387--535"},
    {"article", "huber2009", "Huber et al. 2009", "Huber, M. L. and Perkins, R. A. and Laesecke, A. and others", "2009",
     "New international formulation for the viscosity of H2O", "journal", "Journal of Physical and Chemical Reference Data", "38", "101--125"},
    {"inproceedings", "balay1997", "Balay et al. 1997", "Balay, S. and Gropp, W. D. and McInnes, L. C. and Smith, B. F.", "1997",
     "Efficient management of parallelism in object oriented numerical software libraries", "booktitle", "Modern Software Tools in Scientific Computing", NULL, "163--202"},
    {"inproceedings", "more1978", "Moré 1978", "Moré, J. J.", "1978",
     "The Levenberg-Marquardt algorithm: implementation and theory", "booktitle", "Numerical Analysis, Lecture Notes in Mathematics", "630", "105--116"},
    {"article", "dieterich1979", "Dieterich 1979", "Dieterich, J. H.", "1979",
     "Modeling of rock friction: 1. Experimental results and constitutive equations", "journal", "Journal of Geophysical Research", "84", "2161--2168"}};
// clang-format on

const char *gouge_cite(gouge_methods *methods, gouge_work which) {
    methods->cited[which] = true;
    return works[which].brief;
}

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

static void add_reference(gouge_text *page, const work *w) {
    add_plain(page, "<li>", w->authors);
    if (w->year)
        gouge_text_format(page, " (%s)", w->year);
    gouge_text_format(page, ". %s. <i>%s</i>", w->title, w->source);
    add_plain(page, " ", w->volume);
    add_plain(page, ", ", w->pages);
    gouge_text_add(page, ".</li>\n");
}

static void add_entry(gouge_text *page, const work *w) {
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

void gouge_html_citations(gouge_text *page, const gouge_methods *methods) {
    gouge_text_add(page, "<h2>Works to cite</h2>\n<ul>\n");
    for (int i = 0; i < CITE_COUNT; i++)
        if (methods->cited[i])
            add_reference(page, &works[i]);
    gouge_text_add(page, "</ul>\n<details><summary>As BibTeX</summary>\n<pre id=\"bibtex\">");
    for (int i = 0; i < CITE_COUNT; i++)
        if (methods->cited[i])
            add_entry(page, &works[i]);
    gouge_text_add(page, "</pre></details>\n");
}
