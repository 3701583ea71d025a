/* One trial step of a material point under mixed control. */
#ifndef GOUGE_POINT_ATTEMPT_H
#define GOUGE_POINT_ATTEMPT_H

#include "base/array.h"
#include "point/stepper.h"

typedef struct {
    const gouge_stepper *stepper;
    gouge_position end;
    gouge_cause cause;
    double error; /* over the tolerance */
} gouge_attempt;

/* Steps from the stepper's position, which it leaves as it is. */
void gouge_attempt_take(gouge_attempt *attempt, double size);

#endif
