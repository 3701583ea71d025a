#include "material/properties.h"

#include <math.h>
#include <string.h>

static const int counts[GOUGE_PROPERTIES_FORMAT + 1] = {
    0, GOUGE_PROPERTY_COUNT_1, GOUGE_PROPERTY_COUNT_2, GOUGE_PROPERTY_COUNT_3,
    GOUGE_PROPERTY_COUNT};

int gouge_properties_write(const gouge_model *model, const gouge_sample *sample,
                           double *properties) {
    const int format =
        model->ages ? 4 : (model->peaks ? 3 : 1 + (model->given.rate_sensitivity > 0));
    properties[GOUGE_PROPERTY_FORMAT] = format;
    properties[GOUGE_PROPERTY_STRESS_UNIT] = 1;
    properties[GOUGE_PROPERTY_CHI] = sample->chi;
    properties[GOUGE_PROPERTY_POROSITY] = isnan(sample->porosity) ? 0 : sample->porosity;
    properties[GOUGE_PROPERTY_BREAKAGE] = sample->breakage;
    memcpy(properties + GOUGE_PROPERTY_PARAMETERS, model->given.value, sizeof model->given.value);
    return counts[format];
}

gouge_status gouge_properties_read(const double *properties, int count, gouge_model *model,
                                   gouge_sample *sample, gouge_error *error) {
    const double format = count > 0 ? properties[GOUGE_PROPERTY_FORMAT] : 0;
    const int needed = format >= 1 && format <= GOUGE_PROPERTIES_FORMAT && format == floor(format)
                           ? counts[(int)format]
                           : 0;
    if (!needed || count < needed)
        return GOUGE_REFUSE(
            error,
            "the material needs the %d properties that `gouge material` prints, "
            "the first being 1; or with a rate law %d, the first being 2; "
            "or with a peak strength %d, the first being 3; or with ageing %d, the first being 4",
            counts[1], counts[2], counts[3], counts[4]);
    if (!(properties[GOUGE_PROPERTY_STRESS_UNIT] > 0))
        return GOUGE_REFUSE(
            error,
            "property 2 is the unit of stress in MPa, such as 1 or 0.001, and must be positive");
    gouge_parameters parameters = gouge_parameters_preset(GOUGE_BENTHEIM);
    memcpy(parameters.value, properties + GOUGE_PROPERTY_PARAMETERS,
           (size_t)(needed - GOUGE_PROPERTY_PARAMETERS) * sizeof *properties);
    if (gouge_model_make(&parameters, model, error) != GOUGE_OK)
        return GOUGE_REFUSE(error, "%s. The properties are in MPa, mm, g and radians",
                            error ? error->message : "");
    const double porosity = properties[GOUGE_PROPERTY_POROSITY];
    *sample = (gouge_sample){.chi = properties[GOUGE_PROPERTY_CHI],
                             .porosity = porosity == 0 ? NAN : porosity,
                             .breakage = properties[GOUGE_PROPERTY_BREAKAGE]};
    return gouge_sample_check(model, sample, error);
}
