/* Where a layer goes on, though it has left what the model describes. */
#include "analysis/layer/job.h"

#define FLASH_SPEED 100.0 /* mm/s */

int gouge_layer_doubt_course(gouge_result *r, const gouge_layer_options *o,
                             const gouge_layer_record *w) {
    const double pressure = o->fluid.pressure, hottest = o->heat.temperature + w->most_warming;
    const bool boils = !o->fluid.water && pressure + w->least_pressure < 0,
               extrapolated =
                   o->fluid.water && (pressure + w->most_pressure > GOUGE_WATER_VALID_PRESSURE ||
                                      hottest > GOUGE_WATER_VALID_VISCOSITY),
               freezes = !isnan(w->ice),
               flashes = !o->timeless && w->most_speed > (1 + 1e-9) * FLASH_SPEED;
    if (r && boils)
        gouge_result_warn(r,
                          "dilation lowers the pore pressure by %.3g MPa, which is more than "
                          "fluid.pressure; a real fluid would boil",
                          -w->least_pressure);
    if (r && extrapolated)
        gouge_result_warn(
            r,
            "the water reaches %.0f K and %.0f MPa; its viscosity (IAPWS 2008) is an "
            "extrapolation past %.0f K, and its other properties (IAPWS-95) past %g K "
            "or %g MPa",
            hottest, pressure + w->most_pressure, GOUGE_WATER_VALID_VISCOSITY,
            GOUGE_WATER_VALID_TEMPERATURE, GOUGE_WATER_VALID_PRESSURE);
    if (r && freezes)
        gouge_result_warn(
            r,
            "from a slip of %.4g mm some of the water would be ice at its pressure and "
            "temperature; it is taken to stay liquid",
            w->ice);
    if (r && flashes)
        gouge_result_warn(r, "the slip passes 0.1 m/s, where flash heating of the contacts weakens "
                             "real rock; the model has none, so its friction there is too high");
    return boils + extrapolated + freezes + flashes;
}
