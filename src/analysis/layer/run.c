/* From a case to one of the two solvers, and the run of the dry one. */
#include "analysis/layer/job.h"
#include "analysis/pores.h"
#include "stability/band.h"

static gouge_status solve_dry(gouge_layer_output *output, const gouge_layer_options *o,
                              const gouge_layer_uniform *uniform, gouge_layer *layer) {
    const gouge_layer_sink sink = gouge_layer_output_sink(output);
    const gouge_layer_view view = gouge_layer_view_of(layer);
    output->stream = (gouge_stream){{.columns = gouge_layer_columns,
                                     .column_count = GOUGE_COLUMNS_OF(gouge_layer_row),
                                     .points = o->elements,
                                     .positions = view.positions,
                                     .odd = GOUGE_ODD_FIELDS},
                                    o->isa,
                                    layer,
                                    gouge_layer_serialise,
                                    gouge_layer_migrate};
    GOUGE_TRY(gouge_layer_output_begin(output, view.model, gouge_layer_fields, GOUGE_FIELD_COUNT,
                                       o->points));
    const gouge_status status = gouge_layer_solve(layer, &sink, output->error);
    gouge_layer_output_end(output, &(double){fmin(view.record->load, o->strain)}, view.fields);
    gouge_layer_summarise(output->setup, o, uniform, &view);
    return status;
}

gouge_layer_options gouge_layer_options_read(const gouge_case *input, gouge_isa isa) {
    return (gouge_layer_options){.height = gouge_case_number(input, "layer.height"),
                                 .elements = (int)gouge_case_number(input, "layer.elements"),
                                 .free_walls = gouge_case_number(input, "layer.walls") != 0,
                                 .imperfection = gouge_case_number(input, "layer.imperfection"),
                                 .imperfection_width =
                                     gouge_case_number(input, "layer.imperfection_width"),
                                 .wall_element = gouge_case_number(input, "layer.wall_element"),
                                 .tolerance = gouge_case_number(input, "layer.tolerance"),
                                 .points = (int)gouge_case_number(input, "output.points"),
                                 .logarithmic = gouge_case_number(input, "output.spacing") != 0,
                                 .threads = gouge_case_threads(input),
                                 .isa = isa};
}

/* Where the stability analysis finds no band, or an odd one, its width is taken from the grains. A
 * band that comes later does so among crushed grains, and is narrower. */
static void choose_mesh(const gouge_setup *setup, double predicted, gouge_layer_options *o) {
    const double usual = GOUGE_USUAL_BAND * setup->model.given.d_max,
                 refinement = gouge_case_number(setup->input, "layer.refinement");
    if (o->elements == 0) {
        o->band_width =
            predicted > 0 ? fmin(fmax(predicted, 0.25 * usual), 1.5 * usual) : usual / 1.5;
        o->wall_length =
            o->free_walls ? 0 : fmin(o->wall_element * setup->model.given.d_max, o->height / 20);
        o->elements = gouge_layer_elements_needed(o);
    }
    if (refinement > 0)
        o->elements = 2 * (int)fmax(2, fmin(0.5 * GOUGE_MOST_ELEMENTS,
                                            round(0.5 * refinement * o->elements)));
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
static void choose_reference_rate(gouge_setup *setup, gouge_wet_options *o) {
    const double margin = 100, least_share = 0.01;
    double *rate = &setup->model.given.reference_rate;
    o->usual_rate = *rate;
    if (!setup->model.ages || gouge_case_entry(setup->input, "material.reference_rate"))
        return;
    for (const gouge_wet_stage *s = o->stages; s < o->stages + o->stage_count; s++) {
        double slowest = s->distance > 0 ? s->distance / s->duration : INFINITY;
        for (size_t i = s->first; i < s->first + s->count; i++) {
            const double speed = 0.5 * fabs(o->pieces[i].velocity[0] + o->pieces[i].velocity[1]);
            if (speed > 0 && o->pieces[i].duration >= least_share * s->duration)
                slowest = fmin(slowest, speed);
        }
        *rate = fmin(*rate, slowest / (margin * o->layer.height));
    }
}

gouge_status gouge_layer_prepare(gouge_setup *setup, gouge_wet_options *o, gouge_slip *slip,
                                 gouge_error *error) {
    GOUGE_TRY(gouge_setup_material(setup, error));
    GOUGE_TRY(gouge_setup_stages(setup, error));
    o->layer = gouge_layer_options_read(setup->input, setup->isa);
    o->layer.imperfection = setup->model.breaks ? o->layer.imperfection : 0;
    GOUGE_TRY(gouge_physics_read(setup, o, error));
    GOUGE_TRY(gouge_slip_read(setup, o, slip, error));
    choose_reference_rate(setup, o);
    if (gouge_case_entry(setup->input, "initial.state"))
        return GOUGE_REFUSE(error,
                            "initial.state is for a point test; a layer starts from initial.p0");
    GOUGE_TRY(gouge_setup_state(setup, error));
    const double *stress = setup->state + GOUGE_TAU;
    if (fabs(stress[4] - stress[8]) > 1e-9 * stress[0])
        return GOUGE_REFUSE(
            error, "initial.stress must be the same along axes 2 and 3 in a layer, which holds the "
                   "two strains along it equal; a point or a specimen takes any");
    GOUGE_TRY(preload(setup, slip->first, error));
    if (o->fluid.on)
        GOUGE_TRY(gouge_setup_grains(setup, gouge_skeleton_modulus(&setup->model, setup->state),
                                     "the layer", &o->fluid.grain_compressibility, error));
    gouge_physics_convert(setup, o);
    return GOUGE_OK;
}

static gouge_status run(gouge_setup *setup, gouge_slip *slip, gouge_error *error) {
    gouge_wet_options o = {0};
    GOUGE_TRY(gouge_layer_prepare(setup, &o, slip, error));
    gouge_layer_output output = {.setup = setup, .hooks = setup->call->hooks, .error = error};
    const bool moving = gouge_wet_is_timed(&setup->model, &o) || o.whole || !slip->plain;
    gouge_physics_dismiss(setup, &o, moving);
    if (moving) {
        const gouge_stage shear = {GOUGE_SHEAR, o.stages->hold_stress, GOUGE_LAYER_STRAIN,
                                   .stress = NAN};
        const gouge_layer_uniform uniform = predict(setup, shear, &o.layer);
        return gouge_wet_job(&output, &o, &uniform);
    }
    o.layer.strain = setup->stages[slip->first].strain = slip->strain;
    o.layer.hold_stress = o.stages->hold_stress;
    o.layer.velocity = slip->timeless ? NAN : o.pieces->velocity[0];
    const gouge_layer_uniform uniform = predict(setup, setup->stages[slip->first], &o.layer);
    choose_mesh(setup, uniform.narrowest, &o.layer);
    gouge_layer *layer = gouge_layer_create(&setup->model, setup->state, &o.layer);
    const gouge_status status =
        layer ? solve_dry(&output, &o.layer, &uniform, layer) : GOUGE_NO_MEMORY(error);
    gouge_layer_destroy(layer);
    return status;
}

gouge_status gouge_layer_job(gouge_setup *setup, gouge_error *error) {
    gouge_slip slip = {0};
    const gouge_status status = run(setup, &slip, error);
    gouge_slip_free(&slip);
    return status;
}
