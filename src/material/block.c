#include "material/block.h"

void gouge_block_pack(const gouge_model *m, strain_mask mask, const double *state,
                      const block_point *p) {
    gouge_description at;
    gouge_state_describe(m, state, &at);
    *block_at(p, PART_OLD, AT_P) = at.p;
    *block_at(p, PART_OLD, AT_Q2) = at.q * at.q;
    *block_at(p, PART_OLD, AT_F) = at.F;
    GOUGE_EACH_VARIABLE(m, v, 0)
        *block_variable(m, p, PART_OLD, v) = state[gouge_state_entry(m, v)];
    for (int i = 0; i < GOUGE_COMPONENTS; i++) {
        if (!strain_has(mask, i))
            continue;
        const int row = AT_ELASTIC + block_place(mask, i);
        *block_at(p, PART_OLD, row) = state[i];
        *block_at(p, PART_OLD, row + block_strains(mask)) = state[GOUGE_TAU + i];
    }
    if (mask == STRAIN_LAYER) {
        const double volume = strain_trace(STRAIN_ALL, state, 0);
        *block_at(p, PART_OLD, AT_ELASTIC) -= volume / 3;
        *block_at(p, PART_OLD, AT_ELASTIC + LAYER_STRAINS) = volume;
    }
}

void gouge_block_unpack(const gouge_model *m, strain_mask mask, const block_point *p,
                        double *state) {
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        state[i] =
            strain_has(mask, i) ? block_get(p, PART_OLD, AT_ELASTIC + block_place(mask, i)) : 0;
    if (mask == STRAIN_LAYER) {
        state[4] = state[8] = block_volume(mask, p, PART_OLD) / 3 - state[0] / 2;
        state[0] += block_volume(mask, p, PART_OLD) / 3;
    }
    GOUGE_EACH_VARIABLE(m, v, 0)
        state[gouge_state_entry(m, v)] = *block_variable(m, p, PART_OLD, v);
    gouge_state_refresh(m, state);
}

void gouge_block_name_added(const gouge_model *m, int row, char *name, size_t size) {
    static const char *const parts[BLOCK_PARTS] = {"state", "next", "last_change", "last_flow"};
    GOUGE_EACH_VARIABLE(m, v, GOUGE_FIRST_ADDED)
        if (gouge_added_place(m, v) == row / BLOCK_PARTS)
            gouge_format(name, size, "%s.%s", parts[row % BLOCK_PARTS],
                         gouge_variable_of(m, v).column.name);
}
