/* Whether a layer's mesh suits its band, and whether its results can be relied on. */
#include "analysis/layer/job.h"

/* What a band needs, measured against its width from the stability analysis. */
#define ELEMENTS_PER_BAND 16.0
#define BANDS_PER_HEIGHT 1.5
/* Of the peak stress. */
#define LITTLE_LEFT 0.15
/* An onset width is usually closer than this to the stability analysis. */
#define ONSET_MISMATCH 0.15
#define SPREADS                                                                                    \
    "; with no band the slip spreads over the layer, so every result depends on layer.height"
#define MANY_SWINGS 3
#define LEAST_CELLS 5 /* across the slip zone */

/* A doubt is a reason for the run to check itself. All kinds but the first mark it as sensitive. */
typedef struct {
    enum { WARNING, SENSITIVE, DOUBT } kind;
    bool applies;
    const char *words;
    double numbers[3];
} finding;

/* Ageing and thermal pressurisation make a band that the stability analysis does not know. */
static bool narrows(const gouge_model *model, const gouge_layer_record *w, double height) {
    return (model->ages || (w->most_warming > 0 && w->most_pressure > 0)) &&
           BANDS_PER_HEIGHT * w->last_width < height;
}

void gouge_layer_check(const gouge_setup *setup, const gouge_layer_options *o,
                       const gouge_layer_uniform *uniform, const gouge_layer_record *w) {
    gouge_result *r = setup->result;
    const bool yields = !isnan(w->first_yield), peaks = setup->model.peaks,
               timed = gouge_layer_is_timed(&setup->model, o);
    const double predicted = uniform->narrowest,
                 onset = gouge_result_number(r, "onset.band_width_mm"),
                 width = predicted > 0 ? predicted : (isnan(onset) ? w->last_width : onset),
                 elements = o->elements && !timed ? o->elements * width / o->height : NAN,
                 last_bands = gouge_result_number(r, "final.bands"),
                 bands = fmax(w->most_bands, last_bands);
    const bool spreads = yields && isnan(predicted) && !narrows(&setup->model, w, o->height) &&
                         !(o->height >= BANDS_PER_HEIGHT * onset);
    // clang-format off
    const finding list[] = {
        {WARNING, o->imperfection > 0 && predicted > 0 && o->imperfection_width > predicted,
         "the imperfection is much wider than the %.3g mm band, so it sets the onset width, and "
         "several bands may form within it; set layer.imperfection_width to about %.2g mm",
         {predicted, predicted / 8}},
        {WARNING, elements < ELEMENTS_PER_BAND,
         "the mesh is too coarse, with %.2g elements across the %.3g mm band; set layer.elements "
         "to at least %.0f", {elements, width, ceil(ELEMENTS_PER_BAND * o->height / width)}},
        {WARNING, o->height < BANDS_PER_HEIGHT * predicted,
         "the layer is too thin for the %.3g mm band, so the walls set the width at its onset; set "
         "layer.height to at least %.3g mm", {predicted, 1.01 * BANDS_PER_HEIGHT * predicted}},
        {WARNING, !yields,
         "the layer is still elastic at shear %.4g, so there is no band", {w->load}},
        {WARNING, spreads && peaks, "no band is unstable in a uniform test" SPREADS, {0}},
        {WARNING, spreads && !peaks && isnan(onset), "no band is unstable at first yield" SPREADS, {0}},
        {WARNING, spreads && !peaks && !isnan(onset),
         "no band is unstable at first yield, and nearly the whole layer shears, so the onset "
         "width is that of the layer and not of a band" SPREADS, {0}},
        /* A rate law delays the band beyond the load at which its onset width is taken. */
        {WARNING, yields && peaks && !spreads && isnan(onset),
         "no single band stands out by shear %.4g, so no onset width is given", {w->load}},
        {WARNING, yields && !peaks && isnan(onset) && setup->model.given.rate_sensitivity == 0,
         "there is no single band to fit just after first yield, so no onset width is given", {0}},
        {SENSITIVE, w->twin_bands > 0,
         "from a slip of %.4g mm this half layer shows twin bands, one on each side of the centre; "
         "in a whole layer one may win, so set layer.symmetric to false and a small "
         "layer.imperfection_position", {w->twin_bands}},
        {SENSITIVE, w->snap > 0,
         "the layer snaps back at a slip of %.4g mm: the band slips far faster than the wall, as a "
         "real one would slip suddenly, and the model has no inertia", {w->snap}},
        {SENSITIVE, w->crowded > 0,
         "from a slip of %.4g mm the mesh was at its greatest size, and was not refined further",
         {w->crowded}},
        {WARNING, w->sparse_rows > 0,
         "from a slip of %.4g mm the history has no more rows for its slip events, to keep its "
         "size down; events.csv lists them all", {w->sparse_rows}},
        {SENSITIVE, isnan(elements) && w->least_resolution < LEAST_CELLS,
         "for a time the slip zone had only %.2g cells across it; lower layer.tolerance",
         {w->least_resolution}},
        {DOUBT, !isnan(elements) && w->least_resolution < ELEMENTS_PER_BAND,
         "the slip zone narrows to %.0f elements", {0.5 * w->least_resolution}},
        {DOUBT, bands > 1, "there are %.0f bands at shear %.4g", 
         {bands, last_bands > w->most_bands ? w->load : w->most_bands_load}},
        {DOUBT, o->plain && w->recoveries > 1,
         "the shear stress falls and recovers %.0f times", {(double)w->recoveries}},
        {DOUBT, gouge_result_number(r, "events.slip_mm") < gouge_result_number(r, "rate_and_state.D_c_mm"),
         "most slip events are shorter than D_c, and so are swings within the band", {0}},
        {DOUBT, w->swings >= MANY_SWINGS, "the slip zone narrows and widens again and again", {0}},
        {DOUBT, !timed && !peaks && isnan(predicted) && !isnan(onset),
         "the stability analysis finds no band at first yield, so the imperfection sets the onset "
         "width", {0}},
        {DOUBT, !timed && !peaks && fabs(onset / predicted - 1) > ONSET_MISMATCH,
         "the onset width is far from that of the stability analysis", {0}},
        {DOUBT, w->snap > 0, "the layer snaps back", {0}},
        {DOUBT, gouge_result_find(r, "checks.zero_pressure_load") != NULL,
         "the mean stress reaches zero", {0}},
        {DOUBT, uniform->row.F < 0 &&
                    gouge_result_number(r, "final.B_max") > uniform->row.breakage + 1e-3,
         "the sample dilates to its critical state and then starts to crush", {0}},
        {DOUBT, !timed && fabs(gouge_result_number(r, "final.tau21_MPa")) <
                                 LITTLE_LEFT * gouge_result_number(r, "peak.tau21_MPa"),
         "the shear stress ends as a small remainder of its peak", {0}}};
    // clang-format on
    bool sensitive = setup->ran_away;
    for (const finding *i = list; i < list + GOUGE_COUNT(list); i++) {
        if (i->applies)
            (i->kind >= DOUBT ? gouge_result_doubt : gouge_result_warn)(
                r, i->words, i->numbers[0], i->numbers[1], i->numbers[2]);
        sensitive |= i->applies && i->kind != WARNING;
    }
    gouge_result_put(r, "checks.elements_per_band_width",
                     isnan(elements) ? w->least_resolution : elements);
    gouge_result_put(r, "checks.twin_bands_slip_mm", w->twin_bands);
    gouge_result_put_count(r, "checks.bands", last_bands);

    gouge_result_put_json(r, "checks.sensitive", json_boolean(sensitive));
}
