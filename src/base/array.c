#include "base/array.h"

#include "base/memory.h"

gb_array gb_array_new(gb_type type, int64_t count) {
    return (gb_array){type == GB_NONE ? NULL : gb_alloc(count, gb_type_size(type)), type};
}

gb_array gb_array_convert(gb_array array, int64_t count, gb_type type) {
    gb_array converted = gb_array_new(type, count);
#pragma omp parallel for schedule(static) firstprivate(array, converted)
    for (int64_t i = 0; i < count; i++) {
        if (converted.type == GB_F64)
            ((double *)converted.data)[i] = gb_get_real(array, i);
        else
            gb_set(converted, i, gb_get(array, i));
    }
    return converted;
}

gb_type gb_narrowest_type(int64_t low, int64_t high) {
    if (low >= 0 && high <= UINT16_MAX)
        return high <= UINT8_MAX ? GB_U8 : GB_U16;
    return low >= INT32_MIN && high <= INT32_MAX ? GB_I32 : GB_I64;
}
