/* Whether a layer's mesh suits its band, and whether its results can be relied on. */
#include "analysis/layer/job.h"

/* What a band needs, measured against its width from the stability analysis. */
#define ELEMENTS_PER_BAND 16.0
#define BANDS_PER_HEIGHT 1.5
/* Of the peak stress. */
#define LITTLE_LEFT 0.15
/* An onset width is usually closer than this to the stability analysis. */
#define ONSET_MISMATCH 0.15
/* B changes by less than this from one point to the next, where the mesh resolves it. */
#define JUMP 0.2
#define SPREADS                                                                                    \
    "; with no band the slip spreads over the layer, so every result depends on layer.height"
#define MANY_SWINGS 3
#define LEAST_CELLS 5 /* across the slip zone */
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

/* The most that the solver has counted, or that there are at the end. */
static double most_bands(const gouge_result *r, const gouge_layer_findings *f, double *at) {
    const double most = f->fixed ? (double)f->course.most_bands : f->adaptive.most_bands,
                 last = gouge_result_number(r, "final.bands");
    *at = f->fixed ? f->course.most_bands_load : f->adaptive.most_bands_load;
    *at = last > most ? gouge_result_number(r, "final.load") : *at;
    return fmax(most, last);
}

/* A layer that dilates can do so least in a zone beside a wall, a few elements thick. */
static bool tightest_by_wall(const gouge_table *profile) {
    const double *k = gouge_table_column(profile, "permeability_ratio");
    size_t least = 0;
    for (size_t i = 0; k && i < profile->rows; i++)
        least = k[i] < k[least] ? i : least;
    return k && (least < WALL_ROWS || least + WALL_ROWS >= profile->rows) &&
           k[least] < 0.99 * k[profile->rows / 2];
}

/* Couple stress can crush one element at a band's edge, as it does on a wall. */
static double greatest_jump(const gouge_table *profile) {
    const double *breakage = gouge_table_column(profile, "B");
    double most = 0;
    for (size_t i = WALL_ROWS; breakage && i + WALL_ROWS <= profile->rows; i++)
        most = fmax(most, fabs(breakage[i] - breakage[i - 1]));
    return most;
}

/* A doubt is a reason for the run to check itself. One about a zone as thin as the elements is
 * THIN, and a coarser mesh cannot dispel it. All kinds but the first mark the run as sensitive. */
typedef struct {
    enum { WARNING, SENSITIVE, DOUBT, THIN } kind;
    bool applies;
    const char *words;
    double numbers[3];
} finding;

/* Ageing and thermal pressurisation make a band that the stability analysis does not know. */
static bool narrows(const gouge_model *model, const gouge_layer_findings *f) {
    const gouge_wet_record *w = &f->adaptive;
    return (model->ages || (w->most_warming > 0 && w->most_pressure > 0)) &&
           BANDS_PER_HEIGHT * w->last_width < f->options->height;
}

void gouge_layer_check(const gouge_setup *setup, const gouge_layer_findings *f) {
    gouge_result *r = setup->result;
    const gouge_layer_options *o = f->options;
    const gouge_layer_record *record = f->record;
    const gouge_wet_record *w = &f->adaptive;
    const gouge_table *profile = gouge_result_table(r, "profile");
    const bool fixed = f->fixed, yields = !isnan(record->first_yield);
    double at_end = NAN, bands_load;
    const double predicted = f->uniform.narrowest,
                 onset = gouge_result_number(r, "onset.band_width_mm"),
                 last = fixed ? final_width(profile, &at_end) : NAN,
                 width = predicted > 0 ? predicted : (isnan(onset) ? last : onset),
                 elements = fixed ? gouge_layer_elements_across(o, width) : NAN,
                 bands = most_bands(r, f, &bands_load);
    const bool peaks = setup->model.peaks;
    const bool spreads = yields && isnan(predicted) && !narrows(&setup->model, f) &&
                         !(o->height >= BANDS_PER_HEIGHT * onset);
    const double thinnest = fixed ? last : w->least_width;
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
         "the layer is still elastic at shear %.4g, so there is no band", {record->load}},
        {WARNING, spreads && peaks, "no band is unstable in a uniform test" SPREADS, {0}},
        {WARNING, spreads && !peaks && isnan(onset), "no band is unstable at first yield" SPREADS, {0}},
        {WARNING, spreads && !peaks && !isnan(onset),
         "no band is unstable at first yield, and nearly the whole layer shears, so the onset "
         "width is that of the layer and not of a band" SPREADS, {0}},
        /* A rate law delays the band beyond the load at which its onset width is taken. */
        {WARNING, yields && peaks && !spreads && isnan(onset),
         "no single band stands out by shear %.4g, so no onset width is given", {record->load}},
        {SENSITIVE, peaks && !f->timed && thinnest < setup->model.given.d_max,
         "the slip gathers on a surface %.2g mm thick, which is less than a grain: where strength "
         "falls this steeply under couple stress, the equations give it no length, so the mesh "
         "sets the greatest breakage and the least permeability", {thinnest}},
        {WARNING, yields && !peaks && isnan(onset) && setup->model.given.rate_sensitivity == 0,
         "there is no single band to fit just after first yield, so no onset width is given", {0}},
        {SENSITIVE, f->twin_slip > 0,
         "from a slip of %.4g mm this half layer shows twin bands, one on each side of the centre; "
         "in a whole layer one may win, so set layer.symmetric to false and a small "
         "layer.imperfection_position", {f->twin_slip}},
        {SENSITIVE, record->snap_back > 0,
         "the layer snaps back by a shear of %.2g: a real one would slip suddenly there, and the "
         "history jumps to where the load recovers", {record->snap_back}},
        {SENSITIVE, w->snap > 0,
         "the layer snaps at a slip of %.4g mm: the band slips far faster than the wall, and with "
         "no inertia in the model what follows can depend on the tolerance", {w->snap}},
        {SENSITIVE, w->crowded > 0,
         "from a slip of %.4g mm the mesh was at its greatest size, and was not refined further",
         {w->crowded}},
        {WARNING, w->sparse_rows > 0,
         "from a slip of %.4g mm the history has no more rows for its slip events, to keep its "
         "size down; events.csv lists them all", {w->sparse_rows}},
        {SENSITIVE, !fixed && w->least_resolution < LEAST_CELLS,
         "for a time the slip zone had only %.2g cells across it; lower layer.tolerance",
         {w->least_resolution}},
        {THIN, at_end < ELEMENTS_PER_BAND, "the band ends only %.0f elements wide", {at_end}},
        {DOUBT, bands > 1, "there are %.0f bands at shear %.4g", {bands, bands_load}},
        {DOUBT, f->course.recoveries > 1,
         "the shear stress falls and recovers %.0f times", {(double)f->course.recoveries}},
        {DOUBT, gouge_result_number(r, "events.slip_mm") < gouge_result_number(r, "rate_and_state.D_c_mm"),
         "most slip events are shorter than D_c, and so are swings within the band", {0}},
        {DOUBT, w->swings >= MANY_SWINGS, "the slip zone narrows and widens again and again", {0}},
        {DOUBT, !f->timed && !peaks && isnan(predicted) && !isnan(onset),
         "the stability analysis finds no band at first yield, so the imperfection sets the onset "
         "width", {0}},
        {DOUBT, !f->timed && !peaks && fabs(onset / predicted - 1) > ONSET_MISMATCH,
         "the onset width is far from that of the stability analysis", {0}},
        {THIN, !f->timed && tightest_by_wall(profile),
         "the least permeability lies in a thin zone beside a wall", {0}},
        {THIN, !f->timed && greatest_jump(profile) > JUMP,
         "the breakage jumps at the edge of the band", {0}},
        {DOUBT, record->snap_back > 0, "the layer snaps back", {0}},
        {DOUBT, gouge_result_find(r, "checks.zero_pressure_load") != NULL,
         "the mean stress reaches zero", {0}},
        {THIN, record->unregularised,
         "some points lost their stiffness across the layer, as in a compaction band, which has no "
         "length in this model", {0}},
        {THIN, record->local_snaps > 0,
         "some points snapped, and were carried across by a minute viscosity", {0}},
        {DOUBT, f->uniform.row.F < 0 &&
                    gouge_result_number(r, "final.B_max") > f->uniform.row.breakage + 1e-3,
         "the sample dilates to its critical state and then starts to crush", {0}},
        {DOUBT, !f->timed && fabs(gouge_result_number(r, "final.tau21_MPa")) <
                                 LITTLE_LEFT * gouge_result_number(r, "peak.tau21_MPa"),
         "the shear stress ends as a small remainder of its peak", {0}}};
    // clang-format on
    bool sensitive = setup->ran_away, thin = peaks && thinnest < setup->model.given.d_max;
    for (const finding *i = list; i < list + GOUGE_COUNT(list); i++) {
        if (i->applies)
            (i->kind >= DOUBT ? gouge_result_doubt : gouge_result_warn)(
                r, i->words, i->numbers[0], i->numbers[1], i->numbers[2]);
        sensitive |= i->applies && i->kind != WARNING;
        thin |= i->applies && i->kind == THIN;
    }
    gouge_result_put(r, "checks.elements_per_band_width", fixed ? elements : w->least_resolution);
    gouge_result_put(r, "checks.twin_bands_slip_mm", f->twin_slip > 0 ? f->twin_slip : NAN);
    gouge_result_put_count(r, "checks.bands", gouge_result_number(r, "final.bands"));
    gouge_result_put_json(r, "checks.thin_zone", json_boolean(thin));
    gouge_result_put_json(r, "checks.sensitive", json_boolean(sensitive));
}
