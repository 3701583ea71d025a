/* The equations of a cell's scalar fields, in vector lanes. Each function serves both a step
 * (`steps`) and its tangent, for which the unknowns are a direction.
 *
 * The row of a corner's pore pressure is the fluid that leaves there: minus the gain of mass, by
 * BDF2, and minus the flow to other corners. That sign keeps the elastic matrix symmetric. The row
 * of the stretch e is the weak form of K (e - eps_v - l^2 div grad e). */
#ifndef GOUGE_SPECIMEN_ELEMENTS_SCALARS_H
#define GOUGE_SPECIMEN_ELEMENTS_SCALARS_H

#include "specimen/elements/cells.h"

/* An error in pressure is seldom as short as a cell. It is weighed as if it had a 16th of the flow.
 */
#define SCALARS_SMOOTHNESS 16

typedef struct {
    const specimen_cells *cells;
    const cell_block *block;
    int place, corners;
    bool wet, stretched;
    const lane *change[SCALARS]; /* at the corners */
    lane *rows[SCALARS];
    lane value[SCALARS][GOUGE_MOST_CORNERS];
    lane stored[GOUGE_MOST_CORNERS]; /* the change of pressure that BDF2 stores */
    lane resistance;                 /* the sum over the points so far */
} scalar_cell;

LANE_INLINE lane scalars_own(const cell_point *p, int row) {
    return lane_at(p->scalar[row], p->at.place);
}
LANE_INLINE lane scalars_kept(const cell_point *p, int row) {
    return lane_at(p->kept[row], p->at.place);
}

/* Adds a change to a kept row, as that of the step in hand. */
LANE_INLINE lane scalars_advance(bool steps, const cell_point *p, int row, lane change) {
    if (!steps)
        return change;
    lane_put(p->scalar[row], p->at.place, scalars_kept(p, row) + change);
    return scalars_own(p, row);
}

LANE_INLINE lane scalars_between(const gouge_basis *basis, int corners, const lane *values) {
    lane sum = lane_of(0);
    for (int a = 0; a < corners; a++)
        sum += basis->value[a] * values[a];
    return sum;
}

LANE_INLINE void scalars_begin(cell_space space, bool steps, const cell_pass *pass,
                               const lane *unknowns, lane *forces, scalar_cell *c) {
    const specimen_settings *s = c->cells->settings;
    const gouge_form *form = &gouge_forms[c->block->kind];
    c->corners = form->corners;
    c->wet = s->has[SCALAR_PRESSURE];
    c->stretched = c->block->rock->model.compaction_length > 0;
    c->resistance = lane_of(0);
    for (int scalar = 0; scalar < SCALARS; scalar++) {
        const int first = cell_motions(form) + specimen_scalar_place(s, scalar) * c->corners;
        c->change[scalar] = unknowns + first;
        c->rows[scalar] = forces + first;
    }
    for (int a = 0; a < c->corners; a++) {
        const cell_point p = cell_point_of(space, c->cells, c->block, a, c->place);
        if (c->stretched)
            c->value[SCALAR_STRETCH][a] =
                scalars_advance(steps, &p, KEPT_STRETCH, c->change[SCALAR_STRETCH][a]);
        if (!c->wet)
            continue;
        c->stored[a] = c->change[SCALAR_PRESSURE][a];
        c->value[SCALAR_PRESSURE][a] = scalars_advance(steps, &p, KEPT_PRESSURE, c->stored[a]);
        if (steps)
            c->stored[a] -=
                gouge_bdf_shift(pass->pace.ratio) * scalars_kept(&p, KEPT_PRESSURE_CHANGE);
    }
}

/* Leaves the strain of the skeleton, whose grains shrink under the pore pressure. Returns the total
 * volume strain. */
LANE_INLINE lane scalars_strain(bool steps, const scalar_cell *c, const gouge_basis *basis,
                                const cell_point *p, lane *strain) {
    const lane volume = scalars_advance(steps, p, KEPT_VOLUME, strain_trace(STRAIN_ALL, strain, 0));
    if (c->wet) {
        const lane shrinking = c->cells->settings->fluid.grain_compressibility / 3 *
                               scalars_between(basis, c->corners, c->change[SCALAR_PRESSURE]);
        for (int i = 0; i < 9; i += 4)
            strain[i] -= shrinking;
    }
    return volume;
}

/* After the skeleton's step: the gain of fluid, which also fills any gap. */
LANE_INLINE lane scalars_step_fluid(scalar_cell *c, const cell_point *p, double ratio, lane volume,
                                    lane pressure) {
    const specimen_rock *rock = c->block->rock;
    const gouge_model *m = &rock->model;
    const gouge_fluid *f = &c->cells->settings->fluid;
    const int place = c->place;
    const fluid_state fluid = fluid_at(f, pressure, lane_of(0), lane_of(1));
    const lane phi = block_get(&p->at, PART_NOW, AT_PHI), bulk = lane_exp(-volume),
               gap = cell_own(p, OWN_GAP),
               skeleton = lane_any(lane_above(gap, 0)) ? bulk * lane_exp(-gap) : bulk;
    const fluid_quantity mass = fluid_mass(&fluid, bulk - phi * skeleton);
    lane permeability = lane_of(rock->permeability);
    if (f->evolve_permeability && !rock->elastic)
        permeability *=
            gouge_permeability_of(m, (1 - phi) / rock->porosity,
                                  gouge_fineness(m, lane_of(rock->start[GOUGE_BREAKAGE])) /
                                      gouge_fineness(m, block_get(&p->at, PART_NOW, AT_BREAKAGE)));
    const fluid_quantity resistance = fluid_resistance(&fluid, permeability, lane_of(1), 1);
    c->resistance += resistance.value;
    lane_put(p->scalar[SCALAR_RESISTANCE], place, resistance.value);
    lane_put(p->scalar[SCALAR_THICKENING], place, resistance.by_pressure / resistance.value);
    lane_put(p->scalar[SCALAR_MASS_BY_SOLID], place, -fluid.density * skeleton);
    lane_put(p->scalar[SCALAR_MASS_BY_VOLUME], place, -mass.value);
    lane_put(p->scalar[SCALAR_MASS_BY_PRESSURE], place, mass.by_pressure);
    lane_put(p->scalar[KEPT_MASS], place, mass.value - rock->porosity);
    return scalars_own(p, KEPT_MASS) - scalars_kept(p, KEPT_MASS) -
           gouge_bdf_shift(ratio) * scalars_kept(p, KEPT_MASS_CHANGE);
}

LANE_INLINE lane scalars_derive_fluid(scalar_cell *c, const cell_point *p, const tangent_change *d,
                                      lane volume, lane pressure) {
    const bool evolves = c->cells->settings->fluid.evolve_permeability && !c->block->rock->elastic;
    c->resistance +=
        scalars_own(p, SCALAR_RESISTANCE) * (scalars_own(p, SCALAR_THICKENING) * pressure -
                                             (evolves ? d->log_permeability : lane_of(0)));
    return scalars_own(p, SCALAR_MASS_BY_SOLID) * d->solid +
           scalars_own(p, SCALAR_MASS_BY_VOLUME) * volume +
           scalars_own(p, SCALAR_MASS_BY_PRESSURE) * pressure;
}

/* Adds a point's part to the rows, and returns the pressure that the fields add to its stress.
 *
 * The elastic storage is moved from the point to the corners, which lumps it. That includes the
 * part that acts through the strain, so a short step beside a drained face does not oscillate
 * (Aguilar et al. 2008; Preisig and Prevost 2011). */
LANE_INLINE lane scalars_point(bool steps, scalar_cell *c, const cell_pass *pass,
                               const gouge_basis *basis, const cell_point *p,
                               const tangent_change *change, lane volume) {
    const specimen_rock *rock = c->block->rock;
    const lane weight = cell_own(p, OWN_WEIGHT);
    lane added = lane_of(0);
    if (c->stretched) {
        added = gouge_stretch_modulus(&rock->model) *
                (volume - scalars_between(basis, c->corners, c->value[SCALAR_STRETCH]));
        if (steps)
            lane_put(p->scalar[KEPT_MICROSTRESS], c->place, added);
        for (int a = 0; a < c->corners; a++)
            c->rows[SCALAR_STRETCH][a] -= basis->value[a] * (weight * added);
    }
    if (!c->wet)
        return added;
    const lane pressure = scalars_between(basis, c->corners, c->value[SCALAR_PRESSURE]);
    const lane gain = (steps ? scalars_step_fluid(c, p, pass->pace.ratio, volume, pressure)
                             : scalars_derive_fluid(c, p, change, volume, pressure)) -
                      rock->storage * scalars_between(basis, c->corners, c->stored);
    for (int a = 0; a < c->corners; a++)
        c->rows[SCALAR_PRESSURE][a] -=
            basis->value[a] * weight * (gain + rock->storage * c->stored[a]);
    return added + pressure;
}

/* By differences, so that a uniform field gives exactly zero. */
LANE_INLINE lane scalars_laplacian(const cell_point *p, int corners, int corner,
                                   const lane *values) {
    lane sum = lane_of(0);
    for (int b = 0; b < corners; b++)
        sum += scalars_own(p, SCALAR_LAPLACIAN + b) * (values[b] - values[corner]);
    return sum;
}

/* Adds the terms in gradients. A cell conducts by the harmonic mean over its points, as one crushed
 * point seals it. */
LANE_INLINE void scalars_end(cell_space space, bool steps, const cell_pass *pass,
                             const scalar_cell *c) {
    const specimen_rock *rock = c->block->rock;
    lane conductance = lane_of(0), slope = lane_of(0);
    if (steps && c->wet) {
        const lane most = lane_of(pass->pace.most_conductance),
                   own = c->corners * gouge_bdf_share(pass->pace.ratio) * pass->pace.seconds /
                         c->resistance;
        conductance = lane_min(most, own);
        slope = lane_keep(lane_less(own, most), -own / c->resistance);
    }
    for (int a = 0; a < c->corners; a++) {
        const cell_point p = cell_point_of(space, c->cells, c->block, a, c->place);
        if (c->stretched)
            c->rows[SCALAR_STRETCH][a] +=
                gouge_stretch_modulus(&rock->model) * rock->model.compaction_length *
                rock->model.compaction_length *
                scalars_laplacian(&p, c->corners, a, c->value[SCALAR_STRETCH]);
        if (!c->wet)
            continue;
        const lane drive = scalars_laplacian(&p, c->corners, a, c->value[SCALAR_PRESSURE]);
        if (steps) {
            lane_put(p.scalar[SCALAR_CONDUCTANCE], c->place, conductance);
            lane_put(p.scalar[SCALAR_FLOW], c->place, slope * drive);
        } else {
            c->rows[SCALAR_PRESSURE][a] -= scalars_own(&p, SCALAR_FLOW) * c->resistance;
        }
        c->rows[SCALAR_PRESSURE][a] -= scalars_own(&p, SCALAR_CONDUCTANCE) * drive;
    }
}

/* The task CELLS_WEIGH, for the step that was last tried. */
LANE_INLINE void scalars_weigh(const specimen_cells *cells, const cell_block *b, int place,
                               lane *forces) {
    const gouge_form *form = &gouge_forms[b->kind];
    memset(forces, 0, b->unknown_count * sizeof *forces);
    for (int a = 0; a < form->corners; a++) {
        const cell_point p = cell_point_of(cells->space, cells, b, a, place);
        forces[cell_motions(form) + a] = b->rock->storage * cell_own(&p, OWN_WEIGHT) +
                                         scalars_own(&p, SCALAR_CONDUCTANCE) *
                                             scalars_own(&p, SCALAR_LAPLACIAN + a) *
                                             (1.0 / SCALARS_SMOOTHNESS);
    }
}

#endif
