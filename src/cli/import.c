#include "formats/import.h"
#include "base/launch.h"
#include "base/text.h"
#include "base/threads.h"
#include "cli/command.h"
#include "cli/new_graph.h"
#include "formats/format.h"

#include <ctype.h>

enum {
    FORMAT,
    MEMBER,
    DIRECTED,
    UNDIRECTED,
    COLUMNS,
    UNWEIGHTED,
    NAMES,
    DUPLICATES,
    COLORS,
    COLOR_COLUMNS,
    VERTICES,
    HEADER,
    SKIP,
    SEPARATOR,
    DECIMAL,
    COMMENTS,
    MULTILINE,
    ENCODING,
    IGNORE_COUNTS,
};

static const gb_option options[] = {
    [FORMAT] = {"format", "NAME", "one of: " GB_FORMAT_NAMES},
    [MEMBER] = {"member", "NAME", "the file to read in an archive"},
    [DIRECTED] = {"directed", NULL, "whatever the file declares"},
    [UNDIRECTED] = {"undirected", NULL, "each edge leads both ways"},
    [COLUMNS] = {"columns", "S,T[,W]", "source, target and weight, by name or by number from 1"},
    [UNWEIGHTED] = {"unweighted", NULL, "leave the weights out"},
    [NAMES] = {"names", NULL, "ids are text, even where they look like numbers"},
    [DUPLICATES] = {"duplicates", "RULE",
                    "for repeated edges: min (the default), max, sum or error"},
    [COLORS] = {"colors", "FILE", "'vertex label' pairs, or one label for each vertex"},
    [COLOR_COLUMNS] = {"color-columns", "V,L", "the columns of vertex and label in that file"},
    [VERTICES] = {"vertices", "FILE", "further vertices, which need no edge"},
    [HEADER] = {"header", "yes|no", "whether the first row names the columns"},
    [SKIP] = {"skip", "N", "pass over the first N lines"},
    [SEPARATOR] = {"separator", "SIGN", "between columns: a character, tab or space"},
    [DECIMAL] = {"decimal", "point|comma", "the decimal sign; the other one groups thousands"},
    [COMMENTS] = {"comments", "SIGNS", "the characters that start a comment line (#%)"},
    [MULTILINE] = {"multiline", NULL, "quoted fields may hold line breaks"},
    [ENCODING] = {"encoding", "NAME", "as iconv names it, such as CP1251"},
    [IGNORE_COUNTS] = {"ignore-counts", NULL, "accept a file that disagrees with its own counts"},
    {NULL, NULL, NULL},
};

/* Sets *value to `first` plus the word's position, if the option was given. */
static gb_status read_word(const gb_arguments *arguments, int option, const char *choices,
                           int first, int *value) {
    if (!arguments->options[option])
        return GB_OK;
    char what[64];
    snprintf(what, sizeof what, "--%s value", options[option].name);
    gb_status status = gb_choose(what, arguments->options[option], choices, value);
    *value += first;
    return status;
}

static gb_status read_separator(const char *text, char *separator) {
    if (gb_is_among(gb_span_of(text), "tab \\t") || gb_equal(text, "\t"))
        *separator = '\t';
    else if (gb_is_among(gb_span_of(text), "space") || gb_equal(text, " "))
        *separator = GB_BLANKS;
    else if (ispunct((unsigned char)text[0]) && !text[1] && !strchr("\"+-.", text[0]))
        *separator = text[0];
    else
        return gb_fail(GB_BAD_INPUT,
                       "--separator takes tab, space, or one sign that is no part of a number, not "
                       "'%s'",
                       text);
    return GB_OK;
}

static gb_status read_choices(const gb_arguments *arguments, gb_import_options *asked) {
    const char *const *given = arguments->options;
    int duplicates = GB_MERGE_MIN, header = GB_UNSAID, decimal = GB_DECIMAL_LIKELY_POINT, unused;
    gb_status status = read_word(arguments, DUPLICATES, "min max sum error", 0, &duplicates);
    if (status == GB_OK)
        status = read_word(arguments, HEADER, "no yes", GB_NO, &header);
    if (status == GB_OK)
        status = read_word(arguments, DECIMAL, "point comma", GB_DECIMAL_POINT, &decimal);
    if (status == GB_OK && given[SEPARATOR])
        status = read_separator(given[SEPARATOR], &asked->separator);
    if (status == GB_OK && given[FORMAT]) {
        asked->format = gb_format_called(gb_span_of(given[FORMAT]));
        if (gb_is_among(gb_span_of(given[FORMAT]), "csv tsv snap"))
            asked->format = &gb_edge_list;
        if (!asked->format)
            status = gb_choose("format", given[FORMAT], GB_FORMAT_NAMES, &unused);
    }
    asked->duplicates = (gb_merge)duplicates;
    asked->header = (gb_choice)header;
    asked->decimal = (gb_decimal)decimal;
    return status;
}

static gb_status read_options(const gb_arguments *arguments, gb_import_options *asked) {
    const char *const *given = arguments->options;
    *asked = (gb_import_options){.path = arguments->words[0],
                                 .member = given[MEMBER],
                                 .decoding = {given[ENCODING], given[MULTILINE] != NULL},
                                 .directed = given[DIRECTED]     ? GB_YES
                                             : given[UNDIRECTED] ? GB_NO
                                                                 : GB_UNSAID,
                                 .columns = given[COLUMNS],
                                 .unweighted = given[UNWEIGHTED] != NULL,
                                 .names = given[NAMES] != NULL,
                                 .ignore_counts = given[IGNORE_COUNTS] != NULL,
                                 .comments = given[COMMENTS],
                                 .vertices = given[VERTICES],
                                 .colors = given[COLORS],
                                 .color_columns = given[COLOR_COLUMNS]};
    if (given[DIRECTED] && given[UNDIRECTED])
        return gb_fail(GB_BAD_INPUT, "give --directed or --undirected, not both");
    if (given[COLOR_COLUMNS] && !given[COLORS])
        return gb_fail(GB_BAD_INPUT, "--color-columns needs --colors FILE");
    if (given[SKIP] && (!gb_parse_integer(given[SKIP], &asked->skip) || asked->skip < 0))
        return gb_fail(GB_BAD_INPUT, "--skip takes a number of lines, not '%s'", given[SKIP]);
    if (given[COMMENTS] && strpbrk(given[COMMENTS], "0123456789"))
        return gb_fail(GB_BAD_INPUT, "--comments takes signs such as '#%%', and no digits");
    const char *const inputs[] = {asked->path, asked->vertices, asked->colors};
    for (size_t i = 0; i < GB_COUNT_OF(inputs); i++)
        if (inputs[i] && gb_same_file(inputs[i], arguments->words[1]))
            return gb_fail(GB_BAD_INPUT, "%s would replace its own input; name another output",
                           arguments->words[1]);
    return read_choices(arguments, asked);
}

static gb_status import(const gb_arguments *arguments) {
    gb_import_options asked;
    gb_status status = gb_mpi_start(false);
    if (status != GB_OK)
        return status;
    gb_comm comm = gb_world();
    status = gb_agree(comm, read_options(arguments, &asked));
    if (status == GB_OK)
        status = gb_check_new_graph(comm, arguments->words[1]);
    if (status != GB_OK)
        return status;
    gb_threads_configure(comm, 0);
    asked.log = comm.rank == 0 ? stdout : NULL;
    gb_slice slice;
    status = gb_import(comm, &asked, &slice);
    return status == GB_OK ? gb_save_new_graph(comm, arguments->words[1], &slice) : status;
}

const gb_command gb_import_command = {
    .name = "import",
    .usage = "IN OUT.h5 [OPTIONS]",
    .summary = "turn a text graph into a graph file",
    .details =
        "Reads an edge list (SNAP, CSV, TSV, KONECT), Matrix Market, DIMACS, METIS or "
        "Graphalytics\n"
        "graph: plain, compressed, in a tar or zip archive, or from standard input ('-'). It "
        "prints\n"
        "what it found and what it assumed; the options overrule both. Runs bare, under mpirun or\n"
        "srun, and writes the same graph on any number of ranks.\n",
    .examples = "  graphbatch import roads.gr.gz roads.h5\n"
                "  graphbatch import friends.txt friends.h5 --undirected --colors groups.txt\n"
                "  graphbatch import trips.csv trips.h5 --columns from_stop,to_stop,minutes\n"
                "  mpirun -np 16 graphbatch import web.el web.h5\n",
    .options = options,
    .least_words = 2,
    .most_words = 2,
    .run = import,
};
