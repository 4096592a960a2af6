/* The parts of a report page. It stands alone: no script, and nothing from the network. */
#ifndef RCMF_CLI_HTML_H
#define RCMF_CLI_HTML_H

#include "cli/command.h"

/* `name` is the file that the page is about, or NULL. */
void rcmf_cli_html_begin(struct printer *page, const char *title, const char *name);
void rcmf_cli_html_end(struct printer *page);

/* Any text, as text: in an element or in a quoted attribute. */
void rcmf_cli_html_text(struct printer *page, const char *text);

/* A verdict and a file's name or NULL. The caller prints the facts between these two calls. */
void rcmf_cli_html_open_banner(struct printer *page, const char *tone, const char *verdict,
                               const char *name);
void rcmf_cli_html_close_banner(struct printer *page);

void rcmf_cli_html_aside(struct printer *page, const char *text);

/* Says so if only `shown` of `count` things are on the page. */
void rcmf_cli_html_cut(struct printer *page, size_t shown, size_t count, const char *things);

enum {
    MOST_LISTED = 300
};

/* The findings that a page has room for, the gravest first. They are numbered from 1. */
struct listing {
    const rcmf_finding *items[MOST_LISTED];
    size_t count;
    size_t offered;
};

void rcmf_cli_select_findings(struct listing *listing, const rcmf_findings *findings);

/* Quotes the input's lines only if it is a CMF file: others hold names, which we never print. */
RCMF_MUST_CHECK rcmf_status rcmf_cli_html_findings(struct printer *page,
                                                   const struct listing *listing,
                                                   rcmf_context *context, const rcmf_input *input,
                                                   const char *format);

/* The profiles, marked with the numbers of their findings. Of many, the marked ones come first. */
void rcmf_cli_html_grid(struct printer *page, const rcmf_context *context,
                        const rcmf_records *records, const struct listing *listing);

#endif
