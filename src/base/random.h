/* Seeded random numbers and checksums that are the same on every machine. */
#ifndef GOUGE_BASE_RANDOM_H
#define GOUGE_BASE_RANDOM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* Uniform in (0, 1). `state` starts as any seed. */
double gouge_random_uniform(uint64_t *state);
double gouge_random_normal(uint64_t *state);

/* One coordinate, in (0, 1), of one of the `count` samples of a Latin hypercube. Each of the
 * `count` strata of a dimension holds exactly one sample. Needs no storage. */
double gouge_random_latin(uint64_t seed, int dimension, uint32_t sample, uint32_t count);

/* Continues the checksum `sum` (0 at first) over more bytes. Detects damage, not forgery. */
uint64_t gouge_checksum(uint64_t sum, const void *bytes, size_t length);
/* The same over the next so many bytes of a file, from 0. False if it has not so many. */
bool gouge_checksum_file(FILE *file, size_t length, uint64_t *sum);

#endif
