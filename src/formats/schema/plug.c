#include "formats/schema/plug.h"

#include "base/libxml.h"

static void on_error(void *state, xml_error fault)
{
    struct plug *plug = state;
    plug->has_refused |= fault->level >= XML_ERR_ERROR;
    plug->lacks_memory |= fault->code == XML_ERR_NO_MEMORY;
}

rcmf_status rcmf_plug_open(struct plug *plug, const struct schema *schema)
{
    plug->validator = xmlSchemaNewValidCtxt(schema->compiled);
    if (plug->validator == NULL) {
        return RCMF_NO_MEMORY;
    }
    xmlSchemaSetValidStructuredErrors(plug->validator, on_error, plug);
    plug->socket = xmlSchemaSAXPlug(plug->validator, &plug->sax, &plug->sax_state);
    return plug->socket == NULL ? RCMF_NO_MEMORY : RCMF_OK;
}

static const xmlChar *plug_uri(const struct xml_element *element)
{
    return element->depth == 0 ? (const xmlChar *)element->uri : NULL;
}

void rcmf_plug_start(struct plug *plug, const struct xml_element *element)
{
    if (!plug->has_refused) {
        plug->line = element->line;
        plug->sax->startElementNs(plug->sax_state, (const xmlChar *)element->name, NULL,
                                  plug_uri(element), element->sax_namespace_count,
                                  element->sax_namespaces, (int)element->attribute_count, 0,
                                  element->sax_attributes);
    }
}

void rcmf_plug_end(struct plug *plug, const struct xml_element *element, struct span value)
{
    if (plug->has_refused) {
        return;
    }
    plug->line = element->line;
    if (value.size > 0) {
        plug->sax->characters(plug->sax_state, (const xmlChar *)value.text, (int)value.size);
    }
    plug->sax->endElementNs(plug->sax_state, (const xmlChar *)element->name, NULL,
                            plug_uri(element));
}

void rcmf_plug_close(struct plug *plug)
{
    if (plug->socket != NULL) {
        (void)xmlSchemaSAXUnplug(plug->socket);
    }
    xmlSchemaFreeValidCtxt(plug->validator);
}
