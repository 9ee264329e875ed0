#include "topology/reader.h"

#include <math.h>
#include <stdlib.h>
#include <tutti/kit/memory.h>
#include <tutti/kit/text.h>

#define GUESSED_CODE_PAGE "Windows-1252"
#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

static bool parse(reader_t *reader, span_t text)
{
    if (graphml_recognise(text))
        return graphml_parse(reader, text) && reader_check_declared(reader);
    if (brite_recognise(text))
        return brite_parse(reader, text) && reader_check_declared(reader);
    if (gml_recognise(text))
        return gml_parse(reader, text) && reader_check_declared(reader);
    return edge_list_parse(reader, text);
}

static bool has_place(const node_t *node)
{
    return !isnan(node->latitude) && !isnan(node->longitude);
}

static void delay_by_distance(reader_t *reader)
{
    for (size_t i = 0; i < reader->topology->links.count; i++) {
        topology_link_t *link = &reader->topology->links.items[i];
        const node_t *a = &reader->nodes.items[link->a];
        const node_t *b = &reader->nodes.items[link->b];
        if (link->delay == TOPOLOGY_NO_DELAY && has_place(a) && has_place(b))
            link->delay = fibre_delay(great_circle(a, b));
    }
}

// Bandwidths are not added, since many files list each link once in each direction.
static void merge_link(topology_link_t *kept, const topology_link_t *twin)
{
    if (kept->delay == TOPOLOGY_NO_DELAY ||
        (twin->delay != TOPOLOGY_NO_DELAY && twin->delay < kept->delay))
        kept->delay = twin->delay;
    kept->bandwidth = fmax(kept->bandwidth, twin->bandwidth);
}

static uint64_t pair_of(const topology_link_t *link)
{
    return link->a < link->b ? (uint64_t)link->a << 32 | link->b
                             : (uint64_t)link->b << 32 | link->a;
}

static void simplify(topology_t *topology)
{
    tutti_map_t index_of_pair = {0};
    size_t kept = 0;
    for (size_t i = 0; i < topology->links.count; i++) {
        topology_link_t link = topology->links.items[i];
        const uint64_t *twin = tutti_map_find(&index_of_pair, pair_of(&link));
        if (link.a == link.b) {
            topology->self_loops++;
        } else if (twin) {
            topology->parallel_links++;
            merge_link(&topology->links.items[*twin], &link);
        } else {
            tutti_map_put(&index_of_pair, pair_of(&link), kept);
            topology->links.items[kept++] = link;
        }
    }
    topology->links.count = kept;
    tutti_map_free(&index_of_pair);
}

static bool read_text(reader_t *reader, span_t text)
{
    if (!parse(reader, text))
        return false;
    reader->line = 0;
    if (reader->nodes.count == 0)
        return reader_fail(reader, "the file has no nodes; write one link a line, as "
                                   "\"a b [delay_ms [bandwidth_mbps]]\"");
    delay_by_distance(reader);
    simplify(reader->topology);
    return true;
}

// Names only tell nodes apart, so a wrong guess at the code page changes no network.
static bool decode(reader_t *reader, const void *data, size_t size, tutti_buffer_t *text)
{
    if (!tutti_text_decode(data, size, NULL, text, &reader->topology->first_legacy_line))
        return true;
    const char *why = tutti_text_decode(data, size, GUESSED_CODE_PAGE, text, &reader->line);
    return !why || reader_fail(reader, "%s", why);
}

bool topology_read(const void *data, size_t size, topology_t *topology, topology_fault_t *fault)
{
    reader_t reader = {topology, fault};
    tutti_buffer_t text = {0};
    bool read = decode(&reader, data, size, &text) &&
                read_text(&reader, (span_t){tutti_buffer_text(&text), text.size});
    tutti_buffer_free(&text);
    free(reader.nodes.items);
    return read;
}

static uint32_t find_first(uint32_t *earlier, uint32_t node)
{
    while (earlier[node] != node) {
        earlier[node] = earlier[earlier[node]];
        node = earlier[node];
    }
    return node;
}

// For each node, the first node of its component.
static uint32_t *find_components(const topology_t *topology)
{
    uint32_t count = topology_node_count(topology);
    uint32_t *first = tutti_calloc(count, sizeof *first);
    for (uint32_t node = 0; node < count; node++)
        first[node] = node;
    for (size_t i = 0; i < topology->links.count; i++) {
        uint32_t a = find_first(first, topology->links.items[i].a);
        uint32_t b = find_first(first, topology->links.items[i].b);
        first[a > b ? a : b] = a > b ? b : a;
    }
    for (uint32_t node = 0; node < count; node++)
        first[node] = first[first[node]];
    return first;
}

static void keep_component(topology_t *topology, const uint32_t *component, uint32_t wanted)
{
    uint32_t *renumbered = tutti_calloc(topology_node_count(topology), sizeof *renumbered);
    tutti_names_t names = {0};
    for (uint32_t node = 0; node < topology_node_count(topology); node++) {
        const char *name = topology->names.list.items[node];
        if (component[node] == wanted)
            renumbered[node] = (uint32_t)tutti_names_add(&names, name, strlen(name));
    }
    size_t kept = 0;
    for (size_t i = 0; i < topology->links.count; i++) {
        topology_link_t link = topology->links.items[i];
        if (component[link.a] == wanted)
            topology->links.items[kept++] = (topology_link_t){
                renumbered[link.a], renumbered[link.b], link.delay, link.bandwidth};
    }
    topology->links.count = kept;
    tutti_names_free(&topology->names);
    topology->names = names;
    free(renumbered);
}

uint32_t topology_keep_largest(topology_t *topology)
{
    uint32_t count = topology_node_count(topology);
    uint32_t *component = find_components(topology);
    uint32_t *size = tutti_calloc(count, sizeof *size);
    for (uint32_t node = 0; node < count; node++)
        size[component[node]]++;
    uint32_t components = 0;
    uint32_t largest = 0;
    for (uint32_t node = 0; node < count; node++) {
        components += size[node] > 0;
        if (size[node] > size[largest])
            largest = node;
    }
    if (components > 1)
        keep_component(topology, component, largest);
    free(size);
    free(component);
    return components;
}

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

// A guess that touches only comments and labels is not worth a line.
static void warn_of_guessed_names(tutti_t *self, const char *file, const topology_t *topology)
{
    for (uint32_t node = 0; node < topology_node_count(topology); node++) {
        const char *name = topology->names.list.items[node];
        for (const char *at = name; *at; at++) {
            if ((unsigned char)*at < 0x80)
                continue;
            tutti_warn(self,
                       "%s:%u: this line is not UTF-8, so the file was read as " GUESSED_CODE_PAGE
                       "; if names such as \"%s\" look wrong, save it as UTF-8",
                       file, topology->first_legacy_line, name);
            return;
        }
    }
}

// A slip of the shift key would quietly add a router.
static void warn_of_like_names(tutti_t *self, const char *file, const tutti_names_t *names)
{
    tutti_names_t folded = {0}; // of the names with capitals
    for (size_t node = 0; node < names->list.count; node++) {
        const char *name = names->list.items[node];
        if (!strpbrk(name, CAPITALS))
            continue;
        char *lower = tutti_strdup(name);
        for (char *capital = lower; (capital = strpbrk(capital, CAPITALS));)
            *capital += 'a' - 'A';
        size_t known = folded.list.count;
        bool has_twin = tutti_names_add(&folded, lower, strlen(lower)) < known ||
                        tutti_names_find(names, lower, strlen(lower)) != TUTTI_NO_NAME;
        free(lower);
        if (has_twin) {
            tutti_warn(self,
                       "%s: \"%s\" differs from another node's name in case alone; if they are "
                       "one node, spell them alike",
                       file, name);
            break;
        }
    }
    tutti_names_free(&folded);
}

bool topology_load(tutti_t *self, const tutti_file_t *file, topology_extent_t extent,
                   topology_t *topology)
{
    topology_fault_t fault;
    if (!topology_read(file->data, file->size, topology, &fault)) {
        tutti_fail_at(self, file->name, fault.line, "%s", fault.text);
        return false;
    }
    if (topology->first_legacy_line)
        warn_of_guessed_names(self, file->name, topology);
    warn_of_like_names(self, file->name, &topology->names);
    if (topology->unused_columns.size)
        tutti_warn(self, "%s: ignored %s; the columns that count are delay and bandwidth",
                   file->name, tutti_buffer_text(&topology->unused_columns));
    if (topology->self_loops)
        tutti_warn(self, "%s: dropped %zu self-loop%s", file->name, topology->self_loops,
                   plural(topology->self_loops));
    if (topology->parallel_links)
        tutti_warn(self, "%s: merged %zu parallel link%s", file->name, topology->parallel_links,
                   plural(topology->parallel_links));
    uint32_t nodes = topology_node_count(topology);
    uint32_t components = extent == TOPOLOGY_WHOLE ? 1 : topology_keep_largest(topology);
    if (components > 1)
        tutti_warn(self, "%s: kept the largest of %u components, with %u of the %u nodes",
                   file->name, components, topology_node_count(topology), nodes);
    return true;
}

void topology_free(topology_t *topology)
{
    tutti_names_free(&topology->names);
    tutti_buffer_free(&topology->unused_columns);
    free(topology->links.items);
    *topology = (topology_t){0};
}
