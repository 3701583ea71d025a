/* The quantities that a laboratory table may hold. */
#ifndef GOUGE_LAB_QUANTITY_H
#define GOUGE_LAB_QUANTITY_H

#include "base/column.h"
#include "base/key.h"

/* X(constant, name, kind, column, label, spellings). Spellings are in lower case, without blanks,
 * punctuation and the marks of an effective stress. */
// clang-format off
#define GOUGE_QUANTITIES(X) \
    X(P, "p", STRESS, "p_MPa", "p (MPa)", \
      "p|pprime|meanstress|meanpressure|meannormalstress|sigmam|sigmamean|sigm|pmean|hydrostaticpressure") \
    X(Q, "q", STRESS, "q_MPa", "q (MPa)", \
      "q|deviator|deviatorstress|deviatoricstress|differentialstress|stressdifference|devstress|" \
      "diffstress|sigd|sigmad|sigmadev|sigmadiff|sigma1sigma3|s1s3|sig1sig3|deltasigma") \
    X(AXIAL_STRESS, "axial_stress", STRESS, "axial_stress_MPa", "Axial stress (MPa)", \
      "axialstress|verticalstress|sigma1|sig1|s1|sigmaa|siga|sigax|sigmaax|sigmav|sigv|tau11|" \
      "appliedstress|appliedaxialstress|appliedverticalstress|consincf") \
    X(RADIAL_STRESS, "radial_stress", STRESS, "radial_stress_MPa", "Radial stress (MPa)", \
      "radialstress|lateralstress|confiningstress|confiningpressure|cellpressure|pc|pconf|sigma3|" \
      "sig3|s3|sigmar|sigr|sigrad|sigmarad|tau33") \
    X(AXIAL_STRAIN, "axial_strain", NUMBER, "axial_strain", "Axial strain", \
      "axialstrain|verticalstrain|strainaxial|eps1|epsa|epsax|epsaxial|epax|ea|deformaxial|gamma11") \
    X(RADIAL_STRAIN, "radial_strain", NUMBER, "radial_strain", "Radial strain", \
      "radialstrain|lateralstrain|strainradial|eps3|epsr|epsrad|eprad|er|gamma33|epsc|epscirc|epstheta") \
    X(VOLUMETRIC_STRAIN, "volumetric_strain", NUMBER, "volumetric_strain", "Volume strain", \
      "volumetricstrain|volumestrain|volstrain|epsv|epsvol|epv|ev|evol|deformvol|deltav/v|deltav/v0|dv/v|dv/v0") \
    X(SIZE, "size", LENGTH, "size_mm", "Grain size (mm)", \
      "size|d|sieve|sievesize|sieveopening|opening|aperture|meshsize|grainsize|particlesize|" \
      "diameter|graindiameter|particlediameter|gratsize") \
    X(PASSING, "passing", NUMBER, "passing", "Mass fraction finer", \
      "passing|percentpassing|masspassing|cumulativepassing|finer|percentfiner|fractionfiner|" \
      "massfiner|gratperp") \
    X(PORE_PRESSURE, "pore_pressure", STRESS, "pore_pressure_MPa", "Pore pressure (MPa)", \
      "porepressure|porewaterpressure|pp|pf|ppore|pwp|u|uw") \
    X(BACK_PRESSURE, "back_pressure", STRESS, "back_pressure_MPa", "Back pressure (MPa)", \
      "backpressure|bp|pb|pback|ub|u0") \
    X(EXCESS_PRESSURE, "excess_pore_pressure", STRESS, "excess_pore_pressure_MPa", "Excess pore pressure (MPa)", \
      "excessporepressure|deltau|du|deltapp|epwp") \
    X(VOID_RATIO, "void_ratio", NUMBER, "void_ratio", "Void ratio", "voidratio|voidsratio|e|consince") \
    X(SIEVE, "sieve_number", LENGTH, "sieve_opening_mm", "Sieve opening (mm)", "sievenumber|mesh") \
    X(RETAINED, "retained", NUMBER, "retained", "Retained on each sieve", "retained") \
    X(COARSER, "cumulative_retained", NUMBER, "cumulative_retained", "Mass fraction coarser", "cumulativeretained") \
    X(MIDDLE_STRESS, "intermediate_stress", STRESS, "intermediate_stress_MPa", "Intermediate stress (MPa)", \
      "intermediatestress|intermediateprincipalstress|sigma2|sig2|s2") \
    X(ELAPSED, "time", TIME, "time_s", "Time (s)", "time|t|elapsedtime|timeelapsed|elapsed|testtime|runtime") \
    X(SLIP_RATE, "velocity", VELOCITY, "velocity_mm_per_s", "Velocity (mm/s)", \
      "velocity|v|vel|speed|sliprate|slipvelocity|slipspeed|slidingvelocity|shearvelocity|loadpointvelocity|" \
      "displacementrate|equivalentvelocity|equivalentslipvelocity|veq|ve") \
    X(SLIP, "slip", LENGTH, "slip_mm", "Slip (mm)", \
      "slip|displacement|displ|disp|sheardisplacement|sheardispl|sheardisp|slipdisplacement|slipdistance|" \
      "horizontaldisplacement|horizontaldisp|faultslip|equivalentslip") \
    X(SHEAR_STRESS, "shear_stress", STRESS, "shear_stress_MPa", "Shear stress (MPa)", "shearstress|tau|tau21") \
    X(FRICTION, "friction", NUMBER, "friction", "Friction", "friction|mu|fric") \
    X(NORMAL_STRESS, "normal_stress", STRESS, "normal_stress_MPa", "Normal stress (MPa)", "normalstress|sigman|sign|sn")
// clang-format on

#define GOUGE_QUANTITY_CONSTANT(constant, ...) GOUGE_##constant,
#define GOUGE_QUANTITY_CHOICE(constant, name, ...) "|" name
typedef enum {
    GOUGE_NO_QUANTITY = -1,
    GOUGE_QUANTITIES(GOUGE_QUANTITY_CONSTANT) GOUGE_QUANTITY_COUNT
} gouge_quantity;

typedef struct {
    const char *name;
    gouge_kind kind;
    gouge_column column;
    const char *spellings;
} gouge_quantity_names;
extern const gouge_quantity_names gouge_quantities[GOUGE_QUANTITY_COUNT];

/* Whether pore pressure makes a difference to it. */
static inline bool gouge_is_normal_stress(gouge_quantity q) {
    return q == GOUGE_P || q == GOUGE_AXIAL_STRESS || q == GOUGE_RADIAL_STRESS ||
           q == GOUGE_MIDDLE_STRESS || q == GOUGE_NORMAL_STRESS;
}

/* Whether it belongs to the log of a fault in shear. Only such a log is searched for these. */
static inline bool gouge_is_sliding(gouge_quantity q) {
    return q >= GOUGE_ELAPSED && q <= GOUGE_NORMAL_STRESS;
}

static inline bool gouge_is_fluid_pressure(gouge_quantity q) {
    return q == GOUGE_PORE_PRESSURE || q == GOUGE_BACK_PRESSURE || q == GOUGE_EXCESS_PRESSURE;
}

static inline bool gouge_is_grain_size(gouge_quantity q) {
    return q == GOUGE_SIZE || q == GOUGE_SIEVE;
}

/* Whether it says how much of a sample belongs to a grain size. */
static inline bool gouge_is_share(gouge_quantity q) {
    return q == GOUGE_PASSING || q == GOUGE_RETAINED || q == GOUGE_COARSER;
}

#endif
