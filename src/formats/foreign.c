#include "formats/foreign.h"

#include "base/error.h"

#include <string.h>

static const struct {
    const char *magic;
    const char *description;
} kinds[] = {
    {"PK\x03\x04",
     "a workbook (.xlsx) or another ZIP archive; save the sheet as CSV, or unpack it"},
    {"\xD0\xCF\x11\xE0", "an Excel workbook (.xls) or another Office file; save the sheet as CSV"},
    {"ABIF", "a raw trace (.fsa or .hid), which has no allele calls; analyse it, and export the "
             "genotype table"},
    {"%PDF-", "a PDF document; export the data as a table or as CMF instead"},
    {"{\\rtf", "a rich-text document; save the table as plain text or CSV"},
    {"\x89PNG", "a picture; export the data as a table or as CMF instead"},
    {"\xFF\xD8\xFF", "a picture; export the data as a table or as CMF instead"},
    {"7z\xBC\xAF", "a 7-Zip archive; unpack it first"},
    {"\x1F\x8B", "a gzip archive; unpack it first"},
};

const char *rcmf_describe_foreign(struct span head)
{
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const size_t size = strlen(kinds[i].magic);
        if (head.size >= size && memcmp(head.text, kinds[i].magic, size) == 0) {
            return kinds[i].description;
        }
    }
    return NULL;
}
