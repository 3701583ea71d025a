/* A layer that its caller loads. Each call is one more piece of a stage that has no end. */
#include "layer/adaptive/cells.h"

/* After a greater relative jump of the velocity, even a step that follows a change of mesh is
 * judged. */
#define JUMP 0.05

gouge_status gouge_wet_slide(gouge_wet *wet, double seconds, double slip, const double *goals,
                             gouge_error *error) {
    wet_progress *p = &wet->progress;
    gouge_wet_stage *stage = &wet->own.stage;
    const double velocity = slip / seconds;
    if (fabs(velocity - p->drive) > JUMP * fabs(velocity))
        p->unjudged = 0;
    wet->own.piece = (gouge_wet_piece){seconds, {velocity, velocity}};
    memcpy(wet->own.loads.goal, goals, sizeof wet->own.loads.goal);
    stage->duration = seconds;
    stage->distance = fabs(slip);
    if (wet_moves(wet, stage) || wet->top_speed == 0)
        wet->top_speed = fmax(wet->top_speed, wet_stage_speed(wet, stage));
    p->stage_steps = 0;
    while (p->piece == 0)
        GOUGE_TRY(gouge_wet_advance(wet, NULL, error));
    p->piece = 0;
    return GOUGE_OK;
}

void gouge_wet_attach_spring(gouge_wet *wet, double stiffness) {
    wet->own.stage.drive = GOUGE_DRIVE_SPRING;
    wet->own.stage.stiffness = stiffness;
}

gouge_wet_row gouge_wet_present(gouge_wet *wet) {
    gouge_wet_row row;
    gouge_wet_frame(wet, 0, &row);
    return row;
}
