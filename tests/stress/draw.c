#include "draw.h"

#include "analysis/calibrate/measured.h"
#include "analysis/setup.h"
#include "base/random.h"
#include "material/grading.h"

#include <math.h>

typedef struct {
    uint64_t state;
    gouge_case *input;
    gouge_text *settings;
} drawing;

static double uniform(drawing *d, double low, double high) {
    return low + (high - low) * gouge_random_uniform(&d->state);
}
static double spread(drawing *d, double low, double high) {
    return exp(uniform(d, log(low), log(high)));
}
static bool chance(drawing *d, double share) {
    return uniform(d, 0, 1) < share;
}
/* From 0 to 1, and exactly on each end one time in ten. */
static double with_ends(drawing *d) {
    return fmax(0, fmin(1, uniform(d, -0.125, 1.125)));
}

static void set_text(drawing *d, const char *key, const char *value) {
    gouge_case_set(d->input, key, value, NULL);
    gouge_text_format(d->settings, " --set %s=%s", key, value);
}

static void set(drawing *d, const char *key, double value, const char *unit) {
    char text[64];
    gouge_format(text, sizeof text, "%.5g%s", value, unit);
    set_text(d, key, text);
}

static gouge_model model_of(const drawing *d) {
    const gouge_parameters parameters = gouge_case_parameters(d->input);
    gouge_model model;
    gouge_model_make(&parameters, &model, NULL);
    return model;
}

/* From a soft sand that crushes at 1 MPa to a rock that takes 600 MPa. */
static void draw_material(drawing *d) {
    const bool porous = chance(d, 0.7);
    const double crushing = spread(d, 1, 600), bulk = fmin(5e4, crushing * spread(d, 25, 200));
    set_text(d, "material.preset",
             porous ? (chance(d, 0.5) ? "bentheim" : "bentheim-lab") : "bentheim-2020");
    set(d, "material.bulk_modulus", bulk, "");
    set(d, "material.shear_modulus", bulk * uniform(d, 0.35, 1), "");
    set(d, "material.d_max", spread(d, 0.05, 2), "");
    if (porous) {
        set(d, "material.friction_angle", uniform(d, 25, 42), "deg");
        set(d, "material.cohesion", chance(d, 0.3) ? 0 : crushing * uniform(d, 0, 0.08), "");
        set(d, "material.zeta", with_ends(d), "");
    } else {
        set(d, "material.critical_state_slope", uniform(d, 1, 2.2), "");
        set(d, "material.coupling_angle", 90 * with_ends(d), "deg");
    }
    const gouge_model model = model_of(d);
    set(d, "material.critical_breakage_energy",
        gouge_crushing_energy(&model, &(gouge_sample){0.5, NAN, 0, 0, 0}, crushing), "");
}

static void draw_sample(drawing *d) {
    const gouge_model model = model_of(d);
    set(d, "initial.breakage", chance(d, 0.5) ? 0 : uniform(d, 0, 0.9), "");
    gouge_sample sample = gouge_case_sample(d->input);

    sample.chi = with_ends(d);
    const double porosity =
        gouge_packing_porosity(&model.given, sample.breakage, 0.001 + 0.998 * sample.chi);
    const double crushing =
        gouge_crushing_pressure(&model, &(gouge_sample){NAN, porosity, sample.breakage, 0, 0});
    const double p0 = chance(d, 0.4) ? spread(d, 0.1, crushing) : uniform(d, 0.1, 1.25 * crushing);
    set(d, "initial.p0", p0, "");
    if (model.porous && p0 < 0.999 * gouge_crushing_pressure(&model, &sample) && chance(d, 0.7))
        set(d, "initial.chi", sample.chi, "");
    else if (model.porous)
        set(d, "initial.porosity", porosity, "");
}

/* The width of the first band in a point test, or a usual one if none forms. */
static double band_width(const drawing *d) {
    gouge_result *result;
    gouge_point_run(d->input, NULL, NULL, &result, NULL);
    const double width = gouge_result_number(result, "first_band.band_width_mm"),
                 usual = 20 * model_of(d).given.d_max;
    gouge_result_destroy(result);
    return width > 0.1 * usual ? fmin(width, 5 * usual) : usual;
}

gouge_case *draw_case(uint64_t seed, int index, bool layer, gouge_text *settings) {
    static const char *const paths[] = {"triaxial", "undrained", "oedometer", "isotropic"};
    drawing d = {gouge_checksum(2 * seed + layer, &index, sizeof index), gouge_case_create(),
                 settings};
    draw_material(&d);
    draw_sample(&d);
    if (layer || chance(&d, 0.6)) {
        set_text(&d, "loading.hold", chance(&d, 0.5) ? "volume" : "normal-stress");
        set(&d, "loading.strain", spread(&d, 0.05, 2), "");
    } else {
        const int path = (int)uniform(&d, 0, 4);
        set_text(&d, "loading.path", paths[path]);
        set(&d, "loading.strain", path < 2 ? spread(&d, 0.02, 0.3) : spread(&d, 0.01, 0.1), "");
    }
    if (layer) {
        const double widths = spread(&d, 3, 50);
        set(&d, "layer.height", widths * band_width(&d), "");

        set_text(&d, "output.fields", "false");
    }
    set(&d, "output.points", 20, "");
    return d.input;
}
