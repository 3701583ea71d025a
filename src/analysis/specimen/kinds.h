/* The shapes of a specimen, and what follows from them for its case. */
#ifndef GOUGE_ANALYSIS_SPECIMEN_KINDS_H
#define GOUGE_ANALYSIS_SPECIMEN_KINDS_H

#include "analysis/analysis.h"

#define SHAPES "box|cylinder|borehole|mesh|tube"
/* Defaults that only some shapes take, so that no key can hold them. */
#define BODY_LENGTH "80"
#define BODY_WIDTH "40"
#define HOLE_RADIUS "10"
#define WEAK_SIZE "4"
#define WEAK_DIP GOUGE_DEFAULT(GOUGE_WEAK_DIP)
#define SLIDING_DIP GOUGE_DEFAULT(GOUGE_SLIDING_DIP)

typedef struct {
    const char *name;
    const char *keys;          /* that it takes, of those that only some shapes do */
    const char *path, *strain; /* of a stage that names none */
    bool platens, slides;      /* it has platens without being given any; and they may slide */
    bool holed;
    bool hollow; /* a wall about a hole: it starts without stress, and has a random field of its own
                  */
    const char *noun;             /* for that whose size is given */
    const char *words, *sizes[2]; /* a format for the report, and the keys that fill it */
} gouge_shape_type;

/* kinds.c. In the order of SHAPES. */
extern const gouge_shape_type gouge_shape_types[];
static inline const gouge_shape_type *gouge_case_shape(const gouge_case *input) {
    return &gouge_shape_types[(int)gouge_case_number(input, "specimen.shape")];
}
gouge_status gouge_specimen_resolve(gouge_case *input, gouge_error *error);
gouge_standing gouge_specimen_standing(const gouge_writer *w, const char *name);
/* methods.c */
void gouge_specimen_describe(gouge_methods *w);

#endif
