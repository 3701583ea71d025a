/* What a test in shear measured: its friction, and its displacement without the jumps of a gauge
 * that was set anew. */
#include "lab/log.h"

#include <math.h>
#include <stdlib.h>

/* A column of friction and the ratio of the stresses may differ by this share. */
#define DISAGREE 0.02
/* A row is compared with the medians of so many steps on each side of it. */
enum { SIDE = 5 };
/* A jump is so many standard deviations of a step's noise, so many of the steps beside it, and at
 * least this share of the first and the last displacement. */
#define JUMP_NOISE 8.0
#define JUMP_STEPS 3.0
#define LEAST_JUMP 1e-6

static bool is_measured(const gouge_lab *lab, gouge_quantity quantity) {
    const gouge_lab_column *column = gouge_lab_find(lab, quantity, true);
    column = column ? column : gouge_lab_find(lab, quantity, false);
    return column && column->heading.unit && column->numeric;
}

bool gouge_lab_has_friction(const gouge_lab *lab) {
    return gouge_lab_has(lab, GOUGE_FRICTION) ||
           (is_measured(lab, GOUGE_SHEAR_STRESS) && is_measured(lab, GOUGE_NORMAL_STRESS));
}

/* A rig works its column of friction out from some normal stress, which may be a total one. */
static void choose_friction(const gouge_lab *lab, const double *ratio, double *friction) {
    const bool effective = gouge_lab_knows_effective(lab, GOUGE_NORMAL_STRESS);
    double off = 0, size = 0;
    for (size_t row = 0; row < lab->row_count; row++) {
        if (isfinite(ratio[row] + friction[row])) {
            off += fabs(ratio[row] - friction[row]);
            size += fabs(friction[row]);
        }
        friction[row] = effective ? ratio[row] : friction[row];
    }
    if (off > DISAGREE * size)
        gouge_lab_note(lab, "the column of friction is %.0f %% off the shear stress over the %s",
                       100 * off / size,
                       effective ? "effective normal stress, and that ratio is used"
                                 : "normal stress, and is used; if the sample was wet, give the "
                                   "table's pore_pressure");
}

gouge_status gouge_lab_friction(const gouge_lab *lab, gouge_lab_reader *read, const double *normal,
                                double **friction, gouge_error *error) {
    const bool given =
        gouge_lab_has(lab, GOUGE_FRICTION) || !gouge_lab_has(lab, GOUGE_SHEAR_STRESS);
    if (given)
        GOUGE_TRY(read(lab, GOUGE_FRICTION, friction, error));
    if (given && !(normal && is_measured(lab, GOUGE_SHEAR_STRESS)))
        return GOUGE_OK;
    double *ratio = NULL;
    const gouge_status status =
        (given ? gouge_lab_values : read)(lab, GOUGE_SHEAR_STRESS, &ratio, error);
    for (size_t row = 0; status == GOUGE_OK && row < lab->row_count; row++)
        ratio[row] = normal[row] > 0 ? ratio[row] / normal[row] : NAN;
    if (status == GOUGE_OK && given)
        choose_friction(lab, ratio, *friction);
    if (given)
        free(ratio);
    else
        *friction = ratio;
    return status;
}

/* The median rate of change over the steps that end at the rows from `first`. */
static double rate_from(const double *time, const double *values, size_t first) {
    double rates[SIDE];
    size_t all[SIDE];
    for (size_t i = 0, row = first; i < SIDE; i++, row++) {
        const double seconds = time ? time[row] - time[row - 1] : 1;
        rates[i] = seconds > 0 ? (values[row] - values[row - 1]) / seconds : NAN;
        all[i] = i;
    }
    return gouge_log_median(rates, all, SIDE);
}

/* How far a step lies outside those that the rates on its two sides would make. `usual` receives
 * the greater of those, or zero if they are not both of one sign. */
static double excess_of(const double *time, const double *values, size_t row, double noise,
                        double *usual) {
    const double seconds = time ? time[row] - time[row - 1] : 1,
                 step = values[row] - values[row - 1],
                 before = seconds * rate_from(time, values, row - SIDE),
                 after = seconds * rate_from(time, values, row + 1),
                 excess = step - fmax(fmin(before, after), fmin(fmax(before, after), step));
    *usual = before * after > 0 ? before : 0;
    return fabs(excess) >
                   fmax(JUMP_NOISE * sqrt(2) * noise, JUMP_STEPS * fmax(fabs(before), fabs(after)))
               ? excess
               : 0;
}

/* A load point that did move so far would have moved the friction. Without a friction, only a jump
 * against the motion is taken for the gauge's. */
void gouge_lab_join_slip(const gouge_lab *lab, const double *time, const double *friction,
                         double *slip) {
    const size_t rows = lab->row_count;
    size_t *all = malloc(rows * sizeof *all), count = 0, line = 0;
    double *offsets = calloc(rows, sizeof *offsets), first = 0, usual;
    lab->notes->failed |= !all || !offsets;
    for (size_t row = 0; all && offsets && row < rows; row++)
        all[count++] = row;
    const double least = LEAST_JUMP * (fabs(slip[0]) + fabs(slip[rows - 1])),
                 noise = fmax(least, gouge_log_noise(time ? time : slip, slip, all, count)),
                 scatter = friction ? gouge_log_noise(time ? time : slip, friction, all, count) : 0;
    for (size_t row = SIDE + 1; row + SIDE < count; row++) {
        if (!(fabs(slip[row] - slip[row - 1]) > JUMP_NOISE * noise))
            continue;
        const double jump = excess_of(time, slip, row, noise, &usual);
        if (jump == 0 ||
            (friction ? excess_of(time, friction, row, scatter, &usual) != 0 : jump * usual >= 0))
            continue;
        offsets[row] = jump;
        first = line ? first : jump;
        line = line ? line : gouge_lab_line(lab, row);
    }
    size_t jumps = 0;
    double offset = 0;
    for (size_t row = 0; row < count; row++) {
        jumps += offsets[row] != 0;
        slip[row] -= offset += offsets[row];
    }
    if (jumps)
        gouge_lab_note(lab,
                       "the displacement jumps by %.3g mm at line %zu, as when a gauge is set "
                       "anew; %zu such jump%s taken out",
                       first, line, jumps, jumps > 1 ? "s are" : " is");
    free(all);
    free(offsets);
}
