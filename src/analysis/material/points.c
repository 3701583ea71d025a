/* The public stress update. */
#include "analysis/analysis.h"
#include "material/update.h"

#include <gouge/material.h>
#include <stdlib.h>

enum { CHUNK = 256 };

struct gouge_material {
    gouge_model model;
    gouge_isa isa;
    gouge_sample sample;
    double start[GOUGE_STATE_SIZE];
    size_t size; /* of a state, in doubles */
};

static gouge_status make(gouge_setup *setup, gouge_material *material, gouge_error *error) {
    GOUGE_TRY(gouge_setup_material(setup, error));
    GOUGE_TRY(gouge_setup_state(setup, error));
    material->model = setup->model;
    material->size = (size_t)gouge_state_size(&setup->model);
    material->isa = setup->isa;
    material->sample = setup->sample;
    memcpy(material->start, setup->state, sizeof material->start);
    return GOUGE_OK;
}

gouge_status gouge_material_create(const gouge_case *input, gouge_material **material,
                                   gouge_error *error) {
    if (material)
        *material = NULL;
    if (!material || !input)
        return GOUGE_REFUSE(error,
                            "gouge_material_create needs a case and a place for the material");
    gouge_setup setup = {.input = input, .result = gouge_result_create("material")};
    gouge_material *made = malloc(sizeof *made);
    const gouge_status status =
        made && setup.result ? make(&setup, made, error) : GOUGE_NO_MEMORY(error);
    gouge_result_destroy(setup.result);
    if (status == GOUGE_OK)
        *material = made;
    else
        free(made);
    return status == GOUGE_BAD_INPUT ? gouge_case_blame(input, error) : status;
}

void gouge_material_destroy(gouge_material *material) {
    free(material);
}

size_t gouge_material_state_size(const gouge_material *material) {
    return material->size;
}

void gouge_material_start(const gouge_material *material, size_t count, double *states) {
    for (size_t k = 0; k < count; k++)
        memcpy(states + k * material->size, material->start, material->size * sizeof *states);
}

gouge_status gouge_material_update(const gouge_material *material, size_t count, double *states,
                                   const double *increments, double *stresses, double *tangents,
                                   int *failed, gouge_error *error) {
    return gouge_material_update_timed(material, count, states, increments, 0, stresses, tangents,
                                       failed, error);
}

static gouge_status check_energies(size_t count, const double *energies, gouge_error *error) {
    for (size_t k = 0; energies && k < count; k++)
        if (!(energies[k] > 0 && isfinite(energies[k])))
            return GOUGE_REFUSE(error, "point %zu: E_c is %g MPa, and must be above zero", k,
                                energies[k]);
    return GOUGE_OK;
}

gouge_status gouge_material_start_at(const gouge_material *material, size_t count,
                                     const double *stresses, const double *energies, double *states,
                                     gouge_error *error) {
    if (!material || (count && (!stresses || !states)))
        return GOUGE_REFUSE(error, "gouge_material_start_at needs a material, stresses and states");
    GOUGE_TRY(check_energies(count, energies, error));
    gouge_model own = material->model;
    for (size_t k = 0; k < count; k++) {
        own.given.critical_breakage_energy =
            energies ? energies[k] : own.given.critical_breakage_energy;
        const double *stress = stresses + k * GOUGE_COMPONENTS;
        if (stress[0] + stress[4] + stress[8] < 0)
            return GOUGE_REFUSE(
                error, "point %zu: the mean stress is tensile; compression is positive", k);
        if (!(gouge_state_from_stress(&own, &material->sample, stress,
                                      states + k * material->size) < 1 + GOUGE_YIELD_LIMIT))
            return GOUGE_REFUSE(error, "point %zu: the stress lies outside the yield surface", k);
    }
    return GOUGE_OK;
}

/* Updates at most CHUNK points, whose increments have as many components as their tangents. */
static void update_chunk(const gouge_material *material, gouge_update_batch batch,
                         double *stresses) {
    double whole[CHUNK][GOUGE_COMPONENTS];
    if (batch.plane) {
        memset(whole, 0, batch.count * sizeof *whole);
        for (size_t i = 0; i < batch.count * GOUGE_PLANE_COMPONENTS; i++)
            whole[i / GOUGE_PLANE_COMPONENTS]
                 [gouge_plane_component((int)(i % GOUGE_PLANE_COMPONENTS))] = batch.increments[i];
        batch.increments = (const double *)whole;
    }
    GOUGE_ISA_PICK(material->isa, gouge_update)(&material->model, &batch);
    for (size_t k = 0; stresses && k < batch.count; k++)
        memcpy(stresses + k * GOUGE_COMPONENTS, batch.states + k * material->size + GOUGE_TAU,
               sizeof *whole);
}

gouge_status gouge_material_step(const gouge_material *material, size_t count, int components,
                                 const double *old_states, const double *increments,
                                 const double *energies, double seconds, double *new_states,
                                 double *stresses, double *tangents, int *causes,
                                 gouge_error *error) {
    if (!material || (count && (!old_states || !new_states || !increments)))
        return GOUGE_REFUSE(error, "gouge_material_update needs a material, states and increments");
    if (components != GOUGE_COMPONENTS && components != GOUGE_PLANE_COMPONENTS)
        return GOUGE_REFUSE(error, "a step has 18 components, or 6 in plane strain, and not %d",
                            components);
    if (material->model.given.rate_sensitivity > 0 && !(seconds > 0))
        return GOUGE_REFUSE(error, "material.rate_sensitivity is above zero, so an update needs "
                                   "the seconds that it takes");
    GOUGE_TRY(check_energies(count, energies, error));
    if (count && new_states != old_states)
        memmove(new_states, old_states, count * material->size * sizeof *new_states);
    gouge_status status = GOUGE_OK;
    for (size_t first = 0; first < count; first += CHUNK) {
        int own[CHUNK];
        gouge_update_batch batch = {.count = count - first < CHUNK ? count - first : CHUNK,
                                    .increments = increments + first * components,
                                    .tolerance = GOUGE_UPDATE_TOLERANCE,
                                    .seconds = seconds,
                                    .energies = energies ? energies + first : NULL,
                                    .plane = components != GOUGE_COMPONENTS,
                                    .packed = true};
        batch.states = new_states + first * material->size;
        batch.tangents = tangents ? tangents + first * components * components : NULL;
        batch.causes = causes ? causes + first : own;
        update_chunk(material, batch, stresses ? stresses + first * GOUGE_COMPONENTS : NULL);
        for (size_t k = 0; k < batch.count && status == GOUGE_OK; k++) {
            if (batch.causes[k] == GOUGE_CAUSE_NONE)
                continue;
            gouge_cause_explain((gouge_cause)batch.causes[k], NAN, error);
            gouge_error_prefix(error, "point %zu", first + k);
            status = GOUGE_RETRY;
        }
    }
    return status;
}

gouge_status gouge_material_update_timed(const gouge_material *material, size_t count,
                                         double *states, const double *increments, double seconds,
                                         double *stresses, double *tangents, int *failed,
                                         gouge_error *error) {
    const gouge_status status =
        gouge_material_step(material, count, GOUGE_COMPONENTS, states, increments, NULL, seconds,
                            states, stresses, tangents, failed, error);
    for (size_t k = 0; failed && status == GOUGE_RETRY && k < count; k++)
        failed[k] = failed[k] != 0;
    return status;
}

const char *gouge_material_cause(int cause) {
    return (cause >= GOUGE_CAUSE_NONE && cause <= GOUGE_CAUSE_NUMERICAL) ||
                   cause == GOUGE_CAUSE_STRENGTH_LOST
               ? gouge_cause_name((gouge_cause)cause)
               : NULL;
}

static gouge_position position_of(const gouge_material *material, const double *state) {
    gouge_position at = {0};
    memcpy(at.state, state, material->size * sizeof *state);
    at.plastic = gouge_state_refresh(&material->model, at.state) > 1 - 1e-4;
    memcpy(at.state, state, material->size * sizeof *state);
    return at;
}

void gouge_material_tangent(const gouge_material *material, const double *state, double *tangent) {
    gouge_state_tangent(&material->model, state, position_of(material, state).plastic, tangent);
}

gouge_status gouge_material_read(const gouge_material *material, size_t count, const double *states,
                                 const char *name, double *values, gouge_error *error) {
    if (!material || !name || (count && (!states || !values)))
        return GOUGE_REFUSE(error,
                            "gouge_material_read needs a material, states, a name and values");
    GOUGE_EACH_VARIABLE(&material->model, v, GOUGE_FIRST_ADDED)
        if (strcmp(gouge_variable_of(&material->model, v).column.name, name) == 0) {
            for (size_t k = 0; k < count; k++)
                values[k] = states[k * material->size + gouge_state_entry(&material->model, v)];
            return GOUGE_OK;
        }
    int column = 0;
    while (column < GOUGE_COUNT(gouge_point_columns) &&
           strcmp(gouge_point_columns[column].name, name) != 0)
        column++;
    if (column == GOUGE_COUNT(gouge_point_columns) ||
        gouge_point_sources[column] == GOUGE_FROM_TEST)
        return GOUGE_REFUSE(
            error,
            "\"%.60s\" is not a quantity of a state; try B, phi, chi, p_MPa, q_MPa or tau21_MPa",
            name);
    const bool band = gouge_point_sources[column] == GOUGE_FROM_BAND;
    for (size_t k = 0; k < count; k++) {
        const gouge_position at = position_of(material, states + k * material->size);
        gouge_point_row row;
        gouge_point_row_make(&material->model, material->start, &at,
                             band ? GOUGE_ORIENTATION_SEARCH : GOUGE_ORIENTATION_NONE, &row);
        values[k] = gouge_row_value(&row, column);
    }
    return GOUGE_OK;
}
