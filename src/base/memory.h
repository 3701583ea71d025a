/* The memory that this process may take. */
#ifndef GOUGE_BASE_MEMORY_H
#define GOUGE_BASE_MEMORY_H

/* In bytes: the least of what the machine has free, and the limits of the process's control group
 * and of those above it, as a batch job has. Infinity if nothing tells. `root` stands before /proc
 * and /sys, and is "" but in a test. */
double gouge_memory_free(const char *root);

#endif
