// The whole C surface of egoncheck. Each function crosses the cgo boundary once per document.
#include <stdint.h>
#include <stdlib.h>

#include <libxml/parser.h>
#include <libxml/xmlschemas.h>

// libxml2 2.12 made the error callback's argument const.
#if LIBXML_VERSION >= 21200
typedef const xmlError *ec_error;
#else
typedef xmlErrorPtr ec_error;
#endif

#define EC_MAX_DEPTH 256
#define EC_NONE (-1)

enum { EC_OK, EC_MALFORMED, EC_DOCTYPE, EC_TOO_DEEP, EC_TOO_MANY, EC_NO_MEMORY };

// Names point into the parser's dictionary, and text is a range of ec_document.text.
typedef struct {
  const xmlChar *name, *prefix, *space;
  int32_t parent, line, children, attrs, text, text_len;
} ec_element;

// A namespace declaration has no name.
typedef struct {
  const xmlChar *name, *prefix, *space;
  int32_t value, value_len;
} ec_attr;

typedef struct {
  void *data;
  size_t len, cap;
} ec_array;

typedef struct {
  xmlParserCtxtPtr parser;
  ec_array elements, attrs, text;
  const char *input;
  size_t input_left, max_elements, run_start;
  int32_t open, depth, status, error_line, instruction_line, names;
  char error[256];
} ec_document;

// Every int32_t name, space and value below is an offset of a C string in the buffer passed beside it.
typedef struct {
  int32_t name, space, depth, declarations, attrs, text, text_len;
} ec_item;

typedef struct {
  int32_t name, space, value, value_len;
} ec_item_attr;

typedef struct {
  int32_t url, content, content_len;
} ec_source;

typedef struct {
  int32_t item, code;
  char *message, *file;
} ec_problem;

typedef struct {
  ec_array kept;
  int32_t total, max, current;
} ec_problems;

void ec_init(void);
int ec_version(void);
void *ec_extend(ec_array *array, size_t size, size_t count);

ec_document *ec_new_document(void);
void ec_parse(ec_document *doc, const char *input, size_t len, size_t max_elements);
void ec_free_document(ec_document *doc);

xmlSchemaPtr ec_compile(const char *buffer, const ec_source *sources, int32_t count, ec_problems *problems);
void ec_free_schema(xmlSchemaPtr schema);
int ec_validate(xmlSchemaPtr schema, const char *buffer, const ec_item *items, int32_t count,
                const ec_item_attr *attrs, ec_problems *problems);
void ec_free_problems(ec_problems *problems);
