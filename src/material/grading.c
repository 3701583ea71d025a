#include "material/grading.h"

#include "base/search.h"

/* (1 - ratio^power) / power, which tends to -ln(ratio) as the power goes to zero. */
static double power_integral(double ratio, double power) {
    return power == 0 ? -log(ratio) : -expm1(power * log(ratio)) / power;
}

double gouge_grading_moment(const gouge_parameters *p, double order) {
    const double ratio = p->d_min / p->d_max, power = 3 - p->fractal_dimension;
    return power_integral(ratio, power + order) / power_integral(ratio, power);
}

double gouge_grading_passing(const gouge_parameters *p, double breakage, double size) {
    if (size >= p->d_max)
        return 1;
    if (size <= p->d_min)
        return 0;
    const double power = 3 - p->fractal_dimension;
    return breakage * (1 - power_integral(size / p->d_max, power) /
                               power_integral(p->d_min / p->d_max, power));
}

double gouge_packing_porosity(const gouge_parameters *parameters, double breakage, double chi) {
    double loosest, densest;
    gouge_packing(parameters, breakage, &loosest, &densest);
    return loosest - chi * (loosest - densest);
}

double gouge_packing_chi(const gouge_parameters *parameters, double breakage, double porosity) {
    double loosest, densest;
    gouge_packing(parameters, breakage, &loosest, &densest);
    return (loosest - porosity) / (loosest - densest);
}

static double packing_span(double breakage, void *parameters) {
    double loosest, densest;
    gouge_packing(parameters, breakage, &loosest, &densest);
    return loosest / densest - 1;
}

double gouge_packing_limit(const gouge_parameters *parameters) {
    gouge_parameters p = *parameters;
    const double last = 1 - 1e-12, at_last = packing_span(last, &p);
    if (at_last >= 0)
        return 1;
    return gouge_root_find(packing_span, &p, 0, packing_span(0, &p), last, at_last, 1e-13);
}

double gouge_permeability_ratio(const gouge_model *model, double phi, double breakage, double phi0,
                                double breakage0) {
    if (!model->porous)
        return NAN;
    return gouge_permeability_of(model, (1 - phi) / (1 - phi0),
                                 gouge_fineness(model, breakage0) /
                                     gouge_fineness(model, breakage));
}
