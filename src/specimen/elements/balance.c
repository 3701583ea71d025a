/* The scale of the fluid's rows, which makes each an error in pressure.
 *
 * In a permeable body a row is nearly all flow. But the flows cancel in the sum of the rows, which
 * alone sets the mean pressure if the body is sealed. So that sum is weighed by itself, and added
 * to every row. */
#include "specimen/system.h"

/* A force that is out of balance is made good in the next step, but lost fluid adds up. */
#define STRICTER 30
#define LEAST_DRIVE 1e-6 /* below which rounding error would show */

PetscErrorCode gouge_balance_build(specimen_engine *e) {
    const specimen_problem *p = e->problem;
    specimen_balance *b = &e->balance;
    double *values;
    if (!p->settings.has[SCALAR_PRESSURE])
        return 0;
    PetscCall(VecDuplicate(e->scale, &b->free));
    PetscCall(VecDuplicate(e->scale, &b->weights));
    PetscCall(VecDuplicate(e->scale, &b->room));
    PetscCall(PetscCalloc1(gouge_problem_freedoms(p), &values));
    for (int v = 0; v < p->mesh.vertex_count; v++)
        values[gouge_problem_scalar(p, SCALAR_PRESSURE, v)] =
            !p->held[gouge_problem_scalar(p, SCALAR_PRESSURE, v)];
    PetscCall(gouge_layout_fill(e, b->free, values));
    return PetscFree(values);
}

PetscErrorCode gouge_balance_destroy(specimen_engine *e) {
    PetscCall(VecDestroy(&e->balance.free));
    PetscCall(VecDestroy(&e->balance.weights));
    return VecDestroy(&e->balance.room);
}

/* The whole body takes what it stores, and what flows to its drains. That flow is to be right for
 * the differences of pressure that drive it, however small they are beside the stress. */
PetscErrorCode gouge_balance_weigh(specimen_engine *e, double drive) {
    specimen_balance *b = &e->balance;
    const PetscScalar *weights;
    PetscScalar *scales;
    PetscInt count;
    if (!b->free)
        return 0;
    PetscCall(gouge_layout_pass(e, (cell_pass){.task = CELLS_WEIGH}, b->free, b->weights, NULL));
    PetscCall(VecSum(b->weights, &b->whole));
    PetscCall(VecPointwiseMult(b->weights, b->weights, b->free));
    PetscCall(VecSum(b->weights, &b->sum));
    b->whole = (e->problem->settings.storage +
                fmin(1, fmax(LEAST_DRIVE, drive)) * fmax(0, b->whole - b->sum)) /
               STRICTER;
    PetscCall(VecGetLocalSize(e->scale, &count));
    PetscCall(VecGetArrayRead(b->weights, &weights));
    PetscCall(VecGetArray(e->scale, &scales));
    for (PetscInt i = 0; i < count; i++)
        scales[i] = weights[i] > 0 ? 1 / weights[i] : scales[i];
    PetscCall(VecRestoreArray(e->scale, &scales));
    return VecRestoreArrayRead(b->weights, &weights);
}

PetscErrorCode gouge_balance_total(const specimen_engine *e, Vec forces, double *total) {
    *total = 0;
    if (!e->balance.free)
        return 0;
    PetscCall(VecDot(forces, e->balance.free, total));
    *total /= e->balance.whole;
    return 0;
}

PetscErrorCode gouge_balance_remove(const specimen_engine *e, Vec *scaled) {
    const specimen_balance *b = &e->balance;
    double weighed;
    if (!b->free)
        return 0;
    PetscCall(VecDot(*scaled, b->weights, &weighed));
    PetscCall(VecWAXPY(b->room, -weighed / (b->whole + b->sum), b->free, *scaled));
    *scaled = b->room;
    return 0;
}
