#include "material/checks.h"

void gouge_checks_add(gouge_checks *c, const double *most, bool fully_broken, double residual,
                      double load) {
    c->residual = fmax(c->residual, residual);
    c->yield_violation = fmax(c->yield_violation, most[MOST_YIELD] * most[MOST_YIELD] - 1);
    c->least_dissipation = fmin(c->least_dissipation, -most[MOST_MINUS_DISSIPATION]);
    c->chi_low = fmin(c->chi_low, -most[MOST_MINUS_CHI]);
    c->chi_high = fmax(c->chi_high, most[MOST_CHI]);
    if (isnan(c->edges.zero_pressure) && most[MOST_ZERO_PRESSURE] > 0)
        c->edges.zero_pressure = load;
    if (isnan(c->edges.full_breakage) && fully_broken)
        c->edges.full_breakage = load;
}

void gouge_checks_serialise(gouge_checks *c, gouge_archive *a) {
    gouge_archive_real(a, "residual", &c->residual);
    gouge_archive_real(a, "yield_violation", &c->yield_violation);
    gouge_archive_real(a, "least_dissipation", &c->least_dissipation);
    gouge_archive_real(a, "chi_low", &c->chi_low);
    gouge_archive_real(a, "chi_high", &c->chi_high);
    gouge_archive_real(a, "zero_pressure", &c->edges.zero_pressure);
    gouge_archive_real(a, "full_breakage", &c->edges.full_breakage);
}
