/* From the keys of a shape to its mesh, its initial state and its flaws. */
#include "analysis/specimen/job.h"
#include "base/file.h"
#include "stability/band.h"

/* Elements across the width of the stability analysis, unless the case gives their size. */
#define PLANE_ELEMENTS_PER_BAND 5.0
#define SOLID_ELEMENTS_PER_BAND 2.4
#define LEAST_ELEMENTS_ACROSS 4
/* It then makes them larger, if need be, to keep within so many unknowns. */
#define MOST_PLANE_UNKNOWNS 1.5e5
#define MOST_SOLID_UNKNOWNS 4e4
#define LONGEST_FILE ((size_t)1 << 30)
/* How far the uniform test goes that predicts the band. A sand may peak later. */
#define PREDICTION_STRAIN 0.05
#define PEAK_PREDICTION_STRAIN 0.2

/* The stability analysis is that of the slow material. */
static gouge_point_row first_band(const specimen_job *job, bool plane, double *narrowest) {
    const gouge_stage *last = &job->setup->stages[job->setup->stage_count - 1];
    gouge_stage stage = {
        .path = job->shape.periodic ? GOUGE_SHEAR : (plane ? GOUGE_GENERAL : GOUGE_TRIAXIAL),
        .hold_stress = last->hold_stress,
        .strain = copysign(job->setup->model.peaks ? PEAK_PREDICTION_STRAIN : PREDICTION_STRAIN,
                           job->setup->stage_count == 1 && last->strain < 0 ? -1 : 1),
        .stress = NAN,
        .rate = {1},
        .stress_driven[4] = true};
    gouge_model model = job->setup->model;
    model.given.rate_sensitivity = 0;
    if (model.peaks)
        return gouge_point_unstable(&model, job->setup->state, &stage, narrowest);
    const gouge_point_row row = gouge_point_first(&model, job->setup->state, &stage, true);
    *narrowest = row.width;
    return row;
}

/* A solid's band, once it forms, is in plane strain, so that sets the elements. */
static void predict_band(specimen_job *job) {
    double width;
    const gouge_point_row plane = first_band(job, true, &width);
    job->narrowest = width;
    const double usual = GOUGE_USUAL_BAND * job->setup->model.given.d_max;
    job->band =
        job->solver.problem.mesh.dimension == 2 ? plane : first_band(job, false, &job->narrowest);
    job->band_scale = width > 0 ? fmin(fmax(width, 0.25 * usual), 2 * usual) : usual;
}

static double number(const specimen_job *job, const char *name) {
    return gouge_case_number(job->setup->input, "specimen.%s", name);
}

static double or_zero(double value) {
    return isnan(value) ? 0 : value;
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

static gouge_status read_far_stress(specimen_job *job, gouge_error *error) {
    gouge_setup *setup = job->setup;
    double far[3], stress[GOUGE_COMPONENTS] = {0};
    const int count = gouge_case_list(setup->input, "specimen.far_stress", far, 3);
    if (!count)
        return gouge_setup_state(setup, error);
    gouge_case_dismiss(setup->input, "specimen.far_stress replaces it", "initial.p0");
    if (count != 3)
        return GOUGE_REFUSE(
            error,
            "specimen.far_stress needs three stresses: along axes 1 and 2, and along the hole");
    for (int i = 0; i < 3; i++)
        stress[4 * i] = far[i];
    GOUGE_TRY(gouge_sample_check(&setup->model, &setup->sample, error));
    const double yield =
        gouge_state_from_stress(&setup->model, &setup->sample, stress, setup->state);
    if (!(yield < 1))
        return GOUGE_REFUSE(error,
                            "specimen.far_stress lies outside the yield surface, so the rock would "
                            "fail before it is drilled; `gouge surface` draws that surface");
    gouge_setup_report_state(setup, false);
    return GOUGE_OK;
}

static double expected_unknowns(const gouge_shape *s) {
    return gouge_shape_cells(s) * (gouge_shape_dimension(s) == 2 ? 7.2 : 17.5);
}

static void choose_size(specimen_job *job) {
    gouge_shape *s = &job->shape;
    const bool plane = gouge_shape_dimension(s) == 2;
    s->element_size = number(job, "element_size");
    if (!isnan(s->element_size))
        return;
    const double least =
        s->kind == GOUGE_BOREHOLE
            ? 0.5 * s->radius
            : fmin(s->length,
                   s->periodic ? INFINITY : fmin(s->width, s->depth > 0 ? s->depth : INFINITY));
    s->element_size =
        fmin(least / LEAST_ELEMENTS_ACROSS,
             job->band_scale / (plane ? PLANE_ELEMENTS_PER_BAND : SOLID_ELEMENTS_PER_BAND));
    while (expected_unknowns(s) > (plane ? MOST_PLANE_UNKNOWNS : MOST_SOLID_UNKNOWNS))
        s->element_size *= 1.02;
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
        status = gouge_mesh_parse(&bytes, number(job, "mesh_unit"), mesh, error);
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
    if (*mesh->bodies)
        gouge_result_warn(job->setup->result,
                          "the body of the mesh has the groups %s, but all are given the one "
                          "material of the case",
                          mesh->bodies);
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
            kind == GOUGE_FROM_FILE ? "mesh" : (kind == GOUGE_BOREHOLE ? "hole" : "specimen"),
            extent, grain,
            kind == GOUGE_FROM_FILE
                ? "if its lengths are in metres, set specimen.mesh_unit to 1 m"
                : "a bare length is in mm, so if they are in metres, write their unit");
}

/* The weak zone lies in the least corner, or on a cylinder's rim. Between sliding platens it lies
 * on the side, a third of the way up, so that a fault from it can pass between them. */
static void bound_weak_zone(const specimen_job *job, const double *corner, double *low,
                            double *high) {
    const gouge_shape *s = &job->shape;
    const double size = or_zero(number(job, "weak_size"));
    memcpy(low, corner, 3 * sizeof *low);
    if (s->kind == GOUGE_CYLINDER || (job->platens == GOUGE_PLATENS_SLIDING && s->depth > 0))
        low[2] = 0.5 * (s->depth - size);
    if (job->platens == GOUGE_PLATENS_SLIDING && size > 0)
        low[0] = s->length / 3 - 0.5 * size;
    for (int k = 0; k < 3; k++)
        high[k] = low[k] + size;
}

/* A borehole has no weak zone. */
static void place_flaws(specimen_job *job) {
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    specimen_flaws *f = &job->solver.problem.settings.flaws;
    const double size = or_zero(number(job, "weak_size"));
    *f = (specimen_flaws){.dip = size > 0 ? number(job, "weak_dip") : 0,
                          .scatter = number(job, "scatter"),
                          .length = number(job, "scatter_length"),
                          .seed = (uint64_t)number(job, "seed")};
    const gouge_case *input = job->setup->input;
    if (size == 0 &&
        number(job, "weak_dip") !=
            (job->platens == GOUGE_PLATENS_SLIDING ? GOUGE_SLIDING_DIP : GOUGE_WEAK_DIP))
        gouge_case_dismiss(input, "specimen.weak_size is zero", "specimen.weak_dip");
    for (int i = 0; i < 2 && f->scatter == 0; i++)
        gouge_case_dismiss(input, "specimen.scatter is zero", "specimen.%s",
                           i ? "seed" : "scatter_length");
    bound_weak_zone(job, mesh->low, f->low, f->high);
}

/* Sets the volume, and warns of flaws that the mesh misses or that yield before any load. */
static void check_flaws(specimen_job *job) {
    specimen_settings *s = &job->solver.problem.settings;
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    gouge_result *r = job->setup->result;
    specimen_strength strength;
    double weak = 0, least = 1, state[GOUGE_STATE_SIZE];
    gouge_strength_make(&s->flaws, mesh->dimension, &strength);
    for (int c = 0; c < mesh->cell_count; c++)
        for (int q = 0; q < gouge_mesh_form(mesh, c)->corners; q++) {
            const gouge_mapping m = gouge_mesh_point(mesh, c, q);
            s->volume += m.determinant;
            weak += gouge_flaws_are_weak_at(&s->flaws, m.x);
            least = fmin(least, gouge_strength_at(&strength, m.x));
        }
    if (s->flaws.dip > 0 && weak == 0)
        gouge_result_warn(r, "the weak zone holds no point of the mesh, so it has no effect");
    if (s->flaws.scatter > 0 &&
        s->flaws.length < pow(s->volume / mesh->cell_count, 1.0 / mesh->dimension) &&
        job->shape.kind != GOUGE_BOREHOLE)
        gouge_result_warn(r, "the elements are larger than specimen.scatter_length, so they do not "
                             "resolve the random field");
    const gouge_model weakest = gouge_model_weakened(&s->model, least);
    memcpy(state, s->start, sizeof state);
    if (gouge_state_refresh(&weakest, state) > 1 + GOUGE_YIELD_LIMIT)
        gouge_result_warn(r, "the weakest rock cannot carry the initial stress, so it crushes "
                             "before any load is applied");
}

gouge_status gouge_specimen_read_shape(specimen_job *job, gouge_error *error) {
    gouge_setup *setup = job->setup;
    gouge_shape *s = &job->shape;
    gouge_mesh *mesh = &job->solver.problem.mesh;
    *s = (gouge_shape){.kind = (gouge_shape_kind)number(job, "shape"),
                       .length = number(job, "length"),
                       .width = fmax(number(job, "width"), number(job, "diameter")),
                       .depth = or_zero(number(job, "depth")),
                       .notch_depth = or_zero(number(job, "notch_depth")),
                       .notch_width = or_zero(number(job, "notch_width")),
                       .radius = number(job, "hole_radius"),
                       .element_size = NAN};
    s->periodic = s->kind == GOUGE_BOX && setup->stages->path == GOUGE_SHEAR;
    job->solver.sheared = s->periodic;
    job->platens = s->periodic || isnan(number(job, "platens"))
                       ? GOUGE_PLATENS_ROUGH
                       : (gouge_platens)number(job, "platens");
    bound_weak_zone(job, (const double[3]){0}, s->weak[0], s->weak[1]);
    GOUGE_TRY(check_notch(s, error));
    if (gouge_case_entry(setup->input, "initial.state"))
        return GOUGE_REFUSE(error,
                            "initial.state is for a point test; a specimen starts from initial.p0");
    GOUGE_TRY(read_far_stress(job, error));
    job->solver.problem.settings = (specimen_settings){.model = setup->model,
                                                       .isa = setup->isa,
                                                       .tolerance = number(job, "tolerance"),
                                                       .area = NAN};
    memcpy(job->solver.problem.settings.start, setup->state, sizeof setup->state);
    if (s->kind == GOUGE_FROM_FILE)
        GOUGE_TRY(read_mesh(job, error));
    mesh->dimension = s->kind == GOUGE_FROM_FILE ? mesh->dimension : gouge_shape_dimension(s);
    predict_band(job);
    if (s->kind != GOUGE_FROM_FILE) {
        choose_size(job);
        GOUGE_TRY(gouge_specimen_check_memory(mesh->dimension, expected_unknowns(s), error));
        GOUGE_TRY(gouge_shape_mesh(s, mesh, error));
    }
    GOUGE_TRY(gouge_specimen_check_memory(mesh->dimension, gouge_problem_unknowns(mesh), error));
    job->solver.problem.settings.length = mesh->high[0] - mesh->low[0];
    check_size(job);
    place_flaws(job);
    check_flaws(job);
    return GOUGE_OK;
}
