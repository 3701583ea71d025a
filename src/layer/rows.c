#include "layer/rows.h"

#include <string.h>

const char *const gouge_layer_entries[LAYER_STATE] = {
    "e11",     "e21",     "e12",         "z31",   "volume", "B",          "chi",   "phi",
    "gamma11", "gamma21", "gamma12",     "g",     "tau11",  "tau21",      "tau12", "mu31",
    "p",       "q2",      "volume_flow", "yield", "F",      "dissipation"};

void gouge_layer_state_pack(const gouge_model *model, const double *state, layer_row *rows,
                            int place) {
    gouge_description at;
    gouge_state_describe(model, state, &at);
    const double volume = state[0] + state[4] + state[8];
    const double values[LAYER_STATE] = {[AT_E11] = state[0] - volume / 3,
                                        [AT_VOLUME] = volume,
                                        [AT_BREAKAGE] = state[GOUGE_BREAKAGE],
                                        [AT_CHI] = state[GOUGE_CHI],
                                        [AT_PHI] = state[GOUGE_PHI],
                                        [AT_TAU11] = state[GOUGE_TAU],
                                        [AT_P] = at.p,
                                        [AT_Q2] = at.q * at.q};
    for (int i = 0; i < LAYER_STATE; i++)
        rows[i][place] = values[i];
}

void gouge_layer_state_unpack(const gouge_model *model, const double *start, double log_density,
                              const layer_row *rows, int place, double *state) {
    memset(state, 0, GOUGE_STATE_SIZE * sizeof *state);
    for (int i = 0; i < LAYER_STRAINS; i++)
        state[layer_component(i)] = rows[AT_ELASTIC + i][place];
    state[0] += rows[AT_VOLUME][place] / 3;
    state[4] = state[8] = rows[AT_VOLUME][place] / 3 - rows[AT_E11][place] / 2;
    state[GOUGE_PHI] = rows[AT_PHI][place];
    state[GOUGE_BREAKAGE] = rows[AT_BREAKAGE][place];
    state[GOUGE_LOG_DENSITY] = log_density + rows[AT_COMPACTION][place];
    state[GOUGE_MASS_DENSITY] =
        start[GOUGE_MASS_DENSITY] * gouge_density_growth(model, rows[AT_COMPACTION][place]);
    gouge_state_refresh(model, state);
}

/* A sample that starts on its yield surface would lie outside it at the imperfection, so the rest
 * is then made stronger instead. */
double gouge_layer_breakage_energy(const gouge_model *model, const double *start, double dip) {
    const double given = model->given.critical_breakage_energy;
    gouge_model weakest = *model;
    double state[GOUGE_STATE_SIZE], low = given, high = given / (1 - dip);
    for (int i = 0; i < 50 && low < high; i++) {
        const double trial = i ? 0.5 * (low + high) : given;
        weakest.given.critical_breakage_energy = trial * (1 - dip);
        memcpy(state, start, sizeof state);
        *(gouge_state_refresh(&weakest, state) > 1 ? &low : &high) = trial;
    }
    return high;
}
