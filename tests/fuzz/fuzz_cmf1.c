/* CMF 1.0. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct file_harness harness = {
        .formats = {"cmf-1"},
        .site = "catalog: {loci: [{name: F13B, type: str}], categories: [Visitor]}\n"};
    (void)fuzz_file(&harness, data, size);
    return 0;
}
