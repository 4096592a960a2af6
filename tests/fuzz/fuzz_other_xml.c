/* Booking data in XML, and OSIRIS reports. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct file_harness harness = {
        .formats = {"booking-xml", "osiris"},
        .site = "export: {no_allele: omit}\n"
                "booking:\n"
                "  record: Enrollment\n"
                "  fields: {SID: Subject/SID, Specimen ID: Specimen/@id}\n"};
    (void)fuzz_file(&harness, data, size);
    return 0;
}
