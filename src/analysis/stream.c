#include "analysis/stream.h"

enum { MOST_COLUMNS = 2 + GOUGE_MOST_FIELDS + GOUGE_MOST_CLOCKS };

gouge_table *gouge_fields_table_add(gouge_result *result, const char *name,
                                    const gouge_frame_layout *layout) {
    gouge_column columns[MOST_COLUMNS] = {layout->columns[0], {"x_mm", "x (mm)"}};
    int count = 2;
    for (int f = 1; f < layout->field_count; f++)
        columns[count++] = layout->fields[f];
    for (int i = 0; i < layout->clock_count; i++)
        columns[count++] = layout->columns[layout->clocks[i]];
    return gouge_result_add_table(result, name, columns, count);
}

void gouge_fields_table_fill(gouge_table *table, const gouge_frame_layout *layout, const void *row,
                             const double *fields, int stride) {

    for (int across = 0; across < gouge_frame_width(layout); across++) {
        int sign, count = 2;
        const int i = gouge_frame_mirror(layout, across, &sign);
        if (i % stride)
            continue;
        double values[MOST_COLUMNS] = {gouge_row_value(row, 0), sign * fields[i]};
        for (int f = 1; f < layout->field_count; f++)
            values[count++] =
                (layout->odd >> f & 1 ? sign : 1) * fields[(size_t)f * layout->points + i];
        for (int k = 0; k < layout->clock_count; k++)
            values[count++] = gouge_row_value(row, layout->clocks[k]);
        gouge_table_add(table, values);
    }
}
