/* ANSI/NIST-ITL transactions in XML. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct file_harness harness = {.formats = {"ansi-nist-xml"},
                                          .site = "convert: {omit_unmapped: true}\n"
                                                  "livescan: {profile: fbi-ebts}\n"};
    (void)fuzz_file(&harness, data, size);
    return 0;
}
