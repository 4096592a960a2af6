/* File helpers of the public interface, so that a front end needs no I/O of its own. */
#include "base/limits.h"
#include "base/lines.h"
#include "base/os.h"
#include "model/context.h"

rcmf_status rcmf_input_load(rcmf_context *context, const rcmf_input *input, size_t limit,
                            rcmf_bytes **bytes)
{
    rcmf_bytes content = {0};
    *bytes = NULL;
    const rcmf_status status = rcmf_source_load(input, limit, &content, &context->error);
    if (status == RCMF_OK) {
        return rcmf_bytes_hand_over(&content, bytes);
    }
    if (status == RCMF_BAD_INPUT) {
        rcmf_error_locate(&context->error, input->name);
    }
    rcmf_bytes_release(&content);
    return status;
}

rcmf_status rcmf_input_lines(rcmf_context *context, const rcmf_input *input, rcmf_line_fn visit,
                             void *user)
{
    struct source source;
    struct lines lines = {.decoder.source = &source};
    rcmf_status status = rcmf_source_open(&source, input, &context->error);
    while (status == RCMF_OK) {
        struct span line;
        status = rcmf_lines_next(&lines, &line, &context->error);
        if (status != RCMF_OK || line.text == NULL || !visit(user, lines.number, line.text)) {
            break;
        }
    }
    rcmf_lines_release(&lines);
    rcmf_source_close(&source);
    return status;
}

static rcmf_status list_below(const char *folder, size_t depth, rcmf_strings *paths,
                              struct error *error)
{
    if (depth > LIMIT_DEPTH) {
        return FAIL_CALL(error, "%s: folders are nested deeper than the limit of %d", folder,
                         LIMIT_DEPTH);
    }
    rcmf_strings names = {0};
    rcmf_status status = rcmf_os_list(folder, &names, error);
    for (size_t i = 0; status == RCMF_OK && i < names.count; i++) {
        if (names.items[i][0] == '.') {
            continue;
        }
        struct file_info info = {0};
        const char *path = rcmf_path_join(&names.arena, folder, names.items[i]);
        status = path == NULL ? RCMF_NO_MEMORY : rcmf_os_info(path, &info, error);
        if (status == RCMF_OK && info.kind == FILE_FOLDER && !info.is_link) {
            status = list_below(path, depth + 1, paths, error);
        } else if (status == RCMF_OK && info.kind == FILE_REGULAR) {
            status = rcmf_strings_add(paths, path);
        }
    }
    rcmf_strings_release(&names);
    return status;
}

rcmf_status rcmf_list_files(rcmf_context *context, const char *path, rcmf_strings **paths)
{
    struct file_info info;
    *paths = NULL;
    TRY(rcmf_os_info(path, &info, &context->error));
    rcmf_strings *found = rcmf_alloc(sizeof *found);
    if (found == NULL) {
        return RCMF_NO_MEMORY;
    }
    const rcmf_status status = info.kind == FILE_FOLDER
                                   ? list_below(path, 0, found, &context->error)
                                   : rcmf_strings_add(found, path);
    if (status == RCMF_OK) {
        *paths = found;
    } else {
        rcmf_strings_free(found);
    }
    return status;
}

rcmf_status rcmf_save_file(rcmf_context *context, const char *path, const void *data, size_t size)
{
    return rcmf_os_replace(path, MODE_PRIVATE, data, size, &context->error);
}
