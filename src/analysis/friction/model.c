/* A friction test as a layer: a plain gouge that shears evenly, pulled through the machine. */
#include "analysis/friction/record.h"
#include "layer/layer.h"

/* The layer's errors must stay far below the changes that the fit's differences make. */
#define TOLERANCE 5e-5
/* It first slides by so many D_c, from the age that its velocity gives. */
#define RUN_IN 15.0
/* A wall that is so many times faster than any leg of the path has turned to stick-slip. */
#define UNSTABLE 100.0

/* Under a new velocity the stress settles within so many times a tau h/G. */
#define SETTLING 8.0
/* Every record is simulated at this friction, under the normal stress that gives its shear stress.
 * The usual law is the same at any level, but near one the gouge's strength is no longer in
 * proportion to its sine. */
#define NOMINAL_FRICTION 0.6
/* A shorter time, as a share of the record's, is rounding error. */
#define SLIVER 1e-12

static const double no_loads[GOUGE_LOADS] = {NAN, NAN, NAN};

gouge_parameters gouge_record_gouge(const gouge_parameters *material) {
    gouge_parameters p = gouge_parameters_preset(GOUGE_MATURE);
    p.shear_modulus = material->shear_modulus;
    p.bulk_modulus = material->bulk_modulus;
    p.rate_sensitivity = material->rate_sensitivity;
    p.reference_rate = material->reference_rate;
    p.ageing_sensitivity = material->ageing_sensitivity;
    p.ageing_strain = material->ageing_strain;
    return p;
}

/* Returns a layer as it is on the record's first row, or NULL. */
static gouge_layer *start(const gouge_record *r, const gouge_parameters *material, gouge_rig rig,
                          gouge_isa isa, double *sine) {
    gouge_parameters p = gouge_record_gouge(material);
    const double velocity = gouge_record_velocity(r, 0),
                 rate = velocity / (sqrt(3) * r->thickness * p.reference_rate),
                 age = 1 / (1 + rig.earlier * rate), stress = r->level * r->normal_stress,
                 strength = 1 + p.rate_sensitivity * log(1 + rig.first * rate) +
                            p.ageing_sensitivity * log(age);
    *sine = r->level / strength;
    p.friction_angle = asin(NOMINAL_FRICTION / strength);
    gouge_model model;
    double state[GOUGE_STATE_SIZE];
    if (gouge_model_make(&p, &model, NULL) != GOUGE_OK ||
        gouge_point_start(&model, &(gouge_sample){.porosity = NAN}, stress / NOMINAL_FRICTION,
                          state, &(bool){false}, NULL) != GOUGE_OK)
        return NULL;
    if (model.ages)
        state[gouge_state_entry(&model, VARIABLE_AGE)] = age;
    const gouge_layer_options options = {.height = r->thickness,
                                         .free_walls = true,
                                         .imperfection_width = r->thickness,
                                         .tolerance = TOLERANCE,
                                         .isa = isa,
                                         .heat = {.capacity = 1},
                                         .stages = &(gouge_layer_stage){.hold_stress = true},
                                         .stage_count = 1,
                                         .stepped = true,
                                         .uniform = true};
    gouge_layer *layer = gouge_layer_create(&model, state, &options);
    const double elastic = stress * r->thickness / p.shear_modulus,
                 slip = 2 * elastic / NOMINAL_FRICTION +
                        RUN_IN * gouge_usual_law_of(&p, r->thickness).distance,
                 jump = (SETTLING + fmax(0, log(rig.first / rig.earlier))) * p.rate_sensitivity *
                        elastic;
    if (layer &&
        gouge_layer_slide(layer, slip / (rig.earlier * velocity), slip, no_loads, NULL) ==
            GOUGE_OK &&
        (!r->start ||
         gouge_layer_slide(layer, jump / (rig.first * velocity), jump, no_loads, NULL) == GOUGE_OK))
        return layer;
    gouge_layer_destroy(layer);
    return NULL;
}

/* The gouge is simulated under the median normal stress s0. Where the record has s, the spring
 * carries friction x (s - s0) more, so the load point goes that much less far in pulling the rest.
 */
static double lag_of(const gouge_record *r, const gouge_table *at, size_t row, double compliance) {
    return compliance * at->values[RECORD_FRICTION][row] *
           (at->values[RECORD_NORMAL][row] - r->normal_stress);
}

static bool follow(const gouge_record *r, const gouge_table *at, double compliance, double fastest,
                   gouge_layer *layer, double *friction) {
    const double *corners = r->path.values[RECORD_TIME], *times = at->values[RECORD_TIME],
                 sliver = SLIVER * corners[r->path.rows - 1];
    double time = 0;
    size_t leg = 0;
    for (size_t i = 0; i + 1 < r->path.rows; i++)
        fastest = fmax(fastest, fabs(gouge_record_velocity(r, i)));
    for (size_t i = 0; i < at->rows; i++) {
        const double lagging =
            i ? (lag_of(r, at, i, compliance) - lag_of(r, at, i - 1, compliance)) /
                    (times[i] - times[i - 1])
              : 0;
        fastest = fmax(fastest, fabs(lagging));
        while (time < times[i] - sliver) {
            while (leg + 2 < r->path.rows && time >= corners[leg + 1] - sliver)
                leg++;
            const double until =
                fmin(times[i], leg + 2 < r->path.rows ? corners[leg + 1] : INFINITY);
            if (gouge_layer_slide(layer, until - time,
                                  (until - time) * (gouge_record_velocity(r, leg) - lagging),
                                  no_loads, NULL) != GOUGE_OK ||
                gouge_layer_view_of(layer).record->most_speed > UNSTABLE * fastest)
                return false;
            time = until;
        }
        friction[i] = gouge_layer_view_of(layer).tau21 / r->normal_stress;
    }
    return true;
}

/* Adds the line in the displacement that fits best. Returns its value at the start. */
static double level_off(const gouge_record *r, const gouge_table *at, double *friction) {
    const double *slip = at->values[RECORD_SLIP], *weight = at->values[RECORD_WEIGHT];
    const double middle = gouge_inner(slip, weight, at->rows) / (double)r->rows.rows;
    double mean = 0, slope = 0, spread = 0;
    for (size_t i = 0; i < at->rows; i++) {
        const double miss = weight[i] * (at->values[RECORD_FRICTION][i] - friction[i]);
        mean += miss / (double)r->rows.rows;
        slope += miss * (slip[i] - middle);
        spread += weight[i] * (slip[i] - middle) * (slip[i] - middle);
    }
    slope = r->trends ? slope / spread : 0;
    for (size_t i = 0; i < at->rows; i++)
        friction[i] += mean + slope * (slip[i] - middle);
    return mean - slope * middle;
}

double gouge_record_simulate(const gouge_record *r, const gouge_table *at,
                             const gouge_parameters *material, gouge_rig rig, gouge_isa isa,
                             double *friction) {
    double sine;
    gouge_layer *layer = start(r, material, rig, isa, &sine);
    if (!layer)
        return NAN;
    gouge_layer_attach_spring(layer, rig.stiffness);
    const bool followed =
        follow(r, at, 1 / rig.stiffness + r->thickness / material->shear_modulus,
               fmax(rig.earlier, rig.first) * gouge_record_velocity(r, 0), layer, friction);
    gouge_layer_destroy(layer);
    return followed ? sine * (1 + level_off(r, at, friction) / r->level) : NAN;
}
