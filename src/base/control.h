/* The choice of steps, and the end of Newton's method, for every solver. Each brings its norm. */
#ifndef GOUGE_BASE_CONTROL_H
#define GOUGE_BASE_CONTROL_H

#include <math.h>
#include <stdbool.h>

/* The elementary controller for an error that goes as the square of the step (Hairer, Norsett and
 * Wanner 1993, section II.4): the next step is safety/sqrt(error) times this one, within limits. */
typedef struct {
    double safety, least, greatest;
    double accepted; /* the greatest error of a good step, over the tolerance */
    double rungs;    /* above zero: factors are rounded to so many in each factor of two */
    double factor;   /* for the next step, as last judged */
    bool failed;     /* an iteration has failed since the last good step, so the next cannot grow */
} gouge_controller;

/* BDF2 is stable while steps grow by less than 1 + sqrt(2) (the same book, III.5). */
#define GOUGE_BDF_SAFETY 0.85
#define GOUGE_BDF_CONTROLLER                                                                       \
    .safety = GOUGE_BDF_SAFETY, .least = 0.2, .greatest = 2, .accepted = 1.5

/* BDF2 is z_new = z + w (z - z_before) + share h rate(z_new). These are w and that share, for a
 * ratio of the step h to the last. */
static inline double gouge_bdf_shift(double ratio) {
    return ratio * ratio / (1 + 2 * ratio);
}
static inline double gouge_bdf_share(double ratio) {
    return (1 + ratio) / (1 + 2 * ratio);
}

/* Whether a step with this error is good. NaN stands for an iteration that failed. */
static inline bool gouge_controller_judge(gouge_controller *c, double error) {
    const bool good = error <= c->accepted;
    c->factor = fmin(c->failed ? 1 : c->greatest, fmax(c->least, c->safety / sqrt(error + 1e-30)));
    if (c->rungs > 0)
        c->factor = exp2(round(c->rungs * log2(c->factor)) / c->rungs);
    if (isnan(error))
        c->factor = 0.3;
    c->failed = !good && (c->failed || isnan(error));
    return good;
}

/* Shortens a step so that it leaves no sliver of the way that is `left`. */
static inline double gouge_step_fit(double size, double left) {
    return left <= size ? left : fmin(size, 0.5 * left);
}

/* The distance from the last step's extrapolation is (h + h_last) h/2 times the second derivative.
 * This share of it is the error of the step alone. */
static inline double gouge_step_share(double size, double last_size) {
    return size / (size + last_size);
}

/* The edge of a yielding zone can move by as little as one element in an iteration. So Newton's
 * method gets more than its usual iterations for as long as each lowers the residual. */
enum { GOUGE_MOST_ITERATIONS = 100 };
typedef struct {
    double goal;             /* of the residual, which is relative */
    int fewest, usual;       /* corrections */
    int most_stalls;         /* iterations that bring no new least residual */
    int corrections, stalls; /* so far */
    double last, least;      /* residuals */
} gouge_newton;
typedef enum { GOUGE_NEWTON_GOES_ON, GOUGE_NEWTON_CONVERGED, GOUGE_NEWTON_FAILED } gouge_verdict;

/* Soft modes leave little residual, so what is left to correct must be within `allowed` too. That
 * follows from the last correction and the fall of the residual. */
static inline gouge_verdict gouge_newton_judge(gouge_newton *n, double residual, double correction,
                                               double allowed) {
    if (n->corrections >= n->fewest && residual <= n->goal &&
        (residual < 1e-12 || correction * fmin(1, residual / (n->last + 1e-300)) <= allowed))
        return GOUGE_NEWTON_CONVERGED;
    const bool stalls = n->corrections > 1 && !(residual < n->least);
    n->stalls += stalls;
    if (!isfinite(residual) || n->stalls > n->most_stalls || (stalls && n->corrections >= n->usual))
        return GOUGE_NEWTON_FAILED;
    n->least = stalls ? n->least : residual;
    n->last = residual;
    return ++n->corrections < GOUGE_MOST_ITERATIONS ? GOUGE_NEWTON_GOES_ON : GOUGE_NEWTON_FAILED;
}

#endif
