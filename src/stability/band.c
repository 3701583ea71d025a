#include "stability/band.h"

#include "base/search.h"

#include <math.h>

/* The growth of long waves, rho s^2/k^2 over the shear stiffness, that rounding could produce. */
#define NOISE 1e-11

gouge_band gouge_band_none(void) {
    return (gouge_band){NAN, NAN, NAN, NAN, NAN, NAN, NAN};
}

void gouge_band_normal(double angle, double azimuth, double normal[3]) {
    normal[0] = cos(angle);
    normal[1] = sin(angle) * cos(azimuth);
    normal[2] = sin(angle) * sin(azimuth);
}

/* rho s^2/k^2 against k^2: close to linear, and zero at the shortest growing wavelength. */
static double softness(double square, void *direction) {
    return creal(gouge_dispersion(direction, sqrt(square), NULL).growth) / square;
}

static double decay(double square, void *direction) {
    return -square * softness(square, direction);
}

static double compaction(const gouge_direction *direction, const double complex *u) {
    /* The phase of U that makes it strain the band in the sense of the plastic flow. */
    double complex along_flow = 0, normal = 0;
    double length = 0;
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++)
            along_flow += u[i] * direction->medium->flow[3 * i + j] * direction->normal[j];
        normal += u[i] * direction->normal[i];
        length += creal(u[i] * conj(u[i]));
    }
    return creal(normal * conj(along_flow)) / (cabs(along_flow) * sqrt(length));
}

gouge_band gouge_band_along(const gouge_medium *medium, double angle, double azimuth) {
    static const double scan[] = {GOUGE_LONG_WAVE, 0.03, 0.3, 2, GOUGE_SHORT_WAVE};
    enum { LAST = GOUGE_COUNT(scan) - 1 };
    double normal[3], square[LAST + 1], soft[LAST + 1];
    gouge_direction direction;
    gouge_band_normal(angle, azimuth, normal);
    gouge_direction_make(medium, normal, &direction);
    const double noise = NOISE * fabs(direction.stiffness[3][3]);
    gouge_band band = gouge_band_none();
    band.flutter = 0;
    int growing = -1;
    for (int i = 0; i <= LAST; i++) {
        const double k = i < LAST ? scan[i] / medium->d_max : gouge_band_shortest(medium);
        const gouge_mode mode = gouge_dispersion(&direction, k, NULL);
        square[i] = k * k;
        soft[i] = creal(mode.growth) / square[i];
        growing = soft[i] > noise ? i : growing;
        band.flutter = band.flutter || mode.flutter;
    }
    if (growing < 0)
        return band;
    double fastest = square[LAST], cutoff = INFINITY, least;
    if (growing < LAST) {
        cutoff = gouge_root_find(softness, &direction, square[growing], soft[growing],
                                 square[growing + 1], soft[growing + 1], 1e-4 * soft[growing]);
        fastest =
            gouge_minimum_find(decay, &direction, 0, 0.49 * cutoff, cutoff, 1e-4 * cutoff, &least);
    }
    double complex u[3] = {0};
    const gouge_mode mode = gouge_dispersion(&direction, sqrt(fastest), u);
    /* A mode that oscillates as fast as it grows is flutter, and no band. */
    if (!(fabs(cimag(mode.growth)) < 0.1 * creal(mode.growth)))
        return band;
    band.width = growing < LAST ? GOUGE_PI / sqrt(fastest) : 0;
    band.growth_rate = growing < LAST ? gouge_growth_rate(medium, creal(mode.growth)) : NAN;
    band.compaction = compaction(&direction, u);
    band.shortest = 2 * GOUGE_PI / sqrt(cutoff);
    /* n and -n are the same band. */
    const double sign = normal[0] < 0 ? -1 : 1, across = hypot(normal[1], normal[2]);
    band.angle = atan2(across, fabs(normal[0])) * (180 / GOUGE_PI);
    band.azimuth =
        across > 0 ? atan2(sign * normal[2] + 0.0, sign * normal[1]) * (180 / GOUGE_PI) : 0;
    return band;
}
