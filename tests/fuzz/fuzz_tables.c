/* Genotype and booking tables: encodings, delimited text, dates and alleles. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct file_harness harness = {
        .formats = {"table", "booking-table"},
        .site = "export: {no_allele: omit, kit: GlobalFiler Express}\n"
                "booking:\n"
                "  date_order: day-first\n"
                "  defaults: {Category: Arrestee}\n"
                "  fields: {Specimen ID: [Kit Number]}\n"};
    (void)fuzz_file(&harness, data, size);
    return 0;
}
