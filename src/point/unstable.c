/* Where a uniform test of a material with a peak first lets a band grow. */
#include "material/update.h"
#include "point/point.h"

/* States are tried at equal factors of the load past first yield, and then by bisection. */
enum { SEARCH_ROWS = 60, BISECTIONS = 12 };

typedef struct {
    const double *start;
    gouge_orientation orientation;
    double sign;
} search;

/* False if the test ends first. */
static bool reach(const search *how, gouge_stepper *s, double distance, gouge_point_row *row) {
    if (!gouge_stepper_reach(s, distance))
        return false;
    gouge_point_row_make(s->model, how->start, &s->at, how->orientation, row);
    row->load = how->sign * s->at.distance;
    return true;
}

bool gouge_point_find_onset(gouge_stepper *stable, const double *start,
                            gouge_orientation orientation, double beyond, double end,
                            gouge_point_row *delayed) {
    const search how = {start, orientation, 1};
    gouge_point_row tried;
    for (int i = 0; i < BISECTIONS; i++) {
        gouge_stepper s = *stable;
        const double middle = 0.5 * (stable->at.distance + beyond);
        if (reach(&how, &s, middle, &tried) && isnan(tried.width))
            *stable = s;
        else
            beyond = middle;
    }
    gouge_stepper_reach(stable, beyond);
    gouge_stepper s = *stable;
    return reach(&how, &s, fmin(end, beyond + GOUGE_ONSET_DELAY), delayed) &&
           !isnan(delayed->width);
}

gouge_point_row gouge_point_unstable(const gouge_model *model, const double *start,
                                     const gouge_stage *stage, double *narrowest) {
    const search how = {
        start, stage->path == GOUGE_SHEAR ? GOUGE_ORIENTATION_AXIS : GOUGE_ORIENTATION_SEARCH,
        copysign(1, stage->strain)};
    gouge_stepper s = gouge_stepper_make(model, start, stage, GOUGE_UPDATE_TOLERANCE);
    gouge_point_row first = {.width = NAN, .angle = NAN, .lode_angle = NAN}, row;
    gouge_event event;
    gouge_stepper_advance(&s, fabs(stage->strain), &event);
    const double yield = s.at.distance, span = fabs(stage->strain) - yield;
    *narrowest = NAN;
    for (int i = 1; i <= SEARCH_ROWS && span > 0; i++) {
        gouge_stepper before = s;
        if (!reach(&how, &s, yield + gouge_output_at(span, i, SEARCH_ROWS, true), &row))
            break;
        if (isnan(first.width)) {
            gouge_point_row delayed;
            const bool found =
                !isnan(row.width) && gouge_point_find_onset(&before, start, how.orientation,
                                                            s.at.distance, INFINITY, &delayed);
            first = found ? delayed : row;
            first.load = copysign(first.load, how.sign);
        }
        *narrowest = fmin(*narrowest, fmin(first.width, row.width));
    }
    return first;
}
