/* The bytes of an input: a file or standard input, plain, compressed or in an archive. Local. */
#ifndef GB_FORMATS_SOURCE_H
#define GB_FORMATS_SOURCE_H

#include "base/status.h"
#include "formats/gunzip.h"

typedef struct gb_source {
    char *path;   /* as messages give it */
    char *member; /* the archive's file that is being read, or NULL */
    bool regular; /* not a pipe, so it can be read again */
    bool absent;  /* opening failed because there is no such file or member */
    bool guessed; /* the member was taken from a pipe before the others were seen */
    int64_t size; /* of a regular file */

    /* NULL for a plain regular file, of which [position, stop) is read. */
    struct archive *archive;
    int64_t position, stop;
    gb_gunzip file;
} gb_source;

/* "-" is standard input. Without `member`, an archive is searched for its graph. Close the source
 * even if this fails. */
gb_status gb_source_open(const char *path, const char *member, gb_source **source);
void gb_source_close(gb_source *source);

/* Fills the buffer unless the input ends first. */
gb_status gb_source_read(gb_source *source, char *buffer, size_t size, size_t *filled);

/* How many bytes of the file itself have been read. */
int64_t gb_source_progress(const gb_source *source);

#endif
