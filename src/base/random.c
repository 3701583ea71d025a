#include "base/random.h"

#include "base/status.h"

#include <math.h>
#include <string.h>

/* The output function of SplitMix64 (Steele, Lea and Flood 2014). */
static uint64_t mix(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9U;
    x = (x ^ (x >> 27)) * 0x94D049BB133111EBU;
    return x ^ (x >> 31);
}

double gouge_random_uniform(uint64_t *state) {
    *state += 0x9E3779B97F4A7C15U;
    return ((double)(mix(*state) >> 12) + 0.5) * 0x1p-52;
}

double gouge_random_normal(uint64_t *state) {
    const double radius = sqrt(-2 * log(gouge_random_uniform(state)));
    return radius * cos(2 * GOUGE_PI * gouge_random_uniform(state));
}

/* A Feistel network permutes the numbers below a power of four. Applying it until the result
 * falls below `count` permutes those. */
static uint32_t permute(uint64_t key, uint32_t index, uint32_t count) {
    unsigned bits = 1;
    while (((uint64_t)1 << 2 * bits) < count)
        bits++;
    const uint32_t mask = (1U << bits) - 1;
    do {
        uint32_t left = index >> bits, right = index & mask;
        for (uint64_t round = 1; round <= 6; round++) {
            const uint32_t next = left ^ ((uint32_t)mix(key + (round << 32) + right) & mask);
            left = right;
            right = next;
        }
        index = left << bits | right;
    } while (index >= count);
    return index;
}

double gouge_random_latin(uint64_t seed, int dimension, uint32_t sample, uint32_t count) {
    const uint64_t key = mix(mix(seed + 1) + (uint64_t)dimension);
    uint64_t state = mix(key ^ sample);
    return (permute(key, sample, count) + gouge_random_uniform(&state)) / count;
}

/* Four chains at once hide the latency of each. */
enum { CHAINS = 4, STRIDE = CHAINS * sizeof(uint64_t) };

static void add_to_chains(uint64_t *restrict chains, const unsigned char *at, size_t length) {
    for (uint64_t words[CHAINS]; length >= STRIDE; length -= STRIDE, at += STRIDE) {
        memcpy(words, at, STRIDE);
        for (int i = 0; i < CHAINS; i++)
            chains[i] = mix(chains[i] ^ words[i]) + 1;
    }
}

/* `tail` has the bytes after the last whole stride. */
static uint64_t close_chains(uint64_t sum, const uint64_t *chains, const unsigned char *tail,
                             size_t length) {
    sum = mix(sum + length + 1);
    for (int i = 0; length >= STRIDE && i < CHAINS; i++)
        sum = mix(sum ^ chains[i]) + 1;
    for (size_t done = 0, left = length % STRIDE; done < left; done += 8) {
        uint64_t word = 0;
        memcpy(&word, tail + done, left - done < 8 ? left - done : 8);
        sum = mix(sum ^ word) + 1;
    }
    return sum;
}

uint64_t gouge_checksum(uint64_t sum, const void *bytes, size_t length) {
    uint64_t chains[CHAINS] = {0};
    add_to_chains(chains, bytes, length);
    return close_chains(sum, chains,
                        length ? (const unsigned char *)bytes + length / STRIDE * STRIDE : NULL,
                        length);
}

bool gouge_checksum_file(FILE *file, size_t length, uint64_t *sum) {
    unsigned char piece[1024 * STRIDE];
    uint64_t chains[CHAINS] = {0};
    size_t count = 0;
    for (size_t left = length; left; left -= count) {
        count = left < sizeof piece ? left : sizeof piece;
        if (fread(piece, count, 1, file) != 1)
            return false;
        add_to_chains(chains, piece, count);
    }
    *sum = close_chains(0, chains, piece + count / STRIDE * STRIDE, length);
    return true;
}
