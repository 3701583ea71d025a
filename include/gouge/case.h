/* A case: the keys and values of a case file. `gouge --help` lists the keys. */
#ifndef GOUGE_CASE_H
#define GOUGE_CASE_H

#include <gouge/status.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct gouge_case gouge_case;

/* The default case, or NULL without memory. Any number of threads may read one case. */
GOUGE_API gouge_case *gouge_case_create(void);
GOUGE_API void gouge_case_destroy(gouge_case *input);

/* Sets the keys of a YAML file. After an error the case is as it was. */
GOUGE_API gouge_status gouge_case_load(gouge_case *input, const char *path, gouge_error *error);

/* Sets one key as `--set` does: ("initial.p0", "150 MPa"), ("loading.2.path", "shear"),
 * ("surface.chi", "[0, 0.5]"). A NULL value restores the default of a key, or of all the keys of
 * a section such as "loading". */
GOUGE_API gouge_status gouge_case_set(gouge_case *input, const char *key, const char *value,
                                      gouge_error *error);
/* Sets a key that takes a list, such as a column of laboratory data:
 * ("calibrate.yield_points.data.p", p, 12). There NaN is an empty cell. */
GOUGE_API gouge_status gouge_case_set_numbers(gouge_case *input, const char *key,
                                              const double *values, size_t count,
                                              gouge_error *error);

#ifdef __cplusplus
}
#endif
#endif
