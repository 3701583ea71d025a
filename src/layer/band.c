#include "layer/band.h"

#include "base/search.h"
#include "base/status.h"

#include <math.h>
#include <stdbool.h>

/* A peak counts as a band if the profile dips by this share of its maximum on both sides. */
#define PROMINENCE 0.25
/* The layer deforms evenly if, away from the walls, no point falls below this share. */
#define EVEN_SHARE 0.6
#define AWAY_FROM_WALLS 0.8
enum { MOST_SEARCHES = 8 };

typedef struct {
    const double *x, *value;
    int count;
    double peak;
    gouge_band_fit fit;
    double spacing; /* of the points at the band's edge */
} profile;

/* Gauss points come in pairs, so the spacing is taken over two. */
static inline double spacing_at(const profile *p, int i) {
    const int first = i + 2 < p->count ? i : p->count - 3;
    return 0.5 * (p->x[first + 2] - p->x[first]);
}

/* cos(angle) for |angle| <= pi/2, to 1e-10. A fit needs millions of these. */
static inline double cosine(double angle) {
    const double u = angle * angle;
    double sum = -1.0 / 87178291200;
    sum = sum * u + 1.0 / 479001600;
    sum = sum * u - 1.0 / 3628800;
    sum = sum * u + 1.0 / 40320;
    sum = sum * u - 1.0 / 720;
    sum = sum * u + 1.0 / 24;
    sum = sum * u - 0.5;
    return sum * u + 1;
}

/* The sum of squares, less a constant, with the best amplitude within its bounds. */
static double misfit(double width, void *context) {
    profile *p = context;
    const double wavenumber = GOUGE_PI / width, outside = p->fit.outside;
    double square = 1e-300, product = 0;
    /* The corner at the band's edge is rounded over one spacing, or the best width would stick to
     * the points. */
    const double spacing = p->spacing, edge = 0.5 * width;
    for (int i = 0; i < p->count && p->x[i] < edge + spacing; i++) {
        const double inside = edge + spacing - p->x[i];
        const double shape =
            inside < 2 * spacing
                ? cosine(GOUGE_PI / 2 - wavenumber * inside * inside / (4 * spacing))
                : cosine(wavenumber * p->x[i]);
        square += spacing_at(p, i) * shape * shape;
        product += spacing_at(p, i) * shape * (p->value[i] - outside);
    }
    p->fit.amplitude = fmin(1.5 * p->peak, fmax(0.75 * p->peak, outside + product / square));
    const double rise = p->fit.amplitude - outside;
    return rise * (rise * square - 2 * product);
}

/* Counts from the centre outward, and doubles each peak that is off the centre. */
static int count_bands(const profile *p) {
    const double dip = PROMINENCE * p->peak;
    double high = p->value[0], low = high;
    bool rising = true, central = true;
    int bands = 0;
    for (int i = 1; i < p->count; i++) {
        const double value = p->value[i];
        if (rising) {
            high = value > high ? value : high;
            low = value < low && value == high ? value : low;
            central = central && high - low < dip;
            if (value < high - dip) {
                bands += central ? 1 : 2;
                central = rising = false;
                low = value;
            }
        } else if (value > low + dip) {
            rising = true;
            high = value;
        } else if (value < low) {
            low = value;
        }
    }
    return bands + (rising && !central ? 2 : 0);
}

/* Finds the peak and the number of bands. */
static profile count_profile(const double *x, const double *value, int count, double height) {
    profile p = {x, value, count, 0, {0, NAN, NAN, value[count - 1]}, 0};
    double least = INFINITY;
    for (int i = 0; i < count; i++) {
        p.peak = value[i] > p.peak ? value[i] : p.peak;
        if (x[i] < 0.5 * AWAY_FROM_WALLS * height && value[i] < least)
            least = value[i];
    }
    if (p.peak > 1e-14 && least <= EVEN_SHARE * p.peak)
        p.fit.bands = count_bands(&p);
    return p;
}

int gouge_band_count(const double *x, const double *value, int count, double height) {
    return count_profile(x, value, count, height).fit.bands;
}

/* The level outside the band is that at the wall. But the element on a wall can yield on its own,
 * under the couple stress, and its value is then no measure of the rock between it and the band. */
static double level_outside(const profile *p, double height) {
    int inner = p->count - 1;
    while (inner > 0 && p->x[inner] > 0.5 * AWAY_FROM_WALLS * height)
        inner--;
    return fmin(p->value[p->count - 1], p->value[inner]);
}

gouge_band_fit gouge_band_fit_make(const double *x, const double *value, int count, double height) {
    profile p = count_profile(x, value, count, height);
    if (p.fit.bands != 1 || count < 3)
        return p.fit;
    p.fit.outside = level_outside(&p, height);
    /* Half a cosine is two thirds of its width wide at half its height. */
    int half = 0;
    while (half < count - 1 && value[half] > 0.5 * (p.peak + p.fit.outside))
        half++;
    p.spacing = spacing_at(&p, half);
    /* A profile that is no cosine may be fitted best far from that guess. */
    double width = fmin(3 * x[half], 0.99 * height), guess, sum;
    int tries = 0;
    do {
        guess = width;
        width = gouge_minimum_find(misfit, &p, 0.4 * guess, guess, fmin(2 * guess, height),
                                   1e-5 * guess, &sum);
    } while (++tries < MOST_SEARCHES && width < 0.999 * height &&
             (width > 1.99 * guess || width < 0.402 * guess));
    misfit(width, &p);
    if (width < 0.999 * height)
        p.fit.width = width;
    return p.fit;
}

double gouge_band_fit_value(const gouge_band_fit *fit, double x) {
    const double shape = fabs(x) > 0.5 * fit->width ? 0 : cos(GOUGE_PI * x / fit->width);
    return (fit->amplitude - fit->outside) * shape + fit->outside;
}
