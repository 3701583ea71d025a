/* From the keys of the flaws to where they lie. */
#include "analysis/specimen/job.h"

/* Without it, rounding error would decide when a tube stops collapsing evenly. */
#define TUBE_SCATTER 0.01

/* The weak zone lies in the least corner, or on a cylinder's rim. Between sliding platens it lies
 * on the side, a third of the way up, so that a fault from it can pass between them. A mirror cuts
 * it in half, and in a body of revolution it is a ring. */
void gouge_specimen_bound_weak_zone(const specimen_job *job, const double *corner, double *low,
                                    double *high) {
    const gouge_shape *s = &job->shape;
    const double size = specimen_or_zero(specimen_number(job, "weak_size"));
    memcpy(low, corner, 3 * sizeof *low);
    if (s->kind == GOUGE_CYLINDER && s->symmetry == GOUGE_AXIAL)
        low[1] = 0.5 * s->width - size;
    if (s->kind == GOUGE_CYLINDER ||
        ((job->platens == GOUGE_PLATENS_SLIDING || s->symmetry == GOUGE_MIRROR) && s->depth > 0))
        low[2] = 0.5 * (s->depth - size);
    if (job->platens == GOUGE_PLATENS_SLIDING && size > 0)
        low[0] = s->length / 3 - 0.5 * size;
    for (int k = 0; k < 3; k++)
        high[k] = low[k] + size;
}

/* A borehole has no weak zone. */
static void place_flaws(specimen_job *job) {
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    specimen_flaws *f = &job->solver.problem.settings.flaws;
    const double size = specimen_or_zero(specimen_number(job, "weak_size"));
    *f = (specimen_flaws){.dip = size > 0 ? specimen_number(job, "weak_dip") : 0,
                          .scatter = specimen_number(job, "scatter"),
                          .length = specimen_number(job, "scatter_length"),
                          .seed = (uint64_t)specimen_number(job, "seed")};
    const gouge_case *input = job->setup->input;
    if (job->type->hollow && job->shape.symmetry != GOUGE_AXIAL &&
        !gouge_case_entry(input, "specimen.scatter") &&
        job->solver.meshing > SPECIMEN_SECOND_MESHING) {
        f->scatter = TUBE_SCATTER;
        f->length = gouge_case_entry(input, "specimen.scatter_length")
                        ? f->length
                        : specimen_number(job, "hole_radius");
        gouge_result_put(job->setup->result, "tube.scatter", f->scatter);
        gouge_result_put(job->setup->result, "tube.scatter_length_mm", f->length);
    }
    if (size == 0 &&
        specimen_number(job, "weak_dip") !=
            (job->platens == GOUGE_PLATENS_SLIDING ? GOUGE_SLIDING_DIP : GOUGE_WEAK_DIP))
        gouge_case_dismiss(input, "specimen.weak_size is zero", "specimen.weak_dip");
    for (int i = 0; i < 2 && f->scatter == 0; i++)
        gouge_case_dismiss(input, "specimen.scatter is zero", "specimen.%s",
                           i ? "seed" : "scatter_length");
    gouge_specimen_bound_weak_zone(job, mesh->low, f->low, f->high);
    job->solver.problem.settings.flawless =
        f->dip == 0 && f->scatter == 0 && job->shape.notch_depth == 0 && !job->type->hollow &&
        !specimen_is_wet(&job->solver) && job->platens == GOUGE_PLATENS_SMOOTH;
}

static bool carries(const specimen_rock *rock, double strength) {
    const gouge_model weakest = gouge_model_weakened(&rock->model, strength);
    double state[GOUGE_STATE_SIZE];
    memcpy(state, rock->start, sizeof state);
    return rock->elastic || !(gouge_state_refresh(&weakest, state) > 1 + GOUGE_YIELD_LIMIT);
}

/* Sets the volumes, and warns of flaws that the mesh misses or that yield before any load. */
static void check_flaws(specimen_job *job) {
    specimen_settings *s = &job->solver.problem.settings;
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    gouge_result *r = job->setup->result;
    specimen_strength strength;
    double weak = 0, section = 0, least[SPECIMEN_MOST_ROCKS];
    lanes_fill(least, SPECIMEN_MOST_ROCKS, 1);
    gouge_strength_make(&s->flaws, mesh->dimension, &strength);
    for (int c = 0; c < mesh->cell_count; c++)
        for (int q = 0, rock = mesh->cells[c].rock; q < gouge_mesh_form(mesh, c)->corners; q++) {
            const gouge_mapping m = gouge_mesh_point(mesh, c, q);
            s->volume += m.determinant;
            s->rocks[rock].volume += m.determinant;
            section += m.determinant / gouge_mesh_girth(mesh, m.x);
            weak += gouge_flaws_are_weak_at(&s->flaws, m.x);
            least[rock] = fmin(least[rock], gouge_strength_at(&strength, m.x));
        }
    if (s->flaws.dip > 0 && weak == 0)
        gouge_result_warn(r, "the weak zone holds no point of the mesh, so it has no effect");
    if (s->flaws.scatter > 0 &&
        s->flaws.length < pow(section / mesh->cell_count, 1.0 / mesh->dimension) &&
        job->shape.kind != GOUGE_BOREHOLE &&
        gouge_case_entry(job->setup->input, "specimen.scatter"))
        gouge_result_warn(r, "the elements are larger than specimen.scatter_length, so they do not "
                             "resolve the random field");
    bool carried = true;
    for (int i = 0; i < s->rock_count; i++)
        carried &= carries(&s->rocks[i], least[i]);
    if (!carried)
        gouge_result_warn(r, "the weakest rock cannot carry the initial stress, so it crushes "
                             "before any load is applied");
}

void gouge_specimen_place_flaws(specimen_job *job) {
    place_flaws(job);
    check_flaws(job);
}
