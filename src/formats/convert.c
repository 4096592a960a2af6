/* Reads an input, hands it to a target's writer, and validates what that wrote. */
#include "formats/registry.h"
#include "model/records.h"

const char *rcmf_convert_target(size_t index)
{
    const struct target *target = rcmf_target_at(index);
    return target == NULL ? NULL : target->name;
}

rcmf_bytes *rcmf_outputs_add(rcmf_outputs *outputs)
{
    rcmf_bytes *items =
        rcmf_grow(outputs->items, &outputs->capacity, outputs->count + 1, sizeof *items);
    if (items == NULL) {
        return NULL;
    }
    outputs->items = items;
    return &items[outputs->count++];
}

size_t rcmf_outputs_count(const rcmf_outputs *outputs)
{
    return outputs->count;
}

const rcmf_bytes *rcmf_outputs_get(const rcmf_outputs *outputs, size_t index)
{
    return index < outputs->count ? &outputs->items[index] : NULL;
}

void rcmf_outputs_free(rcmf_outputs *outputs)
{
    if (outputs != NULL) {
        for (size_t i = 0; i < outputs->count; i++) {
            rcmf_bytes_release(&outputs->items[i]);
        }
        rcmf_free(outputs->items);
        rcmf_free(outputs);
    }
}

static rcmf_status convert(rcmf_records *records, const rcmf_input *input,
                           const struct target *target, struct writing *writing)
{
    rcmf_findings *findings = writing->report.findings;
    const size_t errors = rcmf_report_errors(&writing->report);
    TRY(rcmf_records_read(records, input, RCMF_ROLE_ANY, findings));
    TRY(rcmf_records_report(records, findings));
    writing->source = records->documents[0];
    TRY(target->write(writing));
    for (size_t i = 0; i < writing->outputs->count; i++) {
        TRY(rcmf_bytes_status(&writing->outputs->items[i]));
    }
    TRY(rcmf_findings_status(findings));
    if (rcmf_report_errors(&writing->report) > errors) {
        return FAIL_INPUT(writing->error, CAUSE_REPORTED, 0, "%s cannot be converted", input->name);
    }
    return RCMF_OK;
}

rcmf_status rcmf_convert(rcmf_context *context, const rcmf_input *input, const char *target,
                         rcmf_findings *findings, rcmf_outputs **outputs)
{
    *outputs = NULL;
    size_t index = 0;
    while (rcmf_target_at(index) != NULL && !rcmf_equal(rcmf_target_at(index)->name, target)) {
        index++;
    }
    if (rcmf_target_at(index) == NULL) {
        return FAIL_CALL(&context->error, "there is no target \"%s\"", target);
    }
    struct writing writing = {.context = context,
                              .report = {context, findings, input->name},
                              .error = &context->error,
                              .outputs = rcmf_alloc(sizeof(rcmf_outputs))};
    rcmf_records *records = NULL;
    rcmf_status status =
        writing.outputs == NULL ? RCMF_NO_MEMORY : rcmf_records_new(context, &records);
    if (status == RCMF_OK) {
        status = convert(records, input, rcmf_target_at(index), &writing);
    }
    rcmf_records_free(records);
    if (status == RCMF_OK) {
        *outputs = writing.outputs;
    } else {
        rcmf_outputs_free(writing.outputs);
    }
    return status;
}
