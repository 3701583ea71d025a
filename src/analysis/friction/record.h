/* A record of friction against time and displacement, and the fit of ageing to such records. */
#ifndef GOUGE_ANALYSIS_FRICTION_RECORD_H
#define GOUGE_ANALYSIS_FRICTION_RECORD_H

#include "analysis/calibrate/calibrate.h"

/* The columns of its rows. Time and displacement count from the first. A row may stand for the mean
 * of `weight` rows of the file. The normal stress is effective. */
enum { RECORD_TIME, RECORD_SLIP, RECORD_FRICTION, RECORD_NORMAL, RECORD_WEIGHT, RECORD_COLUMNS };

typedef struct {
    gouge_table rows, bins; /* all of them, and as few as resolve each change of velocity */
    gouge_table path;       /* time and displacement at the corners of the load point's path */
    double normal_stress;   /* the median, MPa */
    double thickness;       /* that shears evenly, mm */
    double stiffness;       /* of the machine, MPa/mm; NaN if it is to be fitted */
    double level, range;    /* of its friction: at the start, and from least to greatest */
    bool assumed;           /* the thickness is */
    bool trends;            /* its friction also changes evenly with the displacement */
    bool unsettled;         /* its friction changes along its first leg */
    bool held_out;          /* it is predicted, and not fitted */
    int start; /* the second of the two unknowns of its start; 0 if it starts in steady sliding */
    int number;
} gouge_record;

/* What a simulation needs besides the material. A record that starts in steady sliding has ratios
 * of one. */
typedef struct {
    double stiffness; /* MPa/mm */
    /* Over the first velocity of the load point: that at which the first age would be steady, and
     * the first of the gouge. */
    double earlier, first;
} gouge_rig;

/* record.c. Sets the path of each test that has none, and whose table is such a record. */
gouge_status gouge_records_recognise(gouge_case *input, gouge_error *error);
bool gouge_records_given(const gouge_case *input);
bool gouge_test_is_record(const gouge_case *input, int number);
/* The record starts as {0}, and is freed in any case. */
gouge_status gouge_record_read(const gouge_setup *setup, int number, gouge_record *record,
                               gouge_error *error);
void gouge_record_free(gouge_record *record);

/* path.c: makes the path and the bins from the rows. False without memory. */
bool gouge_record_simplify(gouge_record *record);
/* Of a leg of the path, mm/s. */
static inline double gouge_record_velocity(const gouge_record *r, size_t leg) {
    double *const *v = r->path.values;
    return (v[RECORD_SLIP][leg + 1] - v[RECORD_SLIP][leg]) /
           (v[RECORD_TIME][leg + 1] - v[RECORD_TIME][leg]);
}

/* model.c. A plain gouge with the moduli and the ageing of a material. */
gouge_parameters gouge_record_gouge(const gouge_parameters *material);
/* Its friction at the times of the record's rows or bins. Its level, and any trend, are those that
 * fit best. Returns the sine of the friction angle that gives that level; or NaN, if the run fails
 * or sticks and slips. */
double gouge_record_simulate(const gouge_record *record, const gouge_table *at,
                             const gouge_parameters *material, gouge_rig rig, gouge_isa isa,
                             double *friction);

/* The unknowns are those of a, b and gamma_c that are fitted, then the stiffness if that is, and
 * then the starts. */
enum { GOUGE_AGEING_UNKNOWNS = 4 };
typedef struct {
    gouge_record *records; /* those that are fitted */
    gouge_series series[GOUGE_MOST_TESTS];
    int record_count;
    gouge_parameters parameters;
    const gouge_key *keys[GOUGE_AGEING_UNKNOWNS];
    int fitted;      /* parameters */
    int named;       /* those and the stiffness */
    bool fits_angle; /* the material takes the level of the first record */
    gouge_isa isa;
    gouge_problem problem;
    gouge_fit fit;
} gouge_ageing_fit;

/* fit.c */
gouge_job gouge_records_job;
/* The material at some values of the unknowns, and the rig of a record there. */
gouge_parameters gouge_ageing_material(const gouge_ageing_fit *a, const double *x);
static inline gouge_rig gouge_ageing_rig(const gouge_ageing_fit *a, const gouge_record *r,
                                         const double *x) {
    return (gouge_rig){isnan(r->stiffness) ? x[a->fitted] : r->stiffness,
                       r->start ? x[r->start - 1] : 1, r->start ? x[r->start] : 1};
}
/* summary.c: the misfit of a finished fit, with its rows of the table "friction". */
gouge_status gouge_ageing_compare(const gouge_setup *setup, const gouge_ageing_fit *a,
                                  gouge_table *table, gouge_error *error);
/* Its intervals and its material. */
gouge_status gouge_ageing_report(const gouge_setup *setup, const gouge_ageing_fit *a,
                                 gouge_error *error);
void gouge_ageing_headline(const gouge_result *result, gouge_text *text);
/* plots.c: the table "friction", which has rows. */
void gouge_plot_records(gouge_figures *f, const gouge_table *friction);

#endif
