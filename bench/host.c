/* The material as Numerical Geolab calls it, along a path like that of a biaxial test. */
#include "bench.h"
#include "material/properties.h"
#include "material/update.h"

#include <dlfcn.h>
#include <string.h>

enum { VARIABLES = 32, CALLS = 40 };
typedef void usermaterial(const int *, double *, const double *, const double *, double *,
                          const int *, const int *, const double *, const int *, double *,
                          const int *, const double *, int *);

/* The mean seconds of a call, from 100 MPa in steps of this axial strain. */
static double time_calls(usermaterial *call, double strain) {
    double state[GOUGE_STATE_SIZE], properties[GOUGE_PROPERTY_COUNT], tangent[GOUGE_TANGENT_SIZE],
        least;
    const gouge_model model = bench_model(false, state);
    const int count =
        gouge_properties_write(&model, &(gouge_sample){0.5, NAN, 0, 0, 0}, properties);
    const double increment[GOUGE_COMPONENTS] = {-strain,      0.3 * strain, 0,
                                                0.2 * strain, 0.6 * strain, [15] = strain};
    int failed = 0;
    BENCH_TIME(least, 20, {
        double stress[GOUGE_COMPONENTS] = {0}, variables[VARIABLES] = {0};
        stress[0] = stress[4] = stress[8] = -100;
        for (int i = 0; i < CALLS && !failed; i++)
            call(&(int){3}, stress, increment, NULL, tangent, &(int){GOUGE_COMPONENTS}, &(int){0},
                 properties, &count, variables, &(int){VARIABLES}, &(double){1}, &failed);
    });
    bench_need(!failed, "the host's material failed");
    return least / CALLS;
}

static usermaterial *load(const char *program) {
    char path[4096];
    const char *slash = strrchr(program, '/');
    gouge_format(path, sizeof path, "%.*slibgouge_geolab.so",
                 slash ? (int)(slash + 1 - program) : 0, program);
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    usermaterial *call = NULL;
    bench_need(library, "there is no libgouge_geolab.so beside the program");
    *(void **)&call = dlsym(library, "usermaterial_");
    return call;
}

void bench_host(const char *program, const char *earlier) {
    static const double strains[] = {1e-4, 5e-4, 2e-3};
    puts("A call from Numerical Geolab, in plane strain");
    for (int i = 0; i < GOUGE_COUNT(strains); i++) {
        char title[64];
        const double now = time_calls(load(program), strains[i]);
        gouge_format(title, sizeof title, "in %d steps of %g", CALLS, strains[i]);
        bench_show(title, 1e6 * now, "us");
        if (earlier)
            bench_show("  speed over the earlier release",
                       time_calls(load(earlier), strains[i]) / now, "x");
    }
}
