/* Whether a layer's mesh suits its band, and whether its results can be relied on. */
#include "analysis/layer/job.h"

#include <math.h>

/* What a band needs, measured against its width from the stability analysis. */
#define ELEMENTS_PER_BAND 16.0
#define BANDS_PER_HEIGHT 1.5
/* Of the peak stress. */
#define LITTLE_LEFT 0.15
/* An onset width is usually closer than this to the stability analysis. */
#define ONSET_MISMATCH 0.15
/* B changes by less than this from one point to the next, where the mesh resolves it. */
#define JUMP 0.2
/* The rows of the profile that lie in the three elements next to a wall. */
enum { WALL_ROWS = 6 };

/* The width of the band that has sheared most by the end, wherever it lies. Half a cosine is two
 * thirds of its width wide at half its height. */
static double final_width(const gouge_table *profile, double *elements) {
    const double *shear = gouge_table_column(profile, "gamma21_plastic");
    size_t peak = 0;
    for (size_t i = 0; shear && i < profile->rows; i++)
        peak = shear[i] > shear[peak] ? i : peak;
    if (!shear || !(shear[peak] > 0))
        return NAN;
    size_t low = peak, high = peak;
    while (low > 0 && shear[low - 1] > 0.5 * shear[peak])
        low--;
    while (high + 1 < profile->rows && shear[high + 1] > 0.5 * shear[peak])
        high++;
    const double *x = gouge_table_column(profile, "x_mm");
    *elements = 0.75 * (double)(high - low + 1);
    return 0.75 * (x[high + (high + 1 < profile->rows)] + x[high] - x[low] - x[low - (low > 0)]);
}

static void check_mesh(gouge_result *r, const gouge_layer_options *o, double predicted,
                       double fitted) {
    double width = predicted > 0 ? predicted : fitted, at_end = NAN;
    const double last = final_width(gouge_result_table(r, "profile"), &at_end);
    width = isnan(width) ? last : width;
    if (at_end < ELEMENTS_PER_BAND)
        gouge_result_doubt(r, "the band ends only %.0f elements wide", at_end);
    const double elements = gouge_layer_elements_across(o, width);
    gouge_result_put(r, "checks.elements_per_band_width", elements);
    if (elements < ELEMENTS_PER_BAND)
        gouge_result_warn(r,
                          "the mesh is too coarse, with %.2g elements across the %.3g mm band; set "
                          "layer.elements to at least %.0f",
                          elements, width, ceil(ELEMENTS_PER_BAND * o->height / width));
}

void gouge_layer_check_band(const gouge_setup *setup, const gouge_layer_options *o,
                            const gouge_layer_record *record, double predicted) {
    gouge_result *r = setup->result;
    const bool rate_law = setup->model.given.rate_sensitivity > 0;
    const double fitted = gouge_result_number(r, "onset.band_width_mm");
    if (o->height < BANDS_PER_HEIGHT * predicted)
        gouge_result_warn(
            r,
            "the layer is too thin for the %.3g mm band, so the walls set the width at its onset; "
            "set layer.height to at least %.3g mm",
            predicted, 1.01 * BANDS_PER_HEIGHT * predicted);
    if (isnan(record->first_yield)) {
        gouge_result_warn(r, "the layer is still elastic at shear %.4g, so there is no band",
                          record->load);
        return;
    }
    if (isnan(predicted) && !(o->height >= BANDS_PER_HEIGHT * fitted))
        gouge_result_warn(
            r,
            "no band is unstable at first yield%s; with no band the slip spreads over "
            "the layer, so every result depends on layer.height",
            isnan(fitted) ? ""
                          : ", and nearly the whole layer shears, so the onset width "
                            "is that of the layer and not of a band");
    /* A rate law delays the band beyond the load at which its onset width is taken. */
    if (isnan(fitted) && !rate_law)
        gouge_result_warn(
            r, "there is no single band to fit just after first yield, so no onset width is given");
}

void gouge_layer_check_twins(gouge_result *r, double slip) {
    gouge_result_put(r, "checks.twin_bands_slip_mm", slip);
    if (!isnan(slip))
        gouge_result_warn(r,
                          "from a slip of %.4g mm this half layer shows twin bands, one on each "
                          "side of the centre; in a whole layer one may win, so set "
                          "layer.symmetric to false and a small layer.imperfection_position",
                          slip);
}

static void check_bands(gouge_result *r, const gouge_layer_record *record) {
    gouge_result_put_count(r, "checks.bands", gouge_result_number(r, "final.bands"));
    gouge_result_put(r, "checks.snap_back", record->snap_back);
    gouge_result_put_count(r, "checks.local_snaps", (double)record->local_snaps);
    if (record->snap_back > 0)
        gouge_result_warn(r,
                          "the layer snaps back by a shear of %.2g: a real one would slip suddenly "
                          "there, and the history jumps to where the load recovers",
                          record->snap_back);
}

/* Either the history or the solver may have seen bands that the other missed. */
static void check_several_bands(gouge_result *r, const gouge_layer_course *course) {
    const gouge_table *history = gouge_result_table(r, "history");
    const double *bands = gouge_table_column(history, "bands"),
                 *load = gouge_table_column(history, "load");
    double most = (double)course->most_bands, at = course->most_bands_load;
    for (size_t i = 0; bands && i < history->rows; i++) {
        at = bands[i] > most ? load[i] : at;
        most = fmax(most, bands[i]);
    }
    if (most > 1)
        gouge_result_doubt(r, "there are %.0f bands at shear %.4g", most, at);
}

void gouge_layer_check_dilation(gouge_result *r, const gouge_point_row *uniform) {
    if (uniform->side < 0 && gouge_result_number(r, "final.B_max") > uniform->breakage + 1e-3)
        gouge_result_doubt(r, "the sample dilates to its critical state and then starts to crush");
}

static void check_onset(gouge_result *r, double predicted) {
    const double onset = gouge_result_number(r, "onset.band_width_mm");
    if (isnan(predicted) && !isnan(onset))
        gouge_result_doubt(r, "the stability analysis finds no band at first yield, so the "
                              "imperfection sets the onset width");
    if (fabs(onset / predicted - 1) > ONSET_MISMATCH)
        gouge_result_doubt(r, "the onset width is far from that of the stability analysis");
}

/* A layer that dilates can do so least in a zone beside a wall, a few elements thick. */
static void check_walls(gouge_result *r) {
    const gouge_table *profile = gouge_result_table(r, "profile");
    const double *k = gouge_table_column(profile, "permeability_ratio");
    if (!k || profile->rows == 0)
        return;
    size_t least = 0;
    for (size_t i = 0; i < profile->rows; i++)
        least = k[i] < k[least] ? i : least;
    if ((least < WALL_ROWS || least + WALL_ROWS >= profile->rows) &&
        k[least] < 0.99 * k[profile->rows / 2])
        gouge_result_doubt(r, "the least permeability lies in a thin zone beside a wall");
}

/* Couple stress can crush one element at a band's edge, as it does on a wall. */
static void check_edge(gouge_result *r) {
    const gouge_table *profile = gouge_result_table(r, "profile");
    const double *breakage = gouge_table_column(profile, "B");
    double most = 0;
    for (size_t i = WALL_ROWS; breakage && i + WALL_ROWS <= profile->rows; i++)
        most = fmax(most, fabs(breakage[i] - breakage[i - 1]));
    if (most > JUMP)
        gouge_result_doubt(r, "the breakage jumps at the edge of the band");
}

/* Notes each thing that can make the results move with the mesh or the tolerance. */
static bool check_sensitivity(const gouge_setup *setup, const gouge_layer *layer,
                              const gouge_point_row *uniform) {
    const gouge_layer_record *record = gouge_layer_recorded(layer);
    const gouge_layer_course *course = gouge_layer_watched(layer);
    gouge_result *r = setup->result;
    check_several_bands(r, course);
    if (course->recoveries > 1)
        gouge_result_doubt(r, "the shear stress falls and recovers %.0f times",
                           (double)course->recoveries);
    check_onset(r, uniform->width);
    check_walls(r);
    check_edge(r);
    if (record->snap_back > 0)
        gouge_result_doubt(r, "the layer snaps back");
    if (gouge_result_find(r, "checks.zero_pressure_load"))
        gouge_result_doubt(r, "the mean stress reaches zero");
    if (record->unregularised)
        gouge_result_doubt(r, "some points lost their stiffness across the layer, as in a "
                              "compaction band, which has no length in this model");
    if (record->local_snaps > 0)
        gouge_result_doubt(r, "some points snapped, and were carried across by a minute viscosity");
    gouge_layer_check_dilation(r, uniform);
    if (gouge_result_number(r, "final.tau21_MPa") <
        LITTLE_LEFT * gouge_result_number(r, "peak.tau21_MPa"))
        gouge_result_doubt(r, "the shear stress ends as a small remainder of its peak");
    return setup->ran_away || gouge_result_find(r, "checks.doubts");
}

void gouge_layer_check(const gouge_setup *setup, const gouge_layer_options *options,
                       const gouge_layer *layer, const gouge_point_row *uniform) {
    gouge_result *r = setup->result;
    const gouge_layer_record *record = gouge_layer_recorded(layer);
    check_mesh(r, options, uniform->width, gouge_result_number(r, "onset.band_width_mm"));
    const double twins = gouge_layer_watched(layer)->twin_bands;
    gouge_layer_check_band(setup, options, record, uniform->width);
    gouge_layer_check_twins(r, twins > 0 ? 2 * options->height * twins : NAN);
    check_bands(r, record);
    gouge_result_put_json(r, "checks.sensitive",
                          json_boolean(check_sensitivity(setup, layer, uniform)));
}
