/* Arrays of any one type that grow. Each starts as {0}, and its items are freed with free(). After
 * an allocation fails, `failed` stays set and nothing more is added. */
#ifndef GOUGE_BASE_ARRAY_H
#define GOUGE_BASE_ARRAY_H

#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>

// NOLINTNEXTLINE(bugprone-macro-parentheses): a type
#define GOUGE_ARRAY(type)                                                                          \
    struct {                                                                                       \
        type *items;                                                                               \
        int count, capacity;                                                                       \
        bool failed;                                                                               \
    }

/* Appends the item, which follows the array. */
#define GOUGE_APPEND(array, ...)                                                                   \
    ((array).items = gouge_array_room((array).items, sizeof *(array).items, (array).count,         \
                                      &(array).capacity, &(array).failed),                         \
     (array).failed ? (void)0 : (void)((array).items[(array).count++] = __VA_ARGS__))

static inline void *gouge_array_room(void *items, size_t size, int count, int *capacity,
                                     bool *failed) {
    if (count < *capacity || *failed)
        return items;
    void *grown = count < INT_MAX / 4 ? realloc(items, size * (2 * (size_t)count + 16)) : NULL;
    *failed = !grown;
    *capacity = grown ? 2 * count + 16 : count;
    return grown ? grown : items;
}

static inline double gouge_inner(const double *first, const double *second, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += first[i] * second[i];
    return sum;
}

#endif
