/* The band that grows fastest: its width, and if asked its orientation. */
#ifndef GOUGE_STABILITY_BAND_H
#define GOUGE_STABILITY_BAND_H

#include "stability/dispersion.h"

/* Wavenumbers, times d_max, that are searched. A wave of many thousands of grains is no band. */
#define GOUGE_LONG_WAVE 1e-3
#define GOUGE_SHORT_WAVE 30.0

/* A usual width, over d_max. */
#define GOUGE_USUAL_BAND 20

/* NaN throughout, apart from `flutter`, where nothing grows. A band that turns no grains, such as
 * a pure compaction band, grows the faster the thinner it is: its width and shortest wavelength are
 * zero and it has no growth rate. */
typedef struct {
    double width;       /* half the fastest wavelength, mm */
    double growth_rate; /* s, 1/s */
    double compaction;  /* n.U/|U|: 0 for pure shear, 1 for pure compaction */
    double shortest;    /* the shortest wavelength that grows, mm */
    double angle;       /* between the normal and axis 1, degrees */
    double azimuth;     /* of the normal about axis 1, from axis 2 toward axis 3, degrees */
    double flutter;     /* 1 if some s^2 is complex, else 0 */
} gouge_band;

gouge_band gouge_band_none(void);
/* The unit normal at two angles in radians. */
void gouge_band_normal(double angle, double azimuth, double normal[3]);
gouge_band gouge_band_along(const gouge_medium *medium, double angle, double azimuth);
/* Of equally fast conjugate bands, the one whose normal is nearest axis 1. */
gouge_band gouge_band_search(const gouge_medium *medium);

/* The wavenumber of a wave that is short beside each length of the medium. */
static inline double gouge_band_shortest(const gouge_medium *m) {
    return GOUGE_SHORT_WAVE /
           (m->compaction_length > 0 ? fmin(m->d_max, m->compaction_length) : m->d_max);
}

#endif
