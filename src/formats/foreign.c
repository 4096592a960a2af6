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
