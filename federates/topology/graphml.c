// GraphML, through expat, which fetches nothing and bounds the growth of entities.
#include "topology/reader.h"

#include <expat.h>
#include <math.h>
#include <stdlib.h>
#include <tutti/kit/buffer.h>

// Expat copies what it is given, and cannot hold 1 GB.
enum { CHUNK_BYTES = 1 << 20 };

typedef enum scope { IN_GRAPH, IN_EDGE_KEY, IN_NODE, IN_EDGE } scope_t;

typedef struct parser {
    reader_t *reader;
    XML_Parser xml;
    uint32_t skipped_lines; // that expat was not given
    bool failed, rooted;
    tutti_names_t key_ids;
    TUTTI_ARRAY(attribute_t) keys; // by index in `key_ids`
    topology_link_t default_link;
    scope_t scope;
    size_t index;          // of the open key, node or edge
    attribute_t attribute; // of the open <data> or <default>
    tutti_buffer_t value;
} parser_t;

bool graphml_recognise(span_t text)
{
    text = span_trim(text);
    return span_starts(text, "<?xml") || span_starts(text, "<!") || span_starts(text, "<graphml") ||
           span_starts(text, "<html");
}

static bool is_tag(const char *name, const char *tag)
{
    const char *colon = strrchr(name, ':');
    return strcmp(colon ? colon + 1 : name, tag) == 0;
}

static span_t find_attribute(const char **pairs, const char *name)
{
    for (; *pairs; pairs += 2) {
        if (strcmp(pairs[0], name) == 0)
            return span_trim(span_of(pairs[1]));
    }
    return span_of("");
}

static void open_key(parser_t *parser, const char **pairs)
{
    span_t id = find_attribute(pairs, "id");
    span_t name = find_attribute(pairs, "attr.name");
    span_t domain = find_attribute(pairs, "for");
    bool is_for_edges = domain.length == 0 || span_is(domain, "edge") || span_is(domain, "all");
    parser->scope = is_for_edges ? IN_EDGE_KEY : IN_GRAPH;
    parser->index = tutti_names_add(&parser->key_ids, id.start, id.length);
    if (parser->index == parser->keys.count)
        *TUTTI_APPEND(&parser->keys) = attribute_named(name.length ? name : id);
}

static void open_data(parser_t *parser, const char **pairs)
{
    span_t id = find_attribute(pairs, "key");
    size_t key = tutti_names_find(&parser->key_ids, id.start, id.length);
    parser->attribute = key == TUTTI_NO_NAME ? attribute_named(id) : parser->keys.items[key];
    parser->value.size = 0;
}

static bool open_node(parser_t *parser, const char **pairs)
{
    span_t id = find_attribute(pairs, "id");
    if (!reader_declare(parser->reader, id, &(node_t){NAN, NAN}))
        return false;
    parser->scope = IN_NODE;
    parser->index = reader_mention(parser->reader, id);
    return true;
}

static bool open_edge(parser_t *parser, const char **pairs)
{
    parser->scope = IN_EDGE;
    parser->index = parser->reader->topology->links.count;
    return reader_add_link(parser->reader, find_attribute(pairs, "source"),
                           find_attribute(pairs, "target"), parser->default_link);
}

static bool open_element(parser_t *parser, const char *name, const char **pairs)
{
    if (!parser->rooted && !is_tag(name, "graphml"))
        return reader_fail(parser->reader,
                           "this is a <%.*s> document; give GraphML, GML, BRITE or an edge list",
                           span_shown(span_of(name)), name);
    parser->rooted = true;
    if (is_tag(name, "node"))
        return open_node(parser, pairs);
    if (is_tag(name, "edge"))
        return open_edge(parser, pairs);
    if (is_tag(name, "hyperedge"))
        return reader_fail(parser->reader, "a link has two ends; write this hyperedge as edges");
    if (is_tag(name, "key")) {
        open_key(parser, pairs);
    } else if (is_tag(name, "data")) {
        open_data(parser, pairs);
    } else if (is_tag(name, "default") && parser->scope == IN_EDGE_KEY) {
        parser->attribute = parser->keys.items[parser->index];
        parser->value.size = 0;
    }
    return true;
}

static bool close_value(parser_t *parser)
{
    reader_t *reader = parser->reader;
    span_t value = {tutti_buffer_text(&parser->value), parser->value.size};
    attribute_t attribute = parser->attribute;
    parser->attribute.kind = ATTRIBUTE_OTHER;
    if (parser->scope == IN_EDGE_KEY)
        return attribute_set_link(reader, attribute, value, &parser->default_link);
    if (parser->scope == IN_NODE)
        return attribute_set_node(reader, attribute, value, &reader->nodes.items[parser->index]);
    if (parser->scope == IN_EDGE)
        return attribute_set_link(reader, attribute, value,
                                  &reader->topology->links.items[parser->index]);
    return true;
}

static bool close_element(parser_t *parser, const char *name)
{
    if (is_tag(name, "data") || is_tag(name, "default"))
        return close_value(parser);
    if (is_tag(name, "key") || is_tag(name, "node") || is_tag(name, "edge"))
        parser->scope = IN_GRAPH;
    return true;
}

static void note_line(parser_t *parser)
{
    parser->reader->line = parser->skipped_lines + (uint32_t)XML_GetCurrentLineNumber(parser->xml);
}

static void stop(parser_t *parser)
{
    parser->failed = true;
    XML_StopParser(parser->xml, XML_FALSE);
}

// Expat may call a handler or two more after it was stopped.
static void on_start(void *context, const char *name, const char **pairs)
{
    parser_t *parser = context;
    note_line(parser);
    if (!parser->failed && !open_element(parser, name, pairs))
        stop(parser);
}

static void on_end(void *context, const char *name)
{
    parser_t *parser = context;
    note_line(parser);
    if (!parser->failed && !close_element(parser, name))
        stop(parser);
}

static void on_text(void *context, const char *text, int length)
{
    parser_t *parser = context;
    if (parser->attribute.kind != ATTRIBUTE_OTHER)
        tutti_buffer_add(&parser->value, text, length);
}

static bool feed(parser_t *parser, span_t text)
{
    for (; text.length > CHUNK_BYTES; text = span_from(text, CHUNK_BYTES)) {
        if (XML_Parse(parser->xml, text.start, CHUNK_BYTES, XML_FALSE) != XML_STATUS_OK)
            return false;
    }
    return XML_Parse(parser->xml, text.start, (int)text.length, XML_TRUE) == XML_STATUS_OK;
}

static bool run_expat(parser_t *parser, span_t text)
{
    XML_SetUserData(parser->xml, parser);
    XML_SetElementHandler(parser->xml, on_start, on_end);
    XML_SetCharacterDataHandler(parser->xml, on_text);
    if (feed(parser, text))
        return true;
    if (parser->failed)
        return false;
    note_line(parser);
    return reader_fail(parser->reader, "%s; correct the XML, or export the file again",
                       XML_ErrorString(XML_GetErrorCode(parser->xml)));
}

// XML allows nothing before its declaration, not even the blank line that editors leave there.
static size_t declaration_end(span_t text, size_t start)
{
    const char *end = memchr(text.start + start, '>', text.length - start);
    return end && span_starts(span_from(text, start), "<?xml") ? end + 1 - text.start : 0;
}

bool graphml_parse(reader_t *reader, span_t text)
{
    reader->line = 0;
    // The text is UTF-8 by now, whatever its declaration says.
    parser_t parser = {reader, XML_ParserCreate("UTF-8"), .default_link.delay = TOPOLOGY_NO_DELAY};
    if (!parser.xml)
        return reader_fail(reader, "out of memory; save the network as an edge list");
    size_t skipped = declaration_end(text, span_blanks(text));
    for (size_t i = 0; i < skipped; i++)
        parser.skipped_lines += text.start[i] == '\n';
    bool parsed = run_expat(&parser, span_from(text, skipped));
    XML_ParserFree(parser.xml);
    tutti_names_free(&parser.key_ids);
    free(parser.keys.items);
    tutti_buffer_free(&parser.value);
    return parsed;
}
