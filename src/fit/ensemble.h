/* Draws of unknowns that fit the data, by randomised maximum likelihood. Each draw adds noise to
 * the residuals, and takes a value from the range of each unknown that has one. It then finds the
 * unknowns that suit both best. One that the data say nothing about keeps its drawn value, and one
 * that they determine moves to where they put it. */
#ifndef GOUGE_FIT_ENSEMBLE_H
#define GOUGE_FIT_ENSEMBLE_H

#include "fit/fit.h"

#include <stdint.h>

typedef struct {
    gouge_problem problem; /* its first `fitted` unknowns are free within their bounds; for the
                              others those are their range */
    int fitted;
    double best[GOUGE_MOST_UNKNOWNS]; /* the fit */
    uint64_t seed;
} gouge_ensemble;

/* Fills `count` rows of problem.count values. A row that does not come to fit the data starts with
 * NaN. */
gouge_status gouge_ensemble_draw(const gouge_ensemble *ensemble, int count, double *rows,
                                 gouge_error *error);

#endif
