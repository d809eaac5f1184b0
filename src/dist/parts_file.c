#include "dist/parts_file.h"

#include "base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

static char *trimmed(char *line) {
    if (gb_starts_with(line, "\xef\xbb\xbf"))
        line += 3;
    line += strspn(line, " \t");
    for (size_t length = strlen(line); length > 0 && strchr(" \t\r\n", line[length - 1]);)
        line[--length] = '\0';
    return line;
}

gb_status gb_read_parts(const char *path, int64_t vertices, int ranks, int64_t first, int64_t count,
                        int *owners) {
    FILE *file = fopen(path, "re");
    if (!file)
        return gb_fail(GB_BAD_INPUT, "cannot read parts = %s: %s; check the path", path,
                       strerror(errno));
    gb_status status = GB_OK;
    char buffer[4096];
    int64_t row = 0;
    for (int64_t line = 1; status == GB_OK && fgets(buffer, sizeof buffer, file); line++) {
        const char *text = trimmed(buffer);
        int64_t part;
        if (!*text || strchr("%#", *text))
            continue;
        if (!gb_parse_integer(text, &part) || part < 0 || part >= ranks)
            status = gb_fail(GB_BAD_INPUT,
                             "%s:%" PRId64 ": '%.40s' is not a part from 0 to %d; the file needs "
                             "one number a line, and no more parts than the task has ranks",
                             path, line, text, ranks - 1);
        else if (row >= first && row - first < count)
            owners[row - first] = (int)part;
        row++;
    }
    if (status == GB_OK && ferror(file))
        status = gb_fail(GB_BAD_INPUT, "cannot read parts = %s: %s; check the path", path,
                         strerror(errno));
    fclose(file);
    if (status == GB_OK && row != vertices)
        status = gb_fail(GB_BAD_INPUT,
                         "%s gives %" PRId64 " parts for %" PRId64 " vertices; partition the file "
                         "that 'graphbatch export GRAPH.h5 OUT.graph' writes",
                         path, row, vertices);
    return status;
}
