/* The search over all band normals. The cone of growing normals may be narrow, but the stiffness
 * of the softest wave is smooth everywhere: a coarse grid and a climb find its minima, and a
 * second climb from each finds the fastest band. */
#include "stability/band.h"

#include <math.h>

enum { ANGLES = 7, AZIMUTHS = 12, CANDIDATES = 4 };
#define DEGREE (GOUGE_PI / 180)
#define SAME 1e-6 /* relative difference of rho s^2 within which two bands tie */

/* x holds the angle, the azimuth and ln(k). */
typedef struct {
    double x[3], growth;
} wave;

static wave evaluate(const gouge_medium *medium, wave w) {
    double normal[3];
    gouge_direction direction;
    gouge_band_normal(w.x[0], w.x[1], normal);
    gouge_direction_make(medium, normal, &direction);
    w.growth = creal(gouge_dispersion(&direction, exp(w.x[2]), NULL).growth);
    return w;
}

static bool faster(double growth, double than, double margin) {
    return growth > than + margin * fabs(than);
}

/* A compass search in the first `free` coordinates. */
static wave climb(const gouge_medium *medium, wave best, int free, double step, double finest) {
    best = evaluate(medium, best);
    for (int moves = 0; step > finest && moves < 400; moves++) {
        bool moved = false;
        for (int i = 0; i < 2 * free; i++) {
            wave trial = best;
            trial.x[i / 2] += (i % 2 ? -step : step) * (i / 2 == 2 ? 4 : 1);
            trial = evaluate(medium, trial);
            if (faster(trial.growth, best.growth, 1e-9)) {
                best = trial;
                moved = true;
                i |= 1;
            }
        }
        step *= moved ? 1 : 0.25;
    }
    return best;
}

/* The softest grid normals that lie well apart. */
static int candidates(const gouge_medium *medium, double log_wavenumber, wave *found) {
    wave grid[ANGLES * AZIMUTHS];
    int points = 0, count = 0;
    for (int i = 0; i < ANGLES; i++)
        for (int j = 0; j < (i == 0 ? 1 : AZIMUTHS); j++)
            grid[points++] = evaluate(medium, (wave){{90 * DEGREE * i / (ANGLES - 1),
                                                      360 * DEGREE * j / AZIMUTHS, log_wavenumber},
                                                     0});
    for (; count < CANDIDATES; count++) {
        int best = -1;
        for (int i = 0; i < points; i++)
            if (!isnan(grid[i].growth) &&
                (best < 0 || faster(grid[i].growth, grid[best].growth, SAME)))
                best = i;
        if (best < 0)
            break;
        found[count] = grid[best];
        double chosen[3], other[3];
        gouge_band_normal(found[count].x[0], found[count].x[1], chosen);
        for (int i = 0; i < points; i++) {
            gouge_band_normal(grid[i].x[0], grid[i].x[1], other);
            const double cosine =
                chosen[0] * other[0] + chosen[1] * other[1] + chosen[2] * other[2];
            /* Equal values are images under a symmetry of the state. */
            if (fabs(cosine) > cos(35 * DEGREE) ||
                !faster(found[count].growth, grid[i].growth, SAME))
                grid[i].growth = NAN;
        }
    }
    return count;
}

static wave fastest(const gouge_medium *medium, bool short_waves) {
    wave found[CANDIDATES], best = {{0, 0, 0}, -INFINITY};
    const double k = short_waves ? gouge_band_shortest(medium) : GOUGE_LONG_WAVE / medium->d_max;
    const int count = candidates(medium, log(k), found);
    for (int i = 0; i < (short_waves && count > 1 ? 1 : count); i++) {
        wave w = climb(medium, found[i], 2, 8 * DEGREE, 0.02 * DEGREE);
        const double width = w.growth > 0 ? gouge_band_along(medium, w.x[0], w.x[1]).width : NAN;
        if (width > 0) {
            w.x[2] = log(GOUGE_PI / width);
            w = climb(medium, w, 3, 0.5 * DEGREE, 0.002 * DEGREE);
        }
        const bool nearer = fabs(cos(w.x[0])) > fabs(cos(best.x[0])) + 1e-3;
        if (i == 0 || faster(w.growth, best.growth, nearer ? -100 * SAME : 100 * SAME))
            best = w;
    }
    return best;
}

gouge_band gouge_band_search(const gouge_medium *medium) {
    wave best = fastest(medium, true);
    if (!(best.growth > 0))
        best = fastest(medium, false);
    return gouge_band_along(medium, best.x[0], best.x[1]);
}
