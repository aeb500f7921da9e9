// Compiles schemas from memory, and validates a flattened tree by replaying it to libxml2's SAX validator.
#include <string.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <libxml/parserInternals.h>
#include <libxml/xmlschemastypes.h>

#include "bridge.h"

// The loader is global in libxml2, so the sources of the running compilation are kept per thread.
static _Thread_local struct {
  const char *buffer;
  const ec_source *sources;
  int32_t count;
} compiling;

static xmlExternalEntityLoader host_loader;

static xmlParserInputPtr load(const char *url, const char *id, xmlParserCtxtPtr parser) {
  if (compiling.buffer == NULL) return host_loader(url, id, parser);
  for (int32_t i = 0; url != NULL && i < compiling.count; i++) {
    ec_source source = compiling.sources[i];
    if (strcmp(url, compiling.buffer + source.url) != 0) continue;
    xmlParserInputBufferPtr content =
        xmlParserInputBufferCreateMem(compiling.buffer + source.content, source.content_len, XML_CHAR_ENCODING_NONE);
    xmlParserInputPtr input = xmlNewIOInputStream(parser, content, XML_CHAR_ENCODING_NONE);
    if (input != NULL) input->filename = (char *)xmlStrdup(BAD_CAST url);
    return input;
  }
  return NULL;
}

void ec_init(void) {
  xmlInitParser();
  xmlSchemaInitTypes();
  host_loader = xmlGetExternalEntityLoader();
  xmlSetExternalEntityLoader(load);
}

int ec_version(void) { return atoi(xmlParserVersion); }

static void keep(ec_problems *problems, ec_error error) {
  ec_problem *problem = ec_extend(&problems->kept, sizeof *problem, 1);
  if (problem == NULL) return;
  *problem = (ec_problem){problems->current, error->code, error->message ? strdup(error->message) : NULL,
                          error->file ? strdup(error->file) : NULL};
}

static void on_problem(void *data, ec_error error) {
  ec_problems *problems = data;
  if (error->level >= XML_ERR_ERROR && ++problems->total <= problems->max) keep(problems, error);
}

typedef struct {
  ec_problems *problems;
  const char *buffer;
  const ec_item *items;
} validation;

// Past the limit, the first violation of each other kind is still kept, so that a common fault cannot hide a rare one.
static void on_violation(void *data, ec_error error) {
  const validation *v = data;
  ec_problems *problems = v->problems;
  on_problem(problems, error);
  if (error->level < XML_ERR_ERROR || problems->total <= problems->max || problems->kept.len >= 2 * (size_t)problems->max) return;
  const ec_problem *kept = problems->kept.data;
  const char *element = v->buffer + v->items[problems->current].name;
  for (size_t i = problems->kept.len; i-- > 0;) {
    if (kept[i].code == error->code && strcmp(v->buffer + v->items[kept[i].item].name, element) == 0) return;
  }
  keep(problems, error);
}

void ec_free_problems(ec_problems *problems) {
  for (size_t i = 0; i < problems->kept.len; i++) {
    free(((ec_problem *)problems->kept.data)[i].message);
    free(((ec_problem *)problems->kept.data)[i].file);
  }
  free(problems->kept.data);
}

xmlSchemaPtr ec_compile(const char *buffer, const ec_source *sources, int32_t count, ec_problems *problems) {
  xmlSchemaParserCtxtPtr parser = xmlSchemaNewParserCtxt(buffer + sources[0].url);
  if (parser == NULL) return NULL;
  compiling.buffer = buffer;
  compiling.sources = sources;
  compiling.count = count;
  xmlSchemaSetParserStructuredErrors(parser, on_problem, problems);
  // Errors in a pattern bypass the context's handler and would reach stderr.
  xmlSetStructuredErrorFunc(problems, on_problem);
  xmlSchemaPtr schema = xmlSchemaParse(parser);
  xmlSetStructuredErrorFunc(NULL, NULL);
  xmlSchemaFreeParserCtxt(parser);
  compiling.buffer = NULL;
  return schema;
}

void ec_free_schema(xmlSchemaPtr schema) {
  if (schema == NULL) return;
  xmlSchemaFree(schema);
#ifdef __GLIBC__
  // glibc would keep the memory for the thread that compiled, which may never compile again.
  malloc_trim(0);
#endif
}

static const xmlChar *string_at(const char *buffer, int32_t offset) {
  return offset == EC_NONE ? NULL : BAD_CAST(buffer + offset);
}

// list_attrs lays out an element's declarations and attributes as SAX2 passes them.
static void list_attrs(const xmlChar **list, const char *buffer, ec_item item, const ec_item_attr *attr) {
  for (int32_t i = 0; i < item.declarations; i++, attr++) {
    *list++ = string_at(buffer, attr->name);
    *list++ = string_at(buffer, attr->value);
  }
  for (int32_t i = 0; i < item.attrs; i++, attr++) {
    *list++ = string_at(buffer, attr->name);
    *list++ = NULL;
    *list++ = string_at(buffer, attr->space);
    *list++ = string_at(buffer, attr->value);
    *list++ = string_at(buffer, attr->value + attr->value_len);
  }
}

int ec_validate(xmlSchemaPtr schema, const char *buffer, const ec_item *items, int32_t count,
                const ec_item_attr *attrs, ec_problems *problems) {
  xmlSchemaValidCtxtPtr validator = xmlSchemaNewValidCtxt(schema);
  if (validator == NULL) return EC_NO_MEMORY;
  validation context = {problems, buffer, items};
  xmlSchemaSetValidStructuredErrors(validator, on_violation, &context);
  xmlSAXHandlerPtr sax = NULL;
  void *sax_data = NULL;
  xmlSchemaSAXPlugPtr plug = xmlSchemaSAXPlug(validator, &sax, &sax_data);
  int status = plug == NULL ? EC_NO_MEMORY : EC_OK;

  int32_t open[EC_MAX_DEPTH], depth = 0;
  ec_array scratch = {0};
  for (int32_t i = 0; status == EC_OK; i++) {
    while (depth > (i < count ? items[i].depth : 0)) {
      problems->current = open[--depth];
      ec_item closed = items[problems->current];
      sax->endElementNs(sax_data, string_at(buffer, closed.name), NULL, string_at(buffer, closed.space));
    }
    if (i == count) break;

    ec_item item = items[i];
    scratch.len = 0;
    const xmlChar **list = ec_extend(&scratch, sizeof *list, 2 * item.declarations + 5 * item.attrs);
    if (list == NULL || depth == EC_MAX_DEPTH) {
      status = list == NULL ? EC_NO_MEMORY : EC_TOO_DEEP;
      break;
    }
    list_attrs(list, buffer, item, attrs);
    attrs += item.declarations + item.attrs;
    problems->current = open[depth++] = i;
    sax->startElementNs(sax_data, string_at(buffer, item.name), NULL, string_at(buffer, item.space), item.declarations,
                        list, item.attrs, 0, list + 2 * item.declarations);
    if (item.text_len > 0) sax->characters(sax_data, string_at(buffer, item.text), item.text_len);
  }
  free(scratch.data);
  if (plug != NULL) xmlSchemaSAXUnplug(plug);
  xmlSchemaFreeValidCtxt(validator);
  return status;
}
