#include "base/isa.h"

bool gouge_isa_available(gouge_isa isa) {
#ifdef GOUGE_VECTOR_KERNELS
    if (isa == GOUGE_ISA_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    if (isa == GOUGE_ISA_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
    return isa == GOUGE_ISA_AUTO || isa == GOUGE_ISA_PORTABLE;
}

gouge_isa gouge_isa_resolve(gouge_isa isa) {
    if (isa != GOUGE_ISA_AUTO)
        return isa;
    if (gouge_isa_available(GOUGE_ISA_AVX512))
        return GOUGE_ISA_AVX512;
    return gouge_isa_available(GOUGE_ISA_AVX2) ? GOUGE_ISA_AVX2 : GOUGE_ISA_PORTABLE;
}

const char *gouge_isa_name(gouge_isa isa) {
    static const char *const names[] = {"auto", "portable", "avx2", "avx512"};
    return names[isa];
}
