/* Seeded cases over the whole range that users may bring. */
#ifndef GOUGE_TESTS_DRAW_H
#define GOUGE_TESTS_DRAW_H

#include "base/text.h"

#include <gouge/case.h>
#include <stdint.h>

/* `settings` receives the same keys as --set options. */
gouge_case *draw_case(uint64_t seed, int index, bool layer, gouge_text *settings);

#endif
