/* A layer that its caller loads. Each call is one more piece of a stage that has no end. */
#include "layer/cells.h"

/* After a greater relative jump of the velocity, even a step that follows a change of mesh is
 * judged. */
#define JUMP 0.05

gouge_status gouge_layer_slide(gouge_layer *layer, double seconds, double slip, const double *goals,
                               gouge_error *error) {
    layer_progress *p = &layer->progress;
    gouge_layer_stage *stage = &layer->own.stage;
    const double velocity = slip / seconds;
    if (fabs(velocity - p->drive) > JUMP * fabs(velocity))
        p->unjudged = 0;
    layer->own.piece = (gouge_layer_piece){seconds, {velocity, velocity}};
    memcpy(layer->own.loads.goal, goals, sizeof layer->own.loads.goal);
    stage->duration = seconds;
    stage->distance = fabs(slip);
    if (layer_moves(layer, stage) || layer->top_speed == 0)
        layer->top_speed = fmax(layer->top_speed, layer_stage_speed(layer, stage));
    p->stage_steps = 0;
    while (p->piece == 0)
        GOUGE_TRY(gouge_layer_advance(layer, NULL, error));
    p->piece = 0;
    return GOUGE_OK;
}

void gouge_layer_attach_spring(gouge_layer *layer, double stiffness) {
    layer->own.stage.drive = GOUGE_DRIVE_SPRING;
    layer->own.stage.stiffness = stiffness;
}

gouge_layer_row gouge_layer_present(gouge_layer *layer) {
    gouge_layer_row row;
    gouge_layer_frame(layer, 0, &row);
    return row;
}
