/* The Jacobian of a layer against finite differences, block by block.
 *
 * Each cell eliminates its own unknowns, and stores equations that are linear in the others. So one
 * of those is nudged, its own settle, and the change of the constant term is compared with the
 * stored slope. A block is one kind of equation against one kind of unknown. */
#include "jacobian.h"
#include "layer/cells.h"

#include <stdlib.h>

enum { SETTLING_PASSES = 5, CHECK_EVERY = 25 /* increments */ };
#define STRAIN_NUDGE 1e-9
#define STRESS_NUDGE 1e-5 /* MPa */

typedef struct {
    gouge_layer *layer;
    layer_attempt attempt;
    layer_terms terms;
    int increments, checks, limited;
    double worst;
} probe;

/* The parts are the cells of all zones in turn. Leaves the number within its zone. */
static const layer_zone *zone_of(const probe *p, int *part) {
    const layer_zone *zone = p->layer->zones;
    for (; *part >= zone->count; zone++)
        *part -= zone->count;
    return zone;
}

static int parts_of(const gouge_layer *layer) {
    return layer->zones[ZONE_BELOW].count + layer->zones[ZONE_LAYER].count +
           layer->zones[ZONE_ABOVE].count;
}

static double nudge(const probe *p, int part, int term) {
    const layer_zone *zone = zone_of(p, &part);
    const double length = layer_kept(zone, part, KEPT_LENGTH);
    if (term >= p->terms.tau11)
        return STRESS_NUDGE;
    if (term % p->terms.upper == EDGE_ROTATION)
        return STRAIN_NUDGE * fmin(1, length);
    const double sizes[LAYER_FIELDS] = {STRAIN_NUDGE, STRESS_NUDGE, 1e-4 * p->attempt.least_around};
    return length * sizes[layer_field(p->attempt.fields, term % p->terms.upper - 1)];
}

/* Moves an unknown by so many nudges, and lets the rest settle. Each cell has its own copy of its
 * edges, so all can move at once. */
static void move(probe *p, int term, double times) {
    for (int pass = 0; pass < SETTLING_PASSES; pass++) {
        const double by = pass ? 0 : times;
        for (int part = 0; part < parts_of(p->layer); part++) {
            int cell = part;
            const layer_zone *zone = zone_of(p, &cell);
            for (int j = 0; j < p->terms.tau11; j++)
                layer_block_of(zone, cell)->correction[j][cell % GOUGE_BLOCK] =
                    j == term ? by * nudge(p, part, term) : 0;
        }
        for (int i = 0; i < 2; i++) {
            p->attempt.stress_correction[i] = term == p->terms.tau11 + i ? by * STRESS_NUDGE : 0;
            p->attempt.stress[i] += p->attempt.stress_correction[i];
        }
        gouge_layer_sweep(p->layer, LAYER_CORRECT, &p->attempt, NULL);
    }
}

static double entry(const probe *p, int part, int row, int term) {
    const layer_zone *zone = zone_of(p, &part);
    return layer_equations(zone, part)[row * p->terms.count + term][part % GOUGE_BLOCK];
}

static void compare_term(probe *p, int term, jacobian_blocks *blocks) {
    const int parts = parts_of(p->layer);
    double(*values)[LAYER_MOST_TERMS][3] = calloc((size_t)parts, sizeof *values);
    assert_non_null(values);
    for (int at = 0; values && at < 3; at++) {
        move(p, term, (const double[]){-1, 2, -1}[at]);
        for (int part = 0; part < parts; part++)
            for (int row = 0; row < p->terms.one; row++)
                values[part][row][at] = entry(p, part, row, p->terms.one);
    }
    for (int part = 0; values && part < parts; part++)
        for (int row = 0; row < p->terms.one; row++)
            jacobian_add(blocks, row, term, values[part][row][0], values[part][row][2],
                         values[part][row][1], entry(p, part, row, term) * nudge(p, part, term));
    free(values);
}

static gouge_status on_begin(void *context, const gouge_stream *stream, gouge_table *history,
                             gouge_error *error) {
    (void)history, (void)error;
    ((probe *)context)->layer = stream->solver;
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
    layer_extremes extremes;
    probe copy = *p;
    /* Near a cell's limit, a stress that is only predicted may have no state to settle on. */
    copy.layer = gouge_layer_copy(p->layer);
    assert_int_equal(gouge_layer_step(copy.layer, &copy.attempt, &extremes), GOUGE_CAUSE_NONE);
    copy.terms = layer_terms_of(copy.attempt.fields);
    p->limited += copy.attempt.fields % 2;
    move(&copy, 0, 0);
    for (int term = 0; term < copy.terms.one; term++)
        compare_term(&copy, term, &blocks);
    gouge_layer_destroy(copy.layer);
    p->worst = worse(p->worst, jacobian_error(&blocks));
    p->checks++;
    return GOUGE_OK;
}

/* Returns in how many of the states the limit on the thinnest zone was solved for. */
static int check(const char *settings, double limit) {
    probe p = {0};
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
    return p.limited;
}

#define PEAK                                                                                       \
    "initial.p0=100 material.cement=60 material.interlocking=2 material.first_yield_share=0.7"

TEST(dry) {
    check("layer.elements=400", 3e-5);
    check("layer.elements=400 material.preset=bentheim-jmps loading.hold=normal-stress "
          "loading.strain=0.013",
          3e-5);
    check("layer.elements=400 " PEAK, 3e-5);
    check("layer.elements=400 initial.p0=60 initial.chi=0.9", 3e-5);
    check("layer.symmetric=false", 1e-4);
}

/* Without a rate law, the stiffness of a cell there passes through zero, and no nudge is small. */
TEST(where_the_limit_acts) {
    assert_true(check("material.preset=bentheim-brittle initial.p0=20 initial.porosity=0.228 "
                      "layer.height=10 loading.slip=1 loading.hold=normal-stress "
                      "loading.velocity=1 material.rate_sensitivity=0.01",
                      1e-4) > 0);
    assert_true(check("loading.hold=normal-stress loading.slip=10 loading.velocity=1000 "
                      "fluid.permeability=1e-15 heat.walls=rock material.rate_sensitivity=0.02",
                      1e-4) > 0);
}

TEST(with_fluid_and_heat) {
#define QUAKE "loading.hold=normal-stress loading.slip=10 loading.velocity=1000 "

    check(QUAKE "fluid.diffusivity=1e4 fluid.pressurisation=0.3 material.rate_sensitivity=0.02 "
                "material.ageing_sensitivity=0.01 material.ageing_strain=0.05",
          1e-4);
    check(QUAKE "fluid.permeability=1e-13 heat.walls=rock material.rate_sensitivity=0.02 " PEAK,
          1e-4);
    check(QUAKE "fluid.permeability=1e-13 heat.walls=rock material.rate_sensitivity=0.02", 1e-4);
    check(QUAKE "fluid.permeability=1e-13 material.rate_sensitivity=0.02 fluid.properties=water "
                "fluid.pressure=70 heat.temperature=473K reaction.rate=1e8 "
                "reaction.activation_energy=1e5 reaction.heat=300 reaction.fluid=0.05",
          1e-4);
}

RUN_TESTS(T(dry), T(where_the_limit_acts), T(with_fluid_and_heat))
