// Parses with SAX into flat arrays, so that libxml2 builds no DOM and Go reads the result without calling back.
#include <stdio.h>
#include <string.h>

#include <libxml/SAX2.h>

#include "bridge.h"

void *ec_extend(ec_array *array, size_t size, size_t count) {
  if (array->len + count > array->cap || array->data == NULL) {
    size_t cap = 2 * (array->len + count) + 64;
    void *data = realloc(array->data, cap * size);
    if (data == NULL) return NULL;
    array->data = data;
    array->cap = cap;
  }
  array->len += count;
  return (char *)array->data + (array->len - count) * size;
}

static void stop(ec_document *doc, int status) {
  if (doc->status == EC_OK) {
    doc->status = status;
    doc->error_line = xmlSAX2GetLineNumber(doc->parser);
  }
  xmlStopParser(doc->parser);
}

static void on_text(void *data, const xmlChar *text, int len) {
  ec_document *doc = data;
  char *target = ec_extend(&doc->text, 1, len);
  if (target == NULL) return stop(doc, EC_NO_MEMORY);
  memcpy(target, text, len);
}

static int is_blank(const char *text, size_t from, size_t to) {
  for (size_t i = from; i < to; i++)
    if ((unsigned char)text[i] > ' ') return 0;
  return 1;
}

// end_run gives the text since the last tag to the open element, or drops it as indentation.
static void end_run(ec_document *doc) {
  if (doc->open == EC_NONE) return;
  ec_element *open = (ec_element *)doc->elements.data + doc->open;
  if (open->children > 0 && (open->text_len > 0 || is_blank(doc->text.data, doc->run_start, doc->text.len))) {
    doc->text.len = doc->run_start;
    return;
  }
  open->text = doc->run_start;
  open->text_len = doc->text.len - doc->run_start;
}

static void on_start(void *data, const xmlChar *name, const xmlChar *prefix, const xmlChar *space, int declarations,
                     const xmlChar **declared, int attr_count, int defaulted, const xmlChar **attrs) {
  ec_document *doc = data;
  if (doc->status != EC_OK) return stop(doc, doc->status);
  if (++doc->depth > EC_MAX_DEPTH) return stop(doc, EC_TOO_DEEP);
  if (doc->elements.len + doc->attrs.len >= doc->max_elements) return stop(doc, EC_TOO_MANY);
  if (doc->open != EC_NONE) ((ec_element *)doc->elements.data)[doc->open].children++;
  end_run(doc);

  ec_element *element = ec_extend(&doc->elements, sizeof *element, 1);
  ec_attr *attr = ec_extend(&doc->attrs, sizeof *attr, declarations + attr_count);
  if (element == NULL || attr == NULL) return stop(doc, EC_NO_MEMORY);
  // The parser's own counter is an int, so lines stay right past the 65,535 that a DOM node holds.
  *element = (ec_element){name, prefix, space, doc->open, xmlSAX2GetLineNumber(doc->parser), 0, declarations + attr_count};
  for (int i = 0; i < declarations; i++) *attr++ = (ec_attr){NULL, declared[2 * i], declared[2 * i + 1]};
  for (int i = 0; i < attr_count && doc->status == EC_OK; i++, attrs += 5) {
    *attr++ = (ec_attr){attrs[0], attrs[1], attrs[2], doc->text.len, attrs[4] - attrs[3]};
    on_text(doc, attrs[3], attrs[4] - attrs[3]);
  }
  doc->open = doc->elements.len - 1;
  doc->run_start = doc->text.len;
}

static void on_end(void *data, const xmlChar *name, const xmlChar *prefix, const xmlChar *space) {
  ec_document *doc = data;
  if (doc->status != EC_OK) return;
  end_run(doc);
  doc->depth--;
  doc->open = ((ec_element *)doc->elements.data)[doc->open].parent;
  doc->run_start = doc->text.len;
}

static void on_doctype(void *data, const xmlChar *name, const xmlChar *public_id, const xmlChar *system_id) {
  stop(data, EC_DOCTYPE);
}

static void on_instruction(void *data, const xmlChar *target, const xmlChar *content) {
  ec_document *doc = data;
  if (doc->instruction_line == 0) doc->instruction_line = xmlSAX2GetLineNumber(doc->parser);
}

static void on_error(void *data, ec_error error) {
  ec_document *doc = data;
  // A namespace name that is no URI is still a name, and the schema will say that it is the wrong one.
  if (error->level < XML_ERR_ERROR || error->code == XML_WAR_NS_URI || doc->status != EC_OK) return;
  doc->status = EC_MALFORMED;
  doc->error_line = error->line;
  snprintf(doc->error, sizeof doc->error, "%s", error->message ? error->message : "");
}

static int read_input(void *data, char *target, int len) {
  ec_document *doc = data;
  if (doc->status != EC_OK) return 0;
  if ((size_t)len > doc->input_left) len = doc->input_left;
  memcpy(target, doc->input, len);
  doc->input += len;
  doc->input_left -= len;
  return len;
}

ec_document *ec_new_document(void) {
  ec_document *doc = calloc(1, sizeof *doc);
  if (doc == NULL || (doc->parser = xmlNewParserCtxt()) == NULL) {
    free(doc);
    return NULL;
  }
  *doc->parser->sax = (xmlSAXHandler){
      .initialized = XML_SAX2_MAGIC,
      .startElementNs = on_start,
      .endElementNs = on_end,
      .characters = on_text,
      .ignorableWhitespace = on_text,
      .cdataBlock = on_text,
      .internalSubset = on_doctype,
      .processingInstruction = on_instruction,
      .serror = on_error,
  };
  doc->parser->userData = doc;
  return doc;
}

void ec_parse(ec_document *doc, const char *input, size_t len, size_t max_elements) {
  doc->elements.len = doc->attrs.len = doc->text.len = doc->run_start = 0;
  doc->depth = doc->instruction_line = 0;
  doc->open = EC_NONE;
  doc->input = input;
  doc->input_left = len;
  doc->max_elements = max_elements;
  // The input is UTF-8 by now, and our own limits stand in for those that XML_PARSE_HUGE lifts.
  int options = XML_PARSE_NONET | XML_PARSE_BIG_LINES | XML_PARSE_HUGE | XML_PARSE_IGNORE_ENC;
  xmlFreeDoc(xmlCtxtReadIO(doc->parser, read_input, NULL, doc, NULL, NULL, options));
  if (doc->status == EC_OK && (!doc->parser->wellFormed || doc->elements.len == 0)) doc->status = EC_MALFORMED;
  doc->names = xmlDictSize(doc->parser->dict);
  doc->input = NULL;
}

void ec_free_document(ec_document *doc) {
  xmlFreeParserCtxt(doc->parser);
  free(doc->elements.data);
  free(doc->attrs.data);
  free(doc->text.data);
  free(doc);
}
