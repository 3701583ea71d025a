/* Which curves are compared, and their figures. */
#include "analysis/compare/compare.h"

/* A name lists the columns that hold one quantity in the different commands. */
typedef struct {
    gouge_column x, y;
    enum { SHEARED, PRESSED, EITHER, PROFILE } kind;
} panel;

#define SLIP                                                                                       \
    { "slip_mm", "Slip (mm)" }
#define AXIAL                                                                                      \
    { "axial_strain|gamma11", "Axial strain" }
#define ACROSS                                                                                     \
    { "x_mm", "x (mm)" }
#define BREAKAGE                                                                                   \
    { "B_max|B", "Greatest breakage" }
#define PERMEABILITY                                                                               \
    { "permeability_min|permeability_ratio", "Least permeability k/k_{0}" }
// clang-format off
static const panel panels[] = {
    {SLIP, {"tau21_MPa", "τ_{21} (MPa)"}, SHEARED}, {SLIP, {"friction", "Friction"}, SHEARED},
    {SLIP, BREAKAGE, SHEARED}, {SLIP, PERMEABILITY, SHEARED}, {SLIP, {"band_width_mm", "Band width (mm)"}, SHEARED},
    {SLIP, {"pore_pressure_rise_MPa", "Rise of pore pressure (MPa)"}, SHEARED},
    {SLIP, {"temperature_rise_K", "Rise of temperature (K)"}, SHEARED},
    {AXIAL, {"deviator_MPa", "Deviator (MPa)"}, PRESSED}, {AXIAL, {"tau11_MPa", "Axial stress (MPa)"}, PRESSED},
    {AXIAL, {"eps_v", "Volume strain ε_{v}"}, PRESSED}, {AXIAL, BREAKAGE, PRESSED}, {AXIAL, PERMEABILITY, PRESSED},
    {{"p_MPa", "p (MPa)"}, {"q_MPa", "q (MPa)"}, EITHER},
    {ACROSS, {"B", "Breakage B"}, PROFILE}, {ACROSS, {"permeability_ratio", "Permeability k/k_{0}"}, PROFILE},
    {ACROSS, {"gamma21_plastic", "Plastic shear γ@^{p}_{21}"}, PROFILE},
    {ACROSS, {"temperature_rise_K", "Rise of temperature (K)"}, PROFILE}};
// clang-format on

static const double *column_of(const gouge_table *table, const char *names) {
    for (int c = 0; c < table->count; c++)
        if (gouge_choice_find(names, table->columns[c].name) >= 0 &&
            gouge_table_varies(table, table->columns[c].name))
            return table->values[c];
    return NULL;
}

static bool is_sheared(const gouge_source *s) {
    return column_of(&s->history, "tau21_MPa|friction");
}

/* Returns whether the source has such a curve. */
static bool add_curve(const gouge_source *s, const panel *p, double *row, gouge_table *curves) {
    const gouge_table *table = p->kind == PROFILE ? &s->profile : &s->history;
    const double *x = column_of(table, p->x.name), *y = column_of(table, p->y.name);
    if (!x || !y || (p->kind <= PRESSED && is_sheared(s) != (p->kind == SHEARED)))
        return false;
    for (size_t i = 0; i < table->rows; i++) {
        row[2] = x[i];
        row[3] = y[i];
        /* In a run an empty cell breaks the line, as where there is no band. */
        if (s->input || !isnan(x[i] + y[i]))
            gouge_table_add(curves, row);
    }
    return true;
}

gouge_status gouge_compare_curves(const gouge_source *sources, int count, gouge_result *result,
                                  gouge_error *error) {
    static const gouge_column columns[] = {
        {"panel", NULL}, {"source", NULL}, {"x", NULL}, {"y", NULL}};
    gouge_table *curves = gouge_result_add_table(result, "curves", columns, GOUGE_COUNT(columns));
    bool slip = true, drawn[GOUGE_MOST_COMPARED] = {false};
    /* A point has no slip, and a measured table no mean shear. */
    for (int i = 0; i < count; i++)
        slip &= !sources[i].input || !is_sheared(&sources[i]) ||
                column_of(&sources[i].history, "slip_mm");
    for (int k = 0, number = 1; k < GOUGE_COUNT(panels); k++) {
        panel p = panels[k];
        bool any = false;
        p.x = p.kind == SHEARED && !slip ? (gouge_column){"load", "Shear Δγ"} : p.x;
        for (int i = 0; i < count; i++) {
            const bool own = add_curve(&sources[i], &p, (double[]){number, i + 1, 0, 0}, curves);
            drawn[i] |= own;
            any |= own;
        }
        if (any)
            gouge_result_append(result, "panels",
                                json_pack("{s:s, s:s, s:b}", "x", p.x.label, "y", p.y.label,
                                          "profile", p.kind == PROFILE));
        number += any;
    }
    for (int i = 0; i < count; i++) {
        if (!drawn[i] && !sources[i].input)
            return GOUGE_REFUSE(
                error, "%s has no pair of columns that can be drawn%s", sources[i].label,
                !slip && is_sheared(&sources[i])
                    ? ": it is measured against slip, and a point has none; compare it with a layer"
                    : "; `gouge table` shows how a file is read");
        if (!drawn[i])
            gouge_result_warn(result, "%s has no pair of columns that can be drawn",
                              sources[i].label);
    }
    return GOUGE_OK;
}

static void plot_panel(gouge_figures *f, const gouge_result *result, size_t index) {
    const gouge_table *curves = gouge_result_table(result, "curves");
    const json_t *p = json_array_get(gouge_result_find(result, "panels"), index);
    const char *y = json_string_value(json_object_get(p, "y"));
    gouge_figure_panel(f, (gouge_axes){.x = json_string_value(json_object_get(p, "x")),
                                       .y = y,
                                       .log_y = strstr(y, "ermeability") != NULL});
    for (size_t first = 0, end = 0; first < curves->rows; first = end) {
        while (end < curves->rows && curves->values[0][end] == curves->values[0][first] &&
               curves->values[1][end] == curves->values[1][first])
            end++;
        const int number = (int)curves->values[1][first] - 1;
        const json_t *source = json_array_get(gouge_result_find(result, "sources"), (size_t)number);
        char title[160];
        gouge_figure_escape(json_string_value(json_object_get(source, "label")), title,
                            sizeof title);
        const gouge_stroke stroke =
            json_is_true(json_object_get(source, "measured"))
                ? GOUGE_RINGS
                : (number < GOUGE_COLOURS ? GOUGE_SOLID_LINE : GOUGE_DASHED);
        if (curves->values[0][first] == (double)index + 1)
            gouge_figure_line(f, curves->values[2] + first, curves->values[3] + first, end - first,
                              (gouge_style){.title = title, .colour = number, .stroke = stroke});
    }
}

void gouge_plot_comparison(gouge_figures *f, const gouge_result *result) {
    const json_t *all = gouge_result_find(result, "panels");
    for (size_t first = 0, end = 0; first < json_array_size(all); first = end) {
        const bool profile = json_is_true(json_object_get(json_array_get(all, first), "profile"));
        while (end < json_array_size(all) &&
               json_is_true(json_object_get(json_array_get(all, end), "profile")) == profile)
            end++;
        gouge_figure_begin(f, profile ? "profiles" : "curves",
                           profile ? "Profiles across the layers at their ends."
                                   : "The curves of the runs as lines, and measurements as rings.",
                           (int)(end - first + 1) / 2, end - first > 1 ? 2 : 1);
        for (size_t i = first; i < end; i++)
            plot_panel(f, result, i);
    }
}
