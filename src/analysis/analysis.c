#include "analysis/analysis.h"

#include "analysis/unused.h"

#include <stdlib.h>
#include <string.h>

#define ADDRESS(name) &gouge_##name##_analysis,
const gouge_analysis *const gouge_analyses[] = {GOUGE_ANALYSES(ADDRESS, ADDRESS) NULL};

static gouge_status attempt(const gouge_analysis *analysis, gouge_setup *setup,
                            gouge_error *error) {
    setup->result = gouge_result_create(analysis->name);
    if (!setup->result)
        return GOUGE_NO_MEMORY(error);
    gouge_status status = analysis->run(setup, error);
    status = status == GOUGE_OK ? gouge_setup_judge(setup, error) : status;
    free(setup->stages);
    setup->stages = NULL;
    if (setup->ran_away) {
        gouge_result_put_json(setup->result, "checks.loose_breakage_ran_away", json_true());
        gouge_result_warn(
            setup->result,
            "the sample unloaded to far below its loosest packing, where breakage ran away, so "
            "these results are with material.loose_breakage set to false");
    }
    return status;
}

void gouge_analysis_report_input(const gouge_analysis *analysis, const gouge_case *input,
                                 bool finished, gouge_result *result) {
    gouge_text changed = {0};
    gouge_case_changed_files(input, &changed);
    gouge_result_warn_lines(result, gouge_text_string(&changed));
    gouge_text_free(&changed);
    if (gouge_case_text(input, "title"))
        gouge_result_put_text(result, "title", gouge_case_text(input, "title"));
    /* The runs of a sweep answer for its keys. */
    gouge_unused_report(analysis, input, finished && analysis->keeps != GOUGE_KEEPS_RUNS, result);
}

static gouge_status run_watched(const gouge_analysis *analysis, const gouge_call *call,
                                gouge_result **result, gouge_error *error) {
    const gouge_setup fresh = {.input = call->input, .call = call};
    gouge_setup setup = fresh;
    gouge_draws *draws = NULL;
    if (analysis->trust && analysis->trust->curves)
        GOUGE_TRY(gouge_draws_make(call->input, &draws, error));
    gouge_status status = attempt(analysis, &setup, error);
    if (status == GOUGE_FAILED && setup.cause == GOUGE_CAUSE_RUNAWAY &&
        gouge_case_number(call->input, "material.loose_breakage") == GOUGE_LOOSE_AUTO) {
        gouge_result_destroy(setup.result);
        setup = fresh;
        setup.ran_away = true;
        *error = (gouge_error){""};
        status = attempt(analysis, &setup, error);
    }
    if (analysis->trust && analysis->trust->refine &&
        (status == GOUGE_OK || status == GOUGE_FAILED))
        status = gouge_check_run(analysis, call, status, setup.result, error);
    if (draws && status == GOUGE_OK)
        status = gouge_samples_run(analysis, call, draws, setup.result, error);
    gouge_draws_free(draws);
    *result = setup.result;
    if (!*result)
        return status;
    if (status == GOUGE_BAD_INPUT)
        gouge_case_blame(call->input, error);
    gouge_analysis_report_input(analysis, call->input, status == GOUGE_OK, *result);
    return gouge_result_finish(result, status, error);
}

gouge_status gouge_analysis_run(const gouge_analysis *analysis, const gouge_call *call,
                                gouge_result **result, gouge_error *error) {
    gouge_error unread;
    gouge_call own = *call;
    gouge_case *input = gouge_case_copy(call->input, NULL);
    *result = NULL;
    if (!input)
        return GOUGE_NO_MEMORY(error);
    input->watched = true;
    own.input = input;
    const gouge_status status = run_watched(analysis, &own, result, error ? error : &unread);
    gouge_case_destroy(input);
    return status;
}

gouge_status gouge_analysis_resolve(const gouge_analysis *analysis, gouge_case *input,
                                    gouge_error *error) {
    /* A sweep's own keys may fill a gap. */
    if (gouge_choice_find(analysis->sections, "loading") >= 0 &&
        analysis->keeps != GOUGE_KEEPS_RUNS)
        GOUGE_TRY(gouge_case_check_stages(input, error));
    GOUGE_TRY(gouge_case_share_packing(input, error));
    return analysis->resolve ? analysis->resolve(input, error) : GOUGE_OK;
}

const char *gouge_analysis_name(int index) {
    return index >= 0 && index < GOUGE_COUNT(gouge_analyses) - 1 ? gouge_analyses[index]->name
                                                                 : NULL;
}

const gouge_analysis *gouge_analysis_find(const char *name) {
    const gouge_analysis *const *each = gouge_analyses;
    while (*each && strcmp((*each)->name, name) != 0)
        each++;
    return *each;
}

/* The caller destroys `resolved`. */
static gouge_status prepare(const char *name, const gouge_case *input,
                            const gouge_analysis **analysis, gouge_case **resolved,
                            gouge_error *error) {
    *analysis = gouge_analysis_find(name);
    *resolved = NULL;
    if (!*analysis)
        return GOUGE_REFUSE(error, "there is no analysis \"%.60s\"", name);
    *resolved = gouge_case_copy(input, NULL);
    return *resolved ? gouge_analysis_resolve(*analysis, *resolved, error) : GOUGE_NO_MEMORY(error);
}

gouge_status gouge_analysis_call(const char *name, gouge_call call, gouge_result **result,
                                 gouge_error *error) {
    const gouge_analysis *analysis;
    gouge_case *resolved;
    gouge_status status = prepare(name, call.input, &analysis, &resolved, error);
    call.input = resolved;
    if (status == GOUGE_OK)
        status = gouge_analysis_run(analysis, &call, result, error);
    gouge_case_destroy(resolved);
    return status;
}

gouge_status gouge_run(const char *name, const gouge_case *input, gouge_progress progress,
                       void *context, gouge_result **result, gouge_error *error) {
    if (result)
        *result = NULL;
    if (!name || !input || !result)
        return GOUGE_REFUSE(error, "a run needs a case and a place for its result");
    return gouge_analysis_call(name, (gouge_call){input, progress, context, NULL, false}, result,
                               error);
}

void gouge_analysis_headline(const gouge_analysis *analysis, const gouge_result *result,
                             gouge_text *text) {
    analysis->headline(result, text);
    if (analysis->trust)
        gouge_trust_headline(analysis->outcomes, result, text);
    if (!gouge_result_find(result, "calibrated") && !gouge_result_find(result, "properties"))
        gouge_origins_headline(result, text);
}

gouge_status gouge_result_describe(gouge_result *result, const gouge_case *input,
                                   gouge_error *error) {
    const gouge_analysis *analysis;
    gouge_case *resolved;
    gouge_text text = {0};
    if (!result || !input)
        return GOUGE_REFUSE(error, "gouge_result_describe needs a result and its case");
    const gouge_status status =
        prepare(gouge_result_text(result, "command"), input, &analysis, &resolved, error);
    if (status == GOUGE_OK) {
        gouge_case_write(resolved, analysis->sections, &text);
        gouge_result_put_document(result, "case.yaml", &text);
        gouge_text_clear(&text);
        gouge_analysis_headline(analysis, result, &text);
        gouge_result_put_document(result, "headline.txt", &text);
    }
    gouge_text_free(&text);
    gouge_case_destroy(resolved);
    return result->failed ? GOUGE_NO_MEMORY(error) : status;
}

#define PUBLIC_RUN(name)                                                                           \
    gouge_status gouge_##name##_run(const gouge_case *input, gouge_progress progress,              \
                                    void *context, gouge_result **result, gouge_error *error) {    \
        return gouge_run(#name, input, progress, context, result, error);                          \
    }
PUBLIC_RUN(layer)
PUBLIC_RUN(point)
PUBLIC_RUN(specimen)
PUBLIC_RUN(stability)
PUBLIC_RUN(surface)
PUBLIC_RUN(calibrate)
PUBLIC_RUN(sweep)
