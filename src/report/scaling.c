#include "report/scaling.h"

#include "base/memory.h"
#include "base/text.h"
#include "report/html.h"

#include <inttypes.h>
#include <math.h>

/* A chart's size, and the edges of its plot. */
enum { WIDTH = 320, HEIGHT = 230, LEFT = 54, RIGHT = 306, TOP = 22, BOTTOM = 192 };

typedef enum quantity { TIME, SPEEDUP } quantity;

/* Both axes are logarithmic, so that ideal scaling is a straight line. */
typedef struct axis {
    double low, high;
} axis;

typedef struct chart {
    quantity quantity;
    axis x, y;
    const gb_row_group *card;
    const gb_row_groups *curves;
    const gb_report_row *start; /* of the ideal line: the fastest on the fewest cores */
} chart;

/* The one setting, if any, whose values share a card as curves of different colours. */
static const char *curve_key(const gb_report *report) {
    static const char *const candidates[] = {"policy", "method", "backend", "transport"};
    for (size_t i = 0; i < GB_COUNT_OF(candidates); i++)
        if (gb_list_has(&report->keys, candidates[i]))
            return candidates[i];
    return "";
}

static char *card_name(const gb_report *report, const gb_report_row *row) {
    if (!row->baseline)
        return NULL;
    char *keys =
        gb_format("ranks threads parts %s %s", curve_key(report), row->weak ? "graph" : "");
    char *settings = gb_describe_without(report, row, keys);
    char *name = gb_format("%s%s", settings, row->weak ? ": weak scaling" : "");
    free(settings);
    free(keys);
    return name;
}

static char *curve_name(const gb_report *report, const gb_report_row *row) {
    bool both = gb_list_has(&report->keys, "ranks") && gb_list_has(&report->keys, "threads");
    char *keys = gb_format("%s %s", curve_key(report), both ? "threads" : "");
    char *name = gb_describe_by(report, row, keys);
    free(keys);
    return name;
}

/* Under a zip of ranks and threads, each number of threads would be a curve of one point. */
static char *joined_curve_name(const gb_report *report, const gb_report_row *row) {
    return gb_describe_by(report, row, curve_key(report));
}

static double value_of(quantity what, const gb_report_row *row) {
    return what == SPEEDUP ? row->speedup : row->measures.seconds[GB_COMPUTE];
}

static double ideal_at(const chart *c, double cores) {
    double factor = cores / (double)gb_row_cores(c->start), start = value_of(c->quantity, c->start);
    return c->quantity == SPEEDUP ? factor : c->start->weak ? start : start / factor;
}

static void include(axis *range, double value) {
    if (value > 0)
        *range = (axis){fmin(range->low, value), fmax(range->high, value)};
}

static double place(axis range, double value, double from, double to) {
    double span = log(range.high / range.low);
    return from + (to - from) * (span > 0 ? log(fmax(value, range.low) / range.low) / span : 0.5);
}

static double x_of(const chart *c, double cores) {
    enum { INSET = 10 };
    return place(c->x, cores, LEFT + INSET, RIGHT - INSET);
}

static double y_of(const chart *c, double value) {
    return place(c->y, value, BOTTOM, TOP);
}

static void fit_axes(chart *c) {
    const double margin = 1.25; /* also leaves room for at least one tick */
    c->x = c->y = (axis){INFINITY, 0};
    c->start = c->card->rows[0];
    for (int64_t i = 0; i < c->card->count; i++) {
        const gb_report_row *row = c->card->rows[i];
        include(&c->x, (double)gb_row_cores(row));
        include(&c->y, value_of(c->quantity, row));
        if (c->quantity == TIME) {
            include(&c->y, row->measures.fastest_compute);
            include(&c->y, row->measures.slowest_compute);
        }
        if (gb_row_cores(row) < gb_row_cores(c->start) ||
            (gb_row_cores(row) == gb_row_cores(c->start) &&
             value_of(TIME, row) < value_of(TIME, c->start)))
            c->start = row;
    }
    include(&c->y, ideal_at(c, c->x.low));
    include(&c->y, ideal_at(c, c->x.high));
    c->y = (axis){c->y.low / margin, c->y.high * margin};
}

/* Round values: the wider the range, the fewer of them in each power of ten. */
static void draw_y_ticks(const chart *c, FILE *out) {
    enum { MOST_STEPS = 7 };
    static const double dense[MOST_STEPS] = {1, 1.5, 2, 3, 4, 5, 7}, usual[MOST_STEPS] = {1, 2, 5},
                        sparse[MOST_STEPS] = {1};
    double ratio = c->y.high / c->y.low;
    const double *steps = ratio < 6 ? dense : ratio < 1000 ? usual : sparse;
    for (int power = (int)floor(log10(c->y.low)); pow(10, power) <= c->y.high; power++)
        for (const double *step = steps; step<steps + MOST_STEPS && * step> 0; step++) {
            double value = *step * pow(10, power), y = y_of(c, value);
            if (value < c->y.low || value > c->y.high)
                continue;
            fprintf(out, "<path class=grid d='M%d %.1fH%d'/><text x=%d y=%.1f text-anchor=end>",
                    LEFT, y, RIGHT, LEFT - 5, y + 4);
            if (c->quantity == TIME)
                fprintf(out, "%s</text>", gb_format_seconds(value).text);
            else
                fprintf(out, "%g&times;</text>", value);
        }
}

static int by_cores(const void *left, const void *right) {
    int64_t a = gb_row_cores(*(gb_report_row *const *)left),
            b = gb_row_cores(*(gb_report_row *const *)right);
    return (a > b) - (a < b);
}

/* The card's rows are in the order of their cores. */
static void draw_x_ticks(const chart *c, FILE *out) {
    enum { LABEL_WIDTH = 26 };
    double last = -INFINITY;
    for (int64_t i = 0; i < c->card->count; i++) {
        int64_t cores = gb_row_cores(c->card->rows[i]);
        double x = x_of(c, (double)cores);
        if (x - last < LABEL_WIDTH)
            continue;
        last = x;
        fprintf(out,
                "<path class=grid d='M%.1f %dV%d'/><text x=%.1f y=%d text-anchor=middle>%" PRId64
                "</text>",
                x, TOP, BOTTOM, x, BOTTOM + 14, cores);
    }
    fprintf(out, "<text x=%d y=%d text-anchor=middle>cores (ranks &times; threads)</text>",
            (LEFT + RIGHT) / 2, HEIGHT - 6);
}

static void draw_point(const chart *c, const gb_report *report, const gb_report_row *row,
                       FILE *out) {
    double x = x_of(c, (double)gb_row_cores(row));
    if (c->quantity == TIME && row->measures.repeats > 1)
        fprintf(out, "<path class=range d='M%.1f %.1fV%.1f'/>", x,
                y_of(c, row->measures.fastest_compute), y_of(c, row->measures.slowest_compute));
    char *name = gb_describe_without(report, row, "");
    fprintf(out, "<circle cx=%.1f cy=%.1f r=3.2>", x, y_of(c, value_of(c->quantity, row)));
    gb_html(out, "<title>{}: {}", name, gb_format_seconds(value_of(TIME, row)).text);
    fprintf(out, ", speed-up %.2f, efficiency %.0f%%</title></circle>", row->speedup,
            100 * row->efficiency);
    free(name);
}

static void draw_chart(chart *c, const gb_report *report, FILE *out) {
    /* Past the last colour, curves differ by their dashes. */
    static const char *const dashes[] = {"none", "7 3", "2 3"};
    const char *title = c->quantity == TIME      ? "compute time"
                        : c->card->rows[0]->weak ? "speed-up in edges per second"
                                                 : "speed-up";
    fit_axes(c);
    fprintf(out, "<svg viewBox='0 0 %d %d' role=img aria-label='%s'><text x=%d y=12>%s</text>",
            WIDTH, HEIGHT, title, LEFT, title);
    draw_y_ticks(c, out);
    draw_x_ticks(c, out);
    fprintf(out, "<path class=ideal d='M%.1f %.1fL%.1f %.1f'><title>ideal</title></path>\n",
            x_of(c, c->x.low), y_of(c, ideal_at(c, c->x.low)), x_of(c, c->x.high),
            y_of(c, ideal_at(c, c->x.high)));
    for (int64_t i = 0; i < c->curves->count; i++) {
        const gb_row_group *curve = &c->curves->items[i];
        fprintf(out, "<g class=c%d><polyline stroke-dasharray='%s' points='", (int)(i % GB_COLORS),
                dashes[(size_t)(i / GB_COLORS) % GB_COUNT_OF(dashes)]);
        for (int64_t j = 0; j < curve->count; j++)
            fprintf(out, "%.1f,%.1f ", x_of(c, (double)gb_row_cores(curve->rows[j])),
                    y_of(c, value_of(c->quantity, curve->rows[j])));
        fputs("'/>", out);
        for (int64_t j = 0; j < curve->count; j++)
            draw_point(c, report, curve->rows[j], out);
        fputs("</g>\n", out);
    }
    fputs("</svg>\n", out);
}

static void write_card(const gb_report *report, gb_row_group *card, FILE *out) {
    gb_row_groups curves = gb_split_group(report, card, curve_name);
    if (curves.count == card->count) {
        gb_row_groups_free(&curves);
        curves = gb_split_group(report, card, joined_curve_name);
    }
    qsort(card->rows, (size_t)card->count, sizeof *card->rows, by_cores);
    for (gb_row_group *curve = curves.items; curve < curves.items + curves.count; curve++)
        qsort(curve->rows, (size_t)curve->count, sizeof *curve->rows, by_cores);
    fputs("<div class=charts>", out);
    draw_chart(&(chart){TIME, .card = card, .curves = &curves}, report, out);
    draw_chart(&(chart){SPEEDUP, .card = card, .curves = &curves}, report, out);
    fputs("</div><div class=legend>", out);
    for (int64_t i = 0; i < curves.count; i++) {
        const char *name = *curves.items[i].name ? curves.items[i].name : "measured";
        char *entry = gb_format("%s%s", name, i < GB_COLORS ? "" : " (dashed)");
        gb_html_legend_entry(out, (int)(i % GB_COLORS), entry);
        free(entry);
    }
    fputs("<span class=absent>- - ideal</span></div>", out);
    gb_row_groups_free(&curves);
}

void gb_write_scaling_cards(const gb_report *report, FILE *out) {
    enum { OPEN_CARDS = 8 }; /* a screen or two; the rest open on a click */
    gb_row_groups cards = gb_group_rows(report, card_name);
    if (cards.count == 0)
        fputs("<p>There is no curve: that takes results for one task on two or more numbers of "
              "cores, as <code>ranks = 1, 2, 4</code> gives.</p>\n",
              out);
    for (int64_t i = 0; i < cards.count; i++) {
        gb_html_card(out, cards.items[i].name, i < OPEN_CARDS);
        write_card(report, &cards.items[i], out);
        fputs("</details>\n", out);
    }
    gb_row_groups_free(&cards);
}
