/* Why a stress update finds no state. */
#ifndef GOUGE_MATERIAL_CAUSE_H
#define GOUGE_MATERIAL_CAUSE_H

#include "material/parameters.h"

#include <math.h>

typedef enum {
    GOUGE_CAUSE_NONE,
    GOUGE_CAUSE_TENSION,    /* the mean stress reached zero */
    GOUGE_CAUSE_PORES,      /* the porosity reached zero */
    GOUGE_CAUSE_SNAP,       /* the material softens faster than it can unload */
    GOUGE_CAUSE_CONTROL,    /* the material cannot carry the stress that is held */
    GOUGE_CAUSE_RUNAWAY,    /* breakage runs away in a sample looser than its loosest packing */
    GOUGE_CAUSE_LOOSE,      /* it yields when far looser still */
    GOUGE_CAUSE_STICK_SLIP, /* a layer snaps again and again */
    GOUGE_CAUSE_NUMERICAL,  /* none of the others */
    GOUGE_CAUSE_FLUIDISED,  /* the pore pressure reached the normal stress */
    GOUGE_CAUSE_MELT,
    GOUGE_CAUSE_BOILS,

    GOUGE_CAUSE_STRENGTH_LOST, /* ageing has taken nine tenths of it */
    GOUGE_CAUSE_RUNAWAY_SLIP,  /* a layer cannot carry the shear stress that it is given */
    GOUGE_CAUSE_CREEP          /* the creep of a point has run away */
} gouge_cause;

/* Below chi = 0 the flow rule breaks grains, which lowers chi further. Breakage at a chi below this
 * has run away; runs in which it dies out stay above -0.4. */
#define GOUGE_RUNAWAY_CHI (-0.5)
/* Unloading lowers chi exponentially, and -zeta chi eats into the yield surface, which at this chi
 * can be gone altogether. */
#define GOUGE_LOOSEST_CHI (-1.0)

/* A band's width at its onset is taken this much shear after it can first grow. */
#define GOUGE_ONSET_DELAY 2e-4

/* The loads at which a run first passed an edge of the model, or NaN. */
typedef struct {
    double snap;          /* a point test jumped */
    double zero_pressure; /* p^e came to rest at zero */
    double full_breakage; /* B came to rest at its greatest value */
} gouge_edges;
#define GOUGE_NO_EDGES ((gouge_edges){NAN, NAN, NAN})

/* Near a limit of the model the iteration fails before the limit itself is met. This names the
 * limit that the last good state lies at, or else returns `seen`. `pressure_scale` is the largest
 * stress of the loading so far. */
gouge_cause gouge_cause_refine(const gouge_model *model, gouge_cause seen, const double *state,
                               double pressure_scale);

/* Whether a sample has left the model, by the least chi at which it flows, and breaks. */
gouge_cause gouge_cause_too_loose(const gouge_model *model, double flowing, double breaking);

/* Writes "WHAT HAPPENED at load LOAD: WHY", without the load if that is NaN. */
void gouge_cause_explain(gouge_cause cause, double load, gouge_error *error);

/* The same with other words, such as " after 2 mm of slip", for the load. */
void gouge_cause_explain_at(gouge_cause cause, const char *when, gouge_error *error);

/* A word for tables and summaries. */
const char *gouge_cause_name(gouge_cause cause);

#endif
