/* The width of a band: half a cosine wave fitted to a profile that is symmetric about x = 0. */
#ifndef GOUGE_LAYER_BAND_H
#define GOUGE_LAYER_BAND_H

typedef struct {
    int bands;        /* across the whole layer; 0 if it deforms more or less evenly */
    double width;     /* half the wavelength; NaN unless there is one band, at the centre */
    double amplitude; /* A, the fitted value at the centre */
    double outside;   /* c, the level outside the band */
} gouge_band_fit;

/* `x` rises from the centre to just short of half the height. */
gouge_band_fit gouge_band_fit_make(const double *x, const double *value, int count, double height);

/* Its `bands` alone. */
int gouge_band_count(const double *x, const double *value, int count, double height);

/* The fitted profile: (A - c) cos(pi x / width) + c within the band, c outside it. */
double gouge_band_fit_value(const gouge_band_fit *fit, double x);

#endif
