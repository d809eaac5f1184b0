#include "report/bars.h"

#include "base/text.h"
#include "report/html.h"

#include <math.h>
#include <stdlib.h>

/* The phases, with communication taken out of compute and set after it. */
enum { COMMUNICATE = GB_COMPUTE + 1, SEGMENTS = GB_PHASES + 1 };
static const int segment_colors[SEGMENTS] = {5, 1, 4, 0, 3, 2, 6};

static const char *segment_name(int segment) {
    return segment == COMMUNICATE ? "communicate"
                                  : gb_phase_names[segment - (segment > COMMUNICATE)];
}

static double segment_seconds(const gb_measures *measures, int segment) {
    double communicate = fmin(measures->communicate, measures->seconds[GB_COMPUTE]);
    if (segment == COMMUNICATE)
        return communicate;
    return measures->seconds[segment - (segment > COMMUNICATE)] -
           (segment == GB_COMPUTE ? communicate : 0);
}

/* What the tasks on one card share. Methods share a card too, unless policies do. */
static const char *card_keys(const gb_report *report, const gb_report_row *row) {
    if (gb_list_has(&report->keys, "policy"))
        return row->weak ? "algorithm method" : "graph algorithm method";
    return row->weak ? "algorithm" : "graph algorithm";
}

static char *card_name(const gb_report *report, const gb_report_row *row) {
    return row->measured ? gb_describe_by(report, row, card_keys(report, row)) : NULL;
}

/* What tells a task from the others on its card. */
static void write_label(const gb_report *report, const gb_report_row *row, const char *also_without,
                        FILE *out) {
    char *keys = gb_format("%s %s", card_keys(report, row), also_without);
    char *label = gb_describe_without(report, row, keys);
    gb_html(out, "<td>{}", label);
    free(label);
    free(keys);
}

void gb_write_phase_legend(FILE *out) {
    fputs("<div class=legend>", out);
    for (int segment = 0; segment < SEGMENTS; segment++)
        gb_html_legend_entry(out, segment_colors[segment], segment_name(segment));
    fputs("</div>\n", out);
}

static void write_phases(const gb_report *report, const gb_row_group *card, FILE *out) {
    double longest = 0;
    for (int64_t i = 0; i < card->count; i++)
        longest = fmax(longest, gb_row_seconds(card->rows[i]));
    for (int64_t i = 0; i < card->count; i++) {
        const gb_report_row *row = card->rows[i];
        fputs("<tr>", out);
        write_label(report, row, "", out);
        fputs("<td class=wide><div class=stack>", out);
        for (int segment = 0; segment < SEGMENTS; segment++) {
            double seconds = segment_seconds(&row->measures, segment);
            if (seconds > 0)
                fprintf(out, "<i class=c%d style='width:%.2f%%' title='%s: %s'></i>",
                        segment_colors[segment], 100 * seconds / longest, segment_name(segment),
                        gb_format_seconds(seconds).text);
        }
        fprintf(out, "</div><td class=number>%s\n", gb_format_seconds(gb_row_seconds(row)).text);
    }
}

static char *spread_card_name(const gb_report *report, const gb_report_row *row) {
    return row->measures.ranks > 1 ? card_name(report, row) : NULL;
}

/* Tasks that differ only in their policy stand together. */
static char *rivals_name(const gb_report *report, const gb_report_row *row) {
    return gb_describe_without(report, row, "policy parts");
}

enum { EDGE_IMBALANCE, TIME_IMBALANCE, MIRRORS, BYTES_SENT, PEAK_MEMORY, METERS };

static double meter_value(const gb_measures *m, int meter) {
    const double values[METERS] = {m->edge_imbalance - 1, m->compute_imbalance - 1,
                                   (double)m->mirrors, (double)m->bytes_sent,
                                   (double)m->peak_memory};
    return fmax(values[meter], 0);
}

static void write_meters(const gb_measures *measures, const double *largest, FILE *out) {
    for (int meter = 0; meter < METERS; meter++) {
        double value = meter_value(measures, meter);
        fprintf(out, "<td class='meter c%d' style='--w:%.0f%%'>",
                meter <= TIME_IMBALANCE ? 1
                : meter == PEAK_MEMORY  ? 6
                                        : 5,
                largest[meter] > 0 ? 100 * value / largest[meter] : 0);
        if (meter <= TIME_IMBALANCE)
            fprintf(out, "+%.0f%%", 100 * value);
        else
            fputs((meter == MIRRORS ? gb_format_count : gb_format_bytes)(value).text, out);
    }
}

static void write_balance(const gb_report *report, const gb_row_group *card, FILE *out) {
    const double full_imbalance = 0.5; /* so that a few percent do not fill the bar */
    double largest[METERS] = {full_imbalance, full_imbalance};
    for (int64_t i = 0; i < card->count; i++)
        for (int meter = 0; meter < METERS; meter++)
            largest[meter] = fmax(largest[meter], meter_value(&card->rows[i]->measures, meter));
    fputs("<tr><th><th>policy<th>edges<th>time<th>mirrors<th>sent<th>memory\n", out);
    gb_row_groups rivals = gb_split_group(report, card, rivals_name);
    for (const gb_row_group *set = rivals.items; set < rivals.items + rivals.count; set++)
        for (int64_t i = 0; i < set->count; i++) {
            const gb_report_row *row = set->rows[i];
            fputs(i == 0 ? "<tr class=first>" : "<tr><td>", out);
            if (i == 0)
                write_label(report, row, "policy parts", out);
            gb_html(out, "<td>{}{}", row->facts.items[GB_FACT_POLICY],
                    gb_setting_is(row->settings, "policy", "auto") ? " (auto)" : "");
            write_meters(&row->measures, largest, out);
            fputc('\n', out);
        }
    gb_row_groups_free(&rivals);
}

static void write_cards(const gb_report *report, gb_row_namer *name_of, const char *if_none,
                        void (*write_rows)(const gb_report *, const gb_row_group *, FILE *),
                        FILE *out) {
    enum { OPEN_CARDS = 4, FEW_ROWS = 100 }; /* a screen or two; the rest open on a click */
    gb_row_groups cards = gb_group_rows(report, name_of);
    if (cards.count == 0)
        fprintf(out, "<p>%s</p>\n", if_none);
    for (int64_t i = 0; i < cards.count; i++) {
        gb_html_card(out, cards.items[i].name, i < OPEN_CARDS || report->count <= FEW_ROWS);
        fputs("<table>", out);
        write_rows(report, &cards.items[i], out);
        fputs("</table></details>\n", out);
    }
    gb_row_groups_free(&cards);
}

void gb_write_phase_cards(const gb_report *report, FILE *out) {
    write_cards(report, card_name, "No task has a result yet.", write_phases, out);
}

void gb_write_balance_cards(const gb_report *report, FILE *out) {
    write_cards(report, spread_card_name, "No task has a result from more than one rank.",
                write_balance, out);
}
