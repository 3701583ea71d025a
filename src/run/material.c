/* The public stress update. */
#include "material/update.h"
#include "run/setup.h"

#include <gouge/material.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK = 256 };

struct gouge_material {
    gouge_model model;
    gouge_isa isa;
    double start[GOUGE_STATE_SIZE];
};

static gouge_status material_job(gouge_setup *setup, void *argument, gouge_error *error) {
    gouge_material *material = argument;
    GOUGE_TRY(gouge_setup_state(setup, error));
    material->model = setup->model;
    material->isa = setup->isa;
    memcpy(material->start, setup->state, sizeof material->start);
    return GOUGE_OK;
}

gouge_status gouge_material_create(const gouge_case *input, gouge_material **material,
                                   gouge_error *error) {
    if (!material)
        return GOUGE_REFUSE(error, "gouge_material_create needs a place for the material");
    *material = malloc(sizeof **material);
    if (!*material)
        return GOUGE_NO_MEMORY(error);
    gouge_result *result;
    const gouge_status status =
        gouge_setup_run("material", material_job, *material, input, NULL, NULL, &result, error);
    gouge_result_destroy(result);
    if (status != GOUGE_OK) {
        free(*material);
        *material = NULL;
    }
    return status;
}

void gouge_material_destroy(gouge_material *material) {
    free(material);
}

size_t gouge_material_state_size(const gouge_material *material) {
    return sizeof material->start / sizeof(double);
}

void gouge_material_start(const gouge_material *material, size_t count, double *states) {
    for (size_t k = 0; k < count; k++)
        memcpy(states + k * GOUGE_STATE_SIZE, material->start, sizeof material->start);
}

gouge_status gouge_material_update(const gouge_material *material, size_t count, double *states,
                                   const double *increments, double *stresses, double *tangents,
                                   int *failed, gouge_error *error) {
    if (!material || (count && (!states || !increments)))
        return GOUGE_REFUSE(error, "gouge_material_update needs a material, states and increments");
    gouge_status status = GOUGE_OK;
    for (size_t first = 0; first < count; first += CHUNK) {
        int causes[CHUNK];
        gouge_update_batch batch = {.count = count - first < CHUNK ? count - first : CHUNK,
                                    .increments = increments + first * GOUGE_COMPONENTS,
                                    .causes = causes,
                                    .tolerance = GOUGE_UPDATE_TOLERANCE};
        batch.states = states + first * GOUGE_STATE_SIZE;
        batch.tangents = tangents ? tangents + first * GOUGE_TANGENT_SIZE : NULL;
        GOUGE_ISA_PICK(material->isa, gouge_update)(&material->model, &batch);
        for (size_t k = 0; k < batch.count; k++) {
            if (stresses)
                memcpy(stresses + (first + k) * GOUGE_COMPONENTS,
                       batch.states + k * GOUGE_STATE_SIZE + GOUGE_TAU,
                       GOUGE_COMPONENTS * sizeof(double));
            if (failed)
                failed[first + k] = causes[k] != GOUGE_CAUSE_NONE;
            if (causes[k] != GOUGE_CAUSE_NONE && status == GOUGE_OK) {
                gouge_cause_explain((gouge_cause)causes[k], NAN, error);
                gouge_error_prefix(error, "point %zu", first + k);
                status = GOUGE_RETRY;
            }
        }
    }
    return status;
}

static gouge_position position_of(const gouge_material *material, const double *state) {
    gouge_position at = {0};
    memcpy(at.state, state, sizeof at.state);
    at.plastic = gouge_state_refresh(&material->model, at.state) > 1 - 1e-4;
    memcpy(at.state, state, sizeof at.state);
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
    /* A state does not hold its total strain, which the caller has. */
    const size_t strains = offsetof(gouge_point_row, gamma11) / sizeof(double);
    size_t column = 0;
    while (column < strains && strcmp(gouge_point_columns[column].name, name) != 0)
        column++;
    if (column == strains || gouge_choice_find("load|stage|eps_v|tangent_error", name) >= 0)
        return GOUGE_REFUSE(
            error,
            "\"%.60s\" is not a quantity of a state; try B, phi, chi, p_MPa, q_MPa or tau21_MPa",
            name);
    const size_t offset = column * sizeof(double);
    const bool band =
        offset >= offsetof(gouge_point_row, width) && offset <= offsetof(gouge_point_row, flutter);
    for (size_t k = 0; k < count; k++) {
        const gouge_position at = position_of(material, states + k * GOUGE_STATE_SIZE);
        gouge_point_row row;
        gouge_point_row_make(&material->model, material->start, &at,
                             band ? GOUGE_ORIENTATION_SEARCH : GOUGE_ORIENTATION_NONE, &row);
        memcpy(&values[k], (const char *)&row + offset, sizeof(double));
    }
    return GOUGE_OK;
}
