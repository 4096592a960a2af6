#ifndef RCMF_CLI_HEAP_H
#define RCMF_CLI_HEAP_H

/* Maps the heap that a small export needs in one step, instead of a page fault at a time. */
void rcmf_cli_prepare_heap(void);

#endif
