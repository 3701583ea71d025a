#include "analysis/pores.h"

#define PA_IN_MPA 1e6
/* Grains that are not given are at least so many times as stiff as the skeleton. */
#define STIFFER_GRAINS 1.25

gouge_fluid gouge_case_fluid(const gouge_case *input) {
    return (gouge_fluid){
        .evolve_permeability = gouge_case_number(input, "fluid.evolve_permeability") != 0,
        .water = gouge_case_number(input, "fluid.properties") != 0,
        .viscosity = gouge_case_number(input, "fluid.viscosity") / PA_IN_MPA,
        .compressibility = gouge_case_number(input, "fluid.compressibility"),
        .pressure = gouge_case_number(input, "fluid.pressure"),
        .permeability = GOUGE_MM2_IN_M2 * gouge_case_number(input, "fluid.permeability"),
        .grain_compressibility = gouge_case_number(input, "fluid.grain_compressibility")};
}

gouge_status gouge_fluid_check(const gouge_fluid *f, double temperature, gouge_error *error) {
    if (!f->water)
        return f->grain_compressibility < f->compressibility
                   ? GOUGE_OK
                   : GOUGE_REFUSE(
                         error, "fluid.compressibility must be above fluid.grain_compressibility");
    if (isnan(f->pressure))
        return GOUGE_REFUSE(
            error,
            "fluid.properties is water, which needs the absolute fluid.pressure at the start");
    if (temperature < GOUGE_WATER_COLDEST)
        return GOUGE_REFUSE(error, "heat.temperature is %g K, at which the water is ice",
                            temperature);
    if (f->pressure <= gouge_water_vapour_pressure(temperature))
        return GOUGE_REFUSE(error,
                            "fluid.pressure is %g MPa, but at %g K water boils below %.4g MPa; "
                            "raise it, or lower heat.temperature",
                            f->pressure, temperature, gouge_water_vapour_pressure(temperature));
    return GOUGE_OK;
}

gouge_status gouge_setup_grains(const gouge_setup *setup, double skeleton, const char *name,
                                double *compressibility, gouge_error *error) {
    const gouge_entry *given = gouge_case_entry(setup->input, "fluid.grain_compressibility");
    *compressibility = gouge_case_number(setup->input, "fluid.grain_compressibility");
    /* A written case holds the default too. */
    const bool own =
        given && !(given->line && gouge_case_is_default(setup->input, "fluid|point", given));
    if (own)
        return *compressibility * skeleton < 1
                   ? GOUGE_OK
                   : GOUGE_REFUSE(error,
                                  "fluid.grain_compressibility is %g /MPa, so the grains are "
                                  "softer than the skeleton of %s; it must be below %.3g /MPa",
                                  *compressibility, name, 1 / skeleton);
    if (*compressibility * skeleton * STIFFER_GRAINS <= 1)
        return GOUGE_OK;
    *compressibility = 1 / (skeleton * STIFFER_GRAINS);
    gouge_result_warn(
        setup->result,
        "the skeleton of %s is as stiff as usual grains, so fluid.grain_compressibility is taken "
        "as %.3g /MPa, a fifth below its own; give it if you know it",
        name, *compressibility);
    return GOUGE_OK;
}

void gouge_setup_doubt_fall(const gouge_setup *setup, double fall) {
    if (fall > (1 + 1e-6) * gouge_case_number(setup->input, "fluid.pressure"))
        gouge_result_warn(
            setup->result,
            "the pore pressure falls by %.3g MPa, which is more than fluid.pressure; a "
            "real fluid would boil",
            fall);
}
