/* A layer that the caller steps, as the friction law of a spring-slider, cycle or rupture code.
 * Units are MPa, mm, s and K, and compression is positive. */
#ifndef GOUGE_FAULT_H
#define GOUGE_FAULT_H

#include <gouge/case.h>
#include <gouge/result.h>

#ifdef __cplusplus
extern "C" {
#endif

/* One thread may use a fault at a time. Faults share nothing, not even with their copies. */
typedef struct gouge_fault gouge_fault;

/* From the case of a layer. The stages before its first shear are run now. That stage gives only
 * its `hold`. */
GOUGE_API gouge_status gouge_fault_create(const gouge_case *input, gouge_fault **fault,
                                          gouge_error *error);
GOUGE_API gouge_status gouge_fault_copy(const gouge_fault *fault, gouge_fault **copy,
                                        gouge_error *error);
GOUGE_API void gouge_fault_destroy(gouge_fault *fault);

/* Slides the top wall evenly by `slip` in `seconds`, in as many substeps as that takes. Meanwhile
 * the normal stress and the pressure on drained walls go evenly to the values given, which are as
 * loading.normal_stress and loading.pore_pressure. NaN keeps the last one. `shear_stress`, which
 * may be NULL, receives that at the end. After any error the fault is as it was. */
GOUGE_API gouge_status gouge_fault_step(gouge_fault *fault, double seconds, double slip,
                                        double normal_stress, double pore_pressure,
                                        double *shear_stress, gouge_error *error);

/* The present value of a column of a layer's history, such as "temperature_rise_K". */
GOUGE_API gouge_status gouge_fault_read(gouge_fault *fault, const char *name, double *value,
                                        gouge_error *error);

/* The present state as a result, which the caller destroys: the tables "history", of one row, and
 * "profile". Its summary has the warnings so far, and those of keys that have no effect. */
GOUGE_API gouge_status gouge_fault_result(gouge_fault *fault, gouge_result **result,
                                          gouge_error *error);
/* How many warnings that summary would have. It costs nothing, so it may follow every step. */
GOUGE_API int gouge_fault_warnings(const gouge_fault *fault);

#ifdef __cplusplus
}
#endif
#endif
