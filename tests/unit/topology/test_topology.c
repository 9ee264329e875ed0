#include "topology/reader.h"

#include "kit/kit_test.h"

#include <math.h>
#include <tutti/kit/buffer.h>
#include <tutti/kit/number.h>

// Each link as "a-b delay mbps", with "?" for what the file does not give.
static char *describe(const topology_t *topology, tutti_buffer_t *text)
{
    for (size_t i = 0; i < topology->links.count; i++) {
        const topology_link_t *link = &topology->links.items[i];
        tutti_buffer_printf(
            text, "%s%s-%s %s %s", i ? "; " : "", topology->names.list.items[link->a],
            topology->names.list.items[link->b],
            link->delay == TOPOLOGY_NO_DELAY ? "?" : tutti_show_time(link->delay).text,
            link->bandwidth == 0 ? "?" : tutti_show_real(link->bandwidth / 1e6).text);
    }
    return tutti_buffer_text(text);
}

static void assert_reads(const char *file, const char *links)
{
    topology_t topology = {0};
    topology_fault_t fault;
    tutti_buffer_t text = {0};
    if (!topology_read(file, strlen(file), &topology, &fault))
        fail_msg("%s\nline %u: %s", file, fault.line, fault.text);
    topology_keep_largest(&topology);
    assert_string_equal(describe(&topology, &text), links);
    tutti_buffer_free(&text);
    topology_free(&topology);
}

static void assert_refused(const char *file, uint32_t line, const char *words)
{
    topology_t topology = {0};
    topology_fault_t fault = {0};
    if (topology_read(file, strlen(file), &topology, &fault) || fault.line != line ||
        !strstr(fault.text, words))
        fail_msg("%s\nline %u: %s", file, fault.line, fault.text);
    topology_free(&topology);
}

static void an_edge_list_reads_the_same_however_it_is_saved(void **state)
{
    (void)state;
    static const char *const files[] = {
        "a b 1.5 10\nb c 2 0.5",
        "\xef\xbb\xbf# note\r\n\r\n  a \t b  1.5  10  # note\r\n% note\r\n// note\r\nb c 2 .5\r\n",
        "a,b,1.5,10,,\n,,,\nb, c, 2, 0.5\n",
        "\"a\";\"b\";1,5;10\n\"b\";\"c\";2;0,500\n",
        "a\tb\t1,5\t10\nb\tc\t2\t0,5\n",
        "a\xc2\xa0\x62\xc2\xa0\x31.5 10\nb,c,2,0.5\n",
        "a b 1500us 10Mbps\nb c 0.002s 500kbps\n",
        "sep=;\na;b;1.5;10\nb;c;2;0.5\n",
        "Our network\n\nfrom to delay bandwidth\na b 1.5 10\nb c 2 0.5\n",
        "id,Bandwidth (kbps),Target,Source,delay_us\n1,1e4,b,a,1500\n2,500,c,b,2000\n",
        "x y ms link_speed_mbps delay_jitter\na b 1.5 10 7\nb c 2 0.5 7\n",
        "u,v,latency,bw\na,b,1.5,10\nu,v,latency,bw\nb,c,2,0.5\n",
    };
    for (size_t i = 0; i < TUTTI_COUNT(files); i++)
        assert_reads(files[i], "a-b 1.5ms 10; b-c 2ms 0.5");
}

static void names_may_hold_separators(void **state)
{
    (void)state;
    assert_reads("Rome,+IT1 Oslo,+NO2 4\nOslo,+NO2 Bern 1\n",
                 "Rome,+IT1-Oslo,+NO2 4ms ?; Oslo,+NO2-Bern 1ms ?");
    assert_reads("1 2.0\n2 10.0.0.0\n", "1-2 ? ?; 2-10.0.0.0 ? ?");
    assert_reads("New York,Los Angeles,5\n", "New York-Los Angeles 5ms ?");
    assert_reads("\"Washington, DC\",r#1\n", "Washington, DC-r#1 ? ?");
}

static void a_header_is_told_from_a_link(void **state)
{
    (void)state;
    assert_reads("source target\na b\n", "a-b ? ?");
    assert_reads("u v\n1 2\n2 3\n", "1-2 ? ?; 2-3 ? ?");
    assert_reads("s t\nus s\n", "s-t ? ?; us-s ? ?");
    assert_reads("s,t,delay\n1,2,3\n", "1-2 3ms ?");
    assert_reads("u v\nv w\n", "u-v ? ?; v-w ? ?");
    assert_reads("graph node\nnode edge\n", "graph-node ? ?; node-edge ? ?");
    assert_reads("1 2 {}\n2,3,,7\n", "1-2 ? ?; 2-3 ? 7");
}

static void a_bad_line_of_an_edge_list_is_named(void **state)
{
    (void)state;
    assert_refused("a b 1\n\nb\n", 3, "not a link");
    assert_refused("a b fast\nb c 1\n", 1, "fast");
    assert_refused("a b 1\nb c -1\n", 2, "delay");
    assert_refused("a b 1\nb c never\n", 2, "hour");
    assert_refused("a b 1 1\nb c 1 0\n", 2, "bandwidth");
    assert_refused("a b 1 1\nb c 1 1,000\n", 2, "thousands");
    assert_refused("a b 1 1\nb c 1 1 1\n", 2, "four columns");
    assert_refused("a,b\n\"b,c\n", 2, "quote");
    assert_refused("a,b,1\n,c,1\n", 2, "name is missing");
    assert_refused("a;b;1,5;10\nb;c;1;1.000\n", 2, "thousands");
    assert_refused("a\tb\t1\nb\tc\t#N/A\n", 2, "#N/A");
    assert_refused("to,delay,bandwidth\n1,2,3\n", 2, "not a link");
    assert_refused("1,2,5\n2,3,5\nTotal,5,10\n", 3, "totals");
    assert_refused("# nothing\n", 0, "no nodes");
}

static void loops_twins_and_islands_are_removed(void **state)
{
    (void)state;
    assert_reads("x y\na b 5 1\na a\nb a 3\nb c\nc b 9 2\n", "a-b 3ms 1; b-c 9ms 2");
}

static void gml_gives_ids_delays_and_speeds(void **state)
{
    (void)state;
    assert_reads("Creator \"us [2]\"\n# note\ngraph[ directed 0\n"
                 "edge [ source 7 target 8 LinkSpeedRaw 2500000.0 graphics [ id 1 Line [ ] ] ]\n"
                 "node [ id 7 label \"A ] B\" Latitude 0 Longitude 0 ]\n"
                 "node [ id 8 label \"A ] B\" Latitude 0 Longitude 180 ] node [ id 9 ]\n"
                 "edge [ source 8 target 9 ] edge [ id \"e\" source 9 target 7 delay 4 ] ]",
                 "7-8 100.075434ms 2.5; 8-9 ? ?; 9-7 4ms ?");
}

static void a_bad_line_of_gml_is_named(void **state)
{
    (void)state;
    assert_refused("graph [\nnode [ id 1 ]\nedge [ source 1\ntarget 2 ]\n]", 3, "\"2\"");
    assert_refused("graph [\nnode [ id 1 ]\nnode [ id 1 ]\n]", 3, "line 2");
    assert_refused("graph [\nnode [ id 1\nLatitude 91 ] ]", 3, "latitude");
    assert_refused("graph [\nnode [ id 1\nnode [ id 2 ] ]", 3, "does not end");
    assert_refused("graph [\nnode [ id 1 ] ]\nnode [ id 2 ] ]", 3, "after the graph");
    assert_refused("graph [\nnode [ id 1 ]\n", 3, "ends inside");
    assert_refused("graph [\nnode [ label \"x ]\n]", 2, "quote");
}

#define GRAPHML_HEAD                                                                               \
    "\n<?xml version='1.0' encoding='UTF-16'?>\n<graphml><key id='d0' attr.name='Latitude'/>"      \
    "<key id='d1' attr.name='Longitude'/><key id='d2' attr.name='delay'/>"                         \
    "<key id='d3' attr.name='bandwidth'><default>8</default></key><graph>\n"

static void graphml_gives_ids_delays_and_defaults(void **state)
{
    (void)state;
    assert_reads(GRAPHML_HEAD
                 "<node id='a&amp;b'><data key='d0'>90</data><data key='d1'>5</data></node>"
                 "<node id='c'><data key='d0'>0</data><data key='d1'>9</data></node><node id='d'/>"
                 "<edge source='a&amp;b' target='c'/><edge source='c' target='d'>"
                 "<data key='d2'> 3 </data><data key='d3'>1Gbps</data></edge></graph></graphml>",
                 "a&b-c 50.037717ms 8; c-d 3ms 1000");
}

static void a_default_for_nodes_is_none_for_links(void **state)
{
    (void)state;
    assert_reads("<graphml><key id='c' for='node' attr.name='capacity'><default>4</default></key>"
                 "<key id='d' for='edge' attr.name='delay'><default>2</default></key><graph>"
                 "<node id='a'/><node id='b'/><edge source='a' target='b'/></graph></graphml>",
                 "a-b 2ms ?");
}

static void graphml_of_some_megabytes_keeps_its_values_and_lines(void **state)
{
    (void)state;
    enum { LINES = 40000, HEAD_LINES = 3 };
    tutti_buffer_t text = {0};
    tutti_buffer_add_text(&text, GRAPHML_HEAD);
    for (int i = 0; i < LINES; i++)
        tutti_buffer_add_text(&text,
                              "<edge source='a' target='b'><data key='d2'>7</data></edge>\n");
    assert_refused(tutti_buffer_text(&text), HEAD_LINES + LINES + 1, "no element");
    tutti_buffer_add_text(&text, "<node id='a'/><node id='b'/></graph></graphml>");
    assert_reads(tutti_buffer_text(&text), "a-b 7ms 8");
    tutti_buffer_free(&text);
}

static void a_bad_line_of_graphml_is_named(void **state)
{
    (void)state;
    assert_refused(GRAPHML_HEAD "<node id='a'>\n</graph>", 5, "mismatched tag");
    assert_refused(GRAPHML_HEAD "<node id='a'/>\n<edge source='a' target='b'/>\n</graph></graphml>",
                   5, "\"b\"");
    assert_refused(GRAPHML_HEAD "<node id='a'><data key='d0'>N</data></node>\n\n", 4, "latitude");
    assert_refused("<!DOCTYPE html>\n<html></html>", 2, "<html>");
}

#define BRITE_HEAD                                                                                 \
    "Topology: ( 3 Nodes, 2 Edges )\nModel (1 - RTWaxman): 3\n\nNodes: ( 3 )\n"                    \
    "30 1 1 1 1 0 RT_NODE\n31 2 2 2 2 0 RT_NODE\n32 3 3 1 1 0 RT_NODE\n\nEdges: ( 2 ):\n"          \
    "0\t30\t31\t300.0\t1.25\t10.0\t0\t0\tE_RT\tU\n"

static void brite_gives_delays_or_lengths(void **state)
{
    (void)state;
    assert_reads(BRITE_HEAD "1 31 32 400.0 -1.0 20.0 0 1 E_AS U\n",
                 "30-31 1.25ms 10; 31-32 2ms 20");
    assert_refused(BRITE_HEAD, 9, "2 edges are announced but 1");
    assert_refused(BRITE_HEAD "1 31 32\n", 11, "not a BRITE edge");
    assert_refused(BRITE_HEAD "1 31 33 1 1 1\n", 11, "\"33\"");
}

static void distances_agree_with_the_law_of_cosines(void **state)
{
    (void)state;
    const double radian = M_PI / 180;
    for (int i = 1; i < 2000; i++) {
        node_t a = {i * 37 % 181 - 90, i * 91 % 361 - 180};
        node_t b = {i * 53 % 180 - 89.5, i * 17 % 360 - 179.5};
        double cosine = sin(a.latitude * radian) * sin(b.latitude * radian) +
                        cos(a.latitude * radian) * cos(b.latitude * radian) *
                            cos((a.longitude - b.longitude) * radian);
        assert_true(fabs(great_circle(&a, &b) - 6371 * acos(cosine)) < 1e-6);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_edge_list_reads_the_same_however_it_is_saved),
        cmocka_unit_test(names_may_hold_separators),
        cmocka_unit_test(a_header_is_told_from_a_link),
        cmocka_unit_test(a_bad_line_of_an_edge_list_is_named),
        cmocka_unit_test(loops_twins_and_islands_are_removed),
        cmocka_unit_test(gml_gives_ids_delays_and_speeds),
        cmocka_unit_test(a_bad_line_of_gml_is_named),
        cmocka_unit_test(graphml_gives_ids_delays_and_defaults),
        cmocka_unit_test(a_default_for_nodes_is_none_for_links),
        cmocka_unit_test(graphml_of_some_megabytes_keeps_its_values_and_lines),
        cmocka_unit_test(a_bad_line_of_graphml_is_named),
        cmocka_unit_test(brite_gives_delays_or_lengths),
        cmocka_unit_test(distances_agree_with_the_law_of_cosines),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
