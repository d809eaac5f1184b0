#include "formats/multiline.h"

#include "formats/lines.h"

int64_t gb_joined_size(const gb_joiner *joiner, int64_t length) {
    return 2 * length + joiner->breaks_owed;
}

char *gb_join_lines(gb_joiner *joiner, const char *text, int64_t length, char *to) {
    for (const char *end = text + length; text < end; joiner->previous = *text++) {
        char c = *text;
        bool was_quoted = joiner->quoted;
        if (c == '"')
            joiner->quoted =
                !was_quoted && (joiner->just_closed || strchr(",;|\t \r\n", joiner->previous));
        joiner->just_closed = was_quoted && !joiner->quoted;
        if (c == '\n' && joiner->previous == '\r')
            continue;
        if (!gb_is_line_end(c)) {
            *to++ = c;
        } else if (joiner->quoted) {
            *to++ = ' ';
            joiner->breaks_owed++;
        } else {
            memset(to, '\n', (size_t)joiner->breaks_owed + 1);
            to += joiner->breaks_owed + 1;
            joiner->breaks_owed = 0;
        }
    }
    return to;
}
