/* What is reported of one state. */
#include "material/grading.h"
#include "material/update.h"
#include "point/point.h"
#include "stability/band.h"

const gouge_column gouge_point_columns[] = {
    GOUGE_POINT_COLUMNS(GOUGE_COLUMN_ENTRY, GOUGE_COLUMN_ENTRY, GOUGE_COLUMN_ENTRY)};

#define TEST(...) GOUGE_FROM_TEST,
#define STATE(...) GOUGE_FROM_STATE,
#define BAND(...) GOUGE_FROM_BAND,
const gouge_point_source gouge_point_sources[] = {GOUGE_POINT_COLUMNS(TEST, STATE, BAND)};

void gouge_point_row_make(const gouge_model *m, const double *start, const gouge_position *at,
                          gouge_orientation orientation, gouge_point_row *row) {
    const double *state = at->state, *tau = state + GOUGE_TAU;
    gouge_description d;
    gouge_state_describe(m, state, &d);
    gouge_band band = gouge_band_none();
    /* At p^e = 0 the tangent depends on how the compaction rule is faded out. */
    if (at->plastic && !at->zero_pressure && orientation != GOUGE_ORIENTATION_NONE) {
        gouge_medium medium;
        gouge_medium_make(m, state, &medium);
        band = orientation == GOUGE_ORIENTATION_SEARCH ? gouge_band_search(&medium)
                                                       : gouge_band_along(&medium, 0, 0);
    }
    *row = (gouge_point_row){
        .p = (tau[0] + tau[4] + tau[8]) / 3,
        .q = d.q < 1e-12 * d.p ? 0 : d.q,
        .deviator = tau[0] - 0.5 * (tau[4] + tau[8]),
        .compaction = at->strain[0] + at->strain[4] + at->strain[8],
        .breakage = state[GOUGE_BREAKAGE],
        .phi = gouge_if_packed(m, state[GOUGE_PHI]),
        .chi = gouge_if_packed(m, state[GOUGE_CHI]),
        .permeability = gouge_permeability_ratio(m, state[GOUGE_PHI], state[GOUGE_BREAKAGE],
                                                 start[GOUGE_PHI], start[GOUGE_BREAKAGE]),
        .plastic = at->plastic,
        .F = d.F,
        .lode_angle = d.lode_angle * (180 / GOUGE_PI),
        .dilatancy = at->plastic && d.q > 1e-9 * d.p ? d.volume_flow / d.shear_flow : NAN,
        .dissipation = state[GOUGE_DISSIPATION] - start[GOUGE_DISSIPATION],
        .width = band.width,
        .growth_rate = band.growth_rate,
        .band_compaction = band.compaction,
        .shortest = band.shortest,
        .angle = band.angle,
        .azimuth = band.azimuth,
        .flutter = band.flutter,
        .tangent_error = NAN,
    };
    memcpy((char *)row + offsetof(gouge_point_row, tau11), tau, sizeof at->strain);
    memcpy((char *)row + offsetof(gouge_point_row, gamma11), at->strain, sizeof at->strain);
}

double gouge_tangent_check(const gouge_model *model, const double *state, const double *increment,
                           double tolerance) {
    enum { N = GOUGE_COMPONENTS, POINTS = 2 * N };
    double states[POINTS][GOUGE_STATE_SIZE], increments[POINTS][N], tangent[N * N], size = 0;
    for (int i = 0; i < N; i++)
        size = fmax(size, fabs(increment[i]));
    const double h = (isinf(tolerance) ? 3e-4 : 1e-6) * size;
    memcpy(states[0], state, sizeof states[0]);
    if (gouge_update_portable(model, &(gouge_update_batch){.count = 1,
                                                           .states = states[0],
                                                           .increments = increment,
                                                           .tangents = tangent,
                                                           .tolerance = tolerance}) != 0)
        return NAN;
    for (int k = 0; k < POINTS; k++) {
        memcpy(states[k], state, sizeof states[k]);
        memcpy(increments[k], increment, sizeof increments[k]);
        increments[k][k / 2] += k % 2 ? -h : h;
    }
    const gouge_update_batch batch = {.count = POINTS,
                                      .states = &states[0][0],
                                      .increments = &increments[0][0],
                                      .tolerance = tolerance};
    if (gouge_update_portable(model, &batch) != 0)
        return NAN;
    double worst = 0, largest = 0;
    for (size_t i = 0; i < N; i++) {
        for (size_t j = 0; j < N; j++) {
            const double difference =
                (states[2 * j][GOUGE_TAU + i] - states[2 * j + 1][GOUGE_TAU + i]) / (2 * h);
            worst = fmax(worst, fabs(difference - tangent[N * i + j]));
            largest = fmax(largest, fabs(tangent[N * i + j]));
        }
    }
    return worst / largest;
}
