#include "graph/tidy.h"

#include "base/random.h"
#include "graph/sort.h"

enum { ROWS_PER_TURN = 1024 };

static void merge_repeats(gb_slice *slice) {
    gb_array targets = slice->targets, weights = slice->weights;
    int64_t kept = 0;
    for (int64_t row = 0; row < slice->rows; row++) {
        int64_t first = slice->offsets[row];
        slice->offsets[row] = kept;
        for (int64_t entry = first; entry < slice->offsets[row + 1]; entry++) {
            int64_t weight = gb_get(weights, entry);
            if (entry == first || gb_get(targets, entry) != gb_get(targets, kept - 1)) {
                gb_set(targets, kept, gb_get(targets, entry));
                gb_set(weights, kept++, weight);
            } else if (gb_order_key(weights.type, weight) <
                       gb_order_key(weights.type, gb_get(weights, kept - 1))) {
                gb_set(weights, kept - 1, weight);
            }
        }
    }
    slice->offsets[slice->rows] = kept;
}

void gb_slice_tidy(gb_slice *slice) {
    bool repeats = false;
#pragma omp parallel reduction(|| : repeats)
    {
        gb_sorter sorter = {0};
#pragma omp for schedule(dynamic, ROWS_PER_TURN)
        for (int64_t row = 0; row < slice->rows; row++) {
            int64_t first = slice->offsets[row], count = slice->offsets[row + 1] - first;
            gb_array targets = gb_array_from(slice->targets, first);
            gb_sort_pairs(&sorter, targets, gb_array_from(slice->weights, first), count);
            for (int64_t i = 1; i < count; i++)
                repeats |= gb_get(targets, i - 1) == gb_get(targets, i);
        }
        gb_sorter_free(&sorter);
    }
    if (repeats)
        merge_repeats(slice);
}

bool gb_slice_is_symmetric(gb_comm comm, const gb_slice *slice) {
    /* Each entry adds the hash of its edge and its reverse takes it away, so no edge has to travel.
     */
    uint64_t balance = 0;
#pragma omp parallel for schedule(dynamic, ROWS_PER_TURN) reduction(+ : balance)
    for (int64_t row = 0; row < slice->rows; row++) {
        for (int64_t entry = slice->offsets[row]; entry < slice->offsets[row + 1]; entry++) {
            uint64_t from = (uint64_t)(slice->first_row + row);
            uint64_t to = (uint64_t)gb_get(slice->targets, entry);
            uint64_t weight = gb_order_key(slice->weights.type, gb_get(slice->weights, entry));
            uint64_t hash = gb_mix(gb_random(GB_MIN(from, to), GB_MAX(from, to)) + weight);
            balance += from < to ? hash : from > to ? 0 - hash : 0;
        }
    }
    return gb_sum(comm, (int64_t)balance) == 0;
}
