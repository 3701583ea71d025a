#include "specimen/system.h"
double gouge_least_memory(int dimension, double unknowns) {
    return 3000 * unknowns + dimension;
}
PetscErrorCode gouge_choice_make(specimen_engine *e, bool named) {
    e->choice.plan.method = named ? METHOD_PETSC : getenv("MG") ? METHOD_MULTIGRID : METHOD_FACTORS;
    return 0;
}
bool gouge_choice_review(specimen_engine *e, int iterations, bool solved) {
    if (getenv("V") && !e->rank)
        fprintf(stderr, "%d%s ", iterations, solved ? "" : "!");
    return false;
}
