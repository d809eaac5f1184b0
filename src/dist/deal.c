#include "dist/deal.h"

#include "base/items.h"
#include "base/memory.h"

#include <omp.h>

/* How much of each buffer one share of the rows sends to one rank; later, where it writes next. */
typedef struct cursor {
    int64_t list, entry;
    int64_t last_row;
} cursor;

typedef struct dealer {
    const gb_policy *policy;
    const gb_placement *placement;
    const gb_slice *slice;
    const int *owners;
    int *as_source, *as_target; /* by owner; see gb_policy.holder */
    gb_hand out; /* grouped by rank, with each list's length in place of its offset */
} dealer;

/* Goes through some rows, counting or, once there are buffers, filling them. */
static void deal_rows(const dealer *deal, int64_t first, int64_t end, cursor *by_rank) {
    const gb_slice *slice = deal->slice;
    const gb_hand out = deal->out;
    for (int rank = 0; rank < deal->placement->comm.size; rank++)
        by_rank[rank].last_row = -1;
    for (int64_t row = first; row < end; row++) {
        int base = deal->as_source[deal->owners[row]];
        for (int64_t entry = slice->offsets[row]; entry < slice->offsets[row + 1]; entry++) {
            int64_t target = gb_get(slice->targets, entry);
            cursor *to = &by_rank[base];
            if (deal->policy->holder)
                to += deal->as_target[deal->policy->owner(deal->placement, target)];
            if (to->last_row != row) {
                to->last_row = row;
                if (out.rows)
                    out.rows[to->list] = slice->first_row + row;
                to->list++;
            }
            if (out.rows) {
                out.offsets[to->list - 1]++;
                gb_set(out.targets, to->entry, target);
                gb_set(out.weights, to->entry, gb_get(slice->weights, entry));
            }
            to->entry++;
        }
    }
}

static void deal_shares(const dealer *deal, int shares, cursor *cursors) {
    int ranks = deal->placement->comm.size;
#pragma omp parallel for schedule(static, 1)
    for (int share = 0; share < shares; share++) {
        cursor *mine = gb_alloc_copy(cursors + (size_t)share * (size_t)ranks, ranks, sizeof *mine);
        deal_rows(deal, gb_share_start(deal->slice->rows, shares, share),
                  gb_share_start(deal->slice->rows, shares, share + 1), mine);
        memcpy(cursors + (size_t)share * (size_t)ranks, mine, (size_t)ranks * sizeof *mine);
        free(mine);
    }
}

static void group_by_rank(dealer *deal, int64_t *list_counts, int64_t *entry_counts) {
    int ranks = deal->placement->comm.size, shares = omp_get_max_threads();
    cursor *cursors = GB_NEW_ZERO(cursor, (int64_t)shares * ranks), next = {0};
    deal_shares(deal, shares, cursors);
    for (int rank = 0; rank < ranks; rank++) {
        for (int share = 0; share < shares; share++) {
            cursor *at = &cursors[(int64_t)share * ranks + rank], counted = *at;
            *at = next;
            next.list += counted.list;
            next.entry += counted.entry;
            list_counts[rank] += counted.list;
            entry_counts[rank] += counted.entry;
        }
    }
    deal->out = (gb_hand){next.list, GB_NEW(int64_t, next.list), GB_NEW_ZERO(int64_t, next.list),
                          gb_array_new(deal->slice->targets.type, next.entry),
                          gb_array_new(deal->slice->weights.type, next.entry)};
    deal_shares(deal, shares, cursors);
    free(cursors);
}

/* Sends an array that is grouped by rank, and frees it. The result has room for one more item. */
static void *trade(gb_comm comm, void *grouped, const int64_t *counts, size_t size,
                   int64_t *received) {
    if (size == 0)
        return NULL;
    int64_t *arriving = gb_alltoall_counts(comm, counts);
    *received = 0;
    for (int rank = 0; rank < comm.size; rank++)
        *received += arriving[rank];
    void *items = gb_alloc(*received + 1, size);
    gb_alltoallv(comm, grouped, counts, items, arriving, size);
    free(arriving);
    free(grouped);
    return items;
}

static gb_hand take_edges(gb_slice *slice) {
    gb_hand hand = {slice->rows, NULL, slice->offsets, slice->targets, slice->weights};
    slice->offsets = NULL;
    slice->targets = slice->weights = (gb_array){0};
    return hand;
}

gb_hand gb_deal_edges(const gb_policy *policy, const gb_placement *placement, const int *owners,
                      gb_slice *slice) {
    gb_comm comm = placement->comm;
    if (policy->owner == gb_owner_of_slice && !policy->holder) {
        gb_hand kept = take_edges(slice);
        kept.rows = GB_NEW(int64_t, kept.lists);
        for (int64_t list = 0; list < kept.lists; list++)
            kept.rows[list] = slice->first_row + list;
        return kept;
    }
    dealer deal = {policy, placement, slice, owners, GB_NEW(int, comm.size), GB_NEW(int, comm.size),
                   {0}};
    for (int owner = 0; owner < comm.size; owner++) {
        deal.as_source[owner] = owner;
        if (policy->holder)
            policy->holder(comm.size, owner, &deal.as_source[owner], &deal.as_target[owner]);
    }
    int64_t *lists = GB_NEW_ZERO(int64_t, comm.size), *entries = GB_NEW_ZERO(int64_t, comm.size);
    group_by_rank(&deal, lists, entries);
    gb_hand read = take_edges(slice), hand = deal.out;
    free(read.offsets);
    free(read.targets.data);
    free(read.weights.data);

    int64_t held;
    hand.rows = trade(comm, hand.rows, lists, sizeof(int64_t), &hand.lists);
    hand.offsets = trade(comm, hand.offsets, lists, sizeof(int64_t), &hand.lists);
    hand.targets.data =
        trade(comm, hand.targets.data, entries, gb_type_size(hand.targets.type), &held);
    hand.weights.data =
        trade(comm, hand.weights.data, entries, gb_type_size(hand.weights.type), &held);
    gb_counts_to_offsets(hand.offsets, hand.lists);
    free(lists);
    free(entries);
    free(deal.as_source);
    free(deal.as_target);
    return hand;
}
