/* The case that replays the cell at which a layer has failed. */
#include "analysis/layer/job.h"

void gouge_layer_put_replay(const gouge_setup *setup, const gouge_layer_failure *failure) {
    gouge_text text = {0};
    gouge_case *replay = gouge_case_copy(setup->input, "loading.");
    /* The state replaces the other initial keys. */
    if (replay)
        gouge_case_clear(replay, "initial");
    gouge_text_exact(&text, failure->critical_breakage_energy);
    gouge_case_set(replay, "material.critical_breakage_energy", gouge_text_string(&text), NULL);
    gouge_text_clear(&text);
    for (int i = 0; i < gouge_state_size(&setup->model); i++) {
        gouge_text_add(&text, i ? "," : "");
        gouge_text_exact(&text, isfinite(failure->state[i]) ? failure->state[i] : 0);
    }
    gouge_case_set(replay, "initial.state", gouge_text_string(&text), NULL);
    if (setup->ran_away)
        gouge_case_set(replay, "material.loose_breakage", "false", NULL);
    gouge_case_set(replay, "loading.path", "general", NULL);
    gouge_text_clear(&text);
    gouge_text_exact(&text, GOUGE_REPLAY_STRAIN);
    gouge_case_set(replay, "loading.strain", gouge_text_string(&text), NULL);
    for (int i = 0; i < GOUGE_COMPONENTS; i++) {
        char name[GOUGE_KEY_SIZE];
        const double rate = failure->rate[i];
        gouge_format(name, sizeof name, "loading.rate.%s%d%d", i < 9 ? "gamma" : "kappa",
                     i % 9 / 3 + 1, i % 3 + 1);
        gouge_text_clear(&text);
        gouge_text_exact(&text, rate);
        if (rate != 0)
            gouge_case_set(replay, name, gouge_text_string(&text), NULL);
    }
    gouge_text_clear(&text);
    gouge_text_add(
        &text,
        "# The point that failed, strained on as it was going. Run: gouge point failure.yaml\n");
    if (replay)
        gouge_case_write(replay, "material|initial|loading", &text);

    gouge_result_put(setup->result, "failure.x_mm", failure->x);
    gouge_result_put_text(setup->result, "failure.replay", gouge_text_string(&text));
    gouge_result_put_document(setup->result, "failure.yaml", &text);
    gouge_case_destroy(replay);
    gouge_text_free(&text);
}
