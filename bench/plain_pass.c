/* The yardstick for verifiers and for colour degree: every vertex adds up a 32-bit value of each of
 * its neighbours. Reads a graph that gap_peers.py serialised. */
#include <omp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20, PASSES = 3 };

static void *read_items(FILE *file, int64_t count, size_t size) {
    size_t bytes = ((size_t)count * size / HUGE_PAGE + 1) * HUGE_PAGE;
    void *items = aligned_alloc(HUGE_PAGE, bytes);
    if (!items)
        exit(1);
    madvise(items, bytes, MADV_HUGEPAGE);
    if (fread(items, size, (size_t)count, file) != (size_t)count)
        exit(1);
    return items;
}

int main(int argc, char **argv) {
    FILE *file = argc > 1 ? fopen(argv[1], "rb") : NULL;
    int64_t sizes[2];
    if (!file || fgetc(file) == EOF || fread(sizes, sizeof sizes, 1, file) != 1)
        return 1;
    int64_t *offsets = read_items(file, sizes[1] + 1, sizeof *offsets);
    uint32_t *targets = read_items(file, sizes[0], sizeof *targets);
    rewind(file);
    uint32_t *values = read_items(file, sizes[1], sizeof *values); /* any bytes will do */
    fclose(file);
    for (int pass = 0; pass < PASSES; pass++) {
        double started = omp_get_wtime();
        uint32_t most = 0;
#pragma omp parallel for schedule(dynamic, 1024) reduction(max : most)
        for (int64_t v = 0; v < sizes[1]; v++) {
            uint32_t sum = 0;
            for (int64_t entry = offsets[v]; entry < offsets[v + 1]; entry++)
                sum += values[targets[entry]];
            most = sum > most ? sum : most;
        }
        printf("Pass: %f (%u)\n", omp_get_wtime() - started, most);
    }
    free(values);
    free(targets);
    free(offsets);
    return 0;
}
