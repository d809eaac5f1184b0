#include "report/html.h"

#include <stdarg.h>
#include <string.h>

/* The colours are Okabe and Ito's, which colour-blind readers can tell apart. */
const char gb_page_style[] =
    ":root{color-scheme:light dark;--ink:#1c2330;--soft:#5d6878;--line:#dde2e9;--page:#f5f6f8;"
    "--card:#fff;--bad:#b3261e}\n"
    "@media(prefers-color-scheme:dark){:root{--ink:#e4e8ee;--soft:#9aa5b4;--line:#343c49;"
    "--page:#14181f;--card:#1d232c;--bad:#ff8a80}}\n"
    ".c0{--c:#0072b2}.c1{--c:#e69f00}.c2{--c:#009e73}.c3{--c:#d55e00}.c4{--c:#cc79a7}"
    ".c5{--c:#56b4e9}.c6{--c:#8c96a3}.c7{--c:#b5a900}\n"
    "body{font:14px/1.45 system-ui,sans-serif;color:var(--ink);background:var(--page);"
    "max-width:1400px;margin:0 auto;padding:24px;font-variant-numeric:tabular-nums}\n"
    "h1{font-size:26px;margin:0;overflow-wrap:anywhere}h2{font-size:19px;margin:34px 0 4px}\n"
    "p{color:var(--soft);margin:4px 0 10px;max-width:115ch}a{color:inherit}nav "
    "a{margin-right:16px}\n"
    ".cards{display:grid;grid-template-columns:repeat(auto-fit,minmax(min(100%,600px),1fr));"
    "gap:14px;align-items:start}\n"
    "details,.sheet{background:var(--card);border:1px solid var(--line);border-radius:8px;"
    "padding:10px 14px;overflow-x:auto}\n"
    "summary{font-weight:600;cursor:pointer;overflow-wrap:anywhere}\n"
    "table{border-collapse:collapse;width:100%}\n"
    "th,td{padding:3px 8px;text-align:left;white-space:nowrap}\n"
    "th{color:var(--soft);font-weight:500;border-bottom:1px solid var(--line);position:sticky;"
    "top:0;background:var(--card)}\n"
    ".sheet{max-height:80vh;overflow:auto;padding-top:0}.sheet th{padding-top:10px}\n"
    "details table{font-size:12.5px;margin-top:6px}details td{padding:1px 8px}\n"
    "tr:hover td{background:var(--page)}.first td{border-top:1px solid var(--line)}\n"
    ".number{text-align:right}.failed{color:var(--bad)}.absent{color:var(--soft)}\n"
    ".wraps{white-space:pre-wrap;overflow-wrap:anywhere;min-width:16ch}.wide{width:100%;min-width:"
    "140px}\n"
    ".stack{display:flex;height:13px}.stack i{background:var(--c)}\n"
    ".meter{min-width:64px;background:linear-gradient(90deg,var(--c) var(--w),#0000 0) "
    "8px 100%/calc(100% - 16px) 4px no-repeat;padding-bottom:4px}\n"
    ".legend{display:flex;flex-wrap:wrap;gap:2px 16px;margin:6px 0 10px;font-size:13px}\n"
    ".legend i{display:inline-block;width:11px;height:11px;border-radius:2px;margin-right:5px;"
    "background:var(--c)}\n"
    ".charts{margin-top:6px;display:flex;flex-wrap:wrap;gap:8px}svg{flex:1 1 "
    "260px;max-width:420px;min-width:0}\n"
    "svg text{fill:var(--soft);font-size:11px}.grid{stroke:var(--line)}\n"
    "polyline{fill:none;stroke:var(--c);stroke-width:1.8}circle{fill:var(--c)}\n"
    ".range{stroke:var(--c)}.ideal{stroke:var(--soft);stroke-width:1.2;stroke-dasharray:5 4}\n";

static void write_text(FILE *out, const char *text) {
    for (; *text; text++) {
        if (strchr("<>&\"'", *text))
            fprintf(out, "&#%d;", *text);
        else
            fputc(*text, out);
    }
}

void gb_html(FILE *out, const char *markup, ...) {
    va_list texts;
    va_start(texts, markup);
    for (const char *slot; (slot = strstr(markup, "{}")); markup = slot + 2) {
        fwrite(markup, 1, (size_t)(slot - markup), out);
        write_text(out, va_arg(texts, const char *));
    }
    va_end(texts);
    fputs(markup, out);
}

void gb_html_legend_entry(FILE *out, int color, const char *name) {
    fprintf(out, "<span><i class=c%d></i>", color % GB_COLORS);
    gb_html(out, "{}</span>", name);
}

void gb_html_card(FILE *out, const char *title, bool open) {
    gb_html(out, "<details{}><summary>{}</summary>\n", open ? " open" : "", title);
}
