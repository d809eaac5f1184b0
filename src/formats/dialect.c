#include "formats/dialect.h"

/* In the order that settles a tie. */
static const char separators[] = {'\t', ';', ',', '|', GB_BLANKS, '\0'};

const char *gb_separator_name(char separator) {
    static const char *const names[] = {"tabs", "semicolons", "commas", "bars", "spaces"};
    const char *known = strchr(separators, separator);
    return known && *known ? names[known - separators] : "the given separator";
}

const char *gb_comment_marks(const gb_import_options *options) {
    return options->comments ? options->comments : "#%";
}

/* How much a line looks like a row of edges when it is split at `separator`. Blanks also occur
 * inside names, so they count for less than the other separators unless they yield numbers. */
static int row_score(gb_span line, char separator) {
    gb_fields fields;
    gb_split(line, separator, &fields);
    gb_span first = gb_field(&fields, 0), second = gb_field(&fields, 1);
    gb_span third = gb_field(&fields, 2);
    bool tabs_align = separator == '\t' && (gb_length(first) == 0 || gb_length(second) == 0);
    if (fields.filled < 2 || tabs_align)
        return 0;
    if ((fields.irregular && separator != '\t') || fields.unclosed)
        return 1;
    int score = gb_is_integer(first) && gb_is_integer(second) ? 4 : 2;
    if (separator != GB_BLANKS)
        return score + 1;
    bool comma_in_weight =
        fields.count == 3 && memchr(third.at, ',', gb_length(third)) && gb_is_numeric(third);
    return score + (comma_in_weight || gb_begins(third, "{") ? 2 : 0);
}

static char find_separator(const gb_sample *sample) {
    char best = GB_BLANKS;
    int best_score = 0;
    for (const char *separator = separators; *separator; separator++) {
        int score = 0;
        for (int i = 0; i < sample->count; i++)
            score += row_score(sample->lines[i].text, *separator);
        if (score > best_score) {
            best = *separator;
            best_score = score;
        }
    }
    return best;
}

/* Spreadsheets write an empty row as bare separators. */
static bool is_empty_row(gb_span line) {
    while (line.at < line.end && (*line.at == '"' || strchr(separators, *line.at)))
        line.at++;
    return line.at == line.end;
}

void gb_take_sample(gb_cursor head, const char *comments, char separator, gb_sample *sample) {
    gb_cursor ahead = head;
    gb_span line;
    if (gb_next_line(&ahead, &line) && gb_begins(line, "sep=") && gb_length(line) > 4) {
        separator = (char)(separator ? separator : line.at[4]);
        head = ahead;
    }
    sample->start = head;
    sample->count = 0;
    gb_sample_line next = {.comment = gb_span_of("")};
    for (next.before = head; sample->count < GB_SAMPLE_LINES && gb_next_line(&head, &line);
         next.before = head) {
        ahead = next.before;
        if (is_empty_row(gb_trim(line))) {
            next.after_gap = true;
        } else if (!gb_next_comment(&ahead, comments, &next.comment)) {
            next.text = line;
            next.after = head;
            sample->lines[sample->count++] = next;
            next = (gb_sample_line){.comment = gb_span_of("")};
        }
    }
    sample->dialect = (gb_dialect){
        .separator = (char)(separator ? separator : find_separator(sample)), .comments = comments};
}

void gb_split_sample(const gb_sample *sample, int index, gb_fields *fields) {
    if (index >= 0 && index < sample->count)
        gb_split(sample->lines[index].text, sample->dialect.separator, fields);
    else
        gb_split(gb_span_of(""), GB_BLANKS, fields);
}

void gb_judge_decimal(gb_sample *sample, int first, int column, gb_decimal told) {
    gb_dialect *dialect = &sample->dialect;
    dialect->decimal = told;
    if (told != GB_DECIMAL_LIKELY_POINT)
        return;
    if (dialect->separator == ';')
        dialect->decimal = GB_DECIMAL_EITHER;
    for (int i = first; i < sample->count; i++) {
        gb_fields fields;
        gb_split_sample(sample, i, &fields);
        if (gb_shows_decimal_comma(gb_field(&fields, column)))
            dialect->decimal = GB_DECIMAL_LIKELY_COMMA;
    }
}
