/* The Jacobians of both layer solvers against finite differences, block by block.
 *
 * Each part of a mesh eliminates its local unknowns, and stores equations that are linear in the
 * others. So one of those is nudged, the local ones settle, and the change of the constant term is
 * compared with the stored slope. A block is one kind of equation against one kind of unknown. */
#include "jacobian.h"
#include "layer/adaptive/cells.h"
#include "layer/fixed/mesh.h"

#include <stdlib.h>

enum { SETTLING_PASSES = 5, CHECK_EVERY = 25 /* increments */ };
#define STRAIN_NUDGE 1e-9
#define STRESS_NUDGE 1e-5 /* MPa */

typedef struct probe probe;
struct probe {
    int rows, terms; /* the constant is the term after the last, and the stresses come before it */
    /* Sets up the next step, and returns the number of parts, or zero if it cannot. */
    int (*begin)(probe *p);
    /* Moves an unknown of the even or the odd parts by so many nudges, and lets the rest settle. */
    void (*move)(probe *p, int term, int odd, double times);
    double (*nudge)(const probe *p, int part, int term);
    double (*entry)(const probe *p, int part, int row, int term);
    bool follow_path;
    void *solver;
    layer_attempt fixed;
    wet_attempt adaptive;
    int increments, checks;
    double worst;
};

static int fixed_begin(probe *p) {
    gouge_layer *layer = p->solver;
    p->fixed = gouge_layer_attempt_make(layer, layer->progress.last_size, GOUGE_RETURN);
    /* Near a point's limit, a stress that is only predicted may have no state to settle on. */
    const gouge_cause cause = gouge_layer_newton(layer, &p->fixed, &(layer_tally){{0}, 0});
    p->fixed.follow_path = p->follow_path;
    return cause == GOUGE_CAUSE_NONE ? layer->segments : 0;
}

static double fixed_nudge(const probe *p, int part, int term) {
    (void)p, (void)part;
    return term < BY_TAU11 ? STRAIN_NUDGE : STRESS_NUDGE;
}

static void fixed_move(probe *p, int term, int odd, double times) {
    gouge_layer *layer = p->solver;
    for (int pass = 0; pass < SETTLING_PASSES; pass++) {
        const double by = pass ? 0 : times * fixed_nudge(p, 0, term);
        for (int node = 0; node <= layer->segments; node++)
            layer->system.rotation[node] = term < BY_TAU11 && (node + term) % 2 == odd ? by : 0;
        for (int i = 0; i < 2; i++) {
            p->fixed.stress_correction[i] = term == BY_TAU11 + i ? by : 0;
            p->fixed.stress[i] += p->fixed.stress_correction[i];
        }
        gouge_layer_sweep(layer, LAYER_CORRECT, &p->fixed);
    }
}

static double fixed_entry(const probe *p, int part, int row, int term) {
    return ((const gouge_layer *)p->solver)->segment[part].equation[row][term];
}

/* The parts are the cells of all zones in turn. Leaves the number within its zone. */
static const wet_zone *zone_of(const probe *p, int *part) {
    const wet_zone *zone = ((const gouge_wet *)p->solver)->zones;
    for (; *part >= zone->count; zone++)
        *part -= zone->count;
    return zone;
}

static int adaptive_parts(const gouge_wet *wet) {
    return wet->zones[ZONE_BELOW].count + wet->zones[ZONE_LAYER].count +
           wet->zones[ZONE_ABOVE].count;
}

static int adaptive_begin(probe *p) {
    const gouge_wet *wet = p->solver;
    p->adaptive = gouge_wet_attempt_make(wet, wet->progress.last_seconds);
    GOUGE_ISA_PICK(wet->options.layer.isa, gouge_wet_pass)(wet, &p->adaptive, true);
    return adaptive_parts(wet);
}

static double adaptive_nudge(const probe *p, int part, int term) {
    const wet_zone *zone = zone_of(p, &part);
    const double length = wet_kept(zone, part, KEPT_LENGTH);
    if (term >= TERM_TAU11)
        return STRESS_NUDGE;
    if (term % WET_EDGE == EDGE_HEAT)
        return STRESS_NUDGE * length;
    return STRAIN_NUDGE * (term % WET_EDGE == EDGE_FLUID ? length : fmin(1, length));
}

/* Each cell has its own copy of its edges, so all can move at once. */
static void adaptive_move(probe *p, int term, int odd, double times) {
    const gouge_wet *wet = p->solver;
    (void)odd;
    for (int pass = 0; pass < SETTLING_PASSES; pass++) {
        const double by = pass ? 0 : times;
        for (int part = 0; part < adaptive_parts(wet); part++) {
            int cell = part;
            const wet_zone *zone = zone_of(p, &cell);
            for (int j = 0; j < TERM_TAU11; j++)
                wet_block_of(zone, cell)->correction[j][cell % GOUGE_BLOCK] =
                    j == term ? by * adaptive_nudge(p, part, term) : 0;
        }
        for (int i = 0; i < 2; i++) {
            p->adaptive.stress_correction[i] = term == TERM_TAU11 + i ? by * STRESS_NUDGE : 0;
            p->adaptive.stress[i] += p->adaptive.stress_correction[i];
        }
        GOUGE_ISA_PICK(wet->options.layer.isa, gouge_wet_pass)(wet, &p->adaptive, false);
    }
}

static double adaptive_entry(const probe *p, int part, int row, int term) {
    const wet_zone *zone = zone_of(p, &part);
    return wet_block_of(zone, part)->equation[row][term][part % GOUGE_BLOCK];
}

static void compare_term(probe *p, int parts, int term, int odd, jacobian_blocks *blocks) {
    double(*values)[TERM_ONE][3] = calloc((size_t)parts, sizeof *values);
    assert_non_null(values);
    for (int at = 0; values && at < 3; at++) {
        p->move(p, term, odd, (const double[]){-1, 2, -1}[at]);
        for (int part = 0; part < parts; part++)
            for (int row = 0; row < p->rows; row++)
                values[part][row][at] = p->entry(p, part, row, p->terms);
    }
    for (int part = odd; values && part < parts; part += 2)
        for (int row = 0; row < p->rows; row++)
            jacobian_add(blocks, row, term, values[part][row][0], values[part][row][2],
                         values[part][row][1],
                         p->entry(p, part, row, term) * p->nudge(p, part, term));
    free(values);
}

static gouge_status on_begin(void *context, const gouge_stream *stream, gouge_table *history,
                             gouge_error *error) {
    (void)history, (void)error;
    ((probe *)context)->solver = stream->solver;
    return GOUGE_OK;
}

static gouge_status on_frame(void *context, const void *row, const double *fields,
                             gouge_error *error) {
    (void)context, (void)row, (void)fields, (void)error;
    return GOUGE_OK;
}

static gouge_status on_increment(void *context, bool stopping, gouge_error *error) {
    probe *p = context;
    (void)stopping, (void)error;
    if (++p->increments % CHECK_EVERY)
        return GOUGE_OK;
    jacobian_blocks blocks = {0};
    const int parts = p->begin(p);
    if (!parts)
        return GOUGE_OK;
    p->move(p, 0, 0, 0);
    for (int i = 0; i < 2 * p->terms; i++)
        compare_term(p, parts, i / 2, i % 2, &blocks);
    p->worst = worse(p->worst, jacobian_error(&blocks));
    p->checks++;
    return GOUGE_OK;
}

static void check(probe p, const char *settings, double limit) {
    gouge_case *input = case_of("solver.check=false %s", settings);
    gouge_result *result;
    const gouge_stream_hooks hooks = {on_begin, on_frame, on_increment, .context = &p};
    assert_int_equal(gouge_analysis_call("layer", (gouge_call){input, .hooks = &hooks}, &result,
                                         &(gouge_error){""}),
                     GOUGE_OK);
    print_message("worst block in %d states: %.2g\n", p.checks, p.worst);
    assert_true(p.checks >= 4);
    assert_near(p.worst, 0, 0, limit);
    gouge_result_destroy(result);
    gouge_case_destroy(input);
}

#define PEAK                                                                                       \
    "initial.p0=100 material.cement=60 material.interlocking=2 material.first_yield_share=0.7"

TEST(on_the_fixed_mesh) {
    probe p = {LAYER_EQUATIONS, BY_ONE, fixed_begin, fixed_move, fixed_nudge, .entry = fixed_entry};
    check(p, "layer.elements=400", 3e-5);
    check(p,
          "layer.elements=400 material.preset=bentheim-jmps loading.hold=normal-stress "
          "loading.strain=0.013",
          3e-5);
    check(p, "layer.elements=400 " PEAK, 3e-5);
    p.follow_path = true;
    check(p, "layer.elements=400 initial.p0=60 initial.chi=0.9", 3e-5);
}

TEST(on_the_adaptive_mesh) {
    const probe p = {TERM_ONE,      TERM_ONE,       adaptive_begin,
                     adaptive_move, adaptive_nudge, .entry = adaptive_entry};
#define QUAKE "loading.hold=normal-stress loading.slip=10 loading.velocity=1000 "
    check(p, "layer.symmetric=false", 1e-4);
    check(p,
          QUAKE "fluid.diffusivity=1e4 fluid.pressurisation=0.3 material.rate_sensitivity=0.02 "
                "material.ageing_sensitivity=0.01 material.ageing_strain=0.05",
          1e-4);
    check(p, QUAKE "fluid.permeability=1e-13 heat.walls=rock material.rate_sensitivity=0.02 " PEAK,
          1e-4);
    check(p, QUAKE "fluid.permeability=1e-13 heat.walls=rock material.rate_sensitivity=0.02", 1e-4);
    check(p,
          QUAKE "fluid.permeability=1e-13 material.rate_sensitivity=0.02 fluid.properties=water "
                "fluid.pressure=70 heat.temperature=473K reaction.rate=1e8 "
                "reaction.activation_energy=1e5 reaction.heat=300 reaction.fluid=0.05",
          1e-4);
}

RUN_TESTS(T(on_the_fixed_mesh), T(on_the_adaptive_mesh))
