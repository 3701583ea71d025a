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

uint64_t gouge_checksum(uint64_t sum, const void *bytes, size_t length) {
    const unsigned char *at = bytes;
    sum = mix(sum + length + 1);
    /* Four chains at once hide the latency of each. */
    uint64_t chains[4] = {0};
    size_t done = 0;
    for (uint64_t words[4]; length - done >= sizeof words; done += sizeof words) {
        memcpy(words, at + done, sizeof words);
        for (int i = 0; i < 4; i++)
            chains[i] = mix(chains[i] ^ words[i]) + 1;
    }
    for (int i = 0; done && i < 4; i++)
        sum = mix(sum ^ chains[i]) + 1;
    for (; done < length; done += 8) {
        uint64_t word = 0;
        if (length - done >= 8)
            memcpy(&word, at + done, 8);
        else
            memcpy(&word, at + done, length - done);
        sum = mix(sum ^ word) + 1;
    }
    return sum;
}
