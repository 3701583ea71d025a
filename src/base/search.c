#include "base/search.h"

#include <math.h>
#include <stdbool.h>

enum { MOST_ITERATIONS = 200 };

/* False position, with the Illinois rule against an end that never moves. */
double gouge_root_find(gouge_function f, void *context, double a, double fa, double b, double fb,
                       double tolerance) {
    double x = a;
    int last_side = 0;
    for (int i = 0; i < MOST_ITERATIONS; i++) {
        x = isfinite(fb) && fa != fb ? a + (b - a) * fa / (fa - fb) : 0.5 * (a + b);
        const double fx = f(x, context);
        if (fabs(fx) <= tolerance || fabs(b - a) <= 4e-16 * fabs(x))
            break;
        if (fx * fa > 0) {
            a = x;
            fa = fx;
            fb *= last_side < 0 ? 0.5 : 1;
            last_side = -1;
        } else {
            b = x;
            fb = fx;
            fa *= last_side > 0 ? 0.5 : 1;
            last_side = 1;
        }
    }
    return x;
}

typedef struct {
    double x, f;
} sample;

/* The step from best[0] to the vertex of the parabola through the three best samples. */
static double parabola_step(const sample best[3]) {
    const double near = best[1].x - best[0].x, far = best[2].x - best[0].x;
    const double near_slope = (best[1].f - best[0].f) / near;
    const double curvature = ((best[2].f - best[0].f) / far - near_slope) / (far - near);
    return curvature > 0 ? 0.5 * (near - near_slope / curvature) : NAN;
}

/* Parabolic steps while they shrink quickly, golden sections otherwise. */
double gouge_minimum_find(gouge_function f, void *context, double low, double start, double high,
                          double tolerance, double *least) {
    sample best[3] = {{start, f(start, context)}, {NAN, INFINITY}, {NAN, INFINITY}};
    double last = high - low, before_last = last;
    for (int i = 0; i < MOST_ITERATIONS; i++) {
        const double x = best[0].x;
        const double room = high - x > x - low ? high - x : low - x;
        if (fabs(room) <= 2 * tolerance)
            break;
        double step = parabola_step(best);
        const bool usable = x + step > low && x + step < high && fabs(step) < 0.5 * before_last;
        if (!usable)
            step = 0.381966 * room;
        before_last = last;
        last = fabs(step);
        if (fabs(step) < tolerance)
            step = copysign(tolerance, room);
        sample next = {x + step, f(x + step, context)};
        if (next.f < best[0].f)
            *(step > 0 ? &low : &high) = x;
        else
            *(step > 0 ? &high : &low) = next.x;
        for (int rank = 0; rank < 3; rank++) {
            if (next.f < best[rank].f) {
                const sample displaced = best[rank];
                best[rank] = next;
                next = displaced;
            }
        }
    }
    *least = best[0].f;
    return best[0].x;
}
