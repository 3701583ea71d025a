/* Prints the options of seeded layers, one on each line: print_layers COUNT SEED */
#include "draw.h"

#include <stdio.h>
#include <stdlib.h>

int main(int count, char **arguments) {
    if (count != 3) {
        fputs("usage: print_layers COUNT SEED\n", stderr);
        return 2;
    }
    for (int index = 0; index < strtol(arguments[1], NULL, 10); index++) {
        gouge_text settings = {0};
        gouge_case_destroy(draw_case(strtoull(arguments[2], NULL, 10), index, true, &settings));
        puts(gouge_text_string(&settings));
        gouge_text_free(&settings);
    }
    return 0;
}
