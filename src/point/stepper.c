/* Each step is taken whole and in two halves, which gives its error and, by Richardson
 * extrapolation, second order. Controlled stresses are aimed at totals, so they cannot drift. */
#include "point/stepper.h"

#include "base/search.h"
#include "material/step.h"

enum { MOST_ITERATIONS = 12, MOST_STEPS = 5000000 };
#define STRESS_TOLERANCE 1e-11
#define EVENT_TOLERANCE 1e-10
#define ON_SURFACE 1e-7
#define FIRST_SIZE 1e-7
#define SMALLEST_SIZE 1e-14

static double dot(const double *first, const double *second) {
    double sum = 0;
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        sum += first[i] * second[i];
    return sum;
}

/* Gaussian elimination with the right side in column n. Usually n is 1 or 2. */
static void solve(int n, double a[][GOUGE_COMPONENTS + 1]) {
    for (int k = 0; k < n; k++) {
        int pivot = k;
        for (int i = k + 1; i < n; i++)
            pivot = fabs(a[i][k]) > fabs(a[pivot][k]) ? i : pivot;
        for (int j = k; j <= n; j++) {
            const double swap = a[k][j];
            a[k][j] = a[pivot][j];
            a[pivot][j] = swap;
        }
        for (int i = 0; i < n; i++) {
            const double factor = i == k ? 0 : a[i][k] / a[k][k];
            for (int j = k; j <= n; j++)
                a[i][j] -= factor * a[k][j];
        }
    }
    for (int k = 0; k < n; k++)
        a[k][n] /= a[k][k];
}

static double largest_stress(const double *state) {
    double largest = 0;
    for (int i = 0; i < 9; i++)
        largest = fabs(state[GOUGE_TAU + i]) > largest ? fabs(state[GOUGE_TAU + i]) : largest;
    return largest;
}

/* One backward Euler step. `to` brings the guess of the rates. */
static gouge_cause euler(const gouge_stepper *s, gouge_response response,
                         const gouge_position *from, double size, gouge_position *to) {
    const gouge_control *c = &s->control;
    const double fixed[GOUGE_DERIVED] = {0};
    kernel_unknowns guess = {size * to->relaxation_rate,
                             step_trace(from->state) + size * to->volume_rate,
                             from->state[GOUGE_BREAKAGE] + size * to->breakage_rate};
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        double increment[GOUGE_COMPONENTS], system[GOUGE_COMPONENTS][GOUGE_COMPONENTS + 1];
        for (int i = 0; i < GOUGE_COMPONENTS; i++) {
            to->strain_rate[i] = c->drive[i];
            for (int k = 0; k < c->count; k++)
                to->strain_rate[i] += to->free_rate[k] * c->free[k][i];
            increment[i] = size * to->strain_rate[i];
            to->strain[i] = from->strain[i] + increment[i];
        }
        step_solution solution;
        step_solve(s->model, response, from->state, increment, &guess, &solution, to->state);
        const kernel_solution *kernel = &solution.kernel;
        /* An elastic iterate may pass through tension on its way. */
        if (kernel->cause != 0 &&
            (response == GOUGE_RETURN || kernel->cause != GOUGE_CAUSE_TENSION))
            return (gouge_cause)kernel->cause;
        guess = (kernel_unknowns){kernel->relaxation, kernel->state.volume, kernel->state.breakage};
        to->distance = from->distance + size;
        double worst = 0;
        for (int k = 0; k < c->count; k++) {
            system[k][c->count] = s->held[k] + to->distance * c->stress_rate[k] -
                                  dot(c->free[k], to->state + GOUGE_TAU);
            worst += fabs(system[k][c->count]);
        }
        if (worst <= STRESS_TOLERANCE * largest_stress(to->state)) {
            to->plastic = kernel->plastic;
            to->yield = kernel->point.yield;
            to->side = kernel->point.side;
            to->relaxation_rate = kernel->relaxation / size;
            to->volume_rate = (kernel->state.volume - kernel->trial.old_volume) / size;
            to->breakage_rate = (kernel->state.breakage - kernel->trial.breakage) / size;
            return (gouge_cause)kernel->cause;
        }
        for (int j = 0; j < c->count; j++) {
            double change[GOUGE_DERIVED];
            step_derive(s->model, &solution, fixed, c->free[j], change);
            for (int k = 0; k < c->count; k++)
                system[k][j] = dot(c->free[k], change + GOUGE_TAU);
        }
        solve(c->count, system);
        for (int k = 0; k < c->count; k++)
            to->free_rate[k] += system[k][c->count] / size;
    }
    return GOUGE_CAUSE_CONTROL;
}

typedef struct {
    const gouge_stepper *stepper;
    gouge_position end;
    gouge_cause cause;
    double error;
} attempt;

static void take(attempt *a, double size) {
    const gouge_stepper *s = a->stepper;
    const gouge_response response = s->at.plastic ? GOUGE_RETURN : GOUGE_STAY_ELASTIC;
    gouge_position middle = s->at, *end = &a->end;
    a->cause = euler(s, response, &s->at, 0.5 * size, &middle);
    *end = middle;
    if (a->cause == GOUGE_CAUSE_NONE)
        a->cause = euler(s, response, &middle, 0.5 * size, end);
    gouge_position whole = *end;
    if (a->cause == GOUGE_CAUSE_NONE)
        a->cause = euler(s, response, &s->at, size, &whole);
    if (a->cause != GOUGE_CAUSE_NONE)
        return;
    const double floor = 0.1 * fabs(step_trace(s->at.state));
    a->error = step_difference(s->model, end->state, whole.state, floor) / s->tolerance;
    const double extrapolation = step_extrapolation(end->side, whole.side);
    for (int i = 0; i < GOUGE_STATE_SIZE; i++)
        end->state[i] += extrapolation * (end->state[i] - whole.state[i]);
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        end->strain[i] += extrapolation * (end->strain[i] - whole.strain[i]);
    end->state[GOUGE_BREAKAGE] = fmax(end->state[GOUGE_BREAKAGE], s->at.state[GOUGE_BREAKAGE]);
    end->state[GOUGE_DISSIPATION] =
        fmax(end->state[GOUGE_DISSIPATION], s->at.state[GOUGE_DISSIPATION]);
    end->distance = whole.distance;
}

static double yield_excess(double size, void *context) {
    attempt *a = context;
    take(a, size);
    return a->cause == GOUGE_CAUSE_NONE ? a->end.yield - 1 : NAN;
}

static double stress_excess_at(const gouge_stepper *s, const double *state) {
    return (gouge_stage_measure(s->stage, state) - s->stage->stress) /
           (s->stress_scale + fabs(s->stage->stress) + 1e-300);
}

static double stress_excess(double size, void *context) {
    attempt *a = context;
    take(a, size);
    return a->cause == GOUGE_CAUSE_NONE ? stress_excess_at(a->stepper, a->end.state) : NAN;
}

void gouge_stepper_begin(gouge_stepper *s, const gouge_stage *stage, double sign) {
    gouge_control *c = &s->control;
    s->stage = stage;
    gouge_stage_control(stage, c);
    for (int i = 0; i < GOUGE_COMPONENTS; i++) {
        c->drive[i] *= sign;
        c->stress_rate[i] *= sign;
        s->held[i] = dot(c->free[i], s->at.state + GOUGE_TAU);
        s->at.free_rate[i] = 0;
    }
    s->at.distance = s->at.relaxation_rate = 0;
    s->at.plastic = false;
    s->next_size = FIRST_SIZE;
    s->peak = gouge_stage_measure(stage, s->at.state);
    s->stress_scale = fmax(s->stress_scale, largest_stress(s->at.state));
}

/* Shortens a good step to end on the first event within it. */
static gouge_event locate(const gouge_stepper *s, attempt *a, double size) {
    gouge_event event = GOUGE_EVENT_NONE;
    if (!s->at.plastic && a->end.yield > 1) {
        size = gouge_root_find(yield_excess, a, 0, s->at.yield - 1, size, a->end.yield - 1,
                               EVENT_TOLERANCE);
        event = GOUGE_EVENT_YIELD;
    }
    const double before = stress_excess_at(s, s->at.state),
                 after = stress_excess_at(s, a->end.state);
    if (before * after < 0) {
        gouge_root_find(stress_excess, a, 0, before, size, after, 0.1 * EVENT_TOLERANCE);
        event = GOUGE_EVENT_STRESS;
    }
    a->end.plastic |= event == GOUGE_EVENT_YIELD;
    return event;
}

/* Says whether a step is good, and sets the size of the next attempt. */
static bool judge(gouge_stepper *s, const attempt *a, double size) {
    if (a->cause != GOUGE_CAUSE_NONE) {
        s->next_size = 0.3 * size;
        return false;
    }
    /* An elastic step stays short enough that it cannot cut across the yield surface. */
    const double error = !s->at.plastic && size > FIRST_SIZE
                             ? fmax(a->error, pow((a->end.yield - s->at.yield) / 0.2, 2))
                             : a->error;
    const double factor = 0.9 / sqrt(error + 1e-3);
    s->next_size = factor > 4 ? fmax(4 * size, s->next_size) : fmax(factor, 0.1) * size;
    return error <= 1;
}

gouge_cause gouge_stepper_advance(gouge_stepper *s, double distance, gouge_event *event) {
    attempt a = {.stepper = s};
    for (*event = GOUGE_EVENT_NONE; *event == GOUGE_EVENT_NONE && s->at.distance < distance;) {
        if (fabs(stress_excess_at(s, s->at.state)) <= EVENT_TOLERANCE) {
            *event = GOUGE_EVENT_STRESS;
            break;
        }
        const double left = distance - s->at.distance;
        const double size = left / ceil(left / s->next_size);
        take(&a, size);
        const bool good = judge(s, &a, size);
        if (++s->steps > MOST_STEPS ||
            (!good && s->next_size < SMALLEST_SIZE * (1 + s->at.distance)))
            return gouge_cause_refine(s->model, a.cause ? a.cause : GOUGE_CAUSE_CONTROL,
                                      s->at.state, s->stress_scale);
        if (!good)
            continue;
        if (!s->at.plastic && a.end.yield > 1 && s->at.yield > 1 - ON_SURFACE) {
            s->at.plastic = true;
            *event = GOUGE_EVENT_YIELD;
            break;
        }
        *event = locate(s, &a, size);
        if (a.cause != GOUGE_CAUSE_NONE)
            return a.cause;
        s->at = a.end;
        if (*event == GOUGE_EVENT_NONE && size == left)
            s->at.distance = distance;
        s->stress_scale = fmax(s->stress_scale, largest_stress(s->at.state));
        const double measure = gouge_stage_measure(s->stage, s->at.state);
        if (fabs(measure - s->stage->stress) < fabs(s->peak - s->stage->stress))
            s->peak = measure;
    }
    return GOUGE_CAUSE_NONE;
}
