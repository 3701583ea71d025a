/* The sizes of the elements of a built-in shape. */
#include "analysis/specimen/job.h"

/* Elements across the width of the stability analysis, unless the case gives their size. */
#define PLANE_ELEMENTS_PER_BAND 5.0
#define SOLID_ELEMENTS_PER_BAND 2.4
#define LEAST_ELEMENTS_ACROSS 4
/* It then makes them larger, if need be, to keep within so many unknowns. */
#define MOST_PLANE_UNKNOWNS 1.5e5
#define MOST_SOLID_UNKNOWNS 1e6
#define FIRST_MOST_SOLID_UNKNOWNS 4e4 /* by SPECIMEN_FIRST_MESHING */
#define USUAL_GRADING 4
#define LEAST_DIP 45.0 /* degrees; bands are allowed to be at least so steep */

static double expected_unknowns(const gouge_shape *s) {
    return gouge_shape_cells(s) * (gouge_shape_dimension(s) == 2 ? 7.2 : 17.5);
}

/* Whether the flaw or the notch is all that can start a band. */
static bool starts_at_flaw(const specimen_job *job) {
    bool alone = job->platens == GOUGE_PLATENS_SMOOTH && specimen_number(job, "scatter") == 0 &&
                 !specimen_scalar_place(&job->solver.problem.settings, SCALARS) &&
                 job->band.width != 0;
    for (int i = 0; i < job->setup->stage_count; i++)
        alone &= job->setup->stages[i].path == GOUGE_TRIAXIAL;
    return alone;
}

/* The mesh stays fine as far as a band goes in crossing the specimen. Coarser elements within that
 * reach would save more, but widen the band. */
static void grade(specimen_job *job) {
    gouge_shape *s = &job->shape;
    const double reach =
                     s->width * tan(fmax(LEAST_DIP, job->plane_angle) / DEGREES) + job->band_scale,
                 given = specimen_number(job, "grading");
    s->fine[0] = INFINITY;
    s->fine[1] = -INFINITY;
    if (s->weak[1][0] > s->weak[0][0] && specimen_number(job, "weak_dip") > 0) {
        s->fine[0] = s->weak[0][0] - reach;
        s->fine[1] = s->weak[1][0] + reach;
    }
    if (s->notch_depth > 0) {
        s->fine[0] = fmin(s->fine[0], 0.5 * (s->length - s->notch_width) - reach);
        s->fine[1] = fmax(s->fine[1], 0.5 * (s->length + s->notch_width) + reach);
    }
    const bool usual = isnan(s->element_size) && job->solver.meshing > SPECIMEN_FIRST_MESHING &&
                       starts_at_flaw(job);
    s->grading = isnan(given) ? usual * USUAL_GRADING : given;
    if (s->grading > 0 && (isinf(s->fine[0]) || (s->fine[0] <= 0 && s->fine[1] >= s->length))) {
        gouge_case_dismiss(job->setup->input,
                           isinf(s->fine[0]) ? "there is no notch or weak zone"
                                             : "a band can reach both ends of the specimen",
                           "specimen.grading");
        s->grading = 0;
    }
}

double gouge_specimen_size_mesh(specimen_job *job) {
    gouge_shape *s = &job->shape;
    const bool plane = gouge_shape_dimension(s) == 2;
    s->element_size = specimen_number(job, "element_size");
    grade(job);
    if (!isnan(s->element_size))
        return expected_unknowns(s);
    double least =
        s->kind == GOUGE_BOREHOLE
            ? 0.5 * s->radius
            : fmin(s->length,
                   s->periodic ? INFINITY : fmin(s->width, s->depth > 0 ? s->depth : INFINITY));
    if (s->kind == GOUGE_TUBE)
        least = fmin(s->length, fmin(0.5 * s->radius, 0.5 * s->width - s->radius));
    s->element_size =
        fmin(least / LEAST_ELEMENTS_ACROSS,
             job->band_scale / (plane ? PLANE_ELEMENTS_PER_BAND : SOLID_ELEMENTS_PER_BAND));
    const double most =
        plane ? MOST_PLANE_UNKNOWNS
              : (job->solver.meshing > SPECIMEN_FIRST_MESHING ? MOST_SOLID_UNKNOWNS
                                                              : FIRST_MOST_SOLID_UNKNOWNS);
    while (expected_unknowns(s) > most)
        s->element_size *= 1.02;
    return expected_unknowns(s);
}
