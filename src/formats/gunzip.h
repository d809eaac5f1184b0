/* The bytes of a file, inflated if it is gzip. zlib does this instead of libarchive, which skips
 * gzip's checksum and so would let a damaged download through. */
#ifndef GB_FORMATS_GUNZIP_H
#define GB_FORMATS_GUNZIP_H

#include <stdbool.h>
#include <stdint.h>
#include <zlib.h>

enum { GB_READ_BLOCK = 1 << 17 };

/* Start it zeroed, with `descriptor` set. */
typedef struct gb_gunzip {
    int descriptor;
    int64_t consumed; /* bytes of the file so far */
    bool started, gzip, inside_member;
    z_stream stream;
    const char *problem; /* why the last call failed */
    unsigned char in[GB_READ_BLOCK], out[GB_READ_BLOCK];
} gb_gunzip;

/* Points *block at the next bytes and returns how many they are: 0 at the end, -1 on failure. */
int64_t gb_gunzip_next(gb_gunzip *file, const void **block);
void gb_gunzip_end(gb_gunzip *file);

#endif
