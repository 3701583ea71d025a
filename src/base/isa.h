/* The choice of instruction set at run time. */
#ifndef GOUGE_BASE_ISA_H
#define GOUGE_BASE_ISA_H

#include <stdbool.h>

typedef enum { GOUGE_ISA_AUTO, GOUGE_ISA_PORTABLE, GOUGE_ISA_AVX2, GOUGE_ISA_AVX512 } gouge_isa;
#define GOUGE_ISA_CHOICES "auto|portable|avx2|avx512"

/* The build of a lane function (see lanes.h) for a resolved instruction set. */
#ifdef GOUGE_VECTOR_KERNELS
#define GOUGE_ISA_PICK(isa, name)                                                                  \
    ((isa) == GOUGE_ISA_AVX512 ? name##_avx512                                                     \
                               : ((isa) == GOUGE_ISA_AVX2 ? name##_avx2 : name##_portable))
#else
#define GOUGE_ISA_PICK(isa, name) ((void)(isa), name##_portable)
#endif

#define GOUGE_ISA_BUILDS(name) name##_portable, name##_avx2, name##_avx512

bool gouge_isa_available(gouge_isa isa);
/* Turns GOUGE_ISA_AUTO into the widest set that this processor has. */
gouge_isa gouge_isa_resolve(gouge_isa isa);
const char *gouge_isa_name(gouge_isa isa);

#endif
