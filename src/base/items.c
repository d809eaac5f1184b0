#include "base/items.h"

void gb_gather(void *to, const void *from, gb_array index, int64_t base, int64_t count,
               size_t size) {
#pragma omp parallel for schedule(static) firstprivate(index) if (count > GB_PARALLEL_ITEMS)
    for (int64_t i = 0; i < count; i++)
        gb_copy_item((char *)to + (size_t)i * size,
                     (const char *)from + (size_t)(gb_get(index, i) - base) * size, size);
}

void gb_scatter(void *to, gb_array index, int64_t base, const void *from, int64_t count,
                size_t size) {
#pragma omp parallel for schedule(static) firstprivate(index) if (count > GB_PARALLEL_ITEMS)
    for (int64_t i = 0; i < count; i++)
        gb_copy_item((char *)to + (size_t)(gb_get(index, i) - base) * size,
                     (const char *)from + (size_t)i * size, size);
}

void gb_counts_to_offsets(int64_t *counts, int64_t count) {
    int64_t sum = 0;
    for (int64_t i = 0; i < count; i++) {
        int64_t here = counts[i];
        counts[i] = sum;
        sum += here;
    }
    counts[count] = sum;
}
