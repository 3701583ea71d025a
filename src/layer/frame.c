/* Fields and history rows, interpolated within a step so that they never change the solution. */
#include "layer/band.h"
#include "layer/cells.h"

const gouge_column gouge_layer_fields[] = {GOUGE_LAYER_FIELDS(GOUGE_COLUMN_ENTRY)};
const gouge_column gouge_layer_columns[] = {GOUGE_LAYER_COLUMNS(GOUGE_COLUMN_ENTRY)};

/* "Outside" is this share of the way from the centre to the wall, clear of its boundary layer. */
#define OUTSIDE 0.9
/* A band is fitted on so many even points, out to this many times its half width at half height. */
enum { FIT_POINTS = 48 };
#define FIT_REACH 4.0

typedef double cell_fields[GOUGE_FIELD_COUNT + GOUGE_MOST_ADDED];

/* Exactly zero in a cell that has never yielded. */
static double plastic_shear(double total, double elastic) {
    return fabs(total - elastic) < 1e-9 * fabs(total) ? 0 : total - elastic;
}

static void fill_cell(const gouge_layer *layer, int i, double share, double *c) {
    const gouge_model *m = &layer->model;
    const block_point p = layer_point(&layer->zones[ZONE_LAYER], i);
#define AT(row) layer_between(p.old[row][p.place], p.now[row][p.place], share)
    c[GOUGE_FIELD_x] = layer_x(&layer->zones[ZONE_LAYER], i);
    c[GOUGE_FIELD_pressure] = AT(AT_PRESSURE);
    c[GOUGE_FIELD_warming] = AT(AT_WARMING);
    c[GOUGE_FIELD_reacted] = AT(AT_REACTED);
    c[GOUGE_FIELD_slip_rate] = AT(AT_RATE);
    c[GOUGE_FIELD_breakage] = AT(AT_BREAKAGE);
    c[GOUGE_FIELD_phi] = gouge_if_packed(m, AT(AT_PHI));
    c[GOUGE_FIELD_chi] = gouge_if_packed(m, AT(AT_CHI));
    c[GOUGE_FIELD_permeability] =
        layer_permeability_ratio(layer, c[GOUGE_FIELD_phi], c[GOUGE_FIELD_breakage]);
    c[GOUGE_FIELD_shear] = AT(AT_SHEAR);
    c[GOUGE_FIELD_plastic_shear] = plastic_shear(AT(AT_SHEAR), AT(layer_row(AT_ELASTIC, GAMMA21)));
    c[GOUGE_FIELD_shear_rate] = AT(AT_SHEAR_RATE);
    c[GOUGE_FIELD_compaction] = AT(AT_COMPACTION);
    c[GOUGE_FIELD_rotation] = AT(AT_ROTATION);
    c[GOUGE_FIELD_p] = AT(AT_P);
    c[GOUGE_FIELD_q] =
        layer_between(sqrt(p.old[AT_Q2][p.place]), sqrt(p.now[AT_Q2][p.place]), share);
    c[GOUGE_FIELD_tau12] = AT(layer_row(AT_STRESS, GAMMA12));
    c[GOUGE_FIELD_mu31] = AT(layer_row(AT_STRESS, KAPPA31));
    GOUGE_EACH_VARIABLE(m, v, GOUGE_FIRST_ADDED)
        c[GOUGE_FIELD_COUNT + gouge_added_place(m, v)] = layer_between(
            *block_variable(m, &p, PART_OLD, v), *block_variable(m, &p, PART_NOW, v), share);
}

static void fill_cells(const gouge_layer *layer, double share, double velocity,
                       cell_fields *cells) {
    const layer_zone *zone = &layer->zones[ZONE_LAYER];
    const double per_load = velocity != 0 ? 2 * layer->options.height / velocity : NAN;
    double slip = 0, centre_slip = 0;
    for (int i = 0; i < zone->count; i++) {
        double *c = cells[i];
        fill_cell(layer, i, share, c);
        const double length = layer_kept(zone, i, KEPT_LENGTH),
                     gradient = c[GOUGE_FIELD_shear] + c[GOUGE_FIELD_rotation];
        c[GOUGE_FIELD_shear_rate] *= per_load;
        c[GOUGE_FIELD_slip] = slip + 0.5 * length * gradient;
        slip += length * gradient;
        centre_slip += gradient * lane_max(lane_min(0.5 * length - layer_x(zone, i), length), 0);
    }
    for (int i = 0; i < zone->count; i++)
        cells[i][GOUGE_FIELD_slip] -= centre_slip;
}

/* The points of a frame lie evenly among the cells, and so crowd where those do. */
static void fill_points(gouge_layer *layer, cell_fields *cells) {
    const int count = layer->zones[ZONE_LAYER].count, points = layer->points,
              fields = GOUGE_FIELD_COUNT + gouge_added_count(&layer->model),
              left_out = gouge_layer_left_out(&layer->options);
    for (int j = 0; j < points && count > 1; j++) {
        const double position = (double)j * (count - 1) / (points - 1);
        const int i = j == points - 1 ? count - 2 : (int)position;
        double *value = layer->fields + j;
        for (int f = 0; f < fields; f += f ? 1 : 1 + left_out, value += points)
            *value = cells[i][f] + (position - i) * (cells[i + 1][f] - cells[i][f]);
        if (layer->options.timeless && !left_out)
            layer->fields[GOUGE_FIELD_slip_rate * points + j] = NAN;
    }
}

/* The band of |field - base| that lies to one side of a cell, as if it were half of a layer. With a
 * base of NaN, the bands of |field| are only counted. */
static gouge_band_fit fit_side(const gouge_layer *layer, cell_fields *cells, int field, double base,
                               int from, int direction) {
    const int count = direction > 0 ? layer->zones[ZONE_LAYER].count - from : from + 1;
    const double origin = layer->options.whole ? cells[from][GOUGE_FIELD_x] : 0,
                 height = layer->options.height - 2 * direction * origin;
    double *x = (double *)(cells + layer->zones[ZONE_LAYER].count), *value = x + count;
    for (int i = 0; i < count; i++) {
        x[i] = fabs(cells[from + direction * i][GOUGE_FIELD_x] - origin);
        value[i] = fabs(cells[from + direction * i][field] - (isnan(base) ? 0 : base));
    }
    const int bands = gouge_band_count(x, value, count, height);
    if (bands != 1 || count < 4 || isnan(base))
        return (gouge_band_fit){bands, NAN, NAN, NAN};
    int half = 0;
    while (half < count - 1 && value[half] > 0.5 * (value[0] + value[count - 1]))
        half++;
    const double reach = fmin(0.5 * height, FIT_REACH * x[half]);
    double even_x[FIT_POINTS], even[FIT_POINTS];
    for (int j = 0, i = 0; j < FIT_POINTS; j++) {
        even_x[j] = reach * (j + 0.5) / FIT_POINTS;
        while (i + 2 < count && x[i + 1] < even_x[j])
            i++;
        even[j] = layer_between(value[i], value[i + 1],
                                lane_max((even_x[j] - x[i]) / (x[i + 1] - x[i]), 0));
    }
    even[FIT_POINTS - 1] = value[count - 1];
    gouge_band_fit fit = gouge_band_fit_make(even_x, even, FIT_POINTS, 2 * reach);
    fit.bands = 1;
    return fit;
}

/* A whole layer has the mean of the two sides of its greatest value. */
static gouge_band_fit fit_band(const gouge_layer *layer, cell_fields *cells, int field, double base,
                               int *centre) {
    const double level = isnan(base) ? 0 : base;
    *centre = 0;
    if (!layer->options.whole)
        return fit_side(layer, cells, field, base, 0, 1);
    for (int i = 0; i < layer->zones[ZONE_LAYER].count; i++)
        *centre = fabs(cells[i][field] - level) > fabs(cells[*centre][field] - level) ? i : *centre;
    const gouge_band_fit up = fit_side(layer, cells, field, base, *centre, 1),
                         down = fit_side(layer, cells, field, base, *centre, -1);
    return (gouge_band_fit){(up.bands + down.bands + 1) / 2, 0.5 * (up.width + down.width), NAN,
                            NAN};
}

int gouge_layer_count_bands(const gouge_layer *layer) {
    const layer_zone *zone = &layer->zones[ZONE_LAYER];
    cell_fields *cells = (void *)layer->spare;
    for (int i = 0; i < zone->count; i++) {
        cells[i][GOUGE_FIELD_x] = layer_x(zone, i);
        cells[i][GOUGE_FIELD_plastic_shear] = plastic_shear(
            layer_now(zone, i, AT_SHEAR), layer_now(zone, i, layer_row(AT_ELASTIC, GAMMA21)));
    }
    return fit_band(layer, cells, GOUGE_FIELD_plastic_shear, NAN, &(int){0}).bands;
}

/* Fills the eight columns of GOUGE_LAYER_PROBE that start at `first`. */
static void probe(const gouge_layer *layer, cell_fields *cells, int i, double share,
                  gouge_layer_row *row, size_t first) {
    const block_point p = layer_point(&layer->zones[ZONE_LAYER], i);
    const block_part part = share == 0 ? PART_OLD : PART_NOW;
    const double *c = cells[i], q2 = block_get(&p, part, AT_Q2),
                 dilatancy = block_get(&p, part, AT_RELAXATION) > 0 && q2 > 0
                                 ? block_get(&p, part, AT_VOLUME_FLOW) / (2 * sqrt(q2))
                                 : NAN,
                 values[] = {row->tau21,         c[GOUGE_FIELD_p],
                             c[GOUGE_FIELD_q],   c[GOUGE_FIELD_breakage],
                             c[GOUGE_FIELD_phi], c[GOUGE_FIELD_chi],
                             dilatancy,          c[GOUGE_FIELD_permeability]};
    memcpy((char *)row + first, values, sizeof values);
}

static void find_extremes(const gouge_layer *layer, cell_fields *cells, gouge_layer_row *row) {
    const layer_zone *zone = &layer->zones[ZONE_LAYER];
    double fastest = 0;
    row->position = NAN;
    row->permeability_min = row->permeability_max = cells[0][GOUGE_FIELD_permeability];
    for (int i = 0; i < zone->count; i++) {
        const double *c = cells[i], rate = c[GOUGE_FIELD_slip_rate] * copysign(1, row->velocity),
                     length = layer_halves(layer) * layer_kept(zone, i, KEPT_LENGTH),
                     permeability = c[GOUGE_FIELD_permeability];
        row->thickening -= length * c[GOUGE_FIELD_compaction];
        row->seal += length / permeability;
        row->along += length * permeability;
        row->breakage_max = lane_max(c[GOUGE_FIELD_breakage], row->breakage_max);
        row->permeability_min = lane_min(permeability, row->permeability_min);
        row->permeability_max = lane_max(permeability, row->permeability_max);
        row->pressure = lane_max(c[GOUGE_FIELD_pressure], row->pressure);
        row->warming = lane_max(c[GOUGE_FIELD_warming], row->warming);
        row->reacted = lane_max(c[GOUGE_FIELD_reacted], row->reacted);
        if (rate > fastest && row->velocity != 0 && !layer->progress.stuck) {
            fastest = rate;
            row->position = i || layer->options.whole ? c[GOUGE_FIELD_x] : 0;
        }
    }
    /* A held volume changes only by rounding error. */
    row->thickening *= layer->options.stage_count > 1 || layer->options.stages->hold_stress;
    row->compaction = -row->thickening / layer->options.height;
    row->across = layer->options.height / row->seal;
    row->along /= layer->options.height;
    row->slip_width = fastest > 0 ? fabs(row->velocity) / fastest : NAN;
}

void gouge_layer_frame(gouge_layer *layer, double share, gouge_layer_row *row) {
    const layer_progress *p = share == 0 ? &layer->progress : &layer->before, *q = &layer->progress;
    const gouge_layer_options *o = &layer->options;
    cell_fields *cells = (void *)layer->spare;
    /* The slip is a parabola in time. */
    const double bend = 0.5 * share * (share - 1) * q->last_seconds;
    const double slip =
        layer_between(p->record.slip, q->record.slip, share) + bend * (q->velocity - p->velocity);
    *row = (gouge_layer_row){
        .load = slip / (2 * o->height),
        .tau11 = layer_between(p->tau11, q->tau11, share),
        .tau21 = layer_between(p->tau21, q->tau21, share),
        .time = layer_between(p->record.time, q->record.time, share),
        .slip = slip,
        .pressure = layer_between(p->wall_pressure, q->wall_pressure, share),
        .warming = layer_between(p->wall_warming, q->wall_warming, share),
        .stage = fmin((double)q->stage + 1, o->stage_count),
        .distance = p->record.distance + fabs(slip - p->record.slip),
        .velocity = layer_between(p->velocity, q->velocity, share),
        .load_point =
            layer_between(p->record.slip + p->stretch, q->record.slip + q->stretch, share) +
            bend * (q->drive - p->drive),
        .wall_pressure = layer_between(p->drain_pressure, q->drain_pressure, share)};

    row->work = p->record.work + 0.5 * (p->tau21 + row->tau21) * (slip - p->record.slip);
    row->friction = layer_friction(row->tau21, row->tau11, row->wall_pressure);
    row->crushed = layer_between(p->record.crushed, q->record.crushed, share);
    fill_cells(layer, share, row->velocity, cells);
    fill_points(layer, cells);
    find_extremes(layer, cells, row);

    row->breakdown = layer_breakdown(&q->record, row->distance, row->work, row->tau21);
    int centre, outside = 0;
    row->width_from_breakage =
        fit_band(layer, cells, GOUGE_FIELD_breakage, layer->start[GOUGE_BREAKAGE], &centre).width;
    const gouge_band_fit fit = fit_band(layer, cells, GOUGE_FIELD_plastic_shear, 0, &centre);
    row->width = fit.width;
    row->bands = fit.bands;
    while (outside + 1 < layer->zones[ZONE_LAYER].count &&
           cells[outside][GOUGE_FIELD_x] < 0.5 * OUTSIDE * o->height)
        outside++;
    probe(layer, cells, centre, share, row, offsetof(gouge_layer_row, centre_tau21));
    probe(layer, cells, outside, share, row, offsetof(gouge_layer_row, outside_tau21));
    if (o->timeless)
        row->time = row->velocity = NAN;
}
