/* Stands in for CUB's header. */
#ifndef GB_TESTS_CUDA_CUB_DEVICE_SCAN_CUH
#define GB_TESTS_CUDA_CUB_DEVICE_SCAN_CUH

#include "cub/call.cuh"

#include <numeric>

namespace cub {

struct DeviceScan {
    template <class T>
    static cudaError_t ExclusiveSum(void *scratch, size_t &bytes, T *in, T *out, int64_t count) {
        return detail::call(scratch, bytes, count, [&] {
            T *from = detail::reach(in, count);
            std::exclusive_scan(from, from + count, detail::reach(out, count), T(0));
        });
    }
};

} // namespace cub

#endif
