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
    STRAIN_EACH(mask, i) {
        const int row = AT_ELASTIC + strain_place(mask, i);
        *block_at(p, PART_OLD, row) = state[i];
        *block_at(p, PART_OLD, row + strain_count(mask)) = state[GOUGE_TAU + i];
    }
}

void gouge_block_unpack(const gouge_model *m, strain_mask mask, const block_point *p,
                        block_part part, double *state) {
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        state[i] = strain_has(mask, i) ? block_get(p, part, AT_ELASTIC + strain_place(mask, i)) : 0;
    GOUGE_EACH_VARIABLE(m, v, 0)
        state[gouge_state_entry(m, v)] = *block_variable(m, p, part, v);
    gouge_state_refresh(m, state);
}

void gouge_block_name_added(const gouge_model *m, int row, char *name, size_t size) {
    static const char *const parts[BLOCK_PARTS] = {"state", "next", "last_change", "last_flow"};
    GOUGE_EACH_VARIABLE(m, v, GOUGE_FIRST_ADDED)
        if (gouge_added_place(m, v) == row / BLOCK_PARTS)
            gouge_format(name, size, "%s.%s", parts[row % BLOCK_PARTS],
                         gouge_variable_of(m, v).column.name);
}
