/* The elements of a specimen: their Jacobian, their factorisation, and their order. */
#include "cli/cli.h"
#include "jacobian.h"
#include "specimen/engine.h"
#include "specimen/linear/fronts.h"

#include <stdlib.h>

static const char *const names[] = {"triangles", "quadrilaterals", "tetrahedra", "hexahedra"};

/* A unit square or cube of n cells a side, smoothly warped within. */
static void make_mesh(gouge_form_kind kind, int n, gouge_mesh *mesh) {
    /* The corners of the cells in one box, whose own are numbered by their bits. */
    static const char *const pieces[] = {"013032", "0132", "013705170327026704570647", "01324576"};
    const gouge_form *form = &gouge_forms[kind];
    const int strides[3] = {1, n + 1, (n + 1) * (n + 1)}, axes = form->dimension == 3 ? 3 : 2;
    gouge_draft draft = {.dimension = form->dimension};
    for (int point = 0; point < strides[2] * (axes == 3 ? n + 1 : 1); point++) {
        const int at[3] = {point % strides[1], point / strides[1] % strides[1], point / strides[2]};
        gouge_place place = {{0}};
        double warp = 0.08;
        for (int i = 0; i < axes; i++)
            warp *= sin(GOUGE_PI * at[i] / n);
        for (int i = 0; i < axes; i++)
            place.x[i] = (double)at[i] / n + warp;
        GOUGE_APPEND(draft.points, place);
        if (at[0] == n || at[1] == n || at[2] == n)
            continue;
        for (const char *c = pieces[kind]; *c; c += form->corners) {
            gouge_cell cell = {.kind = kind};
            for (int a = 0; a < form->nodes; a++) {
                cell.nodes[a] = a < form->corners ? point : -1;
                for (int i = 0; a < form->corners && i < 3; i++)
                    cell.nodes[a] += ((c[a] - '0') >> i & 1) * strides[i];
            }
            GOUGE_APPEND(draft.cells, cell);
        }
    }
    assert_int_equal(gouge_mesh_make(&draft, mesh, NULL), GOUGE_OK);
    assert_int_equal(gouge_mesh_check_cells(mesh, NULL), GOUGE_OK);
}

/* What a problem has besides a dry, whole rock. */
enum { WET = 1, STRETCHED = 2, AXIAL = 4, PULLED = 8 };

static specimen_problem problem_of(gouge_form_kind kind, int n, const char *settings, int extras) {
    specimen_problem p = {
        .settings = {
            .isa = gouge_isa_resolve(GOUGE_ISA_AUTO), .rock_count = 1, .volume = 1, .area = NAN}};
    p.settings.rocks->model = model_of(settings, p.settings.rocks->start);
    specimen_rock *rock = p.settings.rocks;
    p.settings.has[SCALAR_PRESSURE] = extras & WET;
    p.settings.has[SCALAR_STRETCH] = extras & STRETCHED;
    p.settings.fluid = (gouge_fluid){.evolve_permeability = true,
                                     .viscosity = 1e-9,
                                     .compressibility = 4e-4,
                                     .grain_compressibility = 2e-5};
    rock->model.compaction_length = extras & STRETCHED ? 0.3 : 0;
    rock->opens = extras & PULLED;
    rock->porosity = 1 - rock->start[GOUGE_PHI];
    rock->permeability = 1e-12;
    rock->storage = 1e-4;
    make_mesh(kind, n, &p.mesh);
    p.mesh.radial = extras & AXIAL ? 1 + (int)kind : 0;
    assert_true(gouge_problem_clear(&p));
    return p;
}

static bool exists(const gouge_mesh *mesh, int freedom) {
    const int i = freedom % GOUGE_FREEDOMS;
    if (freedom >= GOUGE_FREEDOMS * mesh->node_count)
        return freedom % mesh->node_count < mesh->vertex_count;
    if (i < 3)
        return i < mesh->dimension;
    return freedom / GOUGE_FREEDOMS < mesh->vertex_count && (i == 5 || mesh->dimension == 3);
}

/* The manufactured displacements, mm, and rotations: each a plane wave of its own. */
#define AMPLITUDE 1e-5
static double wave(int dimension, int i, const double *x, double *gradient) {
    const double k[3] = {2 + 0.3 * i, 2.5 - 0.7 * i, dimension == 3 ? 1 + 0.4 * i : 0};
    const double size = dimension == 3 || i < 2 || i == 5 ? AMPLITUDE : 0;
    for (int j = 0; gradient && j < 3; j++)
        gradient[j] = size * k[j] * cos(gouge_dot(k, x) + i);
    return size * sin(gouge_dot(k, x) + i);
}

/* Linear Cosserat elasticity: the stress and then the couple stress of those waves. */
static void find_stress(const gouge_model *m, int dimension, const double *x, double (*stress)[3]) {
    const double area = m->given.d_max * m->given.d_max;
    const double moduli[2][3] = {
        {m->given.shear_modulus, m->cosserat_modulus, m->given.bulk_modulus},
        {area * m->bending_modulus, area * m->twisting_modulus, 0}};
    double strain[6][3], values[6];
    for (int i = 0; i < 6; i++)
        values[i] = wave(dimension, i, x, strain[i]);
    for (int i = 0; i < 3; i++) {
        strain[i][(i + 1) % 3] += values[3 + (i + 2) % 3];
        strain[(i + 1) % 3][i] -= values[3 + (i + 2) % 3];
    }
    for (int part = 0; part < 2; part++) {
        double(*e)[3] = strain + 3 * part;
        const double *c = moduli[part], trace = e[0][0] + e[1][1] + e[2][2];
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                stress[3 * part + i][j] = c[0] * (e[i][j] + e[j][i]) + c[1] * (e[i][j] - e[j][i]) +
                                          (i == j) * (c[2] - 2 * c[0] / 3) * trace;
    }
}

/* The body force -tau_ij,j and the body couple e_ijk tau_ij - mu_kj,j that balance them. */
static void find_load(const gouge_model *m, int dimension, const double *x, double *load) {
    const double h = 1e-4;
    double stress[6][3];
    find_stress(m, dimension, x, stress);
    for (int k = 0; k < 3; k++) {
        load[k] = 0;
        load[3 + k] = stress[(k + 1) % 3][(k + 2) % 3] - stress[(k + 2) % 3][(k + 1) % 3];
    }
    for (int j = 0; j < 3; j++)
        for (int side = -1; side <= 1; side += 2) {
            double near[3] = {x[0], x[1], x[2]};
            near[j] += side * h;
            find_stress(m, dimension, near, stress);
            for (int i = 0; i < 6; i++)
                load[i] -= side * stress[i][j] / (2 * h);
        }
}

static void add_loads(specimen_problem *p, int cell, int point) {
    const gouge_form *form = gouge_mesh_form(&p->mesh, cell);
    const gouge_mapping map = gouge_mesh_point(&p->mesh, cell, point);
    gouge_basis bases[2];
    double z[3], load[GOUGE_FREEDOMS];
    gouge_form_toward(form, point, form->reach, z);
    gouge_form_quadratic(form, z, &bases[0]);
    gouge_form_linear(form, z, &bases[1]);
    find_load(&p->settings.rocks->model, form->dimension, map.x, load);
    for (int a = 0; a < form->nodes; a++)
        for (int i = 0; i < GOUGE_FREEDOMS; i++) {
            const int freedom = GOUGE_FREEDOMS * p->mesh.cells[cell].nodes[a] + i;
            if (exists(&p->mesh, freedom))
                p->force[LOAD_RAMP][freedom] += map.determinant * bases[i / 3].value[a] * load[i];
        }
}

/* The root mean square errors of the displacements and of the rotations, over the amplitude. */
static void solve_manufactured(gouge_form_kind kind, int n, double *errors) {
    specimen_problem p = problem_of(kind, n, "material.preset=bentheim-jmps initial.p0=50", 0);
    const gouge_mesh *mesh = &p.mesh;
    const int count = (int)gouge_problem_freedoms(&p);
    double *exact = calloc(2 * (size_t)count, sizeof *exact), *found = exact + count,
           sums[2][2] = {{0}};
    for (int f = 0; f < count; f++) {
        const double *x = mesh->x[f / GOUGE_FREEDOMS];
        exact[f] = wave(mesh->dimension, f % GOUGE_FREEDOMS, x, NULL);
        for (int i = 0; i < mesh->dimension; i++)
            p.held[f] |= exists(mesh, f) && fabs(x[i] - 0.5) > 0.5 - 1e-9;
        p.shift[LOAD_RAMP][f] = p.held[f] ? exact[f] : 0;
    }
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int point = 0; point < gouge_forms[kind].corners; point++)
            add_loads(&p, cell, point);
    const specimen_attempt attempt = {.changes[LOAD_RAMP] = 1, .platen_force = NAN, NAN, 1, 1e-7};
    specimen_engine *engine;
    specimen_outcome outcome;
    assert_int_equal(gouge_engine_create(&p, &engine, NULL), GOUGE_OK);
    assert_int_equal(gouge_engine_try(engine, &attempt, &outcome, NULL), GOUGE_OK);
    assert_true(outcome.cause == GOUGE_CAUSE_NONE && outcome.tally.sum.plastic == 0);
    assert_int_equal(gouge_engine_nodes(engine, NODES_STEP, false, found, NULL), GOUGE_OK);
    for (int f = 0; f < count; f++) {
        double *sum = sums[f % GOUGE_FREEDOMS / 3];
        sum[0] += exists(mesh, f) && !p.held[f] ? pow(found[f] - exact[f], 2) : 0;
        sum[1] += exists(mesh, f) && !p.held[f];
    }
    for (int i = 0; i < 2; i++)
        errors[i] = sqrt(sums[i][0] / sums[i][1]) / AMPLITUDE;
    gouge_engine_destroy(engine);
    gouge_problem_free(&p);
    free(exact);
}

TEST(a_manufactured_solution_converges_at_second_order) {
    static const double limits[2][2] = {{1e-4, 2e-3}, {2e-3, 0.03}};
    for (int kind = 0; kind < GOUGE_FORMS; kind++) {
        const int n = gouge_forms[kind].dimension == 2 ? 16 : 5;
        double coarse[2], fine[2];
        solve_manufactured((gouge_form_kind)kind, n, coarse);
        solve_manufactured((gouge_form_kind)kind, 2 * n, fine);
        for (int i = 0; i < 2; i++) {
            const double order = log2(coarse[i] / fine[i]);
            print_message("%s, %s: error %.2g, order %.2f\n", names[kind],
                          i ? "rotations" : "displacements", fine[i], order);
            assert_true(order > 1.9);
            assert_near(fine[i], 0, 0, limits[gouge_forms[kind].dimension - 2][i]);
        }
    }
}

/* Cells whose unknowns are numbered as the freedoms of their mesh. */
typedef struct {
    specimen_problem problem;
    specimen_cells cells;
    specimen_fronts fronts;
    int count;
    double *in, *out[4];
} body;

static void body_make(body *b, gouge_form_kind kind, const char *settings, int extras) {
    *b = (body){.problem = problem_of(kind, 2, settings, extras)};
    b->count = (int)gouge_problem_freedoms(&b->problem);
    b->in = calloc(5 * (size_t)b->count, sizeof(double));
    for (int i = 0; i < 4; i++)
        b->out[i] = b->in + (i + 1) * b->count;
    int places[2048], own[64];
    assert_true(b->count <= GOUGE_COUNT(places));
    for (int i = 0; i < GOUGE_COUNT(places); i++)
        places[i] = i;
    const int cells = b->problem.mesh.cell_count;
    assert_true(gouge_fronts_dissect(&b->problem.mesh, own, &b->fronts));
    assert_true(gouge_cells_make(&b->problem, own, cells, places, &b->cells));
}

static void body_free(body *b) {
    gouge_fronts_free(&b->fronts);
    gouge_cells_free(&b->cells);
    gouge_problem_free(&b->problem);
    free(b->in);
}

static void pass(body *b, cell_pass task, double *out) {
    memset(out, 0, b->count * sizeof *out);
    task.in = b->in;
    task.out = out;
    assert_true(GOUGE_ISA_PICK(b->problem.settings.isa, gouge_cells_pass)(&b->cells, &task));
}

/* A displacement or a rotation by its axis; or a scalar field, after them. */
static int kind_of(const gouge_mesh *mesh, int freedom) {
    return freedom < GOUGE_FREEDOMS * mesh->node_count ? freedom % GOUGE_FREEDOMS
                                                       : freedom / mesh->node_count;
}

/* The change of an unknown in each step. */
static double step_of(const body *b, int extras, int freedom) {
    const gouge_mesh *mesh = &b->problem.mesh;
    const int kind = kind_of(mesh, freedom);
    const double *x =
        mesh->x[kind < GOUGE_FREEDOMS ? freedom / GOUGE_FREEDOMS : freedom % mesh->node_count];
    if (kind >= GOUGE_FREEDOMS)
        return (kind == GOUGE_FREEDOMS && extras & WET ? 1e5 : 8) *
               wave(mesh->dimension, 0, x, NULL);
    return (extras & PULLED ? 1 : 8) * wave(mesh->dimension, kind, x, NULL) -
           (extras & PULLED && kind < 3 ? 2e-5 * x[kind] : 0);
}

/* Strains the body along the waves until much of it flows, and compares every column there. */
static double jacobian_error_of(gouge_form_kind kind, const char *settings, int extras) {
    cell_pass respond = {CELLS_RESPOND, {0, 1e-3, 0.1, INFINITY}, .predict = true};
    jacobian_blocks blocks = {0};
    body b;
    body_make(&b, kind, settings, extras);
    const gouge_mesh *mesh = &b.problem.mesh;
    for (int f = 0; f < b.count; f++)
        b.in[f] = step_of(&b, extras, f);
    for (int step = 0; step < 30; step++, respond.pace.ratio = 1) {
        pass(&b, respond, b.out[0]);
        gouge_cells_accept(&b.cells);
    }
    for (int column = 0; column < b.count; column++) {
        if (!exists(mesh, column))
            continue;
        const double kept = b.in[column],
                     nudge = kind_of(mesh, column) == GOUGE_FREEDOMS && extras & WET ? 1e-5 : 1e-9;
        for (int at = 0; at < 3; at++) {
            b.in[column] = kept + (const double[]){-nudge, nudge, 0}[at];
            pass(&b, respond, b.out[at]);
        }
        double *step = b.in, unit[2048] = {0};
        unit[column] = nudge;
        b.in = unit;
        pass(&b, (cell_pass){.task = CELLS_APPLY}, b.out[3]);
        b.in = step;
        for (int row = 0; row < b.count; row++)
            jacobian_add(&blocks, kind_of(mesh, row), kind_of(mesh, column), b.out[0][row],
                         b.out[2][row], b.out[1][row], b.out[3][row]);
    }
    const specimen_tally tally = gouge_cells_tally(&b.cells, 1);
    const double flowing = tally.sum.plastic / (extras & AXIAL ? GOUGE_PI : 1);
    assert_true((tally.sum.opened > 0.2) == !!(extras & PULLED));
    print_message("%s, of which %.0f %% flow: worst block %.2g\n", names[kind], 100 * flowing,
                  jacobian_error(&blocks));
    assert_true(flowing > 0.2);
    body_free(&b);
    return jacobian_error(&blocks);
}

TEST(the_jacobian_meets_finite_differences) {
    static const char *const materials[] = {
        "initial.p0=350 material.rate_sensitivity=0.02",
        "initial.p0=350 material.rate_sensitivity=0.02 material.ageing_sensitivity=0.01",
        "initial.p0=250 material.preset=bentheim-jmps material.critical_breakage_energy=2",
        ("initial.p0=350 material.cement=100 material.interlocking=2 "
         "material.first_yield_share=0.7")};
    for (int kind = 0; kind < GOUGE_FORMS; kind++)
        for (int i = 0; i < GOUGE_COUNT(materials); i++)
            assert_near(jacobian_error_of((gouge_form_kind)kind, materials[i], 0), 0, 0, 2e-7);
}

TEST(so_it_does_with_fluid_a_compaction_length_an_axis_and_gaps) {
    for (int kind = 0; kind < GOUGE_FORMS; kind++) {
        const int axial = gouge_forms[kind].dimension == 2 ? AXIAL : 0;
        const int extras[] = {WET, STRETCHED | axial, WET | STRETCHED | axial};
        for (int i = 0; i < GOUGE_COUNT(extras); i++)
            assert_near(jacobian_error_of((gouge_form_kind)kind, "initial.p0=350", extras[i]), 0, 0,
                        2e-6);
        /* The tangent of an open point keeps a millionth of its bulk modulus. */
        assert_near(jacobian_error_of((gouge_form_kind)kind,
                                      "initial.p0=3 material.zeta=0 material.cohesion=8",
                                      WET | PULLED),
                    0, 0, 1e-4);
    }
}

/* Cells that have not yet responded have a tangent of zero. */
TEST(a_singular_front_is_noticed_and_then_forgotten) {
    body b;
    front_role roles[2048];
    body_make(&b, GOUGE_QUADRILATERAL, "", 0);
    for (int f = 0; f < b.count; f++) {
        const bool moves =
            exists(&b.problem.mesh, f) && b.problem.mesh.x[f / GOUGE_FREEDOMS][0] > 0;
        roles[f] = moves ? FRONT_OWN : FRONT_HELD;
    }
    assert_true(gouge_fronts_plan(&b.fronts, &b.cells, roles, b.count));
    assert_true(gouge_fronts_factorise(&b.fronts, &b.cells) && b.fronts.singular);
    pass(&b, (cell_pass){CELLS_RESPOND, .predict = true}, b.out[0]);
    assert_true(gouge_fronts_factorise(&b.fronts, &b.cells) && !b.fronts.singular);
    body_free(&b);
}

int main(int count, char **words) {
    const struct CMUnitTest tests[] = {
        T(the_jacobian_meets_finite_differences),
        T(so_it_does_with_fluid_a_compaction_length_an_axis_and_gaps),
        T(a_singular_front_is_noticed_and_then_forgotten),
        T(a_manufactured_solution_converges_at_second_order)};
    gouge_launch_prepare();
    if (gouge_engine_start(count, words, &(bool){true}, NULL) != GOUGE_OK)
        return 1;
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    gouge_engine_end();
    return failed;
}
