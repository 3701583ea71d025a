/* The self-checks of a run, and the edges of the model that it has passed. */
#ifndef GOUGE_MATERIAL_CHECKS_H
#define GOUGE_MATERIAL_CHECKS_H

#include "base/archive.h"
#include "material/cause.h"

/* Maxima over the points after a step. Each starts at minus infinity, and a solver may add more. */
enum {
    MOST_YIELD,
    MOST_BREAKAGE,
    MOST_CHI,
    MOST_MINUS_CHI,
    MOST_MINUS_FLOWING_CHI,
    MOST_MINUS_BREAKING_CHI,
    MOST_MINUS_DISSIPATION,
    MOST_ZERO_PRESSURE, /* one if a point flows there */
    GOUGE_MOSTS
};

typedef struct {
    double residual;          /* greatest out-of-balance stress over the stress */
    double yield_violation;   /* greatest y */
    double least_dissipation; /* of any flowing point in any step, MPa */
    double chi_low, chi_high;
    gouge_edges edges;
} gouge_checks;

static inline gouge_checks gouge_checks_start(double chi) {
    return (gouge_checks){0, 0, INFINITY, chi, chi, GOUGE_NO_EDGES};
}

static inline gouge_cause gouge_most_too_loose(const gouge_model *model, const double *most) {
    return gouge_cause_too_loose(model, -most[MOST_MINUS_FLOWING_CHI],
                                 -most[MOST_MINUS_BREAKING_CHI]);
}

/* Adds a step that was accepted, and ends at this load. In it B may be at its limit somewhere. */
void gouge_checks_add(gouge_checks *checks, const double *most, bool fully_broken, double residual,
                      double load);
void gouge_checks_serialise(gouge_checks *checks, gouge_archive *archive);

#endif
