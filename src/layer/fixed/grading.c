/* The lengths of the elements, when the mesh is chosen from the width of the band. */
#include "layer/fixed/fixed.h"

/* Elements across a band's width: near the centre, and far from it, where a second
 * band may yet form. Only a layer that would need more than MOST_FAR gets fewer there. */
#define FINE 64.0
#define COARSE 24.0
#define MOST_FAR 1500.0
#define LEAST_ELEMENTS 360.0
/* The mesh is fine within so many widths of the centre, and then lengthens by this share of the
 * distance. That is slow, because a band can split, and its twins then travel many widths. */
#define FINE_REACH 2.0
#define GROWTH 0.002
/* It lengthens faster away from a wall, and from an imperfection that is far narrower than the
 * band. */
#define QUICK_GROWTH 0.1
#define WALL_GROWTH 0.15
/* The fields are steepest right beside the wall's element, and their extremes there converge only
 * in proportion to the length of its neighbour, which is this share of its own. */
#define BESIDE_WALL 0.125
#define ACROSS_IMPERFECTION 16.0
/* The zone that yields first can be as narrow as a grain, which is about this share of a band. */
#define GRAIN 0.06
enum { SAMPLES = 256 };

static double length_by_wall(const gouge_layer_options *o, double fine, double x) {
    const double beyond = 0.5 * o->height - o->wall_length - x;
    if (o->wall_length == 0)
        return fine + QUICK_GROWTH * beyond;
    return beyond < 0 ? o->wall_length : BESIDE_WALL * o->wall_length + WALL_GROWTH * beyond;
}

static double wished_length(const gouge_layer_options *o, double x) {
    const double fine = fmin(o->band_width / FINE, o->height / LEAST_ELEMENTS),
                 coarse = fmax(o->band_width / COARSE, o->height / MOST_FAR);
    const double dip = fmax(0.02 * fine, fmin(o->imperfection_width, GRAIN * o->band_width) /
                                             ACROSS_IMPERFECTION) +
                       QUICK_GROWTH * x;
    const double band = fine + GROWTH * fmax(0, x - FINE_REACH * o->band_width);
    return fmin(fmin(coarse, dip), fmin(band, length_by_wall(o, fine, x)));
}

/* Places that crowd toward both ends, as the elements do. */
static double place(double span, int i) {
    return 0.5 * span * (1 - cos(GOUGE_PI * i / SAMPLES));
}

static double elements_in(const gouge_layer_options *o, double span, int i) {
    return (place(span, i + 1) - place(span, i)) /
           wished_length(o, 0.5 * (place(span, i) + place(span, i + 1)));
}

static double count_within(const gouge_layer_options *o, double span) {
    double count = 0;
    for (int i = 0; i < SAMPLES; i++)
        count += elements_in(o, span, i);
    return count;
}

int gouge_layer_elements_needed(const gouge_layer_options *o) {
    return 2 * (int)ceil(count_within(o, 0.5 * o->height) - 0.01);
}

double gouge_layer_length_at(const gouge_layer_options *o, double x) {
    return o->band_width > 0 ? wished_length(o, x) * gouge_layer_elements_needed(o) / o->elements
                             : o->height / o->elements;
}

double gouge_layer_elements_across(const gouge_layer_options *o, double width) {
    if (o->band_width == 0 || isnan(width))
        return width * o->elements / o->height;
    return 2 * count_within(o, 0.5 * fmin(width, o->height)) * o->elements /
           gouge_layer_elements_needed(o);
}

void gouge_layer_grade(const gouge_layer_options *o, double span, int count, double *lengths) {
    const double each = count_within(o, span) / count;
    double passed = 0, last = 0;
    int done = 0;
    for (int i = 0; i < SAMPLES; i++) {
        const double own = elements_in(o, span, i);
        for (; done + 1 < count && (done + 1) * each <= passed + own; done++) {
            const double edge = place(span, i) + ((done + 1) * each - passed) / own *
                                                     (place(span, i + 1) - place(span, i));
            lengths[done] = edge - last;
            last = edge;
        }
        passed += own;
    }
    lengths[count - 1] = span - last;
}
