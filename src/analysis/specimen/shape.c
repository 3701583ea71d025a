/* From the keys of a shape to its mesh. */
#include "analysis/specimen/job.h"
#include "base/file.h"
#include "stability/band.h"

#define LONGEST_FILE ((size_t)1 << 30)
/* How far the uniform test goes that predicts the band. A sand may peak later. */
#define PREDICTION_STRAIN 0.05
#define PEAK_PREDICTION_STRAIN 0.2

/* The stability analysis is that of the slow material. */
static gouge_point_row first_band(const specimen_job *job, gouge_model model, const double *state,
                                  bool plane, double *narrowest) {
    const gouge_stage *last = &job->setup->stages[job->setup->stage_count - 1];
    gouge_stage stage = {
        .path = job->shape.periodic ? GOUGE_SHEAR : (plane ? GOUGE_GENERAL : GOUGE_TRIAXIAL),
        .hold_stress = last->hold_stress,
        .strain = copysign(model.peaks ? PEAK_PREDICTION_STRAIN : PREDICTION_STRAIN,
                           job->setup->stage_count == 1 && last->strain < 0 ? -1 : 1),
        .stress = NAN,
        .rate = {1},
        .stress_driven[4] = true};
    model.given.rate_sensitivity = 0;
    if (model.peaks)
        return gouge_point_unstable(&model, state, &stage, narrowest);
    const gouge_point_row row = gouge_point_first(&model, state, &stage, true);
    *narrowest = row.width;
    return row;
}

/* A solid's band, once it forms, is in plane strain, so that sets the elements. */
static void predict_band(specimen_job *job, const gouge_model *model, const double *state) {
    double width;
    const gouge_point_row plane = first_band(job, *model, state, true, &width);
    job->plane_angle = plane.angle;
    job->narrowest = width;
    const double usual = GOUGE_USUAL_BAND * model->given.d_max;
    job->band = job->solver.problem.mesh.dimension == 2 && job->shape.symmetry != GOUGE_AXIAL
                    ? plane
                    : first_band(job, *model, state, false, &job->narrowest);
    job->band_scale = width > 0 ? fmin(fmax(width, 0.25 * usual), 2 * usual) : usual;
}

static gouge_status check_notch(const gouge_shape *s, gouge_error *error) {
    if ((s->notch_depth > 0) != (s->notch_width > 0))
        return GOUGE_REFUSE(error,
                            "a notch needs both specimen.notch_depth and specimen.notch_width");
    if (s->notch_depth > 0 &&
        (2 * s->notch_depth >= fmin(s->width, s->depth > 0 ? s->depth : INFINITY) ||
         s->notch_width >= s->length))
        return GOUGE_REFUSE(
            error, "specimen.notch_depth and notch_width cut right through the specimen; the notch "
                   "must be shallower than half its width, and narrower than its length");
    return s->notch_depth > 0 && s->periodic
               ? GOUGE_REFUSE(error, "specimen.notch_depth: a box in shear has no sides to notch")
               : GOUGE_OK;
}

static gouge_status check_tube(const specimen_job *job, gouge_error *error) {
    const gouge_shape *s = &job->shape;
    if (job->type->hollow && !(2.0001 * s->radius < s->width))
        return GOUGE_REFUSE(error,
                            "specimen.hole_radius is %g mm, which leaves no wall in a tube with a "
                            "diameter of %g mm",
                            s->radius, s->width);
    if (job->type->hollow && job->setup->model.cohesion == 0 &&
        gouge_largest_stress(job->setup->state) == 0)
        return GOUGE_REFUSE(error,
                            "the tube starts without stress and the material has no cohesion, so "
                            "it has no strength; give an initial.p0 and a specimen.hole_pressure");
    return job->type->hollow && gouge_shape_is_ring(s) &&
                   gouge_case_entry(job->setup->input, "specimen.platens")
               ? GOUGE_REFUSE(error,
                              "specimen.platens: a tube has none until it has a specimen.length")
               : GOUGE_OK;
}

static gouge_status read_mesh(specimen_job *job, gouge_error *error) {
    const char *path = gouge_case_text(job->setup->input, "specimen.mesh");
    gouge_mesh *mesh = &job->solver.problem.mesh;
    gouge_text bytes = {0};
    GOUGE_TRY(gouge_case_read_file(job->setup->input, path, LONGEST_FILE, &bytes, error));
    /* An editor may have saved it as UTF-16, in which there is no such word. */
    gouge_status status = memmem(gouge_text_string(&bytes), bytes.length, "$Mesh", 5)
                              ? GOUGE_OK
                              : gouge_text_decode(&bytes, error);
    if (status == GOUGE_OK)
        status = gouge_mesh_parse(&bytes, specimen_number(job, "mesh_unit"), mesh, error);
    gouge_text_free(&bytes);
    if (status != GOUGE_OK)
        gouge_error_prefix(error, "%s", path);
    GOUGE_TRY(status);
    double place[3] = {0};
    const int doubles = gouge_mesh_doubles(mesh, place);
    if (doubles > 0)
        gouge_result_warn(
            job->setup->result,
            "%d nodes of the mesh lie on others, as at (%.4g, %.4g, %.4g) mm, so it is "
            "cut there, and the two faces can pass through each other",
            doubles, place[0], place[1], place[2]);
    return doubles < 0 ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

static void check_size(const specimen_job *job) {
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    const gouge_shape_kind kind = job->shape.kind;
    const double extent =
                     kind == GOUGE_BOREHOLE
                         ? 2 * job->shape.radius
                         : fmax(mesh->high[0] - mesh->low[0],
                                fmax(mesh->high[1] - mesh->low[1], mesh->high[2] - mesh->low[2])),
                 grain = job->setup->model.given.d_max;
    if (extent < 4 * grain)
        gouge_result_warn(
            job->setup->result, "the %s is only %.3g mm across, and the grains are %.3g mm; %s",
            job->type->noun, extent, grain,
            kind == GOUGE_FROM_FILE
                ? "if its lengths are in metres, set specimen.mesh_unit to 1 m"
                : "a bare length is in mm, so if they are in metres, write their unit");
}

/* The band is predicted for the rock, if any, that the mesh has most cells of and that can yield.
 */
static gouge_status make_mesh(specimen_job *job, gouge_error *error) {
    gouge_mesh *mesh = &job->solver.problem.mesh;
    const specimen_settings *settings = &job->solver.problem.settings;
    if (job->shape.kind != GOUGE_FROM_FILE) {
        mesh->dimension = gouge_shape_dimension(&job->shape);
        predict_band(job, &job->setup->model, job->setup->state);
        const double unknowns = gouge_specimen_size_mesh(job);
        GOUGE_TRY(gouge_specimen_check_memory(job, unknowns,
                                              gouge_least_plan(mesh->dimension, unknowns), error));
        GOUGE_TRY(gouge_shape_mesh(&job->shape, mesh, error));
        return gouge_specimen_read_rocks(job, error);
    }
    GOUGE_TRY(read_mesh(job, error));
    GOUGE_TRY(gouge_specimen_read_rocks(job, error));
    int counts[SPECIMEN_MOST_ROCKS] = {0}, most = 0;
    for (int c = 0; c < mesh->cell_count; c++)
        counts[mesh->cells[c].rock] += !settings->rocks[mesh->cells[c].rock].elastic;
    for (int i = 1; i < settings->rock_count; i++)
        most = counts[i] > counts[most] ? i : most;
    if (counts[most])
        predict_band(job, &settings->rocks[most].model, settings->rocks[most].start);
    else
        job->band.width = job->band.angle = job->narrowest = job->band_scale = job->plane_angle =
            NAN;
    return GOUGE_OK;
}

gouge_status gouge_specimen_read_shape(specimen_job *job, gouge_error *error) {
    gouge_setup *setup = job->setup;
    gouge_shape *s = &job->shape;
    gouge_mesh *mesh = &job->solver.problem.mesh;
    *s = (gouge_shape){.kind = (gouge_shape_kind)specimen_number(job, "shape"),
                       .length = specimen_number(job, "length"),
                       .width =
                           fmax(specimen_number(job, "width"), specimen_number(job, "diameter")),
                       .depth = specimen_or_zero(specimen_number(job, "depth")),
                       .notch_depth = specimen_or_zero(specimen_number(job, "notch_depth")),
                       .notch_width = specimen_or_zero(specimen_number(job, "notch_width")),
                       .radius = specimen_number(job, "hole_radius"),
                       .element_size = NAN};
    job->type = &gouge_shape_types[s->kind];
    s->periodic = s->kind == GOUGE_BOX && setup->stages->path == GOUGE_SHEAR;
    job->solver.sheared = s->periodic;
    job->platens = s->periodic || isnan(specimen_number(job, "platens"))
                       ? GOUGE_PLATENS_ROUGH
                       : (gouge_platens)specimen_number(job, "platens");
    GOUGE_TRY(gouge_specimen_read_symmetry(job, error));
    gouge_specimen_bound_weak_zone(job, (const double[3]){0}, s->weak[0], s->weak[1]);
    GOUGE_TRY(check_notch(s, error));
    GOUGE_TRY(gouge_specimen_read_start(job, error));
    GOUGE_TRY(check_tube(job, error));
    specimen_settings *settings = &job->solver.problem.settings;
    *settings =
        (specimen_settings){.isa = setup->isa,
                            .method = (specimen_method)specimen_number(job, "preconditioner"),
                            .room = gouge_specimen_room(),
                            .tolerance = specimen_number(job, "tolerance"),
                            .area = NAN,
                            .hollow = job->type->hollow};
    if (s->kind == GOUGE_BOREHOLE) {
        settings->hole_radius = s->radius;
        job->solver.breakout_width = DEGREES * specimen_number(job, "breakout_width");
        job->solver.searches = !isnan(job->solver.breakout_width);
    }
    GOUGE_TRY(gouge_specimen_read_fluid(job, error));
    GOUGE_TRY(make_mesh(job, error));
    GOUGE_TRY(gouge_specimen_cut(job, error));
    const double unknowns = gouge_problem_unknowns(&job->solver.problem);
    GOUGE_TRY(gouge_specimen_check_memory(job, unknowns,
                                          gouge_least_plan(mesh->dimension, unknowns), error));
    job->marks = calloc((size_t)mesh->vertex_count, sizeof *job->marks);
    if (!job->marks)
        return GOUGE_NO_MEMORY(error);
    settings->length = mesh->high[0] - mesh->low[0];
    check_size(job);
    gouge_specimen_place_flaws(job);
    return gouge_specimen_fill_pores(job, error);
}
