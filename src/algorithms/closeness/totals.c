#include "algorithms/closeness/totals.h"

#include "base/memory.h"

gb_totals gb_totals_new(gb_type distance_type, int64_t count) {
    if (distance_type == GB_I32)
        return (gb_totals){.tallies = GB_NEW_ZERO(gb_tally, count), .count = count};
    return (gb_totals){.sums = GB_NEW_ZERO(gb_closeness_sums, count), .count = count};
}

void gb_totals_free(gb_totals *totals) {
    free(totals->tallies);
    free(totals->sums);
}

void gb_totals_drain(const gb_totals *totals, gb_closeness_sums *sums) {
#pragma omp parallel for schedule(static) if (totals->count > GB_PARALLEL_ITEMS)
    for (int64_t vertex = 0; vertex < totals->count; vertex++) {
        if (totals->tallies) {
            gb_closeness_sums_add(&sums[vertex], &totals->tallies[vertex]);
            totals->tallies[vertex] = (gb_tally){0};
        } else {
            gb_closeness_sums_merge(&sums[vertex], &totals->sums[vertex]);
            totals->sums[vertex] = (gb_closeness_sums){0};
        }
    }
}
