/* Stands in for CUB's header. */
#ifndef GB_TESTS_CUDA_CUB_DEVICE_RADIX_SORT_CUH
#define GB_TESTS_CUDA_CUB_DEVICE_RADIX_SORT_CUH

#include "cub/call.cuh"

#include <algorithm>
#include <numeric>
#include <vector>

namespace cub {

template <class T> struct DoubleBuffer {
    T *d_buffers[2];
    int selector = 0;

    DoubleBuffer(T *current, T *alternate) : d_buffers{current, alternate} {}
    T *Current() {
        return d_buffers[selector];
    }
    T *Alternate() {
        return d_buffers[selector ^ 1];
    }
};

struct DeviceRadixSort {
    template <class Key, class Value>
    static cudaError_t SortPairs(void *scratch, size_t &bytes, DoubleBuffer<Key> &keys,
                                 DoubleBuffer<Value> &values, int64_t count, int first_bit,
                                 int end_bit) {
        return detail::call(scratch, bytes, count, [&] {
            Key *key = detail::reach(keys.Current(), count);
            Value *value = detail::reach(values.Current(), count);
            Key mask = ~Key(0) >> (8 * (int)sizeof(Key) - end_bit) >> first_bit << first_bit;
            std::vector<int64_t> order((size_t)count);
            std::iota(order.begin(), order.end(), 0);
            std::stable_sort(order.begin(), order.end(), [&](int64_t a, int64_t b) {
                return (key[a] & mask) < (key[b] & mask);
            });
            std::transform(order.begin(), order.end(), detail::reach(keys.Alternate(), count),
                           [&](int64_t from) { return key[from]; });
            std::transform(order.begin(), order.end(), detail::reach(values.Alternate(), count),
                           [&](int64_t from) { return value[from]; });
            keys.selector ^= 1;
            values.selector ^= 1;
        });
    }
};

} // namespace cub

#endif
