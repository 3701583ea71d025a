/* A state with all 18 components, against an independent solution. */
#include "material/update.h"
#include "support.h"

#include <stdlib.h>

static json_t *load(void) {
    char *text = reference_text("general_state.json");
    json_t *reference = json_loads(text, 0, NULL);
    free(text);
    return reference;
}

static double scalar(const json_t *reference, const char *name) {
    return json_number_value(json_object_get(reference, name));
}
static double entry(const json_t *array, size_t i) {
    return json_number_value(json_array_get(array, i));
}

/* The greatest difference, over the greatest entry. */
static double difference(const double *values, const json_t *array) {
    double most = 0, size = 0;
    assert_int_equal(json_array_size(array), GOUGE_COMPONENTS);
    for (size_t i = 0; i < GOUGE_COMPONENTS; i++) {
        most = worse(most, fabs(values[i] - entry(array, i)));
        size = fmax(size, fabs(entry(array, i)));
    }
    return most / size;
}

TEST(the_path_leads_to_it) {
    json_t *reference = load();
    double state[GOUGE_STATE_SIZE], increment[GOUGE_COMPONENTS];
    const gouge_model model = model_of("", state);
    for (size_t i = 0; i < GOUGE_COMPONENTS; i++)
        increment[i] = 0.02 * entry(json_object_get(reference, "rate"), i);
    assert_int_equal(gouge_update_point(&model, state, increment, NULL), GOUGE_CAUSE_NONE);
    for (size_t i = 0; i < GOUGE_COMPONENTS; i++) {
        assert_near(state[GOUGE_TAU + i], entry(json_object_get(reference, "stress"), i), 6e-6, 0);
        assert_near(state[i], entry(json_object_get(reference, "elastic_strain"), i), 3e-6, 0);
    }
    assert_near(state[GOUGE_BREAKAGE], scalar(reference, "B"), 1e-5, 0);
    assert_near(state[GOUGE_PHI], scalar(reference, "phi"), 1e-7, 0);
    assert_near(exp(state[GOUGE_LOG_DENSITY]), scalar(reference, "relative_density"), 2e-9, 0);
    print_message("stress along the path: %.2g\n",
                  difference(state + GOUGE_TAU, json_object_get(reference, "stress")));
    json_decref(reference);
}

TEST(it_has_the_stress_flow_and_tangent) {
    json_t *reference = load();
    double state[GOUGE_STATE_SIZE], tangent[GOUGE_TANGENT_SIZE];
    gouge_description d;
    const gouge_model model = model_of("", state);
    for (size_t i = 0; i < GOUGE_COMPONENTS; i++)
        state[i] = entry(json_object_get(reference, "elastic_strain"), i);
    state[GOUGE_LOG_DENSITY] = log(scalar(reference, "relative_density"));
    state[GOUGE_PHI] = scalar(reference, "phi");
    state[GOUGE_BREAKAGE] = scalar(reference, "B");
    gouge_state_refresh(&model, state);
    gouge_state_describe(&model, state, &d);
    gouge_state_tangent(&model, state, true, tangent);
    double worst = worse(difference(state + GOUGE_TAU, json_object_get(reference, "stress")),
                         difference(d.flow, json_object_get(reference, "plastic_flow")));
    for (size_t i = 0; i < GOUGE_COMPONENTS; i++)
        worst = worse(
            worst, difference(tangent + GOUGE_COMPONENTS * i,
                              json_array_get(json_object_get(reference, "continuum_tangent"), i)));
    print_message("stress, flow and tangent: %.2g\n", worst);
    assert_near(worst, 0, 0, 4e-9);
    assert_near(d.breakage_flow, scalar(reference, "breakage_flow"), 3e-8, 0);
    assert_near(d.F, scalar(reference, "F"), 4e-9, 0);
    assert_near(d.q, scalar(reference, "q"), 4e-9, 0);
    json_decref(reference);
}

RUN_TESTS(T(the_path_leads_to_it), T(it_has_the_stress_flow_and_tangent))
