/* The symbols of the manual, for the keys that have one. */
#include "analysis/sweep/sweep.h"
#include "case/units.h"

// clang-format off
static const char *const symbols[][2] = {
    {"material.bulk_modulus", "K"}, {"material.shear_modulus", "G"}, {"material.density_exponent", "n"},
    {"material.solid_density", "ρ_{s}"}, {"material.critical_breakage_energy", "E_{c}"}, {"material.cohesion", "c"},
    {"material.zeta", "ζ"}, {"material.d_min", "d_{min}"}, {"material.d_max", "d_{max}"},
    {"material.fractal_dimension", "α"}, {"material.alpha_upper", "α_{u}"}, {"material.alpha_lower", "α_{l}"},
    {"material.u_phi", "u"}, {"material.l_phi", "l"}, {"material.tortuosity_exponent", "t"},
    {"material.critical_state_slope", "M"}, {"material.coupling_angle", "ω"}, {"material.rate_sensitivity", "a"},
    {"material.reference_rate", "r_{0}"}, {"material.cement", "c_{b}"}, {"material.cement_strain", "s_{b}"},
    {"material.interlocking", "k"}, {"material.first_yield_share", "m"}, {"material.hardening_strain", "s_{h}"},
    {"material.ageing_sensitivity", "b"}, {"material.ageing_strain", "γ_{c}"}, {"fluid.pressurisation", "Λ"},
    {"material.dilatancy", "β"}, {"initial.p0", "p_{0}"}, {"initial.chi", "χ_{0}"},
    {"initial.breakage", "B_{0}"}, {"loading.#.velocity", "V"}, {"layer.height", "h"},
    {"fluid.permeability", "k_{0}"}, {"fluid.viscosity", "μ"}, {"fluid.compressibility", "β"},
    {"fluid.expansivity", "λ_{f}"}, {"heat.capacity", "C"}, {"heat.conductivity", "κ"}, {"heat.temperature", "T_{0}"}};
// clang-format on

/* Any other key goes by its last name, in words. */
void gouge_key_label(const char *name, const gouge_key *key, bool with_unit, char *label,
                     size_t size) {
    char words[GOUGE_KEY_SIZE], plain[2 * GOUGE_KEY_SIZE];
    gouge_format(words, sizeof words, "%s", strrchr(name, '.') ? strrchr(name, '.') + 1 : name);
    for (char *at = words; (at = strchr(at, '_'));)
        *at = ' ';
    *words = (char)(with_unit && *words >= 'a' && *words <= 'z' ? *words + ('A' - 'a') : *words);
    gouge_figure_escape(words, plain, sizeof plain);
    const char *symbol = plain, *unit = key->kind == GOUGE_ANGLE ? "°" : gouge_kind_unit(key->kind);
    for (int i = 0; i < GOUGE_COUNT(symbols); i++)
        symbol = strcmp(symbols[i][0], key->name) == 0 ? symbols[i][1] : symbol;
    gouge_format(label, size, with_unit && *unit ? "%s (%s)" : "%s", symbol, unit);
}
