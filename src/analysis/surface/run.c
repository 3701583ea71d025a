/* The `surface` command: yield surfaces and grain size distributions. */
#include "analysis/calibrate/peaks.h"
#include "analysis/surface/job.h"
#include "analysis/tables.h"
#include "base/search.h"
#include "material/grading.h"

#include <math.h>

enum { MOST_CURVES = 12, CURVE_POINTS = 200, SECTION_POINTS = 120, SIZES = 120 };
enum { BY_BREAKAGE, BY_CHI, BY_ZETA };

typedef struct {
    gouge_model model;
    gouge_sample sample;
    double lode_angle;
} surface;

/* F at yield, which is zero at the critical state. */
static double side_at(double p, void *context) {
    const surface *s = context;
    double state[GOUGE_STATE_SIZE];
    gouge_description d;
    const double q = gouge_yield_deviator(&s->model, &s->sample, p, s->lode_angle);
    gouge_state_from_invariants(&s->model, &s->sample, p, q, s->lode_angle, state);
    gouge_state_describe(&s->model, state, &d);
    return d.F;
}

/* The table of critical states has the same columns as that of the surfaces. */
static void add_surface(surface *s, int family, double chi, gouge_table *curves,
                        gouge_table *critical) {
    const double crushing = gouge_greatest_pressure(&s->model, &s->sample);
    double row[] = {family,
                    s->sample.breakage,
                    gouge_if_packed(&s->model, chi),
                    gouge_if_packed(&s->model, s->model.zeta),
                    0,
                    0};
    double *p = &row[4], *q = &row[5];
    for (int i = 0; i <= CURVE_POINTS; i++) {
        gouge_yield_trace(&s->model, &s->sample, crushing, s->lode_angle, (double)i / CURVE_POINTS,
                          p, q);
        gouge_table_add(curves, row);
    }
    const double low = 1e-6 * crushing, at_low = side_at(low, s);
    if (at_low < 0) {
        *p = gouge_root_find(side_at, s, low, at_low, crushing, 1, 1e-10);
        *q = gouge_yield_deviator(&s->model, &s->sample, *p, s->lode_angle);
        gouge_table_add(critical, row);
    }
}

static gouge_status read_list(const gouge_case *input, const char *name, double *values, int *count,
                              gouge_error *error) {
    *count = gouge_case_list(input, name, values, MOST_CURVES);
    return *count <= MOST_CURVES
               ? GOUGE_OK
               : GOUGE_REFUSE(error, "%s is limited to %d values", name, MOST_CURVES);
}

/* Sets the sample's packing: chi on the surface itself, or unstressed. */
static void pack(surface *s, double chi, bool unstressed) {

    s->sample.chi = chi;
    s->sample.porosity =
        unstressed ? gouge_packing_porosity(&s->model.given, s->sample.breakage, chi) : NAN;
}

static gouge_status add_families(gouge_setup *setup, const surface *base, bool unstressed,
                                 gouge_error *error) {
    static const char *const keys[] = {"surface.breakage", "surface.chi", "surface.zeta"};
    static const gouge_column columns[] = {{"family", "Varied: 0 B, 1 χ, 2 ζ"},
                                           {"B", "B"},
                                           {"chi", "χ"},
                                           {"zeta", "ζ"},
                                           {"p_MPa", "p (MPa)"},
                                           {"q_MPa", "q (MPa)"}};
    gouge_table *curves =
        gouge_result_add_table(setup->result, "surfaces", columns, GOUGE_COUNT(columns));
    gouge_table *critical =
        gouge_result_add_table(setup->result, "critical_states", columns, GOUGE_COUNT(columns));
    for (int family = 0;
         family < GOUGE_COUNT(keys) &&
         gouge_key_applies(gouge_key_find(gouge_key_at, keys[family]), &setup->model.given);
         family++) {
        double values[MOST_CURVES];
        int count;
        GOUGE_TRY(read_list(setup->input, keys[family], values, &count, error));
        for (int i = 0; i < count; i++) {
            surface s = *base;
            if (family == BY_BREAKAGE && values[i] > s.model.breakage_limit - GOUGE_BREAKAGE_MARGIN)
                return GOUGE_REFUSE(
                    error,
                    "surface.breakage has %g; the valid range for this material is 0 to %.4f",
                    values[i], s.model.breakage_limit - GOUGE_BREAKAGE_MARGIN);
            s.sample.breakage = family == BY_BREAKAGE ? values[i] : s.sample.breakage;
            s.model.zeta = s.model.given.zeta = family == BY_ZETA ? values[i] : s.model.zeta;
            pack(&s, family == BY_CHI ? values[i] : base->sample.chi, unstressed);
            add_surface(&s, family, s.sample.chi, curves, critical);
        }
        GOUGE_TRY(gouge_setup_progress(setup, (family + 1) / 3.0));
    }
    return GOUGE_OK;
}

/* The angle counts from the axis of tau11, so that 0 is triaxial compression. */
static void add_section(gouge_result *result, const surface *s, double p) {
    static const gouge_column columns[] = {{"angle_deg", "Angle (°)"},
                                           {"q_MPa", "q (MPa)"},
                                           {"x_MPa", "q sin θ (MPa)"},
                                           {"y_MPa", "q cos θ (MPa)"}};
    gouge_table *table = gouge_result_add_table(result, "section", columns, GOUGE_COUNT(columns));
    for (int i = 0; i <= SECTION_POINTS; i++) {
        const double angle = 2 * GOUGE_PI * i / SECTION_POINTS;
        const double q = gouge_yield_deviator(&s->model, &s->sample, p, GOUGE_PI / 6 - angle);
        gouge_table_add(table,
                        (double[]){360.0 * i / SECTION_POINTS, q, q * sin(angle), q * cos(angle)});
    }
    gouge_result_put(result, "section.p_MPa", p);
    gouge_result_put(result, "section.q_compression_MPa",
                     gouge_yield_deviator(&s->model, &s->sample, p, GOUGE_PI / 6));
    gouge_result_put(result, "section.q_extension_MPa",
                     gouge_yield_deviator(&s->model, &s->sample, p, -GOUGE_PI / 6));
}

/* The surfaces as the plastic shear grows, at the same breakage and packing. */
static gouge_status add_sheared(gouge_setup *setup, surface s, gouge_error *error) {
    static const gouge_column columns[] = {
        {"plastic_shear_invariant", "s"}, {"p_MPa", "p (MPa)"}, {"q_MPa", "q (MPa)"}};
    static const double usual[] = {0, 0.25, 1, 4, 16};
    double values[MOST_CURVES];
    int count;
    GOUGE_TRY(read_list(setup->input, "surface.plastic_shear", values, &count, error));
    gouge_table *table =
        gouge_result_add_table(setup->result, "sheared", columns, GOUGE_COUNT(columns));
    const double crushing = gouge_greatest_pressure(&s.model, &s.sample);
    for (int i = 0; i < (count ? count : GOUGE_COUNT(usual)); i++) {
        double row[3] = {count ? values[i] : usual[i] * s.model.given.hardening_strain};
        s.sample.shear = row[0];
        for (int k = 0; k <= CURVE_POINTS; k++) {
            gouge_yield_trace(&s.model, &s.sample, crushing, s.lode_angle, (double)k / CURVE_POINTS,
                              &row[1], &row[2]);
            gouge_table_add(table, row);
        }
    }
    s.sample.shear = 0;
    gouge_peak_envelope(&s.model, &s.sample, s.lode_angle * 180 / GOUGE_PI, 0.9 * crushing, true,
                        setup->result);
    return GOUGE_OK;
}

static void add_grading(gouge_setup *setup) {
    static const gouge_column columns[] = {
        {"B", "B"}, {"size_mm", "Grain size (mm)"}, {"passing", "Mass fraction finer"}};
    const gouge_parameters *given = &setup->model.given;
    gouge_table *table =
        gouge_result_add_table(setup->result, "grading", columns, GOUGE_COUNT(columns));
    double values[MOST_CURVES + 1];
    const int count = gouge_case_list(setup->input, "surface.breakage", values, MOST_CURVES);
    values[count] = 1;
    for (int i = 0; i <= count; i++) {
        /* The unbroken grains all have the size d_max, which makes a step there. */
        for (int k = 0; k <= SIZES; k++) {
            const double size =
                given->d_min * pow(given->d_max / given->d_min, (double)k / SIZES) * (1 - 1e-12);
            gouge_table_add(
                table, (double[]){values[i], size, gouge_grading_passing(given, values[i], size)});
        }
        gouge_table_add(table, (double[]){values[i], given->d_max, 1});
    }
}

static gouge_status add_points(gouge_setup *setup, gouge_error *error) {
    if (!gouge_case_gives(setup->input, "surface.points"))
        return GOUGE_OK;
    gouge_table *table = gouge_result_add_table(setup->result, "points", NULL, 0);
    gouge_table_free(table);
    GOUGE_TRY(gouge_tables_read(setup->input, "surface.points", "points", GOUGE_FOR_STRESSES,
                                gouge_lab_read_points, table, setup->result, error));
    const double drawn = gouge_case_number(setup->input, "surface.lode_angle") * 180 / GOUGE_PI;
    size_t others = 0;
    for (size_t i = 0; i < table->rows; i++)
        others += table->values[2][i] < GOUGE_NEARLY_AXIAL && fabs(table->values[2][i] - drawn) > 1;
    if (others)
        gouge_result_warn(setup->result,
                          "%zu of the %zu points have another Lode angle than the %.3g° of the "
                          "surfaces, so they need not lie on them",
                          others, table->rows, drawn);
    return GOUGE_OK;
}

gouge_status gouge_surface_job(gouge_setup *setup, gouge_error *error) {
    GOUGE_TRY(gouge_setup_material(setup, error));
    surface base = {setup->model, setup->sample,
                    gouge_case_number(setup->input, "surface.lode_angle")};
    GOUGE_TRY(gouge_sample_check(&base.model, &base.sample, error));
    const double state = gouge_case_number(setup->input, "surface.state");
    const bool unstressed = isnan(state) ? !isnan(base.sample.porosity) : state != 0;

    pack(&base,
         isnan(base.sample.porosity)
             ? base.sample.chi
             : gouge_packing_chi(&base.model.given, base.sample.breakage, base.sample.porosity),
         unstressed);
    GOUGE_TRY(add_points(setup, error));
    GOUGE_TRY(add_families(setup, &base, unstressed, error));
    const double crushing = gouge_greatest_pressure(&base.model, &base.sample);
    double p0 = gouge_case_number(setup->input, "initial.p0");
    GOUGE_TRY(gouge_case_make_effective(setup->input, "initial.p0", &p0, error));
    gouge_result_put_text(setup->result, "state", unstressed ? "from-porosity" : "fixed-chi");
    gouge_result_put(setup->result, "crushing_pressure_MPa",
                     gouge_result_crushing(setup->result, &base.model, &base.sample));
    add_section(setup->result, &base, p0 > 0 && p0 < crushing ? p0 : 0.5 * crushing);
    add_grading(setup);
    if (setup->model.peaks)
        return add_sheared(setup, base, error);
    if (gouge_key_applies(gouge_key_find(gouge_key_at, "surface.plastic_shear"),
                          &setup->model.given))
        gouge_case_dismiss(setup->input, "the material has no peak strength",
                           "surface.plastic_shear");
    return GOUGE_OK;
}
