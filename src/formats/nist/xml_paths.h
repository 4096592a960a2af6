/* Which XML elements stand for which fields of Types 1 and 18. A profile gives those of Type 2. */
#ifndef RCMF_FORMATS_NIST_XML_PATHS_H
#define RCMF_FORMATS_NIST_XML_PATHS_H

#include "formats/nist/transaction.h"

enum nist_path_kind {
    PATH_VALUE,    /* a second one starts another occurrence */
    PATH_GROUP,    /* its start tag starts an occurrence */
    PATH_MEMBER,   /* of a group, where it may stand once */
    PATH_SWITCH,   /* a member that is true or false */
    PATH_LISTED,   /* several are joined by commas */
    PATH_APPENDED, /* added to the end of the item */
    PATH_OTHERWISE /* counts only where the item is still empty */
};

struct nist_path {
    struct nist_tag tag;
    enum nist_path_kind kind;
    const char *steps; /* the last elements of the path; a step without a prefix is a local name */
};

/* NULL past the last. */
const struct nist_path *rcmf_nist_path_at(size_t index);

/* The prefix that paths use for the namespace: "" for an unknown one. */
const char *rcmf_nist_prefix(const char *uri);
/* Whether it is a NIEM 3 or later namespace, whose schemas we do not have. */
bool rcmf_nist_is_later_niem(const char *uri);

#endif
