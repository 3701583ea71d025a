/* From a case to the options of the solver. */
#include "analysis/layer/job.h"
#include "analysis/pores.h"

#include "stability/band.h"

static void read_options(const gouge_setup *setup, gouge_layer_options *o) {
    const gouge_case *input = setup->input;
    const double refinement = fmax(0, gouge_case_number(input, "layer.refinement"));
    o->height = gouge_case_number(input, "layer.height");
    o->elements = (int)gouge_case_number(input, "layer.elements");
    if (o->elements && refinement > 0)
        o->elements = 2 * (int)fmax(2, fmin(0.5 * GOUGE_MOST_ELEMENTS,
                                            round(0.5 * refinement * o->elements)));
    o->refinement = o->elements ? 0 : refinement;
    o->free_walls = gouge_case_number(input, "layer.walls") != 0;
    o->imperfection = gouge_case_number(input, "layer.imperfection") * setup->model.breaks;
    o->imperfection_width = gouge_case_number(input, "layer.imperfection_width");
    o->tolerance = gouge_case_number(input, "layer.tolerance");
    o->points = (int)gouge_case_number(input, "output.points");
    o->logarithmic = gouge_case_number(input, "output.spacing") != 0;
    o->threads = gouge_case_threads(input);
    o->isa = setup->isa;
    o->wall_cell =
        o->free_walls
            ? 0
            : fmin(gouge_case_number(input, "layer.wall_element") * setup->model.given.d_max,
                   o->height / 20);
}

static gouge_layer_uniform predict(const gouge_setup *setup, gouge_stage shear,
                                   gouge_layer_options *o) {
    gouge_layer_uniform uniform;
    if (setup->model.peaks) {
        shear.strain = fmax(shear.strain, GOUGE_LAYER_STRAIN);
        uniform.row = gouge_point_unstable(&setup->model, setup->state, &shear, &uniform.narrowest);
        o->onset = isnan(uniform.row.width) ? 0 : uniform.row.load;
    } else {
        uniform.row = gouge_point_first(&setup->model, setup->state, &shear, false);
        uniform.narrowest = uniform.row.width;
    }
    return uniform;
}

/* The stages before the shear leave the layer uniform, so one point stands for it. */
static gouge_status preload(gouge_setup *setup, int stages, gouge_error *error) {
    if (stages == 0) {
        gouge_case_dismiss(setup->input, "it is for stages before the shear", "point.tolerance");
        return GOUGE_OK;
    }
    gouge_point_options options = gouge_setup_point_options(setup);
    gouge_point_outcome outcome;
    options.stage_count = stages;
    options.points = 1;
    const gouge_status status =
        gouge_point_solve(&setup->model, setup->state, &options, &outcome, error);
    gouge_setup_report_cause(setup, outcome.cause);
    gouge_setup_report_edges(setup, &outcome.edges);
    GOUGE_TRY(status);
    memcpy(setup->state, outcome.end.state, sizeof setup->state);
    return GOUGE_OK;
}

/* Below r_0 a fault does not age. Unless that is given, it lies so many times below the slowest
 * velocity over the height. A piece that is a small share of its stage may be noise. */
static void choose_reference_rate(gouge_setup *setup, const gouge_layer_options *o) {
    const double margin = 100, least_share = 0.01;
    double *rate = &setup->model.given.reference_rate;

    if (!setup->model.ages || gouge_case_entry(setup->input, "material.reference_rate"))
        return;
    for (const gouge_layer_stage *s = o->stages; s < o->stages + o->stage_count; s++) {
        double slowest = s->distance > 0 ? s->distance / s->duration : INFINITY;
        for (size_t i = s->first; i < s->first + s->count; i++) {
            const double speed = 0.5 * fabs(o->pieces[i].velocity[0] + o->pieces[i].velocity[1]);
            if (speed > 0 && o->pieces[i].duration >= least_share * s->duration)
                slowest = fmin(slowest, speed);
        }
        *rate = fmin(*rate, slowest / (margin * o->height));
    }
}

gouge_status gouge_layer_prepare(gouge_setup *setup, gouge_layer_options *o, gouge_slip *slip,
                                 gouge_error *error) {
    GOUGE_TRY(gouge_setup_material(setup, error));
    GOUGE_TRY(gouge_setup_stages(setup, error));
    read_options(setup, o);
    GOUGE_TRY(gouge_physics_read(setup, o, error));
    GOUGE_TRY(gouge_slip_read(setup, o, slip, error));
    choose_reference_rate(setup, o);
    if (gouge_case_entry(setup->input, "initial.state"))
        return GOUGE_REFUSE(error,
                            "initial.state is for a point test; a layer starts from initial.p0");
    GOUGE_TRY(gouge_setup_state(setup, error));
    GOUGE_TRY(preload(setup, slip->first, error));
    if (o->fluid.on)
        GOUGE_TRY(gouge_setup_grains(setup, gouge_state_moduli(&setup->model, setup->state).bulk,
                                     "the layer", &o->fluid.grain_compressibility, error));
    gouge_physics_convert(setup, o);
    return GOUGE_OK;
}

static gouge_status run(gouge_setup *setup, gouge_slip *slip, gouge_error *error) {
    gouge_layer_options o = {0};
    GOUGE_TRY(gouge_layer_prepare(setup, &o, slip, error));
    gouge_physics_dismiss(setup, &o);
    o.plain = slip->plain && !o.whole && !gouge_layer_is_timed(&setup->model, &o);
    const gouge_stage shear = {GOUGE_SHEAR, o.stages->hold_stress,
                               o.plain ? 0.5 * o.stages->distance / o.height : GOUGE_LAYER_STRAIN,
                               .stress = NAN};
    const gouge_layer_uniform uniform = predict(setup, shear, &o);
    /* Where the stability analysis finds no band, or an odd one, its width is taken from the
     * grains. A band that comes later does so among crushed grains, and is narrower. */
    const double usual = GOUGE_USUAL_BAND * setup->model.given.d_max;
    if (!gouge_layer_is_timed(&setup->model, &o))
        o.band_width = uniform.narrowest > 0
                           ? fmin(fmax(uniform.narrowest, 0.25 * usual), 1.5 * usual)
                           : usual / 1.5;
    gouge_layer *layer = gouge_layer_create(&setup->model, setup->state, &o);
    const gouge_status status =
        layer ? gouge_layer_record_run(setup, &o, layer, error) : GOUGE_NO_MEMORY(error);
    if (gouge_result_table(setup->result, "profile"))
        gouge_layer_summarise(setup, &o, &uniform, layer);
    gouge_layer_destroy(layer);
    return status;
}

gouge_status gouge_layer_job(gouge_setup *setup, gouge_error *error) {
    gouge_slip slip = {0};
    const gouge_status status = run(setup, &slip, error);
    gouge_slip_free(&slip);
    return status;
}
