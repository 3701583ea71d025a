/* The direction and the width of the band that has formed. */
#include "stability/band.h"
#include "base/search.h"
#include "specimen/system.h"

#include <stdlib.h>

/* A band is distinct if its shear is so many times the least on either side of it. */
#define CONTRAST 2.5
/* The end of a band may strain so much that its corner stands out most. A second search takes only
 * slabs that have this share of the volume of the largest. */
#define THROUGH 0.4
enum { BINS = 96, SAMPLES = 801, STATIONS = 21 };
/* A profile takes points within so many elements. It ends at the surface, where their mean lies
 * this share of that to one side. */
#define SMOOTHING 1.5
#define LOPSIDED 0.25
#define COARSE_ANGLE (GOUGE_PI / 36)
#define FINE_ANGLE 1e-4

typedef struct {
    double x[3], weight, shear;
    int vertex; /* that it is near */
} sample;
typedef struct {
    sample *samples;
    int count;
    double middle[3], radius, mean; /* over all ranks */
    double least_slab;              /* that counts, as a share of the largest */
} cloud;

/* Takes the mean shear in slabs across a normal. Returns how far they stand out above the mean of
 * all, and finds the slab that does so most. The fourth power picks one band where two cross. */
static double project(const cloud *c, const double *normal, double *peak) {
    double sums[2 * (BINS + 2)] = {0}, *shear = sums, *volume = sums + BINS + 2, standing = 0,
                            most = -INFINITY;
    const double offset = gouge_dot(c->middle, normal) - c->radius,
                 per_length = BINS / (2 * c->radius);
    for (const sample *s = c->samples; s < c->samples + c->count; s++) {
        const double place = (gouge_dot(s->x, normal) - offset) * per_length,
                     share = place - (int)place;
        for (int i = 0; i < 2; i++) {
            volume[(int)place + i] += (i ? share : 1 - share) * s->weight;
            shear[(int)place + i] += (i ? share : 1 - share) * s->weight * s->shear;
        }
    }
    gouge_ranks_combine(MPI_SUM, sums, GOUGE_COUNT(sums));
    double least = 0;
    for (int i = 0; i <= BINS; i++)
        least = fmax(least, c->least_slab * volume[i]);
    for (int i = 0; i <= BINS; i++) {
        const double own =
            volume[i] > least ? volume[i] * pow(fmax(0, shear[i] / volume[i] - c->mean), 4) : 0;
        standing += own;
        *peak = own > most ? offset + i / per_length : *peak;
        most = fmax(most, own);
    }
    return standing;
}

static double try_normal(const cloud *c, double angle, double azimuth) {
    double normal[3], peak = 0;
    gouge_band_normal(angle, azimuth, normal);
    return project(c, normal, &peak);
}

static void find_normal(const cloud *c, int dimension, double *normal) {
    double best[2] = {0, 0}, most = -1;
    for (int i = 0; i < 36; i++)
        for (int j = 0; j < (dimension == 3 ? 36 : 1); j++) {
            const double value = try_normal(c, i * COARSE_ANGLE, j * COARSE_ANGLE);
            if (value > most) {
                most = value;
                best[0] = i * COARSE_ANGLE;
                best[1] = j * COARSE_ANGLE;
            }
        }
    for (int level = 1; ldexp(COARSE_ANGLE, -level) > FINE_ANGLE; level++)
        for (int move = 0; move < 4 * (dimension - 1); move++) {
            double next[2] = {best[0], best[1]};
            next[move / 4] += ldexp(move % 2 ? COARSE_ANGLE : -COARSE_ANGLE, -level);
            const double value = try_normal(c, next[0], next[1]);
            if (value > most) {
                most = value;
                memcpy(best, next, sizeof best);
            }
        }
    gouge_band_normal(best[0], best[1], normal);
}

/* The full width at half height, in samples, of the peak about the middle of a line. NaN
 * if it is cut off by the surface, or is not distinct. */
static double width_of(const double *line) {
    int peak = SAMPLES / 2;
    for (int way = -1; way <= 1; way += 2)
        for (int i = SAMPLES / 2; i >= 0 && i < SAMPLES && line[i] > 0.5 * line[peak]; i += way)
            peak = line[i] > line[peak] ? i : peak;
    double width = 0;
    for (int way = -1; way <= 1; way += 2) {
        double reach = NAN, least = INFINITY;
        for (int i = peak + way; i >= 0 && i < SAMPLES && !isnan(line[i]); i += way) {
            if (isnan(reach) && line[i] < 0.5 * line[peak])
                reach = abs(i - peak) - (0.5 * line[peak] - line[i]) / (line[i - way] - line[i]);
            least = fmin(least, line[i]);
        }
        width += line[peak] > CONTRAST * least ? reach : NAN;
    }
    return width;
}

/* The shear on a line across the band, from the Gauss points beside it. Each value is that of a
 * parabola through the points near it, which neither flattens a peak nor shows the cells. NaN
 * outside the body. */
static void find_profile(const cloud *c, const specimen_band *band, const double *middle,
                         double *line) {
    const double step = 2 * c->radius / (SAMPLES - 1), reach = SMOOTHING * band->element_size;
    double moments[SAMPLES][5] = {{0}}, sums[SAMPLES][3] = {{0}};
    for (const sample *s = c->samples; s < c->samples + c->count; s++) {
        const double away[] = {s->x[0] - middle[0], s->x[1] - middle[1], s->x[2] - middle[2]},
                     across = gouge_dot(away, band->normal);
        const double beside = 1 - (gouge_dot(away, away) - across * across) / (4 * reach * reach);
        for (int i = (int)fmax(0, ceil((across + c->radius - reach) / step));
             beside > 0 && i < SAMPLES && i * step < across + c->radius + reach; i++) {
            const double u = (across + c->radius - i * step) / reach;
            double term = s->weight * beside * (1 - u * u) * (1 - u * u);
            for (int power = 0; power < 5; power++, term *= u) {
                moments[i][power] += term;
                if (power < 3)
                    sums[i][power] += term * s->shear;
            }
        }
    }
    gouge_ranks_combine(MPI_SUM, (double *)moments, 5 * SAMPLES);
    gouge_ranks_combine(MPI_SUM, (double *)sums, 3 * SAMPLES);
    for (int i = 0; i < SAMPLES; i++) {
        double cofactors[3];
        gouge_cross(moments[i] + 1, moments[i] + 2, cofactors);
        const bool inside =
            fabs(moments[i][1]) < LOPSIDED * moments[i][0] && gouge_dot(cofactors, moments[i]) > 0;
        line[i] = inside ? gouge_dot(cofactors, sums[i]) / gouge_dot(cofactors, moments[i]) : NAN;
    }
}

/* The median over lines across the middle half of the band. */
static double find_width(const cloud *c, const specimen_band *band) {
    const double *n = band->normal, lateral = hypot(n[1], n[2]);
    const double along[3] = {-lateral, lateral > 1e-9 ? n[0] * n[1] / lateral : 1,
                             lateral > 1e-9 ? n[0] * n[2] / lateral : 0};
    double ends[2] = {0, 0}, widths[STATIONS];
    for (const sample *s = c->samples; s < c->samples + c->count; s++) {
        const double away[] = {s->x[0] - band->centre[0], s->x[1] - band->centre[1],
                               s->x[2] - band->centre[2]};
        if (fabs(gouge_dot(away, n)) > band->element_size || s->shear == 0)
            continue;
        ends[0] = fmin(ends[0], gouge_dot(away, along));
        ends[1] = fmax(ends[1], gouge_dot(away, along));
    }
    gouge_ranks_combine(MPI_MIN, ends, 1);
    gouge_ranks_combine(MPI_MAX, ends + 1, 1);
    int count = 0;
    for (int i = 0; i < STATIONS; i++) {
        double middle[3], line[SAMPLES];
        for (int k = 0; k < 3; k++)
            middle[k] =
                band->centre[k] +
                (ends[0] + (0.25 + 0.5 * i / (STATIONS - 1)) * (ends[1] - ends[0])) * along[k];
        find_profile(c, band, middle, line);
        widths[count] = 2 * c->radius / (SAMPLES - 1) * width_of(line);
        count += widths[count] > 0;
    }
    qsort(widths, (size_t)count, sizeof *widths, gouge_compare_numbers);
    return 3 * count >= STATIONS ? widths[count / 2] : NAN;
}

/* Finds the centre, the size of the elements and the compaction of the slab at `peak`. */
static void measure_slab(const specimen_engine *e, const cloud *c, double peak,
                         specimen_band *band) {
    const size_t count = (size_t)e->problem->mesh.vertex_count;
    const double reach = 2 * c->radius / BINS;
    struct {
        double weight, centre[3], size, compacted, sheared;
    } sum = {0};
    for (const sample *s = c->samples; s < c->samples + c->count; s++) {
        const double away = gouge_dot(s->x, band->normal) - peak;
        if (fabs(away) > 20 * reach)
            continue;
        const double weight = s->weight * exp(-fmin(200, pow(away / reach, 2)));
        sum.weight += weight;
        for (int k = 0; k < 3; k++)
            sum.centre[k] += weight * (s->x[k] - away * band->normal[k]);
        sum.size += weight * 2 * pow(s->weight, 1.0 / e->cells.dimension);
        sum.compacted += weight * e->fields[SPECIMEN_FIELD_plastic_volume * count + s->vertex];
        sum.sheared += weight * e->fields[SPECIMEN_FIELD_plastic_shear * count + s->vertex];
    }
    gouge_ranks_combine(MPI_SUM, (double *)&sum, sizeof sum / sizeof(double));
    for (int k = 0; k < 3; k++)
        band->centre[k] = sum.centre[k] / sum.weight;
    band->element_size = sum.size / sum.weight;
    band->compaction = sum.compacted / sum.sheared;
}

static void search(const specimen_engine *e, const cloud *c, specimen_band *band) {
    double peak = 0;
    find_normal(c, e->problem->mesh.dimension, band->normal);
    project(c, band->normal, &peak);
    measure_slab(e, c, peak, band);
    band->width = find_width(c, band);
}

PetscErrorCode gouge_band_find(const specimen_engine *e, specimen_band *band) {
    const gouge_mesh *mesh = &e->problem->mesh;
    cloud c = {0};
    double sums[2] = {0};
    /* A compaction band strains so little that it stands out only in the plastic part. */
    gouge_cells_move(&e->cells,
                     e->problem->settings.has[SCALAR_STRETCH] ? POINT_PLASTIC_SHEAR : POINT_SHEAR,
                     false, e->points);
    PetscCall(PetscMalloc1(gouge_problem_points(e->problem) + 1, &c.samples));
    for (int k = 0; k < 3; k++) {
        c.middle[k] = 0.5 * (mesh->low[k] + mesh->high[k]);
        c.radius = hypot(c.radius, 0.5 * (mesh->high[k] - mesh->low[k]));
    }
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int q = 0; q < gouge_mesh_form(mesh, cell)->corners; q++) {
            const gouge_mapping m = gouge_mesh_point(mesh, cell, q);
            /* A body of revolution has its band in the plane of its section. */
            const sample s = {{m.x[0], m.x[1], m.x[2]},
                              m.determinant / gouge_mesh_girth(mesh, m.x),
                              e->points[(size_t)cell * gouge_mesh_stride(mesh) + q],
                              mesh->cells[cell].nodes[q]};
            c.samples[c.count++] = s;
            sums[0] += s.weight * s.shear;
            sums[1] += s.weight;
        }
    gouge_ranks_combine(MPI_SUM, sums, 2);
    c.mean = sums[0] / sums[1];
    search(e, &c, band);
    c.least_slab = THROUGH;
    if (isnan(band->width))
        search(e, &c, band);
    return PetscFree(c.samples);
}
