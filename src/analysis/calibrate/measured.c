#include "analysis/calibrate/measured.h"

#include "material/grading.h"

double gouge_crushing_energy(const gouge_model *model, const gouge_sample *sample,
                             double pressure) {
    double state[GOUGE_STATE_SIZE];
    gouge_description d;
    if (isnan(gouge_state_from_invariants(model, sample, pressure, 0, 0, state)))
        return NAN;
    gouge_state_describe(model, state, &d);
    /* F = 1:  E_c = E_B (1 - B)^2 / (1 + zeta chi)^2 */
    const double ratio = (1 - sample->breakage) / (1 + model->zeta * state[GOUGE_CHI]);
    return d.breakage_energy * ratio * ratio;
}

gouge_status gouge_measured_apply(const gouge_measured *m, gouge_parameters p, gouge_sample *sample,
                                  gouge_model *model, gouge_error *error) {
    GOUGE_TRY(gouge_model_make(&p, model, error));
    GOUGE_TRY(gouge_sample_check(model, sample, error));
    if (isnan(sample->porosity))
        sample->porosity =
            gouge_if_packed(model, gouge_packing_porosity(&p, sample->breakage, sample->chi));
    const double porosity =
        gouge_if_packed(model, isnan(m->porosity) ? sample->porosity : m->porosity);
    const double phi = isnan(porosity) ? 1 : 1 - porosity;
    const double unstressed[GOUGE_STATE_SIZE] = {[GOUGE_LOG_DENSITY] =
                                                     gouge_unstressed_log_density(&p, phi),
                                                 [GOUGE_PHI] = phi,
                                                 [GOUGE_BREAKAGE] = sample->breakage},
                 scale = gouge_state_moduli(model, unstressed).bulk / p.bulk_modulus;
    p.bulk_modulus = isnan(m->bulk_modulus) ? p.bulk_modulus : m->bulk_modulus / scale;
    p.shear_modulus = isnan(m->shear_modulus) ? p.shear_modulus : m->shear_modulus / scale;
    p.solid_density = isnan(m->bulk_density) ? p.solid_density : m->bulk_density / phi;
    GOUGE_TRY(gouge_model_make(&p, model, error));
    if (isnan(m->crushing_pressure))
        return GOUGE_OK;
    p.critical_breakage_energy = gouge_crushing_energy(model, sample, m->crushing_pressure);
    if (isnan(p.critical_breakage_energy))
        return GOUGE_REFUSE(error, "no elastic state carries calibrate.crushing_pressure: "
                                   "material.bulk_modulus is too small for it");
    return gouge_model_make(&p, model, error);
}
