/* Finding the Gauss point at which a layer failed, and a strain that makes it fail by itself. */
#include "layer/fixed/mesh.h"
#include "material/update.h"

static void expand(const gouge_layer *layer, int index, gouge_layer_failure *out) {
    int place;
    const layer_points *point = layer_locate(layer, index, &place);
    const block_point at = layer_point_at(layer, index);
    *out = (gouge_layer_failure){.cause = (gouge_cause)point->cause[place],
                                 .x = layer->position[index],
                                 .rate = {[1] = 0.5, [3] = 0.5},
                                 .critical_breakage_energy = 1 / point->over_energy[place]};
    gouge_layer_unpack(&layer->model, layer->start, layer->start[GOUGE_LOG_DENSITY], &at,
                       out->state);
}

/* The last iterate of a failing increment may point anywhere. So the choice is the first to fail
 * of the last good increment, that iterate, and each of them without its change of volume. */
static void choose_strain(const gouge_layer *layer, int index, gouge_layer_failure *failure) {
    int place;
    const layer_points *point = layer_locate(layer, index, &place);
    const gouge_model local =
        gouge_model_with_energy(&layer->model, failure->critical_breakage_energy);
    for (int choice = 0; choice < 4; choice++) {
        const block_row *step = choice % 2 ? point->step : point->last_step;
        double state[GOUGE_STATE_SIZE], rate[GOUGE_COMPONENTS] = {0}, increment[GOUGE_COMPONENTS],
                                        size = 0;
        for (int i = choice / 2; i < LAYER_STRAINS; i++)
            size += fabs(step[i][place]);
        if (!(size > 0 && isfinite(size)))
            continue;
        for (int i = choice / 2; i < LAYER_STRAINS; i++)
            rate[layer_component(i)] = step[i][place] / size;
        for (int i = 0; i < GOUGE_COMPONENTS; i++)
            increment[i] = GOUGE_REPLAY_STRAIN * rate[i];
        memcpy(state, failure->state, sizeof state);
        if (gouge_update_point(&local, state, increment, NULL) != GOUGE_CAUSE_NONE) {
            memcpy(failure->rate, rate, sizeof rate);
            return;
        }
    }
}

void gouge_layer_note_failure(gouge_layer *layer, gouge_cause cause) {
    /* Prefer a point at a limit of the model, then one whose update failed, then the centre. In a
     * runaway, take the loosest. */
    const bool loose = cause == GOUGE_CAUSE_RUNAWAY || cause == GOUGE_CAUSE_LOOSE;
    double best_rank = -INFINITY;
    int best = 0;
    for (int index = 0; index < layer->options.elements; index++) {
        gouge_layer_failure point;
        expand(layer, index, &point);
        const gouge_model local =
            gouge_model_with_energy(&layer->model, point.critical_breakage_energy);
        const block_point at = layer_point_at(layer, index);
        double rank = point.cause != GOUGE_CAUSE_NONE;
        point.cause = gouge_cause_refine(&local, rank ? point.cause : GOUGE_CAUSE_NUMERICAL,
                                         point.state, layer->progress.largest_stress);
        rank += 2 * (point.cause != GOUGE_CAUSE_NUMERICAL);
        if (loose)
            rank = block_get(&at, PART_NOW, AT_RELAXATION) > 0 ? -point.state[GOUGE_CHI] : -1;
        if (rank > best_rank) {
            best_rank = rank;
            best = index;
            layer->failure = point;
        }
    }
    choose_strain(layer, best, &layer->failure);
    if (loose || cause == GOUGE_CAUSE_STICK_SLIP || (best_rank < 2 && cause == GOUGE_CAUSE_CONTROL))
        layer->failure.cause = cause;
}
