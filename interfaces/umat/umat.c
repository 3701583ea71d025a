/* The material in the conventions of an Abaqus UMAT. */
#include "host.h"

#include <stdio.h>

#define CUTBACK 0.25

/* The places in a tensor of the components 11, 22, 33, 12, 13, 23, and of their transposes. */
static const int places[6][2] = {{0, 0}, {4, 4}, {8, 8}, {1, 3}, {2, 6}, {5, 7}};

/* An engineering shear strain is shared between a component and its transpose. */
static void give_tangent(const double *tangent, int count, double *ddsdde) {
    for (int i = 0; i < count; i++) {
        const double *row = tangent + (size_t)GOUGE_COMPONENTS * places[i][0];
        for (int j = 0; j < count; j++)
            ddsdde[i + count * j] = 0.5 * (row[places[j][0]] + row[places[j][1]]);
    }
}

typedef struct {
    double *stress, *statev, *ddsdde, *sse, *spd;
    const double *dstran, *props;
    int ndi, ntens, nstatv, nprops;
    const double *dtime;
} call;

static gouge_status update(const call *c, gouge_error *error) {
    gouge_model model;
    gouge_sample sample;
    gouge_host_point point = {.energy = *c->sse};
    double increment[GOUGE_COMPONENTS] = {0};
    if (c->ndi != 3 || (c->ntens != 4 && c->ntens != 6))
        return GOUGE_REFUSE(error, "the element must be 3D, plane strain or axisymmetric");
    GOUGE_TRY(gouge_properties_read(c->props, c->nprops, &model, &sample, error));
    const int needed = GOUGE_HOST_VARIABLES + gouge_added_count(&model);
    if (c->nstatv < needed)
        return GOUGE_REFUSE(error, "the material needs %d state variables", needed);
    point.added = c->statev + GOUGE_HOST_VARIABLES;
    point.seconds = model.given.rate_sensitivity > 0 ? *c->dtime : 0;
    for (int i = 0; i < 2 * c->ntens; i++) {
        point.stress[places[i / 2][i % 2]] = c->stress[i / 2];
        increment[places[i / 2][i % 2]] += 0.5 * c->dstran[i / 2];
    }
    const gouge_status status = gouge_host_update(
        &model, &sample, c->props[GOUGE_PROPERTY_STRESS_UNIT], increment, c->statev, &point, error);
    give_tangent(point.tangent, c->ntens, c->ddsdde);
    GOUGE_TRY(status);
    for (int i = 0; i < c->ntens; i++)
        c->stress[i] = point.stress[places[i][0]];
    *c->sse = point.energy;
    *c->spd += point.dissipation;
    return GOUGE_OK;
}

/* Fortran passes the length of `cmname` after the last argument. Hosts differ in its type, and
 * some leave it out, so it is not declared. */
#pragma GCC diagnostic ignored "-Wunused-parameter"
// NOLINTBEGIN(misc-unused-parameters,readability-non-const-parameter)
GOUGE_API void umat_(double *stress, double *statev, double *ddsdde, double *sse, double *spd,
                     double *scd, double *rpl, double *ddsddt, double *drplde, double *drpldt,
                     const double *stran, const double *dstran, const double *time,
                     const double *dtime, const double *temp, const double *dtemp,
                     const double *predef, const double *dpred, const char *cmname, const int *ndi,
                     const int *nshr, const int *ntens, const int *nstatv, const double *props,
                     const int *nprops, const double *coords, const double *drot, double *pnewdt,
                     const double *celent, const double *dfgrd0, const double *dfgrd1,
                     const int *noel, const int *npt, const int *layer, const int *kspt,
                     const int *kstep, const int *kinc) {
    gouge_error error;
    const gouge_status status = update(&(call){stress, statev, ddsdde, sse, spd, dstran, props,
                                               *ndi, *ntens, *nstatv, *nprops, dtime},
                                       &error);
    if (status == GOUGE_BAD_INPUT)
        fprintf(stderr, "gouge umat: element %d, point %d: %s\n", *noel, *npt, error.message);
    /* Assigned, not lowered: CalculiX passes in -1. */
    if (status != GOUGE_OK)
        *pnewdt = CUTBACK;
}
// NOLINTEND(misc-unused-parameters,readability-non-const-parameter)
