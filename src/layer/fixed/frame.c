/* Fields and history rows, interpolated within the last increment so that the output points never
 * change the solution. */
#include "layer/band.h"
#include "layer/fixed/mesh.h"

#define FIELD(name) (layer->fields + (size_t)GOUGE_FIELD_##name * layer->options.elements)

/* `back` is how far, as a share of the last increment, the frame lies before its end. */
static void fill_segment(gouge_layer *layer, int segment, double back) {
    const gouge_model *m = &layer->model;
    const size_t count = (size_t)layer->options.elements;
    const double advance = layer->progress.record.load - layer->progress.last_load;
    const double rate = advance > 0 ? 1 / advance : 0;
    const int size = 2 * LAYER_SEGMENT * GOUGE_BLOCK,
              first = segment * size - layer->options.elements % 2;
    for (int i = first < 0 ? 0 : first; i < first + size && i < layer->options.elements; i++) {
        int place;
        const layer_points *point = layer_locate(layer, i, &place);
        const block_point at = layer_point_at(layer, i);
        gouge_layer_fields_set(m, layer->start, &at, back, layer->fields + i, count);
        FIELD(shear_rate)[i] = rate * point->last_step[GAMMA21][place];
        GOUGE_EACH_VARIABLE(m, v, GOUGE_FIRST_ADDED)
            layer->fields[(GOUGE_FIELD_COUNT + gouge_added_place(m, v)) * count + i] =
                *block_variable(m, &at, PART_OLD, v) -
                back * *block_variable(m, &at, PART_CHANGE, v);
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

static void probe(const gouge_layer *layer, int i, double back, gouge_layer_row *row,
                  size_t offset) {
    const block_point p = layer_point_at(layer, i);
    const double now = layer_dilatancy(p.old, p.place), before = layer_dilatancy(p.now, p.place);
    /* A point that began to flow within the increment has only its dilatancy at the end. */
    gouge_layer_row_probe(row, offset, layer->fields + i, (size_t)layer->options.elements,
                          layer_between(p.old[AT_TAU21][p.place], p.now[AT_TAU21][p.place], back),
                          layer_between(now, before, isnan(before) ? 0 : back));
}

/* The slip of the last increment over its greatest gamma12 + gamma21. */
static double slip_width(const gouge_layer *layer) {
    double greatest = 0;
    for (int b = 0; b < 2 * layer->blocks; b++) {
        const block_row *step = layer_block_at(layer, b / 2)->point[b % 2].last_step;
        for (int place = 0; place < GOUGE_BLOCK; place++) {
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
        .width = fit.width,
        .bands = fit.bands,
        .time = 2 * height * load / layer->options.velocity,
        .slip = 2 * height * load,
        .slip_width = slip_width(layer),
    };
    row->work = p->work - (p->stress[1] + row->tau21) * (end - load) * height;
    for (int i = 0; i < count; i++)
        gouge_layer_row_add(row, layer->fields + i, (size_t)count, layer_length_of(layer, i),
                            height);
    row->compaction = layer->options.hold_stress ? row->compaction : 0;
    row->thickening = -row->compaction * height;
    row->breakdown = gouge_layer_breakdown(&p->record, row->slip, row->work, row->tau21);
    /* Breakage that the sample came with is no part of the band. */
    double *breakage = FIELD(breakage), *gained = layer->spare;
    for (int i = 0; i < count; i++)
        gained[i] = breakage[i] - layer->start[GOUGE_BREAKAGE];
    row->width_from_breakage = gouge_band_fit_make(layer->position, gained, count, height).width;
    for (int i = 0; i <= count; i++)
        row->crushed +=
            2 *
            ((i < count ? layer->position[i] : 0.5 * height) - (i ? layer->position[i - 1] : 0)) *
            layer_crushed_share(gained[i - (i > 0)], gained[i - (i == count)]);
    probe(layer, 0, back, row, offsetof(gouge_layer_row, centre_tau21));
    int outside = (int)(LAYER_OUTSIDE * count);
    while (layer->options.band_width > 0 && outside > 0 &&
           layer->position[outside] > 0.5 * LAYER_OUTSIDE * height)
        outside--;
    while (layer->options.band_width > 0 && layer->position[outside] < 0.5 * LAYER_OUTSIDE * height)
        outside++;
    probe(layer, outside, back, row, offsetof(gouge_layer_row, outside_tau21));
}
