/* Reading a dataset of numbers or labels, whatever type and layout it is stored in. All local. */
#ifndef GB_STORE_COLUMN_H
#define GB_STORE_COLUMN_H

#include "store/hdf.h"

typedef struct gb_column {
    hid_t id;         /* negative if absent */
    const char *path; /* of the file, for messages */
    char name[64];
    gb_type type; /* GB_I32 if that holds any stored value, GB_I64, GB_F64; GB_NONE if no number */
    bool text;
    int dimensions;
    int64_t shape[3], count;
} gb_column;

/* An absent dataset is no error. */
gb_status gb_column_open(hid_t group, const char *path, const char *name, gb_column *column);
void gb_column_close(gb_column *column);

/* `count` values from position `first` of the dataset taken flat, converted to `into.type`. */
gb_status gb_column_read(const gb_column *column, int64_t first, int64_t count, gb_array into);

/* One H5Dread() of a run of a one-dimensional dataset, which may be empty. */
gb_status gb_column_read_once(const gb_column *column, int64_t first, int64_t count, hid_t type,
                              hid_t transfer, void *into);

/* Integers or strings, of fixed or variable length, in new memory. */
gb_status gb_column_read_labels(const gb_column *column, int64_t first, int64_t count,
                                gb_labels *labels);

#endif
