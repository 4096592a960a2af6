/* When two profiles count as one person's. */
#ifndef RCMF_EXPORT_IDENTITY_H
#define RCMF_EXPORT_IDENTITY_H

enum {
    /* Unrelated people agree at this many autosomal loci about once in a billion pairs. */
    FEWEST_LOCI_TO_IDENTIFY = 8
};

#endif
