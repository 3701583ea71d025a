/* Bounds and starting points that suit the data, from soft soil to hard rock. */
#include "analysis/calibrate/joint.h"
#include "base/random.h"

#define POSITION(name) ((int)(offsetof(gouge_parameters, name) / sizeof(double)))

double gouge_joint_stress(const gouge_joint *j) {
    double stress = 0;
    for (size_t i = 0; i < j->point_count; i++)
        stress = fmax(stress, fmax(j->p[i], j->q[i]));
    for (size_t i = 0; i < j->peaks.rows; i++)
        stress = fmax(stress, fmax(j->peaks.values[0][i], j->peaks.values[1][i]));
    for (const gouge_test *test = NULL; (test = gouge_joint_next(j, test));)
        for (size_t i = 0; i < test->curves[0].count; i++)
            stress = fmax(stress, fmax(test->p0, fabs(test->curves[0].y[i])));
    return stress;
}

/* The geometric mean of the tests' secant moduli at half their greatest change of stress. Without
 * tests, a common multiple of the strength. */
static double stiffness(const gouge_joint *j) {
    double sum = 0;
    int count = 0;
    for (const gouge_test *test = NULL; (test = gouge_joint_next(j, test));) {
        const gouge_curve *c = test->curves;
        const double first =
            isnan(test->start) ? (c->up == GOUGE_TRACE_Q ? 0 : test->p0) : test->start;
        double most = 0;
        size_t i = 0;
        for (size_t k = 0; k < c->count; k++)
            most = fmax(most, fabs(c->y[k] - first));
        while (i + 1 < c->count && (fabs(c->y[i] - first) < 0.5 * most || c->x[i] == 0))
            i++;
        const double modulus = log(fabs((c->y[i] - first) / c->x[i]));
        sum += isfinite(modulus) ? modulus : 0;
        count += isfinite(modulus) != 0;
    }
    return count ? exp(sum / count) : 50 * gouge_joint_stress(j);
}

gouge_bounds gouge_joint_bounds(const gouge_joint *j, int parameter) {
    const gouge_key *key = &gouge_parameter_keys[parameter];
    const double margin = 1e-3 * (key->high - key->low), stress = gouge_joint_stress(j);
    gouge_bounds b = {key->low + (key->flags & GOUGE_ABOVE_LOW ? margin : 0),
                      key->high - (key->flags & GOUGE_BELOW_HIGH ? margin : 0), false};
    /* The strength that cohesion gives is phi (1 - B) c. */
    const double solid =
        (isnan(j->sample.porosity) ? 0.5 : 1 - j->sample.porosity) * (1 - j->sample.breakage);
    if (parameter == POSITION(cohesion))
        b.high = fmin(b.high, 2 * stress / solid);
    else if (parameter == POSITION(cement))
        b.high = fmin(b.high, 10 * stress);
    else if (parameter == POSITION(interlocking))
        b.high = 30;
    else if (parameter == POSITION(cement_strain) || parameter == POSITION(hardening_strain))
        b = (gouge_bounds){1e-5, 1, true};
    else if (key->kind == GOUGE_STRESS || key->kind == GOUGE_LENGTH || key->kind == GOUGE_DENSITY)
        b = (gouge_bounds){key->high *
                               (parameter == POSITION(critical_breakage_energy) ? 1e-14 : 1e-8),
                           key->high, true};
    /* Every sample lies between the densest and the loosest packing. */
    for (int i = -1; i < j->test_count && j->sample.breakage == 0; i++) {
        const double porosity = i < 0 ? j->sample.porosity : j->tests[i].porosity;
        if (parameter == POSITION(alpha_upper))
            b.high = fmin(b.high, porosity);
        if (parameter == POSITION(alpha_lower))
            b.low = fmax(b.low, porosity);
    }
    return b;
}

/* A value at the place `share` of a parameter's likely range. */
static double likely(const gouge_joint *j, int parameter, const gouge_bounds *b, double share) {
    const gouge_parameters *p = &j->parameters;

    const double porosity = isnan(j->sample.porosity) ? p->alpha_lower : j->sample.porosity;
    if (parameter == POSITION(bulk_modulus) || parameter == POSITION(shear_modulus))
        return stiffness(j) * 0.3 * pow(6, share) / gouge_unstressed_stiffening(p, 1 - porosity);
    if (parameter == POSITION(cohesion))
        return 0.3 * share * gouge_joint_stress(j);
    if (parameter == POSITION(cement))
        return (0.1 + 1.2 * share) * gouge_joint_stress(j);
    if (parameter == POSITION(interlocking))
        return 0.5 + 6 * share;
    if (parameter == POSITION(first_yield_share))
        return 0.2 + 0.7 * share;
    if (parameter == POSITION(dilatancy))
        return 0.5 + 2.5 * share;
    if (parameter == POSITION(friction_angle))
        return (20 + 30 * share) * GOUGE_PI / 180;
    if (parameter == POSITION(critical_state_slope))
        return 0.8 + 1.5 * share;
    if (parameter == POSITION(zeta) || parameter == POSITION(coupling_angle))
        return b->low + share * (b->high - b->low);
    if (b->logarithmic)
        return p->value[parameter] * pow(3, 2 * share - 1);
    const double value = fmax(b->low, fmin(b->high, p->value[parameter]));
    return value + (share - 0.5) * (share < 0.5 ? value - b->low : fmin(value, b->high - value));
}

void gouge_joint_start(const gouge_joint *j, int index, int count, uint64_t seed, double *x) {
    double shares[GOUGE_MOST_UNKNOWNS];
    int energy = -1;
    for (int i = 0; i < j->problem.count; i++) {
        const gouge_bounds *b = &j->problem.bounds[i];
        shares[i] = index < 2 ? 0.5 : gouge_random_latin(seed, i, index - 2, count - 2);
        x[i] = index ? likely(j, j->fitted[i], b, shares[i]) : j->parameters.value[j->fitted[i]];
        x[i] = fmax(b->low, fmin(b->high, x[i]));
        energy = index && j->fitted[i] == POSITION(critical_breakage_energy) ? i : energy;
    }
    /* E_c is chosen last, so that the cap lies near the data. */
    gouge_model model;
    gouge_sample sample;
    if (energy >= 0 && gouge_joint_model(j, x, &model, &sample, NULL) == GOUGE_OK) {
        const double value = gouge_crushing_energy(
            &model, &sample, gouge_joint_stress(j) * 0.4 * pow(6, shares[energy]));
        x[energy] = isnan(value) ? x[energy] : value;
    }
}
