/* The band in a fault layer at three depths.
 *
 *     cc band_width.c $(pkg-config --cflags --libs gouge)
 */
#include <gouge/gouge.h>
#include <stdio.h>

int main(void) {
    const char *const pressures[] = {"100 MPa", "200 MPa", "300 MPa"};
    gouge_case *input = gouge_case_create();
    gouge_error error;
    gouge_status status = GOUGE_OK;
    for (int i = 0; i < 3 && status == GOUGE_OK; i++) {
        gouge_result *result = NULL;
        status = gouge_case_set(input, "initial.p0", pressures[i], &error);
        if (status == GOUGE_OK)
            status = gouge_layer_run(input, NULL, NULL, &result, &error);
        if (status == GOUGE_OK)
            printf("%s: band %.3g mm, permeability ratio %.2g\n", pressures[i],
                   gouge_result_number(result, "onset.band_width_mm"),
                   gouge_result_number(result, "final.permeability_min"));
        else
            fprintf(stderr, "%s\n", error.message);
        gouge_result_destroy(result);
    }
    gouge_case_destroy(input);
    return (int)status;
}
