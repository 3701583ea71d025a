/* The shear stages of a layer, as pieces of time over which the velocity is linear. */
#include "analysis/layer/job.h"

#include <math.h>
#include <stdlib.h>

/* Stands for the velocity where nothing depends on it, mm/s. */
#define NOMINAL_VELOCITY 1.0
#define MOST_PIECES 5e6

typedef struct {
    const gouge_setup *setup;
    gouge_slip *slip;
    int number;                /* of the stage in the case */
    double length;             /* the signed slip that it is given, or NaN */
    double duration, velocity; /* likewise */
    gouge_layer_stage stage;
    gouge_schedule slips, velocities;
} reader;

static void add_piece(reader *r, double duration, double from, double to) {
    if (!(duration > 0))
        return;
    GOUGE_APPEND(r->slip->pieces, (gouge_layer_piece){duration, {from, to}});
    r->stage.count++;
    r->stage.duration += duration;
    r->stage.distance += 0.5 * duration * fabs(from + to);
}

/* Adds as much of it as the stage's slip and duration leave room for. False if that was not all. */
static bool add_within_limits(reader *r, double duration, double from, double to) {
    const double slope = (fabs(to) - fabs(from)) / duration,
                 room = fabs(r->length) - r->stage.distance;
    double until = fmin(duration, r->duration - r->stage.duration);
    if (room < 0.5 * duration * fabs(from + to))
        until = fmin(until, 2 * room / (fabs(from) + sqrt(from * from + 2 * slope * room)));
    add_piece(r, until, from, from + (to - from) * until / duration);
    return until == duration;
}

/* Velocities are joined by lines, and so are slips. */
static gouge_status follow_table(reader *r, const gouge_schedule *series, gouge_error *error) {
    const double *time = series->table.values[0], *values = series->table.values[1];
    const size_t rows = series->table.rows;
    const bool slips = gouge_table_column(&series->table, "slip_mm");
    bool whole = true;
    for (size_t i = 1; i < rows && whole; i++) {
        const double duration = time[i] - time[i - 1],
                     to = slips ? (values[i] - values[i - 1]) / duration : values[i],
                     from = slips ? to : values[i - 1];
        const double turn = from * to < 0 ? duration * from / (from - to) : 0;
        whole = turn > 0 && turn < duration ? add_within_limits(r, turn, from, 0) &&
                                                  add_within_limits(r, duration - turn, 0, to)
                                            : add_within_limits(r, duration, from, to);
    }
    if (r->length < 0)
        return GOUGE_REFUSE(
            error, "loading.%d.slip must be positive with a table, whose velocities give the sense",
            r->number);
    if (whole && (r->stage.distance < r->length * (1 - 1e-9) ||
                  r->stage.duration < r->duration * (1 - 1e-9)))
        return GOUGE_REFUSE(error,
                            "%s: the table ends after %.6g s and %.6g mm, short of the stage's %s",
                            series->key, r->stage.duration, r->stage.distance,
                            isnan(r->length) ? "duration" : "slip");
    r->slip->plain = false;
    return GOUGE_OK;
}

/* Any two of slip, velocity and duration give the third. */
static gouge_status read_steady(reader *r, bool timed, double usual, gouge_error *error) {
    if (!isnan(r->length) && !isnan(r->duration) && !isnan(r->velocity))
        return GOUGE_REFUSE(error,
                            "loading.%d.duration: give two of the slip, the velocity and the "
                            "duration, not all three",
                            r->number);
    if (r->velocity == 0 && (isnan(r->duration) || !isnan(r->length)))
        return GOUGE_REFUSE(
            error, "loading.%d.velocity is zero, which is a hold, and needs a duration and no slip",
            r->number);
    if (isnan(r->length) && !isnan(r->duration) && isnan(r->velocity))
        return GOUGE_REFUSE(
            error, "loading.%d.duration needs a velocity, which is 0 for a hold; or a stress",
            r->number);
    if (isnan(r->duration) && isnan(r->length))
        r->length = usual;
    if (isnan(r->duration) && isnan(r->velocity)) {
        if (timed)
            return GOUGE_REFUSE(
                error,
                "a fluid, heat, a reaction, a rate law, a spring or a table needs to know how fast "
                "the layer slips; give loading.%d.velocity, as 1 m/s",
                r->number);
        r->slip->timeless = true;
        r->velocity = NOMINAL_VELOCITY;
    }
    /* A minus sign on either of the slip and the velocity, or on both, reverses the sense. */
    const double speed = fabs(isnan(r->velocity) ? r->length / r->duration : r->velocity),
                 velocity = r->length < 0 || r->velocity < 0 ? -speed : speed;
    add_piece(r, isnan(r->duration) ? fabs(r->length) / speed : r->duration, velocity, velocity);
    r->slip->plain &= velocity > 0;
    return r->stage.duration <= 1e18
               ? GOUGE_OK
               : GOUGE_REFUSE(error,
                              "loading.%d.velocity is so small that the stage would never end",
                              r->number);
}

/* The load point of such a stage goes where the wall takes it. */
static gouge_status read_stressed(reader *r, const gouge_stage *stage, bool moved,
                                  gouge_error *error) {
    if (moved)
        return GOUGE_REFUSE(error,
                            "loading.%d.stress drives a layer, and its slip is the result; give a "
                            "duration, and no strain, slip or velocity",
                            r->number);
    if (gouge_stage_measured(stage) != GOUGE_MEASURE_TAU21)
        return GOUGE_REFUSE(error,
                            "loading.%d.measure must be tau21 in a layer; loading.normal_stress "
                            "sets the other stress",
                            r->number);
    if (isnan(r->duration))
        return GOUGE_REFUSE(error, "loading.%d.stress needs a duration, in which it is reached",
                            r->number);
    add_piece(r, r->duration, 0, 0);
    return GOUGE_OK;
}

/* A stage that gives no length of its own `lasts` as long as its tables of loads, if it has any. */
static gouge_status read_motion(reader *r, const gouge_stage *stage, double height, bool timed,
                                double lasts, gouge_error *error) {
    const gouge_case *input = r->setup->input;
    GOUGE_TRY(gouge_schedule_read(r->setup, r->number, "slip", &r->slips, error));
    GOUGE_TRY(gouge_schedule_read(r->setup, r->number, "velocity", &r->velocities, error));
    const bool strained = gouge_case_entry(input, "loading.%d.strain", r->number),
               logged = r->slips.table.rows;
    const int speeds = gouge_schedule_given(&r->velocities) + (stage->strain_rate > 0) + logged;
    r->length = r->slips.number;
    r->duration = gouge_case_number(input, "loading.%d.duration", r->number);
    r->velocity = stage->strain_rate > 0 ? 2 * height * stage->strain_rate : r->velocities.number;
    if (isnan(r->duration) && !strained && !gouge_schedule_given(&r->slips) &&
        !r->velocities.table.rows)
        r->duration = lasts;
    if (!isnan(stage->stress))
        return read_stressed(r, stage, strained || speeds || !isnan(r->length), error);
    if (strained && stage->strain < 0 && r->slip->count == 1)
        return GOUGE_REFUSE(
            error, "loading.%d.strain is %g; for a layer the valid range is above 0 to 100",
            r->number, stage->strain);
    if (strained && gouge_schedule_given(&r->slips))
        return GOUGE_REFUSE(
            error, "loading.%d.slip and loading.%d.strain say the same thing; give one of them",
            r->number, r->number);
    if (speeds > 1)
        return GOUGE_REFUSE(error,
                            "%s: give one of a velocity, a table of it, a table of slip, and a "
                            "strain_rate",
                            r->velocities.key);
    if (r->length == 0)
        return GOUGE_REFUSE(error,
                            "loading.%d.slip is zero, so the stage would do nothing; a hold has a "
                            "velocity of 0 and a duration",
                            r->number);
    r->length = strained ? 2 * height * stage->strain : r->length;
    if (logged || r->velocities.table.rows)
        return follow_table(r, logged ? &r->slips : &r->velocities, error);
    return read_steady(r, timed, 2 * height * stage->strain, error);
}

static gouge_status read_stage(const gouge_setup *setup, const gouge_layer_options *o,
                               const gouge_stage *stage, gouge_loads *loads, gouge_slip *slip,
                               gouge_error *error) {
    reader r = {.setup = setup,
                .slip = slip,
                .number = stage->number,
                .stage = {.first = (size_t)slip->pieces.count}};
    gouge_status status = gouge_loads_read(setup, o, stage, loads, &r.stage, error);
    const double lasts = gouge_loads_duration(loads);
    const bool timed = gouge_layer_is_timed(&setup->model, o) ||
                       r.stage.drive != GOUGE_DRIVE_RIGID || !isnan(lasts);
    if (status == GOUGE_OK)
        status = read_motion(&r, stage, o->height, timed, lasts, error);
    if (status == GOUGE_OK && !slip->pieces.failed)
        gouge_loads_apply(setup, loads, &r.stage, slip);
    slip->plain &= r.stage.drive == GOUGE_DRIVE_RIGID && !r.stage.loaded;
    GOUGE_APPEND(slip->stages, r.stage);
    gouge_table_free(&r.slips.table);
    gouge_table_free(&r.velocities.table);
    for (int i = 0; i < GOUGE_LOADS; i++)
        gouge_table_free(&loads->series[i].table);
    GOUGE_TRY(status);
    if (slip->pieces.failed || slip->loads.failed || slip->stages.failed)
        return GOUGE_NO_MEMORY(error);
    return slip->pieces.count > MOST_PIECES
               ? GOUGE_REFUSE(error, "the tables of the loading have more than %.0f rows in all",
                              MOST_PIECES)
               : GOUGE_OK;
}

static gouge_status check_shear(const gouge_stage *stage, gouge_error *error) {
    return stage->path == GOUGE_SHEAR
               ? GOUGE_OK
               : GOUGE_REFUSE(error,
                              "loading.%d.path must be shear for a layer; only the stages before "
                              "its first shear may be isotropic, oedometer, triaxial or "
                              "undrained, and `gouge point` runs the other paths",
                              stage->number);
}

static gouge_status read_stages(const gouge_setup *setup, const gouge_layer_options *o,
                                gouge_slip *slip, gouge_error *error) {
    double p0 = gouge_case_number(setup->input, "initial.p0");
    gouge_case_list(setup->input, "initial.stress", &p0, 1);
    p0 -= gouge_case_pore_pressure(setup->input);
    gouge_loads loads = {.known = {NAN, slip->first ? NAN : p0, 0}, NAN, NAN};
    bool warned = false;
    for (int i = 0; i < slip->count; i++) {
        const gouge_stage *stage = &setup->stages[slip->first + i];
        GOUGE_TRY(check_shear(stage, error));
        GOUGE_TRY(read_stage(setup, o, stage, &loads, slip, error));
        if (!warned && i && !slip->stages.items[i].hold_stress &&
            slip->stages.items[i - 1].hold_stress) {
            gouge_result_warn(setup->result,
                              "stage %d holds the volume, where the one before held the normal "
                              "stress; each stage has its own loading.hold",
                              stage->number);
            warned = true;
        }
    }
    return GOUGE_OK;
}

gouge_status gouge_slip_read(const gouge_setup *setup, gouge_layer_options *o, gouge_slip *slip,
                             gouge_error *error) {
    const gouge_stage *stages = setup->stages;
    while (slip->first + 1 < setup->stage_count && stages[slip->first].path != GOUGE_SHEAR &&
           stages[slip->first].path != GOUGE_GENERAL)
        slip->first++;
    slip->count = o->stepped ? 1 : setup->stage_count - slip->first;
    slip->plain = slip->count == 1;
    GOUGE_TRY(gouge_setup_check_uniform(setup, slip->first, GOUGE_UNTIMED, error));
    if (o->stepped) {
        GOUGE_TRY(check_shear(&stages[slip->first], error));
        GOUGE_APPEND(slip->stages,
                     (gouge_layer_stage){.hold_stress = stages[slip->first].hold_stress});
    } else {
        GOUGE_TRY(read_stages(setup, o, slip, error));
    }
    o->pieces = slip->pieces.items;
    o->loads = slip->loads.items;
    o->stages = slip->stages.items;
    o->stage_count = slip->count;
    o->timeless = slip->timeless;
    return slip->stages.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

void gouge_slip_free(gouge_slip *slip) {
    free(slip->pieces.items);
    free(slip->loads.items);
    free(slip->stages.items);
}
