/* Fields and history rows, interpolated within a step so that they never change the solution. */
#include "layer/adaptive/cells.h"
#include "layer/band.h"

const gouge_column gouge_wet_fields[] = {GOUGE_WET_FIELDS(GOUGE_COLUMN_ENTRY)
                                             GOUGE_LAYER_FIELDS(GOUGE_COLUMN_ENTRY)};
const gouge_column gouge_wet_columns[] = {GOUGE_LAYER_COLUMNS(GOUGE_COLUMN_ENTRY)
                                              GOUGE_WET_COLUMNS(GOUGE_COLUMN_ENTRY)};

#define DRY(name) (GOUGE_WET_OWN_FIELDS + GOUGE_FIELD_##name)
/* A band is fitted on so many even points, out to this many times its half width at half height. */
enum { FIT_POINTS = 48 };
#define FIT_REACH 4.0

typedef double cell_fields[GOUGE_WET_FIELD_COUNT + GOUGE_MOST_ADDED];

static void fill_cells(const gouge_wet *wet, double share, double velocity, cell_fields *cells) {
    const wet_zone *zone = &wet->zones[ZONE_LAYER];
    const gouge_model *m = &wet->model;
    const double per_load = velocity != 0 ? 2 * wet->options.layer.height / velocity : NAN;
    double slip = 0, centre_slip = 0;
    for (int i = 0; i < zone->count; i++) {
        const block_point p = wet_point(zone, i);
        double *c = cells[i];
        gouge_layer_fields_set(m, wet->start, &p, share, c + GOUGE_WET_OWN_FIELDS, 1);
#define AT(row) layer_between(p.old[row][p.place], p.now[row][p.place], share)
        const double length = wet_kept(zone, i, KEPT_LENGTH),
                     gradient = c[DRY(shear)] + c[DRY(rotation)];
        c[GOUGE_WET_FIELD_x] = wet_x(zone, i);
        c[GOUGE_WET_FIELD_pressure] = AT(AT_PRESSURE);
        c[GOUGE_WET_FIELD_warming] = AT(AT_WARMING);
        c[GOUGE_WET_FIELD_reacted] = AT(AT_REACTED);
        c[GOUGE_WET_FIELD_slip_rate] = AT(AT_RATE);
        c[DRY(shear_rate)] = AT(AT_SHEAR_RATE) * per_load;
        GOUGE_EACH_VARIABLE(m, v, GOUGE_FIRST_ADDED)
            c[GOUGE_WET_FIELD_COUNT + gouge_added_place(m, v)] = layer_between(
                *block_variable(m, &p, PART_OLD, v), *block_variable(m, &p, PART_NOW, v), share);
        c[DRY(slip)] = slip + 0.5 * length * gradient;
        slip += length * gradient;
        centre_slip += gradient * lane_max(lane_min(0.5 * length - wet_x(zone, i), length), 0);
    }
    for (int i = 0; i < zone->count; i++)
        cells[i][DRY(slip)] -= centre_slip;
}

/* The points of a frame lie evenly among the cells, and so crowd where those do. */
static void fill_points(gouge_wet *wet, cell_fields *cells) {
    const int count = wet->zones[ZONE_LAYER].count, points = gouge_wet_view_of(wet).points;
    for (int j = 0; j < points; j++) {
        const double position = (double)j * (count - 1) / (points - 1);
        const int i = j == points - 1 ? count - 2 : (int)position;
        for (int f = 0; f < GOUGE_WET_FIELD_COUNT + gouge_added_count(&wet->model); f++)
            wet->fields[f * points + j] =
                cells[i][f] + (position - i) * (cells[i + 1][f] - cells[i][f]);
        if (wet->options.timeless)
            wet->fields[GOUGE_WET_FIELD_slip_rate * points + j] = NAN;
    }
}

/* The band of |field - base| that lies to one side of a cell, as if it were half of a layer. */
static gouge_band_fit fit_side(const gouge_wet *wet, cell_fields *cells, int field, double base,
                               int from, int direction) {
    const int count = direction > 0 ? wet->zones[ZONE_LAYER].count - from : from + 1;
    const double origin = wet->options.whole ? cells[from][GOUGE_WET_FIELD_x] : 0,
                 height = wet->options.layer.height - 2 * direction * origin;
    double *x = (double *)(cells + wet->zones[ZONE_LAYER].count), *value = x + count;
    for (int i = 0; i < count; i++) {
        x[i] = fabs(cells[from + direction * i][GOUGE_WET_FIELD_x] - origin);
        value[i] = fabs(cells[from + direction * i][field] - base);
    }
    const int bands = gouge_band_count(x, value, count, height);
    if (bands != 1 || count < 4)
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
static gouge_band_fit fit_band(const gouge_wet *wet, cell_fields *cells, int field, double base,
                               int *centre) {
    *centre = 0;
    if (!wet->options.whole)
        return fit_side(wet, cells, field, base, 0, 1);
    for (int i = 0; i < wet->zones[ZONE_LAYER].count; i++)
        *centre = fabs(cells[i][field] - base) > fabs(cells[*centre][field] - base) ? i : *centre;
    const gouge_band_fit up = fit_side(wet, cells, field, base, *centre, 1),
                         down = fit_side(wet, cells, field, base, *centre, -1);
    return (gouge_band_fit){(up.bands + down.bands + 1) / 2, 0.5 * (up.width + down.width), NAN,
                            NAN};
}

static void probe(const gouge_wet *wet, cell_fields *cells, int i, double share,
                  gouge_layer_row *row, size_t offset) {
    const block_point p = wet_point(&wet->zones[ZONE_LAYER], i);
    gouge_layer_row_probe(row, offset, cells[i] + GOUGE_WET_OWN_FIELDS, 1, row->tau21,
                          layer_dilatancy(share == 0 ? p.old : p.now, p.place));
}

static void find_extremes(const gouge_wet *wet, cell_fields *cells, gouge_wet_row *out) {
    const wet_zone *zone = &wet->zones[ZONE_LAYER];
    gouge_layer_row *row = &out->layer;
    double fastest = 0;
    out->position = NAN;
    for (int i = 0; i < zone->count; i++) {
        const double *c = cells[i],
                     rate = c[GOUGE_WET_FIELD_slip_rate] * copysign(1, out->velocity);
        gouge_layer_row_add(row, c + GOUGE_WET_OWN_FIELDS, 1,
                            wet_halves(wet) * wet_kept(zone, i, KEPT_LENGTH),
                            wet->options.layer.height);
        row->pressure = lane_max(c[GOUGE_WET_FIELD_pressure], row->pressure);
        row->warming = lane_max(c[GOUGE_WET_FIELD_warming], row->warming);
        row->reacted = lane_max(c[GOUGE_WET_FIELD_reacted], row->reacted);
        if (rate > fastest && out->velocity != 0 && !wet->progress.stuck) {
            fastest = rate;
            out->position = i || wet->options.whole ? c[GOUGE_WET_FIELD_x] : 0;
        }
    }
    row->slip_width = fastest > 0 ? fabs(out->velocity) / fastest : NAN;
}

void gouge_wet_frame(gouge_wet *wet, double share, gouge_wet_row *out) {
    const wet_progress *p = share == 0 ? &wet->progress : &wet->before, *q = &wet->progress;
    const gouge_wet_options *o = &wet->options;
    cell_fields *cells = (void *)wet->spare;
    /* The slip is a parabola in time. */
    const double bend = 0.5 * share * (share - 1) * q->last_seconds;
    const double slip =
        layer_between(p->record.slip, q->record.slip, share) + bend * (q->velocity - p->velocity);
    *out = (gouge_wet_row){
        .layer = {.load = slip / (2 * o->layer.height),
                  .tau11 = layer_between(p->tau11, q->tau11, share),
                  .tau21 = layer_between(p->tau21, q->tau21, share),
                  .time = layer_between(p->record.time, q->record.time, share),
                  .slip = slip,
                  .pressure = layer_between(p->wall_pressure, q->wall_pressure, share),
                  .warming = layer_between(p->wall_warming, q->wall_warming, share)},
        .stage = fmin((double)q->stage + 1, o->stage_count),
        .distance = p->record.distance + fabs(slip - p->record.slip),
        .velocity = layer_between(p->velocity, q->velocity, share),
        .load_point =
            layer_between(p->record.slip + p->stretch, q->record.slip + q->stretch, share) +
            bend * (q->drive - p->drive),
        .wall_pressure = layer_between(p->drain_pressure, q->drain_pressure, share)};
    gouge_layer_row *row = &out->layer;
    row->work = p->record.work + 0.5 * (p->tau21 + row->tau21) * (slip - p->record.slip);
    out->friction = wet_friction(row->tau21, row->tau11, out->wall_pressure);
    row->crushed = layer_between(p->record.crushed, q->record.crushed, share);
    fill_cells(wet, share, out->velocity, cells);
    fill_points(wet, cells);
    find_extremes(wet, cells, out);
    row->thickening = -row->compaction * o->layer.height;
    row->breakdown = gouge_layer_breakdown(&q->record.layer, out->distance, row->work, row->tau21);
    int centre, outside = 0;
    row->width_from_breakage =
        fit_band(wet, cells, DRY(breakage), wet->start[GOUGE_BREAKAGE], &centre).width;
    const gouge_band_fit fit = fit_band(wet, cells, DRY(plastic_shear), 0, &centre);
    row->width = fit.width;
    row->bands = fit.bands;
    while (outside + 1 < wet->zones[ZONE_LAYER].count &&
           cells[outside][GOUGE_WET_FIELD_x] < 0.5 * LAYER_OUTSIDE * o->layer.height)
        outside++;
    probe(wet, cells, centre, share, row, offsetof(gouge_layer_row, centre_tau21));
    probe(wet, cells, outside, share, row, offsetof(gouge_layer_row, outside_tau21));
    if (o->timeless)
        row->time = out->velocity = NAN;
}
