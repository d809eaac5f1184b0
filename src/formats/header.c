#include "formats/header.h"

#include <ctype.h>

static const char source_words[] = "source src from start origin sender";
static const char target_words[] = "target dst dest destination tgt trg to end receiver recipient";

typedef struct simple_name {
    char text[64];
    size_t length;
} simple_name;

/* The letters and digits of a name, or of its first word. */
static simple_name simplify(gb_span name, bool first_word) {
    simple_name simple = {"", 0};
    for (; name.at < name.end && simple.length + 1 < sizeof simple.text; name.at++) {
        unsigned char c = (unsigned char)*name.at;
        if (isalnum(c) || c >= 0x80)
            simple.text[simple.length++] = (char)tolower(c);
        else if (first_word && simple.length > 0)
            break;
    }
    return simple;
}

/* Added to the rank of a name of which only the first word matches. */
enum { INEXACT = 1000 };

/* Lower is better; -1 for no match. */
static int match_rank(gb_span name, const char *words) {
    simple_name whole = simplify(name, false), first = simplify(name, true);
    const char *end = whole.text + whole.length;
    for (const char *cut = end; cut > whole.text; cut--) {
        int position = gb_position_among((gb_span){whole.text, cut}, words);
        if (position >= 0 &&
            (cut == end || gb_is_among((gb_span){cut, end}, "id node nodeid vertex vertexid name")))
            return position;
    }
    int position = gb_position_among(gb_span_of(first.text), words);
    return position < 0 ? -1 : INEXACT + position;
}

bool gb_is_called(gb_span name, const char *words) {
    int rank = match_rank(name, words);
    return rank >= 0 && rank < INEXACT;
}

int gb_find_column(const gb_fields *header, const char *words, int not_this, int nor_this) {
    int best = -1, best_rank = -1;
    for (int column = 0; column < GB_MIN(header->count, GB_MAX_COLUMNS); column++) {
        int rank = match_rank(header->text[column], words);
        if (column != not_this && column != nor_this && rank >= 0 &&
            (best < 0 || rank < best_rank)) {
            best = column;
            best_rank = rank;
        }
    }
    return best;
}

/* The column that has this name, or else this number; -1 for none. */
static int column_called(const gb_fields *header, gb_span word) {
    bool digits = gb_length(word) > 0 && gb_length(word) <= 3;
    int number = 0;
    for (const char *at = word.at; digits && at < word.end; at++) {
        digits = gb_is_digit(*at);
        number = 10 * number + (*at - '0');
    }
    if (digits)
        return number <= GB_MAX_COLUMNS ? number - 1 : -1;
    for (int column = 0; header && column < GB_MIN(header->count, GB_MAX_COLUMNS); column++)
        if (gb_length(word) == gb_length(header->text[column]) &&
            strncasecmp(word.at, header->text[column].at, gb_length(word)) == 0)
            return column;
    return -1;
}

gb_status gb_parse_columns(const gb_input *input, const char *option, const char *form,
                           const char *list, const gb_fields *header, int most, int *columns) {
    gb_fields words;
    gb_split(gb_span_of(list), ',', &words);
    if (words.count < 2 || words.count > most)
        return gb_fail(GB_BAD_INPUT, "%s takes %s, as names or as numbers from 1, not '%s'", option,
                       form, list);
    for (int i = 0; i < most; i++) {
        columns[i] = i < words.count ? column_called(header, words.text[i]) : -1;
        if (i < words.count && columns[i] < 0)
            return gb_fail(GB_BAD_INPUT,
                           "%s has no column '%s'; give %s a name from the header, or a number "
                           "from 1 to %d",
                           input->name, gb_excerpt_of(words.text[i]).text, option, GB_MAX_COLUMNS);
    }
    return GB_OK;
}

/* Sets the header's columns if `line` names them, as the user does or in the usual words. */
static bool names_the_ends(const gb_sample *sample, gb_span line, const char *asked,
                           gb_header *header) {
    gb_split(line, sample->dialect.separator, &header->names);
    int source = gb_find_column(&header->names, source_words, -1, -1);
    int target = gb_find_column(&header->names, target_words, source, -1);
    if (asked) {
        gb_fields words;
        gb_split(gb_span_of(asked), ',', &words);
        for (int i = 0; i < GB_MIN(words.count, 3); i++)
            if (column_called(NULL, words.text[i]) < 0)
                return header->known = column_called(&header->names, words.text[i]) >= 0;
    }
    header->known = source >= 0 && target >= 0;
    if (header->known && !asked) {
        header->source = source;
        header->target = target;
    }
    return header->known;
}

static int integer_ends(const gb_sample *sample, int index, const gb_header *header) {
    gb_fields fields;
    gb_split_sample(sample, index, &fields);
    return gb_is_integer(gb_field(&fields, header->source)) +
           gb_is_integer(gb_field(&fields, header->target));
}

static int width_of(const gb_sample *sample, int index) {
    gb_fields fields;
    gb_split_sample(sample, index, &fields);
    return fields.filled;
}

/* True if some column has a word on this line and a number on the next. */
static bool has_word_over_number(const gb_sample *sample, int index, int first_column) {
    gb_fields upper, lower;
    gb_split_sample(sample, index, &upper);
    gb_split_sample(sample, index + 1, &lower);
    for (int column = first_column; column < GB_MIN(upper.filled, GB_MAX_COLUMNS); column++) {
        gb_span above = upper.text[column];
        if (gb_length(above) > 0 && !gb_is_numeric(above) &&
            gb_is_numeric(gb_field(&lower, column)))
            return true;
    }
    return false;
}

/* True if an end of line `index` is also an end on a later line, which shows it to be a vertex. */
static bool recurs(const gb_sample *sample, int index, const gb_header *header) {
    gb_fields upper, lower;
    gb_split_sample(sample, index, &upper);
    const int ends[] = {header->source, header->target};
    for (int i = index + 1; i < sample->count; i++) {
        gb_split_sample(sample, i, &lower);
        for (int pair = 0; pair < 4; pair++) {
            gb_span end = gb_field(&upper, ends[pair / 2]);
            if (gb_length(end) > 0 && gb_same_text(end, gb_field(&lower, ends[pair % 2])))
                return true;
        }
    }
    return false;
}

/* Such as "protein1 protein2" or "gene_a gene_b", above names that start otherwise. */
static bool is_numbered_pair(const gb_sample *sample, int index) {
    gb_fields upper, lower;
    gb_split_sample(sample, index, &upper);
    gb_split_sample(sample, index + 1, &lower);
    simple_name a = simplify(gb_field(&upper, 0), false), b = simplify(gb_field(&upper, 1), false);
    if (a.length < 3 || a.length != b.length || lower.filled < 2)
        return false;
    size_t stem = a.length - 1;
    return strncmp(a.text, b.text, stem) == 0 && strchr("1a", a.text[stem]) &&
           b.text[stem] == a.text[stem] + 1 &&
           strncmp(a.text, simplify(lower.text[0], false).text, stem) != 0;
}

static void take_header(const gb_sample *sample, int index, gb_header *header) {
    gb_split_sample(sample, index, &header->names);
    header->present = true;
    header->titles = index;
    header->first_edge = index + 1;
    header->body = sample->lines[index].after;
}

static void take_no_header(const gb_sample *sample, int titles, gb_header *header) {
    header->known = false;
    header->titles = header->first_edge = titles;
    header->body = titles > 0 ? sample->lines[titles - 1].after : sample->start;
}

static gb_status ambiguous(const gb_input *input, const gb_sample *sample, int index,
                           const char *remedy) {
    gb_cursor cursor = sample->lines[index].after;
    return gb_fail_at(input, &cursor, "cannot tell whether '%s' is an edge; %s",
                      gb_excerpt_of(sample->lines[index].text).text, remedy);
}

/* The lines above a header that names its columns are titles. But words such as "start" and "end"
 * may also be vertices, and they look it if they recur or stand among rows like theirs. */
static gb_status take_known_header(const gb_input *input, const gb_sample *sample, int index,
                                   gb_choice told, gb_header *header) {
    take_header(sample, index, header);
    if (told == GB_YES || has_word_over_number(sample, index, 0))
        return GB_OK;
    bool among_rows = index > 0 && !sample->lines[index].after_gap &&
                      width_of(sample, index - 1) == header->names.filled;
    bool has_weight = gb_is_numeric(gb_field(&header->names, 2));
    if (!among_rows && !has_weight && !recurs(sample, index, header))
        return GB_OK;
    return ambiguous(input, sample, index,
                     "give --header no if it is, or --header yes if it is the header");
}

/* Words above integer edges, which start at line `first`, are titles and perhaps a header. Returns
 * with first_edge = -1 if they turn out to be edges between named vertices. */
static gb_status take_top_of_integers(const gb_input *input, const gb_sample *sample, int first,
                                      gb_header *header) {
    int integer_rows = 0, width = width_of(sample, first);
    for (int i = first; i < sample->count; i++)
        integer_rows += integer_ends(sample, i, header) == 2;
    header->first_edge = -1;
    if (2 * integer_rows < sample->count - first)
        return GB_OK;
    for (int i = 0; i < first; i++) {
        gb_fields fields;
        gb_split_sample(sample, i, &fields);
        if (fields.filled != width || (sample->lines[first].after_gap && i + 1 == first))
            continue;
        if (width > 2 && has_word_over_number(sample, i, 2))
            continue;
        if (integer_ends(sample, i, header) == 1)
            return ambiguous(input, sample, i,
                             "give --names if it is, or pass over it with --skip N");
        if (recurs(sample, i, header) || (width > 2 && gb_is_numeric(fields.text[2])))
            return GB_OK;
        if (i + 1 < first && width_of(sample, i + 1) == width && !sample->lines[i + 1].after_gap)
            return ambiguous(input, sample, i,
                             "give --names if it is, or pass over it with --skip N");
    }
    if (width_of(sample, first - 1) == width)
        take_header(sample, first - 1, header);
    else
        take_no_header(sample, first, header);
    return GB_OK;
}

/* Among names, only a line of another shape can be told from an edge. */
static void take_top_of_names(const gb_sample *sample, gb_choice told, gb_header *header) {
    int top = 0;
    while (top + 1 < sample->count && top < GB_MOST_TITLE_LINES) {
        gb_fields fields;
        gb_split_sample(sample, top, &fields);
        bool lone_words = fields.filled < 2 && !gb_is_numeric(gb_field(&fields, 0));
        bool set_apart =
            sample->lines[top + 1].after_gap && fields.filled != width_of(sample, top + 1);
        if (!(lone_words || set_apart) || recurs(sample, top, header))
            break;
        top++;
    }
    if (top < sample->count && (told == GB_YES || has_word_over_number(sample, top, 2) ||
                                (is_numbered_pair(sample, top) && !recurs(sample, top, header))))
        take_header(sample, top, header);
    else
        take_no_header(sample, top, header);
}

/* The columns that the user gave by number, or else the first two. */
static void start_columns(const char *asked, gb_header *header) {
    gb_fields words;
    gb_split(gb_span_of(asked ? asked : "1,2"), ',', &words);
    header->source = column_called(NULL, gb_field(&words, 0));
    header->target = column_called(NULL, gb_field(&words, 1));
}

/* SNAP and NumPy put the header in the last comment. */
static bool take_commented_header(const gb_sample *sample, const char *asked, gb_header *header) {
    gb_header trial = *header;
    if (sample->count == 0 || !names_the_ends(sample, sample->lines[0].comment, asked, &trial) ||
        trial.names.filled != width_of(sample, 0))
        return false;
    *header = trial;
    header->present = true;
    header->body = sample->lines[0].before;
    return true;
}

gb_status gb_find_header(const gb_input *input, const gb_import_options *options,
                         const gb_sample *sample, gb_header *header) {
    *header = (gb_header){0};
    start_columns(options->columns, header);
    take_no_header(sample, 0, header);
    if (options->header == GB_NO)
        return GB_OK;
    int top = 0, searched = GB_MIN(sample->count, GB_MOST_TITLE_LINES);
    for (; top < searched && integer_ends(sample, top, header) < 2; top++) {
        gb_header trial = *header;
        bool words_for_columns = sample->dialect.separator != GB_BLANKS ||
                                 top + 1 == sample->count ||
                                 width_of(sample, top) <= width_of(sample, top + 1);
        if (words_for_columns &&
            names_the_ends(sample, sample->lines[top].text, options->columns, &trial)) {
            *header = trial;
            return take_known_header(input, sample, top, options->header, header);
        }
    }
    if (options->header == GB_UNSAID) {
        if (take_commented_header(sample, options->columns, header) || top == 0)
            return GB_OK;
        if (top < searched && !options->names) {
            gb_status status = take_top_of_integers(input, sample, top, header);
            if (status != GB_OK || header->first_edge >= 0)
                return status;
        }
    }
    take_top_of_names(sample, options->header, header);
    return GB_OK;
}
