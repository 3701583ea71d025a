/* A platen that slides sideways as a rigid body. The preconditioner takes its nodes as held. Its
 * one or two motions are further unknowns of each linear system, whose equations say that it bears
 * no force sideways. Block elimination extends it to them. */
#include "specimen/system.h"

/* out = weights in + scale (the part of `in` that is a motion of the platen) */
static PetscErrorCode project(const specimen_sliding *s, Vec weights, double scale, Vec in,
                              Vec out) {
    double amounts[2];
    if (!s->count)
        return VecPointwiseMult(out, in, weights);
    PetscCall(VecMDot(in, s->count, s->moves, amounts));
    PetscCall(VecPointwiseMult(out, in, weights));
    for (int i = 0; i < s->count; i++)
        PetscCall(VecAXPY(out, scale * amounts[i], s->moves[i]));
    return 0;
}

PetscErrorCode gouge_sliding_allow(const specimen_engine *e, Vec in, Vec out) {
    return project(&e->sliding, e->moves, 1, in, out);
}

PetscErrorCode gouge_sliding_scale(const specimen_engine *e, Vec in, Vec out) {
    double total;
    PetscCall(gouge_balance_total(e, in, &total));
    PetscCall(project(&e->sliding, e->scale, e->sliding.scale, in, out));
    return e->balance.free ? VecAXPY(out, total, e->balance.free) : 0;
}

PetscErrorCode gouge_sliding_build(specimen_engine *e) {
    const specimen_problem *p = e->problem;
    const size_t count = gouge_problem_freedoms(p);
    specimen_sliding *s = &e->sliding;
    double *values;
    s->scale = pow(p->settings.cell_size, 1 - p->mesh.dimension);
    PetscCall(PetscMalloc1(count, &values));
    for (int axis = 0; axis < p->mesh.dimension && s->count < 2; axis++) {
        double slides = 0;
        for (size_t at = 0; at < count; at++) {
            values[at] = (int)(at % GOUGE_FREEDOMS) == axis ? p->sliding[at] : 0;
            slides += values[at];
        }
        gouge_ranks_combine(MPI_SUM, &slides, 1);
        if (slides == 0)
            continue;
        const int i = s->count++;
        PetscCall(VecDuplicate(e->scale, &s->moves[i]));
        PetscCall(VecDuplicate(e->scale, &s->forces[i]));
        PetscCall(VecDuplicate(e->scale, &s->follows[i]));
        PetscCall(gouge_layout_fill(e, s->moves[i], values));
        PetscCall(VecNormalize(s->moves[i], NULL));
    }
    return PetscFree(values);
}

PetscErrorCode gouge_sliding_destroy(specimen_engine *e) {
    for (int i = 0; i < e->sliding.count; i++) {
        PetscCall(VecDestroy(&e->sliding.moves[i]));
        PetscCall(VecDestroy(&e->sliding.forces[i]));
        PetscCall(VecDestroy(&e->sliding.follows[i]));
    }
    return 0;
}

/* The tangent is taken as symmetric beside the platen, where the rock seldom flows. */
PetscErrorCode gouge_sliding_update(specimen_engine *e) {
    specimen_sliding *s = &e->sliding;
    double stiffness[2][2] = {{1, 0}, {0, 1}};
    for (int i = 0; i < s->count; i++) {
        PetscCall(gouge_layout_pass(e, (cell_pass){.task = CELLS_APPLY}, s->moves[i], s->forces[i],
                                    NULL));
        PetscCall(VecPointwiseMult(e->masked, s->forces[i], e->scale));
        PetscCall(gouge_linear_invert(e, e->masked, true, s->follows[i]));
        PetscCall(VecAYPX(s->follows[i], -1, s->moves[i]));
    }
    for (int i = 0; i < s->count; i++)
        PetscCall(VecMDot(s->forces[i], s->count, s->follows, stiffness[i]));
    const double determinant =
        stiffness[0][0] * stiffness[1][1] - stiffness[0][1] * stiffness[1][0];
    for (int i = 0; i < 2; i++) {
        s->compliance[i][i] = stiffness[!i][!i] / determinant;
        s->compliance[i][!i] = -stiffness[i][!i] / determinant;
    }
    return 0;
}

PetscErrorCode gouge_sliding_precondition(PC preconditioner, Vec in, Vec out) {
    specimen_engine *e;
    double wanted[2] = {0}, borne[2] = {0};
    PetscCall(PCShellGetContext(preconditioner, &e));
    const specimen_sliding *s = &e->sliding;
    PetscCall(gouge_balance_remove(e, &in));
    PetscCall(gouge_linear_invert(e, in, false, out));
    if (!s->count)
        return 0;
    PetscCall(VecMDot(in, s->count, s->moves, wanted));
    PetscCall(VecMDot(out, s->count, s->forces, borne));
    for (int i = 0; i < s->count; i++)
        PetscCall(VecAXPY(out,
                          s->compliance[i][0] * (wanted[0] / s->scale - borne[0]) +
                              s->compliance[i][1] * (wanted[1] / s->scale - borne[1]),
                          s->follows[i]));
    return 0;
}
