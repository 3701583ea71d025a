/* The public layer that its caller steps. */
#include "analysis/layer/job.h"
#include "analysis/unused.h"
#include "lab/lab.h"

#include <gouge/fault.h>

struct gouge_fault {
    gouge_layer *layer;
    gouge_text backup; /* the layer before the step in hand */
    gouge_layer_options options;
    double first_pressure; /* to take from a normal stress that is given, MPa */
    gouge_text warnings;   /* of its case, one on each line */
    int warning_count;
    gouge_layer_row row;
    bool framed; /* the row, and the solver's fields, are those of the present */
};

static gouge_status make(gouge_setup *setup, gouge_slip *slip, gouge_fault *f, gouge_error *error) {
    f->options.stepped = true;
    GOUGE_TRY(gouge_layer_prepare(setup, &f->options, slip, error));
    gouge_physics_dismiss(setup, &f->options);
    for (const gouge_entry *e = NULL; (e = gouge_case_below(setup->input, "loading", e));) {
        const long stage = strtol(e->name + strlen("loading."), NULL, 10),
                   shear = setup->stages[slip->first].number;
        if (stage > shear ||
            (stage == shear && gouge_choice_find("hold|path", strrchr(e->name, '.') + 1) < 0))
            gouge_case_dismiss(setup->input, "the steps load a fault", "%s", e->name);
    }
    gouge_case_dismiss(setup->input, "a fault keeps no history", "output");
    f->first_pressure = gouge_case_pore_pressure(setup->input);
    f->layer = gouge_layer_create(&setup->model, setup->state, &f->options);
    f->options.stages = NULL;
    gouge_analysis_report_input(&gouge_layer_analysis, setup->input, true, setup->result);
    const json_t *warnings = gouge_result_find(setup->result, "warnings");
    for (; (size_t)f->warning_count < json_array_size(warnings); f->warning_count++)
        gouge_text_format(&f->warnings, "%s\n",
                          json_string_value(json_array_get(warnings, (size_t)f->warning_count)));
    return f->layer && !f->warnings.failed ? GOUGE_OK : GOUGE_NO_MEMORY(error);
}

gouge_status gouge_fault_create(const gouge_case *input, gouge_fault **fault, gouge_error *error) {
    if (fault)
        *fault = NULL;
    if (!fault || !input)
        return GOUGE_REFUSE(error, "gouge_fault_create needs a case and a place for the fault");
    gouge_error unread;
    gouge_case *watched = gouge_case_copy(input, NULL);
    gouge_setup setup = {watched, &(gouge_call){.input = watched},
                         .result = gouge_result_create("layer")};
    gouge_slip slip = {0};
    gouge_fault *made = calloc(1, sizeof *made);
    error = error ? error : &unread;
    gouge_status status = made && watched && setup.result ? gouge_case_check_stages(input, error)
                                                          : GOUGE_NO_MEMORY(error);
    if (status == GOUGE_OK && made && watched) {
        watched->watched = true;
        status = make(&setup, &slip, made, error);
    }
    gouge_slip_free(&slip);
    free(setup.stages);
    gouge_result_destroy(setup.result);
    gouge_case_destroy(watched);
    if (status == GOUGE_OK)
        *fault = made;
    else
        gouge_fault_destroy(made);
    return status == GOUGE_BAD_INPUT ? gouge_case_blame(input, error) : status;
}

gouge_status gouge_fault_copy(const gouge_fault *fault, gouge_fault **copy, gouge_error *error) {
    if (copy)
        *copy = NULL;
    if (!fault || !copy)
        return GOUGE_REFUSE(error, "gouge_fault_copy needs a fault and a place for its copy");
    gouge_fault *made = malloc(sizeof *made);
    if (!made)
        return GOUGE_NO_MEMORY(error);
    *made = (gouge_fault){gouge_layer_copy(fault->layer),
                          {0},
                          fault->options,
                          fault->first_pressure,
                          .warning_count = fault->warning_count};
    gouge_text_add(&made->warnings, gouge_text_string(&fault->warnings));
    if (!made->layer || made->warnings.failed) {
        gouge_fault_destroy(made);
        return GOUGE_NO_MEMORY(error);
    }
    *copy = made;
    return GOUGE_OK;
}

void gouge_fault_destroy(gouge_fault *fault) {
    if (!fault)
        return;
    gouge_layer_destroy(fault->layer);
    gouge_text_free(&fault->backup);
    gouge_text_free(&fault->warnings);
    free(fault);
}

static gouge_status check_step(const gouge_fault *f, double seconds, double slip,
                               const double *goals, gouge_error *error) {
    const double normal = goals[GOUGE_LOAD_NORMAL], pores = goals[GOUGE_LOAD_PORES];
    if (!(seconds > 0 && seconds <= GOUGE_LONGEST_STEP))
        return GOUGE_REFUSE(error, "a step takes above 0 and at most %g s, and not %g s",
                            GOUGE_LONGEST_STEP, seconds);
    if (!(fabs(slip) <= GOUGE_FASTEST_SLIP * seconds))
        return GOUGE_REFUSE(error, "a slip of %g mm in %g s is no velocity of at most 100 m/s",
                            slip, seconds);
    if (normal <= 0 || isinf(normal) || isinf(pores))
        return GOUGE_REFUSE(error,
                            "the normal stress must be finite and above the initial pore "
                            "pressure, and the pore pressure finite; compression is positive");
    if (!isnan(normal) && !gouge_layer_view_of(f->layer).hold_stress)
        return GOUGE_REFUSE(error, "this fault holds its volume, so its normal stress is a result; "
                                   "set loading.hold to normal-stress");
    return isnan(pores) ? GOUGE_OK : gouge_loads_check_drains(&f->options, "pore_pressure", error);
}

gouge_status gouge_fault_step(gouge_fault *fault, double seconds, double slip, double normal_stress,
                              double pore_pressure, double *shear_stress, gouge_error *error) {
    if (!fault)
        return GOUGE_REFUSE(error, "gouge_fault_step needs a fault");
    const double goals[GOUGE_LOADS] = {NAN, normal_stress - fault->first_pressure, pore_pressure};
    GOUGE_TRY(check_step(fault, seconds, slip, goals, error));
    gouge_layer_remember(fault->layer, &fault->backup);
    if (fault->backup.failed) {
        gouge_text_free(&fault->backup);
        return GOUGE_NO_MEMORY(error);
    }
    fault->framed = false;
    const gouge_status status = gouge_layer_slide(fault->layer, seconds, slip, goals, error);
    if (status != GOUGE_OK)
        gouge_layer_go_back(fault->layer, &fault->backup);
    else if (shear_stress)
        *shear_stress = gouge_layer_view_of(fault->layer).tau21;
    return status;
}

static const gouge_layer_row *present_row(gouge_fault *fault) {
    if (!fault->framed)
        fault->row = gouge_layer_present(fault->layer);
    fault->framed = true;
    return &fault->row;
}

gouge_status gouge_fault_read(gouge_fault *fault, const char *name, double *value,
                              gouge_error *error) {
    if (!fault || !name || !value)
        return GOUGE_REFUSE(error,
                            "gouge_fault_read needs a fault, a name and a place for a value");
    int nearest = 0;
    for (int i = 0; i < GOUGE_COUNT(gouge_layer_columns); i++)
        if (strcmp(name, gouge_layer_columns[i].name) == 0) {
            *value = gouge_row_value(present_row(fault), i);
            return GOUGE_OK;
        }
    for (int i = 0; i < GOUGE_COUNT(gouge_layer_columns); i++)
        if (gouge_string_distance(name, gouge_layer_columns[i].name) <
            gouge_string_distance(name, gouge_layer_columns[nearest].name))
            nearest = i;
    return GOUGE_REFUSE(error, "a fault has no column \"%.60s\"; the nearest is %s", name,
                        gouge_layer_columns[nearest].name);
}

int gouge_fault_warnings(const gouge_fault *fault) {
    return fault ? fault->warning_count +
                       gouge_layer_doubt_course(NULL, &fault->options,
                                                gouge_layer_view_of(fault->layer).record)
                 : 0;
}

gouge_status gouge_fault_result(gouge_fault *fault, gouge_result **result, gouge_error *error) {
    if (result)
        *result = NULL;
    if (!fault || !result)
        return GOUGE_REFUSE(error, "gouge_fault_result needs a fault and a place for its result");
    gouge_result *r = *result = gouge_result_create("layer");
    if (!r)
        return GOUGE_NO_MEMORY(error);
    const gouge_layer_row *row = present_row(fault);
    const gouge_layer_view view = gouge_layer_view_of(fault->layer);
    const gouge_frame_layout layout = gouge_layer_layout(&fault->options, &view);
    gouge_table *history =
        gouge_result_add_table(r, "history", layout.columns, layout.column_count);
    gouge_table_add(history, row);
    gouge_fields_table_fill(gouge_fields_table_add(r, "profile", &layout), &layout, row,
                            view.fields, 1);
    if (history->rows)
        gouge_result_put_row(r, "final", history, 0);
    gouge_result_warn_lines(r, gouge_text_string(&fault->warnings));
    gouge_layer_doubt_course(r, &fault->options, view.record);
    return gouge_result_finish(result, GOUGE_OK, error);
}
