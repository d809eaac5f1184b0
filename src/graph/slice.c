#include "graph/slice.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

gb_label_text gb_label_at(gb_labels labels, int64_t index, int64_t otherwise) {
    gb_label_text label;
    if (labels.text)
        snprintf(label.text, sizeof label.text, "%.*s", (int)labels.width,
                 (const char *)labels.data + (size_t)index * labels.width);
    else
        snprintf(label.text, sizeof label.text, "%" PRId64,
                 labels.width > 0 ? ((const int64_t *)labels.data)[index] : otherwise);
    return label;
}

void gb_slice_free(gb_slice *slice) {
    free(slice->offsets);
    free(slice->targets.data);
    free(slice->weights.data);
    free(slice->ids.data);
    free(slice->colors);
    free(slice->color_names.data);
    *slice = (gb_slice){0};
}
