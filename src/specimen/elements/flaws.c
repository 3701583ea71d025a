/* E_c as a function of place alone, so that it depends on neither the mesh nor the ranks. */
#include "base/random.h"
#include "specimen/problem.h"

/* Normal wave vectors give the field the correlation exp(-(distance/length)^2). */
void gouge_strength_make(const specimen_flaws *flaws, int dimension, specimen_strength *s) {
    uint64_t state = flaws->seed;
    s->given = *flaws;
    for (int i = 0; i < FLAW_WAVES; i++) {
        for (int k = 0; k < 3; k++)
            s->waves[i][k] =
                (k < dimension) * sqrt(2) / flaws->length * gouge_random_normal(&state);
        s->waves[i][3] = 2 * GOUGE_PI * gouge_random_uniform(&state);
    }
}

bool gouge_flaws_are_weak_at(const specimen_flaws *flaws, const double *x) {
    bool inside = flaws->dip > 0;
    for (int k = 0; k < 3; k++)
        inside &= x[k] >= flaws->low[k] && x[k] < flaws->high[k];
    return inside;
}

/* The random factor is lognormal, with a mean of one and `scatter` as its standard deviation. */
double gouge_strength_at(const specimen_strength *s, const double *x) {
    const double variance = log1p(s->given.scatter * s->given.scatter);
    double sum = 0;
    for (int i = 0; i < FLAW_WAVES && variance > 0; i++)
        sum += cos(gouge_dot(s->waves[i], x) + s->waves[i][3]);
    return exp(sqrt(2 * variance / FLAW_WAVES) * sum - 0.5 * variance) *
           (gouge_flaws_are_weak_at(&s->given, x) ? 1 - s->given.dip : 1);
}
