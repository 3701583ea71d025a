#include "material/properties.h"

#include <math.h>
#include <string.h>

void gouge_properties_write(const gouge_model *model, const gouge_sample *sample,
                            double *properties) {
    properties[GOUGE_PROPERTY_FORMAT] = GOUGE_PROPERTIES_FORMAT;
    properties[GOUGE_PROPERTY_STRESS_UNIT] = 1;
    properties[GOUGE_PROPERTY_CHI] = sample->chi;
    properties[GOUGE_PROPERTY_POROSITY] = isnan(sample->porosity) ? 0 : sample->porosity;
    properties[GOUGE_PROPERTY_BREAKAGE] = sample->breakage;
    memcpy(properties + GOUGE_PROPERTY_PARAMETERS, model->given.value, sizeof model->given.value);
}

gouge_status gouge_properties_read(const double *properties, int count, gouge_model *model,
                                   gouge_sample *sample, gouge_error *error) {
    if (count < GOUGE_PROPERTY_COUNT ||
        properties[GOUGE_PROPERTY_FORMAT] != GOUGE_PROPERTIES_FORMAT)
        return GOUGE_REFUSE(
            error,
            "the material needs the %d properties that `gouge material` prints, the first being %d",
            GOUGE_PROPERTY_COUNT, GOUGE_PROPERTIES_FORMAT);
    if (!(properties[GOUGE_PROPERTY_STRESS_UNIT] > 0))
        return GOUGE_REFUSE(
            error,
            "property 2 is the unit of stress in MPa, such as 1 or 0.001, and must be positive");
    gouge_parameters parameters;
    memcpy(parameters.value, properties + GOUGE_PROPERTY_PARAMETERS, sizeof parameters.value);
    GOUGE_TRY(gouge_model_make(&parameters, model, error));
    const double porosity = properties[GOUGE_PROPERTY_POROSITY];
    *sample = (gouge_sample){.chi = properties[GOUGE_PROPERTY_CHI],
                             .porosity = porosity == 0 ? NAN : porosity,
                             .breakage = properties[GOUGE_PROPERTY_BREAKAGE]};
    return gouge_sample_check(model, sample, error);
}
