/* The `stability` command: the dispersion relation at one state, and the part of the yield surface
 * that can localise. */
#include "analysis/stability/job.h"
#include "stability/band.h"

#include <math.h>

#define DEGREE (GOUGE_PI / 180)
enum { WAVELENGTHS = 240, ANGLES = 360, SURFACE_POINTS = 60 };

typedef struct {
    gouge_position at;
    bool stop_at_yield;
    double load;
} watch;

static gouge_status on_row(void *context, const gouge_point_row *row, const gouge_position *at,
                           bool first_yield) {
    watch *w = context;
    w->at = *at;
    w->load = row->load;
    return first_yield && w->stop_at_yield ? GOUGE_INTERRUPTED : GOUGE_OK;
}

/* The load of the last stage at which a band can first grow in a material with a peak, or NaN. */
static double first_unstable(const gouge_setup *setup) {
    gouge_point_options options = gouge_setup_point_options(setup);
    const gouge_stage *last = &setup->stages[--options.stage_count];
    gouge_point_outcome outcome;
    double narrowest;
    options.points = 1;
    if (!isnan(last->stress) ||
        gouge_point_solve(&setup->model, setup->state, &options, &outcome, NULL) != GOUGE_OK)
        return NAN;
    const gouge_point_row row =
        gouge_point_unstable(&setup->model, outcome.end.state, last, &narrowest);
    return isnan(row.width) ? NAN : row.load;
}

static gouge_status reach_state(gouge_setup *setup, watch *w, gouge_error *error) {
    double load = gouge_case_number(setup->input, "stability.load");
    if (isnan(load) && setup->model.peaks)
        load = first_unstable(setup);
    gouge_stage *last = &setup->stages[setup->stage_count - 1];
    gouge_point_options options = gouge_setup_point_options(setup);
    gouge_point_outcome outcome;
    w->stop_at_yield = isnan(load);
    if (!isnan(load)) {
        last->strain = load;
        last->stress = NAN;
    }
    options.points = 1;
    options.orientation = GOUGE_ORIENTATION_NONE;
    options.row = on_row;
    options.context = w;
    const gouge_status status =
        gouge_point_solve(&setup->model, setup->state, &options, &outcome, error);
    gouge_setup_report_cause(setup, outcome.cause);
    gouge_setup_report_edges(setup, &outcome.edges);
    if (status != GOUGE_INTERRUPTED)
        GOUGE_TRY(status);
    if (w->at.zero_pressure)
        return GOUGE_REFUSE(error,
                            "the mean stress is zero from load %.4g, where the model has no "
                            "tangent to analyse; choose an earlier stability.load",
                            outcome.edges.zero_pressure);
    if (!w->at.plastic)
        return GOUGE_REFUSE(error,
                            "the sample is elastic at load %g, where nothing can grow; choose a %s "
                            "past first yield",
                            w->load, isnan(load) ? "loading.strain" : "stability.load");
    return GOUGE_OK;
}

static double rate_along(const gouge_medium *medium, double angle, double azimuth,
                         double wavelength) {
    double normal[3];
    gouge_direction direction;
    gouge_band_normal(angle, azimuth, normal);
    gouge_direction_make(medium, normal, &direction);
    return gouge_growth_rate(
        medium, creal(gouge_dispersion(&direction, 2 * GOUGE_PI / wavelength, NULL).growth));
}

static void add_wavelengths(gouge_result *result, const gouge_medium *medium,
                            const gouge_band *fastest) {
    static const gouge_column columns[] = {{"wavelength_mm", "Wavelength Λ (mm)"},
                                           {"growth_rate_per_s", "Growth rate (1/s)"},
                                           {"axis_1_growth_rate_per_s", "Growth rate (1/s)"}};
    gouge_table *table =
        gouge_result_add_table(result, "wavelength", columns, GOUGE_COUNT(columns));
    const double shortest = fastest->shortest > 0 ? 0.5 * fastest->shortest : medium->d_max;
    for (int i = 0; i <= WAVELENGTHS; i++) {
        const double wavelength = shortest * pow(200, (double)i / WAVELENGTHS);
        const double along = isnan(fastest->angle)
                                 ? 0
                                 : rate_along(medium, fastest->angle * DEGREE,
                                              fastest->azimuth * DEGREE, wavelength);
        gouge_table_add(table, (double[]){wavelength, along, rate_along(medium, 0, 0, wavelength)});
    }
}

/* The normal turns in the plane of axis 1 and the fastest band's normal. */
static void add_orientations(gouge_result *result, const gouge_medium *medium,
                             const gouge_band *fastest) {
    static const gouge_column columns[] = {{"angle_deg", "Band normal from axis 1 (°)"},
                                           {"growth_rate_per_s", "Growth rate (1/s)"},
                                           {"band_width_mm", "Band width (mm)"},
                                           {"band_compaction", "Band compaction n·U/|U|"}};
    gouge_table *table =
        gouge_result_add_table(result, "orientation", columns, GOUGE_COUNT(columns));
    for (int i = 0; i <= ANGLES; i++) {
        const double angle = 180.0 * i / ANGLES - 90;
        const gouge_band band = gouge_band_along(
            medium, angle * DEGREE, isnan(fastest->azimuth) ? 0 : fastest->azimuth * DEGREE);
        gouge_table_add(table, (double[]){angle, isnan(band.width) ? 0 : band.growth_rate,
                                          band.width, band.compaction});
    }
}

static void put_band(gouge_result *result, const char *name, const gouge_band *band) {
    gouge_result_put_json(
        result, name,
        json_pack(
            "{s:o, s:o, s:o, s:o, s:o, s:o, s:b}", "band_width_mm", gouge_json_number(band->width),
            "growth_rate_per_s", gouge_json_number(band->growth_rate), "band_compaction",
            gouge_json_number(band->compaction), "shortest_wavelength_mm",
            gouge_json_number(band->shortest), "band_angle_deg", gouge_json_number(band->angle),
            "band_azimuth_deg", gouge_json_number(band->azimuth), "flutter", band->flutter == 1));
}

/* The surface of the sample as it is now, at the state's own Lode angle. */
static gouge_status add_surface(gouge_setup *setup, const watch *w, double lode_angle) {
    static const gouge_column columns[] = {
        {"p_MPa", "p (MPa)"},
        {"q_MPa", "q (MPa)"},
        {"localises", "A band can form"},
        {"band_width_mm", "Band width (mm)"},
        {"band_angle_deg", "Band normal from the greatest stress (°)"},
        {"band_compaction", "Band compaction n·U/|U|"}};
    const gouge_model *m = &setup->model;
    gouge_table *table =
        gouge_result_add_table(setup->result, "surface", columns, GOUGE_COUNT(columns));
    const gouge_sample sample = gouge_sample_unload(m, w->at.state);
    const double crushing = gouge_greatest_pressure(m, &sample);
    double low = NAN, high = NAN;
    for (int i = 1; i <= SURFACE_POINTS; i++) {
        double p, q;
        gouge_yield_trace(m, &sample, crushing, lode_angle, i / (SURFACE_POINTS + 0.25), &p, &q);
        double state[GOUGE_STATE_SIZE];
        if (isnan(q) || isnan(gouge_state_from_invariants(m, &sample, p, q, lode_angle, state)))
            continue;
        gouge_medium medium;
        gouge_medium_make(m, state, &medium);
        const gouge_band band = gouge_band_search(&medium);
        gouge_table_add(
            table, (double[]){p, q, !isnan(band.width), band.width, band.angle, band.compaction});
        low = isnan(band.width) ? low : fmin(low, p);
        high = isnan(band.width) ? high : p;
        GOUGE_TRY(gouge_setup_progress(setup, (double)i / SURFACE_POINTS));
    }
    gouge_result_put(setup->result, "localising.p_min_MPa", low);
    gouge_result_put(setup->result, "localising.p_max_MPa", high);
    gouge_result_put(setup->result, "crushing_pressure_MPa", crushing);
    return GOUGE_OK;
}

gouge_status gouge_stability_job(gouge_setup *setup, gouge_error *error) {
    GOUGE_TRY(gouge_setup_material(setup, error));
    watch w = {0};
    if (setup->model.given.rate_sensitivity > 0)
        return GOUGE_REFUSE(error, "the stability analysis is that of a material without a rate "
                                   "law; set material.rate_sensitivity to 0");
    GOUGE_TRY(gouge_setup_stages(setup, error));
    GOUGE_TRY(gouge_setup_check_uniform(setup, setup->stage_count, GOUGE_UNTIMED, error));
    gouge_setup_compaction_length(setup);
    gouge_setup_doubt_strains(setup);
    GOUGE_TRY(gouge_setup_state(setup, error));
    GOUGE_TRY(reach_state(setup, &w, error));
    gouge_description d;
    gouge_medium medium;
    gouge_state_describe(&setup->model, w.at.state, &d);
    gouge_medium_make(&setup->model, w.at.state, &medium);
    const gouge_band fastest = gouge_band_search(&medium), across = gouge_band_along(&medium, 0, 0);
    gouge_result *r = setup->result;
    gouge_result_put(r, "state.load", w.load);
    gouge_result_put(r, "state.p_MPa", d.p);
    gouge_result_put(r, "state.q_MPa", d.q);
    gouge_result_put(r, "state.B", w.at.state[GOUGE_BREAKAGE]);
    gouge_result_put(r, "state.lode_angle_deg", d.lode_angle / DEGREE);
    put_band(r, "fastest", &fastest);
    put_band(r, "axis_1", &across);
    if (fastest.width == 0)
        gouge_result_warn(
            r, "the fastest band turns no grains, as in pure compaction, so the model gives it "
               "no width: the shorter its wavelength, the faster it grows");
    add_wavelengths(r, &medium, &fastest);
    add_orientations(r, &medium, &fastest);
    return add_surface(setup, &w, isnan(d.lode_angle) ? 0 : d.lode_angle);
}
