#include "formats/gunzip.h"

#include "base/memory.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { GZIP_WINDOW_BITS = 16 + MAX_WBITS };

static int64_t fill(gb_gunzip *file) {
    size_t filled = 0;
    while (filled < sizeof file->in) {
        ssize_t got = read(file->descriptor, file->in + filled, sizeof file->in - filled);
        if (got == 0)
            break;
        if (got < 0 && errno != EINTR) {
            file->problem = strerror(errno);
            return -1;
        }
        filled += got > 0 ? (size_t)got : 0;
    }
    file->consumed += (int64_t)filled;
    file->stream.next_in = file->in;
    file->stream.avail_in = (uInt)filled;
    return (int64_t)filled;
}

/* A gzip file is any number of members, perhaps padded with zeros. */
static int64_t inflate_block(gb_gunzip *file) {
    z_stream *stream = &file->stream;
    stream->next_out = file->out;
    stream->avail_out = sizeof file->out;
    while (stream->avail_out > 0) {
        if (stream->avail_in == 0 && fill(file) < 0)
            return -1;
        if (!file->inside_member && stream->avail_in == 0)
            break;
        if (!file->inside_member && *stream->next_in == 0) {
            stream->next_in++;
            stream->avail_in--;
            continue;
        }
        int outcome = inflate(stream, Z_NO_FLUSH);
        file->inside_member = outcome != Z_STREAM_END;
        if (outcome == Z_STREAM_END) {
            inflateReset(stream);
        } else if (outcome != Z_OK) {
            file->problem = stream->msg ? stream->msg : "truncated gzip data";
            return -1;
        }
    }
    return (int64_t)(sizeof file->out - stream->avail_out);
}

int64_t gb_gunzip_next(gb_gunzip *file, const void **block) {
    if (!file->gzip) {
        int64_t got = fill(file);
        file->gzip = !file->started && got >= 2 && file->in[0] == 0x1f && file->in[1] == 0x8b;
        file->started = true;
        *block = file->in;
        if (!file->gzip)
            return got;
        if (inflateInit2(&file->stream, GZIP_WINDOW_BITS) != Z_OK)
            gb_out_of_memory(1 << MAX_WBITS);
    }
    *block = file->out;
    return inflate_block(file);
}

void gb_gunzip_end(gb_gunzip *file) {
    if (file->gzip)
        inflateEnd(&file->stream);
    file->started = file->gzip = file->inside_member = false;
    file->consumed = 0;
}
