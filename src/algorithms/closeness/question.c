#include "algorithms/closeness/question.h"

#include "base/random.h"

/* Four would do for a cipher's block sizes; halves of a few bits need more to mix well. */
enum { SHUFFLE_ROUNDS = 6 };

static gb_distance_kind distance_of(const gb_settings *settings, const gb_graph_facts *facts) {
    if (gb_setting_is(settings, "distance", "mst"))
        return GB_BY_FOREST;
    bool hops = gb_setting_is(settings, "distance", "hops") || facts->weight_type == GB_NONE;
    return hops ? GB_BY_HOPS : GB_BY_WEIGHTS;
}

gb_closeness_question gb_closeness_question_of(const gb_settings *settings,
                                               const gb_graph_facts *facts) {
    gb_distance_kind distance = distance_of(settings, facts);
    int64_t vertices = facts->vertices;
    int64_t samples = gb_setting_integer(settings, "samples", vertices);
    int64_t top = gb_setting_integer(settings, "top", 0);
    /* Along the forest the exact answer costs less than an estimate would. */
    bool estimates = samples < vertices && distance != GB_BY_FOREST;
    return (gb_closeness_question){
        .distance = distance,
        .inward = gb_setting_is(settings, "direction", "in"),
        .real = distance != GB_BY_HOPS && facts->weight_type == GB_F64,
        .estimates = estimates,
        .vertices = vertices,
        .pivots = estimates ? samples : vertices,
        .top = GB_MIN(top, vertices),
        .seed = (uint64_t)gb_setting_integer(settings, "seed", 1),
    };
}

/* The pivots are the rows that a seeded permutation puts first, so no rank needs a list of them. It
 * is a Feistel network, applied again until the value is a row. */
bool gb_closeness_is_pivot(const gb_closeness_question *question, int64_t row) {
    if (!question->estimates)
        return true;
    int half_bits = (65 - __builtin_clzll((uint64_t)question->vertices)) / 2;
    uint64_t mask = (UINT64_C(1) << half_bits) - 1, place = (uint64_t)row;
    do {
        for (uint64_t round = 0; round < SHUFFLE_ROUNDS; round++) {
            uint64_t low = place & mask;
            uint64_t noise = gb_random(question->seed, low * SHUFFLE_ROUNDS + round);
            place = low << half_bits | (((place >> half_bits) ^ noise) & mask);
        }
    } while (place >= (uint64_t)question->vertices);
    return place < (uint64_t)question->pivots;
}

gb_status gb_closeness_overflow(const gb_closeness_question *question) {
    if (question->real)
        return gb_fail(GB_FAILED, "closeness: a sum of distances or of their reciprocals overflows "
                                  "a 64-bit float; rescale the weights, or use distance = hops");
    return gb_fail(GB_FAILED, "closeness: a sum of distances overflows a 64-bit integer; scale the "
                              "weights down, store them as floats, or use distance = hops");
}
