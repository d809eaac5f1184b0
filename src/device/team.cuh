/* Threads that work on one item together. All members must reach each call of reduce() and any(),
 * and all get its result. The order of combining is fixed, so floating sums repeat exactly. */
#ifndef GB_DEVICE_TEAM_CUH
#define GB_DEVICE_TEAM_CUH

#include "device/atomics.cuh"
#include "device/launch.cuh"

namespace gb {

constexpr unsigned ALL_LANES = 0xffffffffU;

struct plus {
    template <class T> __device__ T operator()(T a, T b) const {
        return a + b;
    }
};

struct least {
    template <class T> __device__ T operator()(T a, T b) const {
        return b < a ? b : a;
    }
};

struct bit_or {
    template <class T> __device__ T operator()(T a, T b) const {
        return a | b;
    }
};

struct thread_team {
    static constexpr int size = 1;

    __device__ int rank() const {
        return 0;
    }
    __device__ bool any(bool vote) const {
        return vote;
    }
    template <class T, class Combine> __device__ T reduce(T value, Combine) const {
        return value;
    }
};

struct warp_team {
    static constexpr int size = WARP;

    __device__ int rank() const {
        return (int)(threadIdx.x % WARP);
    }
    __device__ bool any(bool vote) const {
        return __ballot_sync(ALL_LANES, vote) != 0;
    }
    template <class T, class Combine> __device__ T reduce(T value, Combine combine) const {
        for (int distance = WARP / 2; distance > 0; distance /= 2)
            value = combine(value, __shfl_xor_sync(ALL_LANES, value, distance));
        return value;
    }
};

struct block_team {
    static constexpr int size = BLOCK;

    __device__ int rank() const {
        return (int)threadIdx.x;
    }
    __device__ bool any(bool vote) const {
        return __syncthreads_or(vote) != 0;
    }
    template <class T, class Combine> __device__ T reduce(T value, Combine combine) const {
        __shared__ T of_warp[BLOCK / WARP];
        value = warp_team().reduce(value, combine);
        if (warp_team().rank() == 0)
            of_warp[threadIdx.x / WARP] = value;
        __syncthreads();
        value = of_warp[0];
        for (int warp = 1; warp < BLOCK / WARP; warp++)
            value = combine(value, of_warp[warp]);
        __syncthreads(); /* before the next call overwrites it */
        return value;
    }
};

/* Called by every thread of the grid; each makes one atomic operation a warp. */
__device__ inline void add_to_total(int64_t *total, int64_t mine) {
    mine = warp_team().reduce(mine, plus());
    if (warp_team().rank() == 0 && mine != 0)
        atomic_add(total, mine);
}

template <class T> __device__ void lower_to_least(T *lowest, T mine) {
    mine = warp_team().reduce(mine, least());
    if (warp_team().rank() == 0)
        atomic_min(lowest, mine);
}

} // namespace gb

#endif
