/* Booking data in YAML and JSON. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct file_harness harness = {
        .formats = {"booking-yaml", "booking-json"},
        .site = "booking:\n"
                "  date_order: month-first\n"
                "  record: bookings\n"
                "  fields: {SID: [subject.sid, /sid], Swab ID: swab}\n"};
    (void)fuzz_file(&harness, data, size);
    return 0;
}
