#include "cli/html.h"

#include "cli/characters.h"

/* In pieces, as C limits the length of a string. A mark never rests on colour alone. */
static const char *const style_sheet[] = {
    ":root{--ink:#1b222c;--soft:#566170;--rule:#d5dae1;--wash:#f5f7f9;"
    "--mono:ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace}",
    "*{box-sizing:border-box;-webkit-print-color-adjust:exact;print-color-adjust:exact}",
    ".error{--tone:#b3261e;--tint:#fdeceb}.warning{--tone:#835400;--tint:#fff4d6}",
    ".note{--tone:#1d5a99;--tint:#eaf2fb}.good{--tone:#1a6b39;--tint:#e8f5ec}",
    "body{max-width:64rem;margin:0 auto;padding:1.5rem;color:var(--ink);background:#fff;"
    "font:15px/1.45 system-ui,'Segoe UI',sans-serif;overflow-wrap:anywhere}",
    "h1{margin:0 0 .6rem;font-size:1rem;font-weight:600;color:var(--soft)}",
    "h2{margin:1.4rem 0 .5rem;font-size:1.1rem;break-after:avoid}",
    "p{margin:0}a{color:#1d5a99}section+section,table+section,p+section{margin-top:2.5rem}",
    ".banner{display:flex;flex-wrap:wrap;gap:.3rem 1.2rem;align-items:center;padding:.8rem 1.1rem;"
    "border-left:6px solid var(--tone);border-radius:4px;background:var(--tint);"
    "break-inside:avoid;break-after:avoid}",
    ".banner>div{flex:1 1 18rem}.banner .name{font-size:1.05rem;font-weight:600}",
    ".verdict{font-size:1.6rem;font-weight:700;color:var(--tone)}.verdict::first-letter"
    "{text-transform:uppercase}",
    ".aside,.rule,footer{color:var(--soft);font-size:.85rem}.aside{margin:.6rem 0}",
    "footer{margin-top:2rem;padding-top:.5rem;border-top:1px solid var(--rule)}",
    ".badge{padding:.1em .55em;border:1px solid var(--tone);border-radius:1em;color:var(--tone);"
    "background:var(--tint);font-size:.8rem;font-weight:600;white-space:nowrap}",
    ".findings{margin:0;padding:0;list-style:none}",
    ".findings>li{padding:.6rem 0;border-top:1px solid var(--rule);break-inside:avoid}",
    ".place{margin-left:.5em;font-weight:600}.message{margin-top:.2rem}",
    ".rule{margin-top:.25rem}code{font-family:var(--mono)}",
    ".source{margin:.4rem 0 0;padding:.25rem 0;border-radius:4px;background:var(--wash);"
    "font:.78rem/1.5 var(--mono);color:var(--soft)}",
    ".source div{display:flex;white-space:pre-wrap}",
    ".source b{flex:0 0 5.5em;padding-right:1em;text-align:right;font-weight:inherit;"
    "white-space:nowrap;user-select:none}",
    ".source .here{background:var(--tint);color:var(--ink);font-weight:700;"
    "box-shadow:inset 3px 0 var(--tone)}",
    "table{margin:.6rem 0;border-collapse:collapse;font-size:.87rem;"
    "font-variant-numeric:tabular-nums}",
    "th,td{padding:.14rem .65rem;border:1px solid var(--rule);text-align:left}",
    "th{background:var(--wash);font-weight:600}tr{break-inside:avoid}",
    ".scroll{overflow-x:auto}.scroll+.scroll{break-inside:avoid}h2+.aside{break-after:avoid}",
    ".grid td{min-width:6.2em;overflow-wrap:normal}",
    ".grid tbody th,.grid thead th:first-child{white-space:nowrap}.none{color:#8b95a1}",
    ".grid .marked{background:var(--tint);color:var(--tone);font-weight:700;"
    "box-shadow:inset 0 0 0 2px var(--tone)}",
    "sup{margin-left:.35em;line-height:0;font-size:.72em;white-space:nowrap}",
    ".files{width:100%}.files td{padding:.3rem .65rem}.files th{white-space:nowrap}",
    ".parts td,.parts th{text-align:right}",
    ".cards{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(24rem,100%),1fr));"
    "gap:.6rem}",
    "dl{display:grid;grid-template-columns:auto 1fr;align-content:start;align-items:baseline;"
    "gap:.1rem .9rem;margin:0;padding:.6rem .8rem;border:1px solid var(--rule);border-radius:4px;"
    "font-size:.87rem;break-inside:avoid}",
    "dt{color:var(--soft);font-size:.72rem;white-space:nowrap}dd{margin:0}",
    "@page{margin:14mm}@media print{html{font-size:12px}body{max-width:none;padding:0;"
    "font-size:1rem}a{color:inherit;text-decoration:none}.scroll{overflow:visible}}",
};

static void put_character(struct printer *page, char character)
{
    const char *entity = character == '<'    ? "&lt;"
                         : character == '>'  ? "&gt;"
                         : character == '&'  ? "&amp;"
                         : character == '"'  ? "&quot;"
                         : character == '\'' ? "&#39;"
                                             : NULL;
    if (entity != NULL) {
        rcmf_cli_put(page, entity);
    } else {
        rcmf_cli_write(page, &character, 1);
    }
}

void rcmf_cli_html_text(struct printer *page, const char *text)
{
    while (*text != '\0') {
        char spelling[SPELLING_SIZE];
        text += rcmf_cli_spell(text, spelling).size;
        for (const char *at = spelling; *at != '\0'; at++) {
            put_character(page, *at);
        }
    }
}

void rcmf_cli_html_begin(struct printer *page, const char *title, const char *name)
{
    rcmf_cli_put(page,
                 "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                 "<meta http-equiv=\"Content-Security-Policy\" "
                 "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
                 "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
    rcmf_cli_print(page, "<title>%s%s", title, name != NULL ? ": " : "");
    rcmf_cli_html_text(page, name != NULL ? name : "");
    rcmf_cli_put(page, "</title>\n<style>\n");
    for (size_t i = 0; i < COUNT_OF(style_sheet); i++) {
        rcmf_cli_print(page, "%s\n", style_sheet[i]);
    }
    rcmf_cli_print(page, "</style>\n</head>\n<body>\n<h1>%s</h1>\n", title);
}

void rcmf_cli_html_end(struct printer *page)
{
    rcmf_cli_print(page,
                   "<footer>Made by rapidcmf %s. Handle this page as you would the data that it "
                   "reports on.</footer>\n</body>\n</html>\n",
                   rcmf_version());
}

void rcmf_cli_html_open_banner(struct printer *page, const char *tone, const char *verdict,
                               const char *name)
{
    rcmf_cli_print(page, "<header class=\"banner %s\"><p class=\"verdict\">%s</p><div>", tone,
                   verdict);
    if (name != NULL) {
        rcmf_cli_put(page, "<p class=\"name\">");
        rcmf_cli_html_text(page, name);
        rcmf_cli_put(page, "</p>");
    }
    rcmf_cli_put(page, "<p>");
}

void rcmf_cli_html_close_banner(struct printer *page)
{
    rcmf_cli_put(page, "</p></div></header>\n");
}

void rcmf_cli_html_aside(struct printer *page, const char *text)
{
    rcmf_cli_put(page, "<p class=\"aside\">");
    rcmf_cli_html_text(page, text);
    rcmf_cli_put(page, "</p>\n");
}

void rcmf_cli_html_cut(struct printer *page, size_t shown, size_t count, const char *things)
{
    if (shown < count) {
        rcmf_cli_print(page,
                       "<p class=\"aside\">This page shows %zu of %zu %s. The text and JSON forms "
                       "have no such limit.</p>\n",
                       shown, count, things);
    }
}
