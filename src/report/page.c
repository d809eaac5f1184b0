#include "report/page.h"

#include "base/text.h"
#include "report/bars.h"
#include "report/html.h"
#include "report/scaling.h"
#include "report/timings.h"
#include "store/publish.h"

#include <inttypes.h>
#include <stdlib.h>

static char *state_of(const gb_report *report, const gb_report_row *row) {
    (void)report;
    return gb_strdup(row->state);
}

static char *cpu_of(const gb_report *report, const gb_report_row *row) {
    (void)report;
    return row->measured ? gb_strdup(row->facts.items[GB_FACT_CPU]) : NULL;
}

static const char *class_of(const gb_report_row *row) {
    return row->measured ? "" : gb_equal(row->state, "failed") ? "failed" : "absent";
}

static void write_header(const gb_report *report, FILE *out) {
    gb_html(out,
            "<!doctype html>\n<html lang=en><meta charset=utf-8>\n"
            "<meta name=viewport content='width=device-width'>\n"
            "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src "
            "'unsafe-inline'\">\n<title>{} - graphbatch</title>\n",
            report->title);
    fprintf(out, "<style>\n%s</style>\n", gb_page_style);
    gb_html(out, "<h1>{}</h1>\n", report->title);
    fprintf(out, "<p>%" PRId64 " task%s", report->count, report->count == 1 ? "" : "s");
    gb_row_groups states = gb_group_rows(report, state_of), cpus = gb_group_rows(report, cpu_of);
    for (int64_t i = 0; i < states.count; i++)
        fprintf(out, "%s <b class='%s'>%" PRId64 " %s</b>", i == 0 ? ":" : ",",
                class_of(states.items[i].rows[0]), states.items[i].count, states.items[i].name);
    for (int64_t i = 0; i < cpus.count; i++)
        gb_html(out, i == 0 ? ". Measured on {}" : " and {}", cpus.items[i].name);
    fputs(".</p>\n<nav><a href=#scaling>Scaling</a><a href=#phases>Time by phase</a>"
          "<a href=#balance>Balance and traffic</a><a href=#tasks>All tasks</a>"
          "<a href=summary.csv>summary.csv</a></nav>\n",
          out);
    gb_row_groups_free(&states);
    gb_row_groups_free(&cpus);
}

/* Each failure has a line; tasks that are only waiting share one. */
static char *absence_of(const gb_report *report, const gb_report_row *row) {
    if (row->measured)
        return NULL;
    bool failed = gb_equal(row->state, "failed");
    return gb_format("%s %s %td", row->state, row->reason, failed ? row - report->rows : 0);
}

static void write_absences(const gb_report *report, FILE *out) {
    gb_row_groups absences = gb_group_rows(report, absence_of);
    if (absences.count > 0)
        fputs("<h2>Tasks without a result</h2>\n<p>The charts leave these out.</p>\n"
              "<div class=sheet style='max-height:40vh'><table><tr><th>state<th>task<th>why\n",
              out);
    for (const gb_row_group *same = absences.items; same < absences.items + absences.count;
         same++) {
        const gb_report_row *row = same->rows[0];
        char *name = gb_describe_without(report, row, "");
        gb_html(out, "<tr><td class='{}'>{}", class_of(row), row->state);
        fprintf(out, "<td class=wraps>%td", row - report->rows);
        gb_html(out, " ({})", name);
        if (same->count > 1)
            fprintf(out, " and %" PRId64 " more", same->count - 1);
        gb_html(out, "<td class=wraps>{}{}{}</td>\n", row->reason, *row->log ? "\nlog: " : "",
                row->log);
        free(name);
    }
    if (absences.count > 0)
        fputs("</table></div>\n", out);
    gb_row_groups_free(&absences);
}

static void write_timings(const gb_report *report, FILE *out) {
    gb_text_table table = gb_timings_table(report);
    gb_column_layout *columns = gb_lay_out_columns(&table);
    gb_html(out, "<h2 id=tasks>All tasks</h2>\n<p>{}</p>\n<div class=sheet><table>",
            gb_timings_legend);
    for (int64_t line = 0; line <= report->count; line++) {
        gb_html(out, "<tr class='{}'>", line > 0 ? class_of(&report->rows[line - 1]) : "");
        for (int64_t i = 0; i < table.columns; i++)
            if (columns[i].used)
                gb_html(out, "<{}{}>{}", line > 0 ? "td" : "th",
                        columns[i].has_words ? "" : " class=number",
                        table.cells.items[line * table.columns + i]);
        fputc('\n', out);
    }
    fputs("</table></div>\n", out);
    free(columns);
    gb_list_free(&table.cells);
}

gb_status gb_write_page(const gb_report *report, const char *path) {
    gb_draft draft;
    FILE *out;
    gb_status status = gb_draft_open(path, &draft, &out);
    if (status != GB_OK)
        return status;
    write_header(report, out);
    write_absences(report, out);
    fputs("<h2 id=scaling>Scaling</h2>\n<p>Medians of the repeats, with a bar from the fastest to "
          "the "
          "slowest. Speed-up is against the same task on the fewest cores. Point at a mark for its "
          "figures.</p>\n<div class=cards>\n",
          out);
    gb_write_scaling_cards(report, out);
    fputs(
        "</div>\n<h2 id=phases>Time by phase</h2>\n<p>The slowest rank's time, with one repeat of "
        "the computation. Each card has its own scale.</p>\n",
        out);
    gb_write_phase_legend(out);
    fputs("<div class=cards>\n", out);
    gb_write_phase_cards(report, out);
    fputs("</div>\n<h2 id=balance>Balance and traffic by policy</h2>\n<p>Shorter bars are better. "
          "<b>Edges</b> and <b>time</b>: how far the busiest rank is above the mean. "
          "<b>Mirrors</b> and "
          "bytes <b>sent</b>: of all ranks. <b>Memory</b>: the largest rank's peak.</p>\n"
          "<div class=cards>\n",
          out);
    gb_write_balance_cards(report, out);
    fputs("</div>\n", out);
    write_timings(report, out);
    fputs("</html>\n", out);
    return gb_draft_close(&draft, out, GB_OK);
}
