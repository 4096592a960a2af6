/* What differs between the versions of libxml2 that we build with. */
#ifndef RCMF_BASE_LIBXML_H
#define RCMF_BASE_LIBXML_H

#include <libxml/parser.h>

#if LIBXML_VERSION >= 21200
typedef const xmlError *xml_error;
#else
typedef xmlError *xml_error;
#endif

#endif
