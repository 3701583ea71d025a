/* What a stage of shear does besides moving its load point: its spring, its stresses, and the
 * pressure on its drains. */
#include "analysis/layer/job.h"

/* Half the shear modulus of rock over the speed of its shear waves, MPa s/mm. */
#define USUAL_DAMPING 0.004
/* A table that does not start at the present load reaches its first row in this share of the
 * stage's first piece. That gets a warning if it is a jump by this share of the normal stress. */
#define JUMP_TIME 1e-6
#define JUMP_SIZE 0.02
/* Times that differ by less than this share of a piece are the same. */
#define SAME_TIME 1e-6

gouge_status gouge_loads_check_drains(const gouge_layer_options *o, const char *name,
                                      gouge_error *error) {
    return o->fluid.on && (o->fluid_walls[GOUGE_TOP] == GOUGE_WALL_OPEN ||
                           o->fluid_walls[GOUGE_BOTTOM] == GOUGE_WALL_OPEN)
               ? GOUGE_OK
               : GOUGE_REFUSE(error,
                              "%s acts on drained walls, and this layer has none; set fluid.walls "
                              "or fluid.bottom_wall to drained",
                              name);
}

static void read_spring(const gouge_case *input, const gouge_stage *given, gouge_loads *l,
                        gouge_layer_stage *stage) {
    const double stiffness = gouge_case_number(input, "loading.%d.stiffness", given->number),
                 damping = gouge_case_number(input, "loading.%d.damping", given->number);
    l->stiffness = isnan(stiffness) ? l->stiffness : stiffness;
    l->damping = isnan(damping) ? l->damping : damping;
    stage->drive = isnan(l->stiffness) ? GOUGE_DRIVE_RIGID : GOUGE_DRIVE_SPRING;
    stage->drive = isnan(given->stress) ? stage->drive : GOUGE_DRIVE_STRESS;
    stage->stiffness = fmax(0, l->stiffness);
    if (stage->drive == GOUGE_DRIVE_RIGID)
        gouge_case_dismiss(input, "the stage has no spring and no stress", "loading.%d.damping",
                           given->number);
    else if (isnan(l->damping))
        stage->damping = stage->drive == GOUGE_DRIVE_SPRING ? USUAL_DAMPING : 0;
    else
        stage->damping = l->damping;
}

static gouge_status read_normal(const gouge_setup *setup, const gouge_stage *given,
                                gouge_schedule *normal, gouge_error *error) {
    GOUGE_TRY(gouge_schedule_read(setup, given->number, "normal_stress", normal, error));
    if (!gouge_schedule_given(normal))
        return GOUGE_OK;
    if (!given->hold_stress && gouge_case_entry(setup->input, "loading.%d.hold", given->number))
        return GOUGE_REFUSE(error, "%s is given, so loading.%d.hold cannot be volume", normal->key,
                            given->number);
    double *values = normal->table.rows ? normal->table.values[1] : &normal->number;
    for (size_t i = 0; i < normal->table.rows || i == 0; i++) {
        if (values[i] <= 0)
            return GOUGE_REFUSE(error, "%s reaches %g MPa, and must stay above zero", normal->key,
                                values[i]);
        if (!normal->filed)
            GOUGE_TRY(gouge_case_make_effective(setup->input, normal->key, &values[i], error));
    }
    return GOUGE_OK;
}

/* A log of pore pressure has a zero of its own, and starts at the present pressure. */
static void count_from_first(const gouge_setup *setup, double present, gouge_schedule *pores) {
    double *values = pores->table.values[1];
    const double first = *values;
    for (size_t i = 0; i < pores->table.rows; i++)
        values[i] += present - first;
    if (fabs(first - present) > JUMP_SIZE * fmax(1, fabs(first)) &&
        !(fabs(first - present - gouge_case_peek(setup->input, "fluid", "pressure")) <
          JUMP_SIZE * fabs(first)))
        gouge_result_warn(setup->result,
                          "%s starts at %.4g MPa, and its rise above that is applied; if it is a "
                          "rise already, call its column excess pore pressure",
                          pores->key, first);
}

gouge_status gouge_loads_read(const gouge_setup *setup, const gouge_layer_options *o,
                              const gouge_stage *given, gouge_loads *l, gouge_layer_stage *stage,
                              gouge_error *error) {
    gouge_schedule *normal = &l->series[GOUGE_LOAD_NORMAL], *pores = &l->series[GOUGE_LOAD_PORES];
    l->series[GOUGE_LOAD_SHEAR] = (gouge_schedule){.number = given->stress};
    *normal = *pores = (gouge_schedule){.number = NAN};
    read_spring(setup->input, given, l, stage);
    GOUGE_TRY(read_normal(setup, given, normal, error));
    GOUGE_TRY(gouge_schedule_read(setup, given->number, "pore_pressure", pores, error));
    if (pores->logged)
        count_from_first(setup, l->known[GOUGE_LOAD_PORES], pores);
    stage->hold_stress = given->hold_stress || gouge_schedule_given(normal);
    for (int i = 0; i < GOUGE_LOADS; i++)
        stage->loaded |= gouge_schedule_given(&l->series[i]);
    return gouge_schedule_given(pores) ? gouge_loads_check_drains(o, pores->key, error) : GOUGE_OK;
}

static double time_of(const gouge_table *table, size_t row) {
    return table->values[0][row] - table->values[0][0];
}

double gouge_loads_duration(const gouge_loads *l) {
    double longest = NAN;
    for (const gouge_schedule *s = l->series; s < l->series + GOUGE_LOADS; s++)
        longest = fmax(longest, s->table.rows ? time_of(&s->table, s->table.rows - 1) : NAN);
    return longest;
}

/* A walk through a stage. `next` is the first row of each table that lies ahead. */
typedef struct {
    const gouge_loads *loads;
    gouge_slip *slip;
    double time, duration;
    size_t next[GOUGE_LOADS];
} walk;

/* The time to the next row of any table, from just after the present. */
static double to_next_row(walk *w, double after) {
    double least = INFINITY;
    for (int i = 0; i < GOUGE_LOADS; i++) {
        const gouge_table *table = &w->loads->series[i].table;
        while (w->next[i] < table->rows && time_of(table, w->next[i]) <= w->time + after)
            w->next[i]++;
        if (w->next[i] < table->rows)
            least = fmin(least, time_of(table, w->next[i]) - w->time);
    }
    return least;
}

static void add_piece(walk *w, gouge_layer_piece piece) {
    gouge_layer_loads loads = {{0}, {0}};
    w->time += piece.duration;
    for (int i = 0; i < GOUGE_LOADS; i++) {
        const gouge_schedule *s = &w->loads->series[i];
        const size_t row = w->next[i];
        loads.goal[i] = s->table.rows ? s->table.values[1][row - 1] : s->number;
        loads.beyond[i] = s->table.rows ? 0 : fmax(0, w->duration - w->time);
        if (row < s->table.rows)
            loads.goal[i] += (s->table.values[1][row] - loads.goal[i]) *
                             (w->time - time_of(&s->table, row - 1)) /
                             (time_of(&s->table, row) - time_of(&s->table, row - 1));
    }
    const gouge_loads *l = w->loads;
    if (l->series[GOUGE_LOAD_NORMAL].effective) {
        const double start = l->known[GOUGE_LOAD_PORES], goal = loads.goal[GOUGE_LOAD_PORES];
        loads.goal[GOUGE_LOAD_NORMAL] +=
            isnan(goal) ? start
                        : goal + (start - goal) * loads.beyond[GOUGE_LOAD_PORES] / w->duration;
    }
    GOUGE_APPEND(w->slip->pieces, piece);
    GOUGE_APPEND(w->slip->loads, loads);
}

static void cut_piece(walk *w, gouge_layer_piece piece, bool jumps) {
    const double slope = (piece.velocity[1] - piece.velocity[0]) / piece.duration,
                 same = SAME_TIME * fmin(piece.duration, to_next_row(w, 0));
    for (;; jumps = false) {
        const double ahead = to_next_row(w, same),
                     length = jumps ? JUMP_TIME * fmin(ahead, piece.duration) : ahead;
        if (length >= piece.duration - same)
            break;
        const double velocity = piece.velocity[0] + slope * length;
        add_piece(w, (gouge_layer_piece){length, {piece.velocity[0], velocity}});
        piece = (gouge_layer_piece){piece.duration - length, {velocity, piece.velocity[1]}};
    }
    add_piece(w, piece);
}

/* Whether some table may not start at the present load. */
static bool doubt_tables(const gouge_setup *setup, const gouge_loads *l, double duration) {
    bool jumps = false;
    for (int i = 0; i < GOUGE_LOADS; i++) {
        const gouge_schedule *s = &l->series[i];
        if (!s->table.rows)
            continue;
        const double first =
                         s->table.values[1][0] + (s->effective ? l->known[GOUGE_LOAD_PORES] : 0),
                     lasts = time_of(&s->table, s->table.rows - 1);
        jumps |= first != l->known[i];
        if (fabs(first - l->known[i]) > JUMP_SIZE * fmax(fabs(first), l->known[GOUGE_LOAD_NORMAL]))
            gouge_result_warn(
                setup->result,
                "%s starts at %.4g MPa and the stage at %.4g MPa, so it jumps there%s", s->key,
                first, l->known[i], i == GOUGE_LOAD_PORES ? "; it is a rise since the start" : "");
        if (lasts < (1 - SAME_TIME) * duration)
            gouge_result_warn(setup->result,
                              "%s ends after %.4g s, and is held for the rest of the stage", s->key,
                              lasts);
    }
    return jumps;
}

void gouge_loads_apply(const gouge_setup *setup, gouge_loads *l, gouge_layer_stage *stage,
                       gouge_slip *slip) {
    if (!stage->hold_stress)
        l->known[GOUGE_LOAD_NORMAL] = NAN;
    if (!stage->loaded)
        return;
    gouge_layer_piece *pieces = malloc(stage->count * sizeof *pieces);
    slip->loads.failed |= !pieces;
    if (!pieces)
        return;
    memcpy(pieces, slip->pieces.items + stage->first, stage->count * sizeof *pieces);
    slip->pieces.count = (int)stage->first;
    stage->first_loads = (size_t)slip->loads.count;
    walk w = {l, slip, .duration = stage->duration};
    const bool jumps = doubt_tables(setup, l, stage->duration);
    for (size_t i = 0; i < stage->count; i++)
        cut_piece(&w, pieces[i], jumps && i == 0);
    free(pieces);
    stage->count = (size_t)slip->pieces.count - stage->first;
    for (int i = GOUGE_LOAD_NORMAL; i < GOUGE_LOADS && !slip->loads.failed; i++)
        if (gouge_schedule_given(&l->series[i]))
            l->known[i] = slip->loads.items[slip->loads.count - 1].goal[i];
}
