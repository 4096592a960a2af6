# Programs that make allocations and system calls fail.
