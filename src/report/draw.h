/* Drawing the figures that an analysis has described. */
#ifndef GOUGE_REPORT_DRAW_H
#define GOUGE_REPORT_DRAW_H

#include "result/figure.h"
#include "store/folder.h"

/* script.c. The caller frees both texts. */
void gouge_figure_script(const gouge_figure *figure, gouge_text *script, gouge_text *data);
/* gnuplot.c: stages each figure's script and data, and draws them `jobs` at a time. A figure that
 * gnuplot cannot draw is told of in `notes`, and is not marked as drawn. */
gouge_status gouge_figures_draw(gouge_figures *figures, gouge_folder *folder, int jobs,
                                gouge_text *notes, gouge_error *error);

#endif
