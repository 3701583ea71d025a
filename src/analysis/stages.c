/* The loading of a case as a list of stages. */
#include "analysis/setup.h"

#include <math.h>
#include <stdlib.h>

/* Reads the rate of one component. Returns how many of its strain and its stress are given. */
static int read_rate(const gouge_case *input, int number, int i, gouge_stage *stage) {
    const int row = i % 9 / 3 + 1, column = i % 3 + 1;
    const double strain = gouge_case_number(input, "loading.%d.rate.%s%d%d", number,
                                            i < 9 ? "gamma" : "kappa", row, column);
    const double stress = gouge_case_number(input, "loading.%d.rate.%s%d%d", number,
                                            i < 9 ? "tau" : "mu", row, column);
    stage->stress_driven[i] = !isnan(stress);
    stage->rate[i] = stage->stress_driven[i] ? stress : (isnan(strain) ? 0 : strain);
    return !isnan(strain) + !isnan(stress);
}

static gouge_status read_rates(const gouge_case *input, int number, gouge_stage *stage,
                               gouge_error *error) {
    char name[GOUGE_KEY_SIZE];
    gouge_format(name, sizeof name, "loading.%d.rate", number);
    const gouge_entry *first = gouge_case_below(input, name, NULL);
    if (stage->path != GOUGE_GENERAL)
        return first ? GOUGE_REFUSE(error, "%s is for the general path only", first->name)
                     : GOUGE_OK;
    bool moves = false;
    for (int i = 0; i < GOUGE_COMPONENTS; i++) {
        if (read_rate(input, number, i, stage) > 1)
            return GOUGE_REFUSE(
                error, "%s.%s%d%d: a component is driven by its strain or its stress, not both",
                name, i < 9 ? "tau" : "mu", i % 9 / 3 + 1, i % 3 + 1);
        moves |= stage->rate[i] != 0;
    }
    if (!moves)
        return GOUGE_REFUSE(error,
                            "loading.%d.path is general, which needs a rate that is not zero, "
                            "such as rate: {gamma11: 1, tau22: 0}",
                            number);
    if (stage->stress_driven[9] && stage->stress_driven[13] && stage->stress_driven[17])
        return GOUGE_REFUSE(
            error, "%s.mu11, mu22 and mu33 cannot all be driven: their sum is always zero", name);
    return GOUGE_OK;
}

/* A duration with a strain rate is a strain. The rest is left to the layer. */
static gouge_status read_timing(const gouge_case *input, int number, gouge_stage *stage,
                                gouge_error *error) {
    const double duration = gouge_case_number(input, "loading.%d.duration", number);
    stage->number = number;
    stage->strain_rate = fmax(0, gouge_case_number(input, "loading.%d.strain_rate", number));
    if (isnan(duration) || stage->strain_rate == 0)
        return GOUGE_OK;
    if (gouge_case_entry(input, "loading.%d.strain", number) || !isnan(stage->stress))
        return GOUGE_REFUSE(
            error, "loading.%d.duration ends the stage, so it takes no strain or stress", number);
    stage->strain = duration * stage->strain_rate;
    return GOUGE_OK;
}

gouge_status gouge_setup_check_uniform(const gouge_setup *s, int count, bool timed,
                                       gouge_error *error) {
    for (const gouge_stage *stage = s->stages; stage < s->stages + count; stage++) {
        char name[GOUGE_KEY_SIZE];
        gouge_format(name, sizeof name, "loading.%d.velocity", stage->number);
        const gouge_entry *sliding = gouge_case_entry(s->input, "loading.%d.slip", stage->number);
        sliding = sliding ? sliding : gouge_case_entry(s->input, "%s", name);
        sliding = sliding ? sliding : gouge_case_below(s->input, name, NULL);
        if (sliding)
            return GOUGE_REFUSE(
                error, "%s is for shearing a layer; a uniform sample takes strain and strain_rate",
                sliding->name);
        if (!gouge_case_entry(s->input, "loading.%d.duration", stage->number) &&
            !(timed && s->model.given.rate_sensitivity > 0))
            gouge_case_dismiss(s->input,
                               timed ? "material.rate_sensitivity is zero"
                                     : "this stage is run without the rate law",
                               "loading.%d.strain_rate", stage->number);
        if (stage->strain_rate == 0 &&
            gouge_case_entry(s->input, "loading.%d.duration", stage->number))
            return GOUGE_REFUSE(error, "loading.%d.duration needs a strain_rate", stage->number);
        if (stage->strain_rate == 0 && timed && s->model.given.rate_sensitivity > 0)
            return GOUGE_REFUSE(
                error,
                "material.rate_sensitivity is above zero, so stage %d needs a loading.strain_rate",
                stage->number);
    }
    return GOUGE_OK;
}

static gouge_status read_stage(const gouge_case *input, int number, gouge_stage *stage,
                               gouge_error *error) {
    *stage = (gouge_stage){
        .path = (gouge_path)gouge_case_number(input, "loading.%d.path", number),
        .hold_stress = gouge_case_number(input, "loading.%d.hold", number) != 0,
        .strain = gouge_case_number(input, "loading.%d.strain", number),
        .stress = gouge_case_number(input, "loading.%d.stress", number),
        .measure = (gouge_measure)gouge_case_number(input, "loading.%d.measure", number)};
    if (!isnan(stage->stress) && !gouge_case_entry(input, "loading.%d.strain", number))
        stage->strain = NAN;
    GOUGE_TRY(read_timing(input, number, stage, error));
    if (stage->strain == 0)
        return GOUGE_REFUSE(error, "loading.%d.strain is zero, so the stage would do nothing",
                            number);
    if (stage->hold_stress && stage->path != GOUGE_SHEAR)
        return GOUGE_REFUSE(error, "loading.%d.hold is for the shear path only", number);
    if (stage->measure != GOUGE_MEASURE_AUTO && isnan(stage->stress))
        return GOUGE_REFUSE(error, "loading.%d.measure needs a stress to end at", number);
    return read_rates(input, number, stage, error);
}

/* Appends stage `number`, and any further cycles that end with it. `starts` holds the position in
 * the list at which each written stage began. */
static gouge_status append(gouge_setup *s, int number, int *starts, gouge_error *error) {
    const double cycles = gouge_case_number(s->input, "loading.%d.cycles", number);
    const double given = gouge_case_number(s->input, "loading.%d.cycle_from", number);
    const int from = isnan(given) ? (number > 1 ? number - 1 : 1) : (int)given;
    if (from > number || (!isnan(given) && isnan(cycles)))
        return GOUGE_REFUSE(error, "loading.%d.cycle_from needs cycles, and a stage from 1 to %d",
                            number, number);
    starts[number] = s->stage_count;
    const int period = s->stage_count + 1 - starts[from];
    const int count = s->stage_count + 1 + (isnan(cycles) ? 0 : ((int)cycles - 1) * period);
    if (count > GOUGE_MOST_STAGES)
        return GOUGE_REFUSE(error, "loading.%d.cycles: a test is limited to %d stages", number,
                            GOUGE_MOST_STAGES);
    gouge_stage *stages = realloc(s->stages, count * sizeof *stages);
    if (!stages)
        return GOUGE_NO_MEMORY(error);
    s->stages = stages;
    GOUGE_TRY(read_stage(s->input, number, &stages[s->stage_count++], error));
    for (; s->stage_count < count; s->stage_count++)
        stages[s->stage_count] = stages[s->stage_count - period];
    return GOUGE_OK;
}

gouge_status gouge_case_check_stages(const gouge_case *input, gouge_error *error) {
    const int last = gouge_case_length(input, "loading");
    for (int number = 2; number < last && last <= GOUGE_MOST_STAGES; number++) {
        char name[GOUGE_KEY_SIZE];
        gouge_format(name, sizeof name, "loading.%d", number);
        if (!gouge_case_below(input, name, NULL))
            return GOUGE_REFUSE(error,
                                "loading.%d is given, but stage %d is not; number the stages "
                                "without a gap",
                                last, number);
    }
    return GOUGE_OK;
}

gouge_status gouge_setup_stages(gouge_setup *s, gouge_error *error) {
    const int written = gouge_case_length(s->input, "loading");
    int starts[GOUGE_MOST_STAGES + 1];
    if (written > GOUGE_MOST_STAGES)
        return GOUGE_REFUSE(error, "a test is limited to %d stages", GOUGE_MOST_STAGES);
    for (int number = 1; number <= (written ? written : 1); number++)
        GOUGE_TRY(append(s, number, starts, error));
    const gouge_path path = s->stages[0].path;
    if (gouge_case_number(s->input, "initial.p0") == 0 && s->model.cohesion == 0 &&
        (path == GOUGE_SHEAR || path == GOUGE_TRIAXIAL || path == GOUGE_UNDRAINED))
        return GOUGE_REFUSE(error,
                            "initial.p0 is zero and the material has no cohesion, so it has no "
                            "strength; give a confining stress or a material.cohesion");
    return GOUGE_OK;
}

void gouge_setup_doubt_strains(const gouge_setup *s) {
    for (int number = 1; number <= gouge_case_length(s->input, "loading"); number++) {
        const gouge_entry *entry = gouge_case_entry(s->input, "loading.%d.strain", number);
        double strain = 0;
        const char *unit = entry ? gouge_number_read(entry->value, &strain) : NULL;
        if (unit && !*unit && fabs(strain) >= 1 &&
            gouge_case_number(s->input, "loading.%d.path", number) != GOUGE_GENERAL)
            gouge_result_warn(s->result,
                              "%s is %g, which is %g %%; if %g %% is meant, write the %% sign",
                              entry->name, strain, 100 * strain, strain);
    }
}
