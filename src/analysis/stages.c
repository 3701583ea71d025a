/* The loading of a case as a list of stages. */
#include "analysis/setup.h"
#include "case/units.h"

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

/* A duration without a strain rate is the time in which the stage reaches its strain or its stress.
 */
static gouge_status give_time(const gouge_setup *s, gouge_timing timing, gouge_stage *stage,
                              gouge_error *error) {
    const int number = stage->number;
    const bool matters =
        timing == GOUGE_WET || (timing == GOUGE_TIMED && s->model.given.rate_sensitivity > 0);
    const char *idle = timing == GOUGE_TIMED ? "material.rate_sensitivity is zero"
                                             : "this stage is run without the rate law";
    const double duration = gouge_case_number(s->input, "loading.%d.duration", number);
    const bool strains = gouge_case_entry(s->input, "loading.%d.strain", number) ||
                         (duration > 0 && stage->strain_rate > 0),
               bare = !strains && isnan(stage->stress);
    if (bare && (stage->drains || duration > 0))
        stage->strain = NAN;
    if (isnan(duration) && (!matters || (bare && stage->drains)))
        gouge_case_dismiss(s->input, matters ? "the stage drives no strain" : idle,
                           "loading.%d.strain_rate", number);
    if (duration > 0 && stage->strain_rate == 0) {
        if (bare && !stage->drains && !matters)
            return GOUGE_REFUSE(
                error, "loading.%d.duration needs a strain_rate, a strain or a stress", number);
        if (!matters) {
            gouge_case_dismiss(s->input, idle, "loading.%d.duration", number);
            return GOUGE_OK;
        }
        stage->duration = bare || !isnan(stage->stress) ? duration : 0;
        stage->strain_rate = (stage->duration > 0 ? 1 : fabs(stage->strain)) / duration;
    } else if (bare && stage->drains) {
        stage->strain_rate = 0;
    }
    if (stage->strain_rate > 0 || !matters || (bare && stage->drains && timing != GOUGE_WET))
        return GOUGE_OK;
    return timing == GOUGE_WET
               ? GOUGE_REFUSE(error,
                              "%s makes the specimen wet, so stage %d needs a loading.duration%s",
                              gouge_case_wets_specimen(s->input)->name, number,
                              bare && stage->drains ? "" : " or strain_rate")
               : GOUGE_REFUSE(error,
                              "material.rate_sensitivity is above zero, so stage %d needs a "
                              "loading.strain_rate or duration",
                              number);
}

/* A stress in a given time is reached by applying it. */
static gouge_status check_target(const gouge_stage *stage, gouge_error *error) {
    const gouge_stage natural = {.path = stage->path};
    if (stage->drains && !isnan(stage->stress) && stage->strain_rate > 0 && !(stage->duration > 0))
        return GOUGE_REFUSE(error,
                            "loading.%d has a stress and a pore_pressure to reach, so it needs a "
                            "duration instead of its strain_rate",
                            stage->number);
    if ((stage->duration > 0 || (stage->drains && !isnan(stage->stress))) &&
        (stage->path == GOUGE_GENERAL ||
         (gouge_stage_measured(stage) != gouge_stage_measured(&natural) &&
          !((stage->path == GOUGE_TRIAXIAL && stage->measure != GOUGE_MEASURE_TAU21) ||
            (stage->path == GOUGE_ISOTROPIC && stage->measure == GOUGE_MEASURE_TAU11)))))
        return GOUGE_REFUSE(error,
                            "loading.%d.path does not apply %s, so that cannot be reached evenly; "
                            "give the stage a strain_rate instead of a duration",
                            stage->number, gouge_stage_measure_name(stage));
    return GOUGE_OK;
}

/* The first key of a stage that only a layer takes, or NULL. */
static const gouge_entry *find_sliding(const gouge_case *input, int number) {
    char stage[GOUGE_KEY_SIZE], leaf[GOUGE_KEY_SIZE];
    const int length = gouge_format(stage, sizeof stage, "loading.%d", number);
    for (const gouge_entry *e = NULL; (e = gouge_case_below(input, stage, e));) {
        const char *rest = e->name + length + 1;
        gouge_format(leaf, sizeof leaf, "%.*s", (int)strcspn(rest, "."), rest);
        if (gouge_choice_find("slip|velocity|stiffness|damping|normal_stress", leaf) >= 0 ||
            (strcmp(leaf, "pore_pressure") == 0 &&
             (strchr(rest, '.') || gouge_value_is_file(e->key, e->value))))
            return e;
    }
    return NULL;
}

gouge_status gouge_setup_check_uniform(const gouge_setup *s, int count, gouge_timing timing,
                                       gouge_error *error) {
    for (gouge_stage *stage = s->stages; stage < s->stages + count; stage++) {
        const gouge_entry *sliding = find_sliding(s->input, stage->number);
        if (sliding)
            return GOUGE_REFUSE(error,
                                "%s is for shearing a layer; a uniform sample takes strain and "
                                "strain_rate, and no table",
                                sliding->name);
        if (timing != GOUGE_UNTIMED)
            stage->pore_pressure =
                gouge_case_number(s->input, "loading.%d.pore_pressure", stage->number);
        stage->drains = timing != GOUGE_UNTIMED && !isnan(stage->pore_pressure);
        GOUGE_TRY(give_time(s, timing, stage, error));
        GOUGE_TRY(check_target(stage, error));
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
    if (!isnan(stage->stress) && gouge_stage_presses(stage))
        stage->stress -= gouge_case_pore_pressure(input);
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
    if (gouge_case_number(s->input, "initial.p0") == gouge_case_pore_pressure(s->input) &&
        !gouge_case_entry(s->input, "initial.stress") && s->model.cohesion == 0 &&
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
