#ifndef RCMF_CLI_HEAP_H
#define RCMF_CLI_HEAP_H

/* Has the heap grow in large steps, and give large blocks back when they are freed. */
void rcmf_cli_tune_heap(void);

#endif
