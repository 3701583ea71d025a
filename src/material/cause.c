#include "material/cause.h"

#include "material/state.h"

#include <math.h>

static const struct {
    const char *name, *what, *why;
} causes[] = {
    {"none", "no failure", ""},
    {"tension", "mean stress reached zero", "the model holds in compression only"},
    {"pores", "porosity reached zero", "no pore space is left to collapse"},
    {"snap", "the material snaps back",
     "it softens faster than it can unload elastically, so no state follows under this loading"},
    {"control", "the held stress cannot be carried",
     "the material has passed its peak under this mix of stress and strain control"},
    {"runaway", "breakage runs away",
     "the sample has unloaded to far below its loosest packing, where each broken grain makes it "
     "looser still; set material.loose_breakage to false"},
    {"loose", "the sample yields with chi below -1",
     "unloading has left it so far below its loosest packing that the model no longer describes "
     "it"},
    {"stick-slip", "the layer sticks and slips",
     "it has snapped so often that the run has used up its increments"},
    {"numerical", "the iteration does not converge", "the steps have become too small to go on"},
    {"fluidised", "the gouge is fluidised",
     "the pore pressure has reached the normal stress, so the grains no longer press on each other "
     "and the fault would open or flow"},
    {"melt", "the gouge starts to melt",
     "friction has heated the slip zone to its melting temperature, and the model knows nothing of "
     "melt"},
    {"boils", "the pore water boils",
     "its pressure has fallen below the vapour pressure at its temperature, and the model knows "
     "nothing of steam"},
    {"strength-lost", "the material has lost its strength",
     "ageing has left under a tenth of it, and the logarithm would soon leave none; lower "
     "material.ageing_sensitivity, or raise material.reference_rate"},
    {"runaway-slip", "the slip runs away",
     "the fault cannot carry the shear stress that is held, and speeds up past 10 m/s; pull it "
     "through a loading.stiffness to follow the event to its end"},
    {"creep", "the sample fails in creep",
     "under the stress that is applied it strains without end"},
};

gouge_cause gouge_cause_refine(const gouge_model *model, gouge_cause seen, const double *state,
                               double pressure_scale) {
    const double near = 2e-3;
    if (seen == GOUGE_CAUSE_STRENGTH_LOST)
        return seen;
    gouge_description at;
    gouge_state_describe(model, state, &at);
    if (at.elastic_p <= near * fmax(pressure_scale, at.q) && seen != GOUGE_CAUSE_PORES &&
        (seen == GOUGE_CAUSE_TENSION || at.elastic_p < 10 * near * at.q ||
         at.elastic_p <= near * near * pressure_scale))
        return GOUGE_CAUSE_TENSION;
    if (model->porous && state[GOUGE_PHI] > 1 - near)
        return GOUGE_CAUSE_PORES;
    if (at.yield > 1 - near && gouge_state_snaps(model, state))
        return GOUGE_CAUSE_SNAP;
    return seen == GOUGE_CAUSE_SNAP ? GOUGE_CAUSE_NUMERICAL : seen;
}

gouge_cause gouge_cause_too_loose(const gouge_model *model, double flowing, double breaking) {
    if (breaking < GOUGE_RUNAWAY_CHI && model->least_coupling_chi < 0)
        return GOUGE_CAUSE_RUNAWAY;
    return flowing < GOUGE_LOOSEST_CHI ? GOUGE_CAUSE_LOOSE : GOUGE_CAUSE_NONE;
}

void gouge_cause_explain(gouge_cause cause, double load, gouge_error *error) {
    char when[64] = "";
    if (!isnan(load))
        gouge_format(when, sizeof when, " at load %.6g", load);
    gouge_cause_explain_at(cause, when, error);
}

void gouge_cause_explain_at(gouge_cause cause, const char *when, gouge_error *error) {
    gouge_error_set(error, "%s%s: %s", causes[cause].what, when, causes[cause].why);
}

const char *gouge_cause_name(gouge_cause cause) {
    return causes[cause].name;
}
