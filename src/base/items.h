/* Threaded loops over arrays of items of any size. */
#ifndef GB_BASE_ITEMS_H
#define GB_BASE_ITEMS_H

#include "base/array.h"

#include <string.h>

/* Below this many cheap items, waking the threads costs more than it saves. */
enum { GB_PARALLEL_ITEMS = 1 << 14 };

/* memcpy() without a call for the common sizes. */
GB_INLINE void gb_copy_item(void *to, const void *from, size_t size) {
    if (size == 8)
        memcpy(to, from, 8);
    else if (size == 4)
        memcpy(to, from, 4);
    else if (size > 0)
        memcpy(to, from, size);
}

/* to[i] = from[index[i] - base] */
void gb_gather(void *to, const void *from, gb_array index, int64_t base, int64_t count,
               size_t size);

/* to[index[i] - base] = from[i] */
void gb_scatter(void *to, gb_array index, int64_t base, const void *from, int64_t count,
                size_t size);

/* Replaces counts[i] by the sum of those before it, for i up to and including `count`. */
void gb_counts_to_offsets(int64_t *counts, int64_t count);

/* The first position in an ascending array whose value is at least `value`, or `count`. */
GB_INLINE int64_t gb_lower_bound(gb_array sorted, int64_t count, int64_t value) {
    int64_t low = 0;
    while (low < count) {
        int64_t middle = low + (count - low) / 2;
        if (gb_get(sorted, middle) < value)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

#endif
