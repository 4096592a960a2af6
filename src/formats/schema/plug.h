/* libxml2's XSD validator, fed with the elements that the XML reader gives. */
#ifndef RCMF_FORMATS_SCHEMA_PLUG_H
#define RCMF_FORMATS_SCHEMA_PLUG_H

#include "base/xml_reader.h"
#include "formats/schema/schema.h"

/* Starts zeroed, and must not move once open. */
struct plug {
    bool has_refused; /* after which it takes nothing more */
    bool lacks_memory;
    int64_t line; /* of the last element that it took */

    xmlSchemaValidCtxt *validator;
    xmlSchemaSAXPlugStruct *socket;
    xmlSAXHandler *sax;
    void *sax_state;
};

/* Close it whatever the result. */
RCMF_MUST_CHECK rcmf_status rcmf_plug_open(struct plug *plug, const struct schema *schema);
void rcmf_plug_start(struct plug *plug, const struct xml_element *element);
/* `value` is a number or date without its padding, and otherwise empty. */
void rcmf_plug_end(struct plug *plug, const struct xml_element *element, struct span value);
void rcmf_plug_close(struct plug *plug);

#endif
