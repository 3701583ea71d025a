/* A sweep's journal: every run that it counts as done must be readable. */
#include "store/journal.h"
#include "fuzz.h"

#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const int file = memfd_create("journal", 0);
    char path[64];
    gouge_journal journal;
    gouge_error error;
    fuzz_need(write(file, data, size) == (ssize_t)size);
    gouge_format(path, sizeof path, "/proc/self/fd/%d", file);
    if (gouge_journal_open(&journal, path, 16, &error) == GOUGE_OK) {
        size_t readable = 0;
        for (size_t run = 0; run < journal.runs; run++)
            readable += gouge_journal_read(&journal, run, &(gouge_sweep_row){0});
        fuzz_need(readable == journal.done);
    }
    gouge_journal_close(&journal);
    close(file);
    return 0;
}
