/* CMF 2.x, with its DTD. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct file_harness harness = {
        .formats = {"cmf-2"},
        .site = "catalog: {loci: [{name: F13B, type: str}], categories: [Visitor]}\n"};
    (void)fuzz_file(&harness, data, size);
    return 0;
}
