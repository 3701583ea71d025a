/* Fields and history rows, interpolated within the last increment so that the output points never
 * change the solution. */
#include "layer/band.h"
#include "layer/mesh.h"
#include "material/grading.h"

const gouge_column gouge_layer_fields[] = {GOUGE_LAYER_FIELDS(GOUGE_COLUMN_ENTRY)};
const gouge_column gouge_layer_columns[] = {GOUGE_LAYER_COLUMNS(GOUGE_COLUMN_ENTRY)};

/* "Outside" is this share of the way from the centre to the wall, clear of its boundary layer. */
#define OUTSIDE 0.9

#define FIELD(name) (layer->fields + (size_t)GOUGE_FIELD_##name * layer->options.elements)

/* `back` is how far, as a share of the last increment, the frame lies before its end. */
static inline double between(const gouge_layer *layer, const layer_points *point, int entry,
                             int place, double back) {
    const double now = point->state[layer->converged][entry][place];
    return back == 0 ? now : now + back * (point->state[!layer->converged][entry][place] - now);
}

static void fill_segment(gouge_layer *layer, int segment, double back) {
    const gouge_model *m = &layer->model;
    const double advance = layer->progress.record.load - layer->progress.last_load;
    const double rate = advance > 0 ? 1 / advance : 0;
    const int size = 2 * LAYER_SEGMENT * LAYER_BLOCK,
              first = segment * size - layer->options.elements % 2;
    for (int i = first < 0 ? 0 : first; i < first + size && i < layer->options.elements; i++) {
        int place;
        const layer_points *point = layer_locate(layer, i, &place);
#define AT(entry) between(layer, point, entry, place, back)
        const double shear = AT(AT_SHEAR), rotation = AT(AT_ROTATION);
        const double breakage = AT(AT_BREAKAGE), phi = gouge_if_packed(m, AT(AT_PHI));
        const double q = sqrt(point->state[layer->converged][AT_Q2][place]);
        FIELD(breakage)[i] = breakage;
        FIELD(phi)[i] = phi;
        FIELD(chi)[i] = gouge_if_packed(m, AT(AT_CHI));
        FIELD(permeability)
        [i] = gouge_permeability_ratio(m, phi, breakage, layer->start[GOUGE_PHI],
                                       layer->start[GOUGE_BREAKAGE]);
        FIELD(shear)[i] = shear;
        FIELD(plastic_shear)[i] = layer_plastic_shear(shear, AT(AT_E21));
        FIELD(shear_rate)[i] = rate * point->last_step[GAMMA21][place];
        FIELD(compaction)[i] = AT(AT_COMPACTION);
        FIELD(rotation)[i] = rotation;
        FIELD(p)[i] = AT(AT_P);
        FIELD(q)
        [i] = back == 0 ? q : q + back * (sqrt(point->state[!layer->converged][AT_Q2][place]) - q);
        FIELD(tau12)[i] = AT(AT_TAU12);
        FIELD(mu31)[i] = AT(AT_MU31);
#undef AT
    }
}

static void fill_fields(gouge_layer *layer, double back) {
#pragma omp parallel for schedule(static, 1) num_threads(gouge_layer_threads(layer))
    for (int segment = 0; segment < layer->segments; segment++)
        fill_segment(layer, segment, back);
    double slip = 0, last_x = 0, last_gradient = 0;
    for (int i = 0; i < layer->options.elements; i++) {
        const double gradient = FIELD(shear)[i] + FIELD(rotation)[i];
        slip += (layer->position[i] - last_x) * (i ? 0.5 * (gradient + last_gradient) : gradient);
        FIELD(slip)[i] = slip;
        last_x = layer->position[i];
        last_gradient = gradient;
    }
}

/* A point that began to flow within the increment has only its value at the end. */
static double dilatancy_at(const gouge_layer *layer, const layer_points *point, int place,
                           double back) {
    const double now = layer_dilatancy(point->state[layer->converged], place),
                 before = back == 0 ? NAN : layer_dilatancy(point->state[!layer->converged], place);
    return isnan(before) ? now : now + back * (before - now);
}

/* Fills the eight columns of GOUGE_LAYER_PROBE. */
static void probe(const gouge_layer *layer, int i, double back, gouge_layer_row *row,
                  size_t offset) {
    int place;
    const layer_points *point = layer_locate(layer, i, &place);
    const double values[] = {between(layer, point, AT_TAU21, place, back),
                             FIELD(p)[i],
                             FIELD(q)[i],
                             FIELD(breakage)[i],
                             FIELD(phi)[i],
                             FIELD(chi)[i],
                             dilatancy_at(layer, point, place, back),
                             FIELD(permeability)[i]};
    memcpy((char *)row + offset, values, sizeof values);
}

/* The slip of the last increment over its greatest gamma12 + gamma21. */
static double slip_width(const gouge_layer *layer) {
    double greatest = 0;
    for (int b = 0; b < 2 * layer->blocks; b++) {
        const layer_row *step = layer_block_at(layer, b / 2)->point[b % 2].last_step;
        for (int place = 0; place < LAYER_BLOCK; place++) {
            const double shear = step[GAMMA21][place] + step[GAMMA12][place];
            greatest = shear > greatest ? shear : greatest;
        }
    }
    const double advance = layer->progress.record.load - layer->progress.last_load;
    return greatest > 0 ? 2 * layer->options.height * advance / greatest : NAN;
}

void gouge_layer_frame(gouge_layer *layer, double load, gouge_layer_row *row) {
    const layer_progress *p = &layer->progress;
    const int count = layer->options.elements;
    const double height = layer->options.height, end = p->record.load;
    const double back = load == end ? 0 : (end - load) / (end - p->last_load);
    fill_fields(layer, back);
    const gouge_band_fit fit =
        gouge_band_fit_make(layer->position, FIELD(plastic_shear), count, height);
    *row = (gouge_layer_row){
        .load = load,
        .tau11 = p->stress[0] - back * p->last_stress_change[0],
        .tau21 = p->stress[1] - back * p->last_stress_change[1],
        .permeability_min = FIELD(permeability)[0],
        .permeability_max = FIELD(permeability)[0],
        .width = fit.width,
        .width_from_breakage = NAN,
        .bands = fit.bands,
        .time = 2 * height * load / layer->options.velocity,
        .slip = 2 * height * load,
        .slip_width = slip_width(layer),
    };
    row->work = p->work - (p->stress[1] + row->tau21) * (end - load) * height;
    for (int i = 0; i < count; i++) {
        const double breakage = FIELD(breakage)[i], permeability = FIELD(permeability)[i];
        const int slot = i + count % 2, element = slot / 2;
        const double weight =
            (slot == 1 && count % 2 ? 2 : 1) *
            layer_block_at(layer, element / LAYER_BLOCK)->weight[element % LAYER_BLOCK];
        row->compaction += weight * FIELD(compaction)[i];
        row->seal += 2 * weight / permeability;
        row->along += 2 * weight * permeability / height;
        row->breakage_max = breakage > row->breakage_max ? breakage : row->breakage_max;
        row->permeability_min =
            permeability < row->permeability_min ? permeability : row->permeability_min;
        row->permeability_max =
            permeability > row->permeability_max ? permeability : row->permeability_max;
    }
    row->compaction = layer->options.hold_stress ? row->compaction / (0.5 * height) : 0;
    row->across = height / row->seal;
    /* Breakage that the sample came with is no part of the band. */
    double *breakage = FIELD(breakage), *gained = layer->spare;
    for (int i = 0; i < count; i++)
        gained[i] = breakage[i] - layer->start[GOUGE_BREAKAGE];
    row->width_from_breakage = gouge_band_fit_make(layer->position, gained, count, height).width;
    probe(layer, 0, back, row, offsetof(gouge_layer_row, centre_tau21));
    int outside = (int)(OUTSIDE * count);
    while (layer->options.band_width > 0 && outside > 0 &&
           layer->position[outside] > 0.5 * OUTSIDE * height)
        outside--;
    while (layer->options.band_width > 0 && layer->position[outside] < 0.5 * OUTSIDE * height)
        outside++;
    probe(layer, outside, back, row, offsetof(gouge_layer_row, outside_tau21));
}
