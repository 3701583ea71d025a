/* The internal variables of a point. Storage, steps, error norms, remeshing, checkpoints, output
 * and hosts follow from this one table. */
#ifndef GOUGE_MATERIAL_VARIABLES_H
#define GOUGE_MATERIAL_VARIABLES_H

#include "base/column.h"
#include "base/lanes.h"
#include "material/parameters.h"

/* The age acts through its logarithm, and it heals in a point that does not flow. */
#define GOUGE_AGE_WEIGHT 0.05

/* X(INDEX, member, name, label, on, start, least, most, weight in a step's error, value after the
 * step). The expressions may use the model `m`. The last may also use the kernel's trial `t` and
 * its results `s`, each of which has that member. Hosts store them in order: only append. */
// clang-format off
#define GOUGE_VARIABLES(X) \
    X(PHI, phi, "phi", "Solid fraction φ", true, NAN, 0, 1, 0, s->phi) \
    X(CHI, chi, "chi", "Relative solid fraction χ", true, NAN, -INFINITY, INFINITY, 1, s->chi) \
    X(BREAKAGE, breakage, "B", "Breakage B", true, NAN, 0, m->most_breakage, 1, s->breakage) \
    /* The sample gives those their start. Those below are added variables, and change with the flow. */ \
    X(SHEAR, shear, "plastic_shear_invariant", "Plastic shear s", m->peaks, 0, 0, INFINITY, m->shear_weight, s->shear) \
    X(AGE, age, "age", "Age Θ", m->ages, 1, 1e-40, 1, GOUGE_AGE_WEIGHT, s->age) \
    /* The end of the list. */
// clang-format on

#define GOUGE_VARIABLE_INDEX(index, ...) VARIABLE_##index,
enum { GOUGE_VARIABLES(GOUGE_VARIABLE_INDEX) GOUGE_VARIABLE_COUNT };
enum {
    GOUGE_FIRST_ADDED = VARIABLE_BREAKAGE + 1,
    GOUGE_MOST_ADDED = GOUGE_VARIABLE_COUNT - GOUGE_FIRST_ADDED
};

typedef struct {
    gouge_column column;
    bool on;
    double start, least, most, weight;
} gouge_variable;

/* With a constant `v`, the compiler keeps only what is used of it. */
LANE_INLINE gouge_variable gouge_variable_of(const gouge_model *m, int v) {
#define ENTRY(index, member, name, label, on, start, least, most, weight, end)                     \
    v == VARIABLE_##index ? (gouge_variable){{name, label}, on, start, least, most, weight}:
    return GOUGE_VARIABLES(ENTRY)
    (gouge_variable){.on = false};
#undef ENTRY
}

/* What a difference in a variable counts in the error of a step. An added variable that has grown
 * large counts against its own size. */
LANE_INLINE lane gouge_variable_error(const gouge_model *m, int v, lane value, lane difference) {
    const double weight = gouge_variable_of(m, v).weight;
    if (v == VARIABLE_AGE)
        return weight * difference / value;
    return v < GOUGE_FIRST_ADDED ? weight * difference
                                 : weight * difference / (1 + weight * lane_abs(value));
}

/* Runs over the variables that are on, from `first`. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define GOUGE_EACH_VARIABLE(m, v, first)                                                           \
    _Pragma("GCC unroll 16") for (int v = (first); (v) < GOUGE_VARIABLE_COUNT;                     \
                                  (v)++) if (gouge_variable_of(m, v).on)
// NOLINTEND(bugprone-macro-parentheses)

/* The place of an added variable among those that are on. One that is off has no storage. */
LANE_INLINE int gouge_added_place(const gouge_model *m, int variable) {
    int place = 0;
    GOUGE_EACH_VARIABLE(m, v, GOUGE_FIRST_ADDED)
        place += v < variable;
    return place;
}

LANE_INLINE int gouge_added_count(const gouge_model *m) {
    return gouge_added_place(m, GOUGE_VARIABLE_COUNT);
}

/* Copies some columns, and appends one for each added variable. Returns how many that makes. */
static inline int gouge_added_columns(const gouge_model *m, const gouge_column *own, int count,
                                      gouge_column *all) {
    memcpy(all, own, count * sizeof *own);
    GOUGE_EACH_VARIABLE(m, v, GOUGE_FIRST_ADDED)
        all[count++] = gouge_variable_of(m, v).column;
    return count;
}

#endif
