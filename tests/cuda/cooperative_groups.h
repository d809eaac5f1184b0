/* Stands in for CUDA's header. */
#ifndef GB_TESTS_CUDA_COOPERATIVE_GROUPS_H
#define GB_TESTS_CUDA_COOPERATIVE_GROUPS_H

#include "device_functions.h"

namespace cooperative_groups {

struct grid_group {
    void sync() const {
        emulation::meet_grid();
    }
};

inline grid_group this_grid() {
    return {};
}

} // namespace cooperative_groups

#endif
