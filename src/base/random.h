/* Counter-based random numbers: draw `index` is the same whichever rank or thread asks for it. */
#ifndef GB_BASE_RANDOM_H
#define GB_BASE_RANDOM_H

#include <stdint.h>

/* A bijection that scatters nearby inputs (the SplitMix64 finaliser). */
static inline uint64_t gb_mix(uint64_t x) {
    x = (x ^ (x >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ (x >> 27)) * UINT64_C(0x94d049bb133111eb);
    return x ^ (x >> 31);
}

static inline uint64_t gb_random(uint64_t seed, uint64_t index) {
    return gb_mix(gb_mix(seed) + (index + 1) * UINT64_C(0x9e3779b97f4a7c15));
}

/* Maps a random word to [0, bound). */
static inline uint64_t gb_below(uint64_t random, uint64_t bound) {
    return (uint64_t)(__extension__((unsigned __int128)random * bound) >> 64);
}

#endif
