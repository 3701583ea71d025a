/* The shear stages of a layer, as pieces of time over which the velocity is linear. */
#include "analysis/layer/job.h"
#include "analysis/tables.h"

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
    gouge_wet_stage stage;
} reader;

static void add_piece(reader *r, double duration, double from, double to) {
    if (!(duration > 0))
        return;
    GOUGE_APPEND(r->slip->pieces, (gouge_wet_piece){duration, {from, to}});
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

/* The values are velocities, which are joined by lines; or `slips`, which are. */
static gouge_status follow_table(reader *r, const double *time, const double *values, size_t rows,
                                 bool slips, gouge_error *error) {
    bool whole = true;
    for (size_t i = 1; i < rows; i++)
        if (!(time[i] > time[i - 1]))
            return GOUGE_REFUSE(error,
                                "loading.%d.velocity: the times must rise, but %.10g s follows "
                                "%.10g s; for a jump, start a new stage",
                                r->number, time[i], time[i - 1]);
    for (size_t i = 1; i < rows && whole; i++) {
        const double duration = time[i] - time[i - 1],
                     to = slips ? (values[i] - values[i - 1]) / duration : values[i],
                     from = slips ? to : values[i - 1];
        const double turn = from * to < 0 ? duration * from / (from - to) : 0;
        whole = turn > 0 && turn < duration ? add_within_limits(r, turn, from, 0) &&
                                                  add_within_limits(r, duration - turn, 0, to)
                                            : add_within_limits(r, duration, from, to);
    }
    if (!r->stage.count)
        return GOUGE_REFUSE(error, "loading.%d.velocity: a table needs at least two rows",
                            r->number);
    if (r->length < 0)
        return GOUGE_REFUSE(
            error, "loading.%d.slip must be positive with a table, whose velocities give the sense",
            r->number);
    if (whole && (r->stage.distance < r->length * (1 - 1e-9) ||
                  r->stage.duration < r->duration * (1 - 1e-9)))
        return GOUGE_REFUSE(
            error,
            "loading.%d.velocity: the table ends after %.6g s and %.6g mm, short of the stage's %s",
            r->number, r->stage.duration, r->stage.distance,
            isnan(r->length) ? "duration" : "slip");
    r->slip->plain = false;
    return GOUGE_OK;
}

static gouge_status read_table(reader *r, const char *key, gouge_error *error) {
    gouge_table table = {0};
    char name[32];
    gouge_format(name, sizeof name, "stage %d", r->number);
    gouge_status status =
        gouge_tables_read(r->setup->input, key, name, GOUGE_FOR_VELOCITY, gouge_lab_read_velocity,
                          &table, r->setup->result, error);
    if (status == GOUGE_OK)
        status = follow_table(r, table.values[0], table.values[1], table.rows,
                              gouge_table_column(&table, "slip_mm"), error);
    gouge_table_free(&table);
    return status;
}

static gouge_status read_lists(reader *r, const char *key, gouge_error *error) {
    char names[2][GOUGE_KEY_SIZE];
    int counts[2];
    for (int i = 0; i < 2; i++) {
        gouge_format(names[i], sizeof names[i], "%s.%s", key, i ? "velocity" : "time");
        counts[i] = gouge_case_list(r->setup->input, names[i], NULL, 0);
    }
    if (counts[0] != counts[1] || !counts[0])
        return GOUGE_REFUSE(error, "%s has %d values and %s has %d; they must pair up", names[0],
                            counts[0], names[1], counts[1]);
    double *values = malloc(2 * (size_t)counts[0] * sizeof *values);
    if (!values)
        return GOUGE_NO_MEMORY(error);
    for (int i = 0; i < 2; i++)
        gouge_case_list(r->setup->input, names[i], values + (size_t)i * counts[0], counts[0]);
    const gouge_status status =
        follow_table(r, values, values + counts[0], (size_t)counts[0], false, error);
    free(values);
    return status;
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
        return GOUGE_REFUSE(error, "loading.%d.duration needs a velocity, which is 0 for a hold",
                            r->number);
    if (isnan(r->duration) && isnan(r->length))
        r->length = usual;
    if (isnan(r->duration) && isnan(r->velocity)) {
        if (timed)
            return GOUGE_REFUSE(error,
                                "a fluid, heat, a reaction or a rate law needs to know how fast "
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

static gouge_status read_stage(reader *r, const gouge_stage *stage, double height, bool timed,
                               gouge_error *error) {
    const gouge_case *input = r->setup->input;
    char key[GOUGE_KEY_SIZE];
    gouge_format(key, sizeof key, "loading.%d.velocity", r->number);
    char data[GOUGE_KEY_SIZE + 8];
    gouge_format(data, sizeof data, "%s.data", key);
    const bool velocity = gouge_case_entry(input, "%s", key),
               lists = gouge_case_entry(input, "%s.time", key) ||
                       gouge_case_entry(input, "%s.velocity", key),
               table =
                   gouge_case_entry(input, "%s.file", key) || gouge_case_below(input, data, NULL);
    const bool strained = gouge_case_entry(input, "loading.%d.strain", r->number);
    r->length = gouge_case_number(input, "loading.%d.slip", r->number);
    r->duration = gouge_case_number(input, "loading.%d.duration", r->number);
    r->velocity = stage->strain_rate > 0 ? 2 * height * stage->strain_rate
                                         : gouge_case_number(input, "%s", key);
    if (!isnan(stage->stress))
        return GOUGE_REFUSE(
            error, "loading.%d.stress: a layer is sheared to a strain, not to a stress", r->number);
    if (strained && stage->strain < 0 && r->slip->count == 1)
        return GOUGE_REFUSE(
            error, "loading.%d.strain is %g; for a layer the valid range is above 0 to 100",
            r->number, stage->strain);
    if (strained && !isnan(r->length))
        return GOUGE_REFUSE(
            error, "loading.%d.slip and loading.%d.strain say the same thing; give one of them",
            r->number, r->number);
    if (velocity + lists + table + (stage->strain_rate > 0) > 1)
        return GOUGE_REFUSE(error, "%s: give one of a velocity, a table of it, and a strain_rate",
                            key);
    if (r->length == 0)
        return GOUGE_REFUSE(error,
                            "loading.%d.slip is zero, so the stage would do nothing; a hold has a "
                            "velocity of 0 and a duration",
                            r->number);
    r->length = strained ? 2 * height * stage->strain : r->length;
    if (lists)
        return read_lists(r, key, error);
    if (table || (velocity && isnan(r->velocity)))
        return read_table(r, key, error);
    /* A strain that is given goes to the dry solver as it is, and not by way of the slip. */
    const bool by_strain = strained || (isnan(r->length) && isnan(r->duration));
    GOUGE_TRY(read_steady(r, timed, 2 * height * stage->strain, error));
    r->slip->strain = by_strain ? stage->strain
                                : (isnan(r->length) ? r->stage.distance : r->length) / (2 * height);
    return GOUGE_OK;
}

gouge_status gouge_slip_read(const gouge_setup *setup, double height, bool timed, gouge_slip *slip,
                             gouge_error *error) {
    const gouge_stage *stages = setup->stages;
    while (slip->first + 1 < setup->stage_count && stages[slip->first].path != GOUGE_SHEAR &&
           stages[slip->first].path != GOUGE_GENERAL)
        slip->first++;
    slip->count = setup->stage_count - slip->first;
    slip->plain = slip->count == 1;
    GOUGE_TRY(gouge_setup_check_uniform(setup, slip->first, GOUGE_UNTIMED, error));
    bool warned = false;
    for (const gouge_stage *stage = stages + slip->first; stage < stages + setup->stage_count;
         stage++) {
        if (stage->path != GOUGE_SHEAR)
            return GOUGE_REFUSE(error,
                                "loading.%d.path must be shear for a layer; only the stages before "
                                "its first shear may be isotropic, oedometer, triaxial or "
                                "undrained, and `gouge point` runs the other paths",
                                stage->number);
        reader r = {
            .setup = setup,
            .slip = slip,
            .number = stage->number,
            .stage = {.first = (size_t)slip->pieces.count, .hold_stress = stage->hold_stress}};
        GOUGE_TRY(read_stage(&r, stage, height, timed, error));
        GOUGE_APPEND(slip->stages, r.stage);
        if ((double)(r.stage.first + r.stage.count) > MOST_PIECES)
            return GOUGE_REFUSE(error, "the tables of velocity have more than %.0f rows in all",
                                MOST_PIECES);
        if (!warned && stage > stages + slip->first && !stage->hold_stress &&
            stage[-1].hold_stress) {
            gouge_result_warn(setup->result,
                              "stage %d holds the volume, where the one before held the normal "
                              "stress; each stage has its own loading.hold",
                              stage->number);
            warned = true;
        }
    }
    return slip->pieces.failed || slip->stages.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}
