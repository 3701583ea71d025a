/* Whether a layer's mesh suits its band, and whether its results can be relied on. */
#include "run/layer_run.h"

#include <math.h>

/* What a band needs, measured against its width from the stability analysis. */
#define ELEMENTS_PER_BAND 16.0
#define BANDS_PER_HEIGHT 1.5

/* The width of the band that has sheared most by the end, wherever it lies. Half a cosine is two
 * thirds of its width wide at half its height. */
static double final_width(const gouge_table *profile, double spacing) {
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
    return 1.5 * (double)(high - low + 1) * spacing;
}

static void check_mesh(gouge_result *r, const gouge_layer_options *o, double predicted,
                       double fitted) {
    double width = predicted > 0 ? predicted : fitted;
    if (isnan(width))
        width = final_width(gouge_result_table(r, "profile"), 0.5 * o->height / o->elements);
    const double elements = width / o->height * o->elements;
    gouge_result_put(r, "checks.elements_per_band_width", elements);
    if (elements < ELEMENTS_PER_BAND)
        gouge_result_warn(r,
                          "the mesh is too coarse, with %.2g elements across the %.3g mm band; set "
                          "layer.elements to at least %.0f",
                          elements, width, ceil(ELEMENTS_PER_BAND * o->height / width));
    if (o->height < BANDS_PER_HEIGHT * predicted)
        gouge_result_warn(r,
                          "the layer is too thin for the %.3g mm band, so the walls set the width; "
                          "set layer.height to at least %.3g mm",
                          predicted, 1.01 * BANDS_PER_HEIGHT * predicted);
}

static void check_bands(gouge_result *r, const gouge_layer_record *record) {
    gouge_result_put_count(r, "checks.bands", gouge_result_number(r, "final.bands"));
    gouge_result_put(r, "checks.snap_back", record->snap_back);
    gouge_result_put_count(r, "checks.local_snaps", record->local_snaps);
    if (isnan(record->first_yield))
        gouge_result_warn(r, "the layer is still elastic at shear %.4g, so there is no band",
                          record->load);
    else if (isnan(record->onset_width))
        gouge_result_warn(
            r, "there is no single band to fit just after first yield, so no onset width is given");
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
    double most = course->most_bands, at = course->most_bands_load;
    for (size_t i = 0; bands && i < history->rows; i++) {
        at = bands[i] > most ? load[i] : at;
        most = fmax(most, bands[i]);
    }
    if (most > 1)
        gouge_result_warn(
            r,
            "there are %.0f bands at shear %.4g; a width is given only while there is one, and "
            "which of them grows can depend on the mesh and the tolerance",
            most, at);
}

/* Warns of each thing that can make the results move with the mesh or the tolerance. */
static bool check_sensitivity(const gouge_setup *setup, const gouge_layer *layer,
                              const gouge_point_row *uniform) {
    const gouge_layer_record *record = gouge_layer_recorded(layer);
    const gouge_layer_course *course = gouge_layer_watched(layer);
    gouge_result *r = setup->result;
    const size_t before = json_array_size(gouge_result_find(r, "warnings"));
    check_several_bands(r, course);
    if (course->recoveries > 1)
        gouge_result_warn(
            r,
            "the shear stress falls and recovers %.0f times, at shears that can depend "
            "on the mesh and the tolerance",
            course->recoveries);
    if (isnan(uniform->width) && !isnan(record->onset_width))
        gouge_result_warn(
            r, "the stability analysis finds no band at first yield, so the onset width is set by "
               "the imperfection, and can depend on the mesh and the tolerance");
    if (record->unregularised != 0)
        gouge_result_warn(
            r, "some points lost their stiffness across the layer, as in a compaction band, which "
               "has no length in this model; the fields there depend on the mesh");
    if (record->local_snaps > 0)
        gouge_result_warn(r, "some points snapped, and were carried across by a minute viscosity; "
                             "where they came to rest can depend on the mesh and the tolerance");
    if (uniform->side < 0 && gouge_result_number(r, "final.B_max") > uniform->breakage + 1e-3)
        gouge_result_warn(r, "the sample dilates to its critical state and then starts to crush, "
                             "at a shear that can depend on the mesh and the tolerance; check the "
                             "results with a smaller layer.tolerance");
    return setup->ran_away || json_array_size(gouge_result_find(r, "warnings")) > before;
}

void gouge_layer_check(const gouge_setup *setup, const gouge_layer_options *options,
                       const gouge_layer *layer, const gouge_point_row *uniform) {
    gouge_result *r = setup->result;
    const gouge_layer_record *record = gouge_layer_recorded(layer);
    check_mesh(r, options, uniform->width, record->onset_width);
    check_bands(r, record);
    gouge_result_put_json(r, "checks.sensitive",
                          json_boolean(check_sensitivity(setup, layer, uniform)));
}
