#include "cli/subject.h"

#include "cli/command.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    LARGEST_COPY = 256 * 1024 * 1024
};

static rcmf_status copy_content(struct subject *subject, rcmf_context *context)
{
    TRY(rcmf_input_load(context, subject->input, LARGEST_COPY, &subject->copy));
    rcmf_input_free(subject->input);
    const size_t size = rcmf_bytes_size(subject->copy);
    subject->size = (int64_t)size;
    return rcmf_input_new_memory(subject->path, rcmf_bytes_data(subject->copy), size,
                                 &subject->input);
}

rcmf_status rcmf_cli_open_subject(struct subject *subject, rcmf_context *context, const char *path,
                                  bool is_reread)
{
    *subject = (struct subject){.path = path, .size = -1};
    if (strcmp(path, "-") == 0) {
        TRY(rcmf_input_new_descriptor(path, STDIN_FILENO, &subject->input));
        return is_reread ? copy_content(subject, context) : RCMF_OK;
    }
    TRY(rcmf_input_new_file(path, &subject->input));
    struct stat status;
    /* Whoever reads a missing file or a folder says what is wrong with it. */
    if (!is_reread || stat(path, &status) != 0 || S_ISDIR(status.st_mode)) {
        return RCMF_OK;
    }
    subject->size = status.st_size;
    return S_ISREG(status.st_mode) ? RCMF_OK : copy_content(subject, context);
}

void rcmf_cli_close_subject(struct subject *subject)
{
    rcmf_input_free(subject->input);
    rcmf_bytes_free(subject->copy);
    *subject = (struct subject){0};
}
