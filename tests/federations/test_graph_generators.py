"""The graph federate's generators and node factory, against the laws of their graphs."""
import math
import statistics
from collections import Counter
from xml.etree import ElementTree

from graph_support import CHAIN, SCALE_FREE, SILENT, GraphTest, Snapshot
from support import alone


def library(name, **parameters):
    return {"kind": "library", "library": name, "parameters": parameters}


def binomial(trials, p):
    return lambda k: math.comb(trials, k) * p**k * (1 - p) ** (trials - k)


class Laws(GraphTest):
    def assert_degrees_follow(self, results, law, degrees, suffix=""):
        """By chi-squared over `degrees` and one class for the rest, within 4 deviations."""
        rows = {int(row["degree"]): row for row in results.rows(f"graph/degrees{suffix}.csv")}
        nodes = sum(int(row["nodes"]) for row in rows.values())
        for degree in degrees:
            self.assert_near(float(rows[degree]["expected_share"]), law(degree), 1e-9)
        found = [int(rows[degree]["nodes"]) for degree in degrees]
        wanted = [nodes * law(degree) for degree in degrees]
        pairs = zip([*found, nodes - sum(found)], [*wanted, nodes - sum(wanted)])
        chi_squared = sum((a - b) ** 2 / b for a, b in pairs)
        self.assertLess(chi_squared, len(degrees) + 4 * math.sqrt(2 * len(degrees)))

    def test_barabasi_albert_has_its_edge_count(self):
        for nodes, m0, m in ((1, 1, 1), (50, 1, 1), (5, 5, 3), (300, 5, 3), (100, 40, 40)):
            generator = {"kind": "barabasi_albert", "m0": m0, "m": m}
            results = self.graph("1s", {"nodes": nodes, "generator": generator, **SILENT})
            self.assert_simple(Snapshot(results))
            self.assertEqual(results["graph"]["edges"], m0 * (m0 - 1) // 2 + m * (nodes - m0))

    def test_barabasi_albert_follows_its_power_law_whether_built_or_grown(self):
        grown = {"nodes": 5, "node_churn": {"arrival": "1ms", "max_nodes": 30000}}
        for size in ({"nodes": 30000}, grown):
            results = self.graph("30s", {**size, **SILENT, "snapshot": False, "degrees": True},
                                 sample="30s")
            self.assert_degrees_follow(results, lambda k: 24 / (k * (k + 1) * (k + 2)),
                                       range(3, 25))

    def test_erdos_renyi_is_binomial_before_and_after_churn(self):
        results = self.graph("10min", {
            "nodes": 8000, "generator": {"kind": "erdos_renyi", "p": 0.0006}, "connected": False,
            "link_churn": {"per_minute": 0.3, "interval": "1min"}, **SILENT,
            "snapshot": False, "degrees": True, "snapshot_every": "1h"})
        for suffix in ("-0s", ""):
            self.assert_degrees_follow(results, binomial(7999, 0.0006), range(13), suffix)

    def test_a_dense_erdos_renyi_keeps_its_density_under_both_churns(self):
        results = self.graph("20min", {
            "nodes": 100, "generator": {"kind": "erdos_renyi", "p": 0.6}, **SILENT,
            "link_churn": {"per_minute": 0.5, "interval": "1min", "until": "10min"},
            "node_churn": {"arrival": "2s", "lifetime": "200s", "from": "10min"}}, sample="10min")
        for nodes, edges in zip(results.series("graph", "nodes"), results.series("graph", "edges")):
            self.assert_near(edges / math.comb(int(nodes), 2), 0.6, 0.05)

    def test_one_round_changes_the_share_q_of_the_edges(self):
        for generator, rule in ((SCALE_FREE, "generator"), ({"kind": "tree"}, "rewire"),
                                ({"kind": "erdos_renyi", "p": 0.002}, "generator"),
                                ({"kind": "watts_strogatz"}, "generator")):
            results = self.graph("2min", {
                "nodes": 4000, "generator": generator, "connected": False, **SILENT,
                "link_churn": {"per_minute": 0.15, "rule": rule}, "snapshot_every": "1h"})
            before, after = (set(Snapshot(results, suffix).edges) for suffix in ("-0s", ""))
            self.assert_near(len(before - after) / len(before), 0.3, 0.1, generator)
            self.assert_near(len(after - before) / len(before), 0.3, 0.1, generator)

    def test_replacing_keeps_the_edge_count_and_the_per_node_rule_does_not(self):
        def edges(rule):
            return self.graph("24h", {
                "nodes": 64, "generator": {**SCALE_FREE, "m": 5}, "connected": False, **SILENT,
                "link_churn": {"per_minute": 0.05, "rule": rule}})["graph"]["edges"]
        self.assertEqual(edges("generator"), 305)
        self.assertLess(edges("per_node"), 100)

    def test_watts_strogatz_has_the_clustering_of_its_law(self):
        for beta in (0, 0.2):
            generator = {"kind": "watts_strogatz", "k": 6, "beta": beta}
            snapshot = Snapshot(self.graph("1s", {"nodes": 3000, "generator": generator, **SILENT}))
            self.assertEqual(len(snapshot.edges), 9000)
            self.assert_near(snapshot.clustering(), 0.6 * (1 - beta) ** 3, 0.08)

    def test_watts_strogatz_stays_clustered_and_keeps_its_degree_as_nodes_turn_over(self):
        results = self.graph("1h", {
            "nodes": 1000, "generator": {"kind": "watts_strogatz", "k": 6, "beta": 0.1}, **SILENT,
            "node_churn": {"arrival": "1s", "lifetime": "exponential(1000s)"}})
        self.assert_near(results["graph"]["mean_degree"], 6, 0.1)
        self.assertGreater(Snapshot(results).clustering(), 0.2)

    def test_a_tree_is_filled_level_by_level_and_arrivals_respect_its_arity(self):
        results = self.graph("100s", {"nodes": 40, "generator": {"kind": "tree", "arity": 3},
                                      "node_churn": {"arrival": "1s"}, "snapshot_every": "1h"})
        self.assertEqual(Snapshot(results, "-0s").edges, [((i - 1) // 3, i) for i in range(1, 40)])
        self.assertEqual(max(Counter(parent for parent, _ in Snapshot(results).edges).values()), 3)
        self.assertEqual((results["graph"]["edges"], results["graph"]["repairs"]), (139, 0))

    def test_a_full_graph_stays_full(self):
        metrics = self.graph("100s", {"nodes": 20, "generator": {"kind": "full"}, **SILENT,
                                      "node_churn": {"arrival": 2, "lifetime": 50}})["graph"]
        self.assertEqual(metrics["edges"], math.comb(metrics["nodes"], 2))

    def test_an_empty_graph_is_joined_into_a_tree(self):
        results = self.graph("10min", {"nodes": 100, "generator": {"kind": "erdos_renyi", "p": 0}})
        self.assert_settled(results)
        self.assertEqual([results["graph"][name] for name in ("count", "edges", "repairs")],
                         [100, 99, 99])


class Factory(GraphTest):
    def population(self, end, nodes, churn, sample):
        results = self.graph(end, {"nodes": nodes, "node_churn": churn, **SILENT}, sample=sample)
        return results, results.series("graph", "nodes")

    def test_nodes_come_and_go_only_inside_the_window(self):
        churn = {"arrival": "1s", "lifetime": "20s", "from": "100s", "until": "200s"}
        results, nodes = self.population("300s", 50, churn, "100s")
        self.assertEqual(nodes, [50, 50, 21, 21])
        self.assertEqual(list(Snapshot(results).nodes), [0, *range(130, 150)])
        self.assertEqual((results["graph"]["arrivals"], results["graph"]["deaths"]), (100, 129))

    def test_the_first_nodes_die_evenly_over_one_lifetime(self):
        _, nodes = self.population("100s", 4000, {"lifetime": "100s"}, "25s")
        for found, wanted in zip(nodes, (4000, 3000, 2000, 1000, 1), strict=True):
            self.assert_near(found, wanted, 0.1)

    def test_the_population_follows_littles_law(self):
        churn = {"arrival": "exponential(1s)", "lifetime": "exponential(100s)"}
        _, nodes = self.population("4h", 100, churn, "100s")
        self.assert_near(statistics.mean(nodes[5:]), 101, 0.05)

    def test_no_node_dies_before_min_lifetime(self):
        churn = {"arrival": "1s", "lifetime": "1s", "min_lifetime": "30s"}
        _, nodes = self.population("58s", 10, churn, "29s")
        self.assertEqual(nodes, [10, 39, 31])

    def test_arrivals_are_turned_away_at_max_nodes(self):
        churn = {"arrival": "1s", "lifetime": "100s", "max_nodes": 25}
        self.assertEqual(max(self.population("10min", 10, churn, "1s")[1]), 25)


class Files(GraphTest):
    def test_a_file_keeps_its_names_and_its_pieces(self):
        self.write("net.txt", "# two pieces\nOslo Bergen\nBergen Tromsø\nRome Pisa\n")
        config = {"generator": {"kind": "file", "file": "net.txt"}}
        results = self.graph("5min", {**config, "connected": False})
        self.assert_settled(results)
        self.assertEqual(Snapshot(results).edges, [(0, 1), (1, 2), (3, 4)])
        self.assertEqual([row["name"] for row in results.rows("graph/names.csv")],
                         ["Oslo", "Bergen", "Tromsø", "Rome", "Pisa"])
        self.assertEqual(self.graph("5min", config)["graph"]["count"], 5)
        self.refuse({**config, "nodes": 6}, "nodes", "has 5 nodes")

    def test_a_file_keeps_its_mean_degree_as_nodes_turn_over(self):
        self.write("net.txt", "".join(f"{i} {(i + 1) % 4}\n" for i in range(4)) + "0 2\n")
        results = self.graph("1h", {
            "generator": {"kind": "file", "file": "net.txt"}, "connected": False, **SILENT,
            "node_churn": {"arrival": "1s", "lifetime": "exponential(1000s)"}})
        self.assert_near(results["graph"]["mean_degree"], 2.5, 0.1)

    def test_graphml_and_degrees_say_what_the_tables_say(self):
        results = self.graph("5min", {
            "nodes": 60, "generator": {"kind": "erdos_renyi", "p": 0.04}, "connected": False,
            "sensor": {"value": "normal(0, 1)"}, "graphml": True, "degrees": True})
        snapshot = Snapshot(results)
        page = ElementTree.fromstring(results.text("graph/graph.graphml"))
        self.assertEqual([(int(edge.get("source")), int(edge.get("target")))
                          for edge in page.findall(".//{*}edge")], snapshot.edges)
        self.assertEqual([{"id": node.get("id"), "level": "", "parent": "",
                           **{data.get("key"): data.text for data in node}}
                          for node in page.findall(".//{*}node")], list(snapshot.nodes.values()))
        self.assertEqual(Counter({int(row["degree"]): int(row["nodes"])
                                  for row in results.rows("graph/degrees.csv")}),
                         Counter(snapshot.degrees()))

    def test_a_snapshot_loads_again_as_a_file(self):
        first = self.graph("1s", {"nodes": 50, "graphml": True})
        for name in ("edges.csv", "graph.graphml"):
            again = self.graph("1s", {"generator": {"kind": "file",
                                                    "file": str(first.folder / "graph" / name)}})
            names = [int(row["name"]) for row in again.rows("graph/names.csv")]
            edges = (tuple(sorted((names[a], names[b]))) for a, b in Snapshot(again).edges)
            self.assertEqual(sorted(edges), Snapshot(first).edges)


class Libraries(GraphTest):
    def test_the_example_links_radios_within_its_radius(self):
        radius = 0.1
        results = self.graph("1s", {"nodes": 1500, "connected": False, **SILENT,
                                    "generator": library("geometric", radius=radius)})
        in_reach = math.pi * radius**2 - 8 / 3 * radius**3 + radius**4 / 2
        self.assert_near(results["graph"]["mean_degree"], 1499 * in_reach, 0.04)

    def test_a_generator_hears_of_arrivals_and_deaths(self):
        snapshot = Snapshot(self.graph("5min", {
            "nodes": 20, "generator": library("graph_chain"), "connected": False,
            "node_churn": {"arrival": "5s", "lifetime": "exponential(100s)"}}))
        nodes = list(snapshot.nodes)
        self.assertEqual(snapshot.edges, list(zip(nodes, nodes[1:])))

    def test_a_link_to_no_node_fails_the_run(self):
        config = {"nodes": 5, "generator": library("graph_chain", stray_link=77)}
        self.assert_fails(alone("graph", "1s", config), "graph_chain", "node 77", "not alive")

    def test_a_wrong_library_or_parameter_is_named(self):
        for generator, *words in (
                ({"kind": "library"}, "no library"),
                (library("nowhere"), "nowhere"),
                (library("graph_feeder"), "graph_feeder", "tutti_generator"),
                (library("graph_future"), "graph_future", "version 2"),
                (library("geometric"), "radius is missing"),
                (library("geometric", radios=1), "parameters.radios", '"radius"'),
                (library("geometric", radius=3), "parameters.radius", "at most 2")):
            self.refuse({"nodes": 5, "generator": generator}, *words)


class Mistakes(GraphTest):
    def test_a_generator_that_cannot_work_is_refused(self):
        for nodes, generator, *words in (
                (9, {"m": 6}, "generator.m", "raise m0"),
                (4, SCALE_FREE, "nodes", "clique"),
                (9, {"p": 0.1}, "generator.p", "barabasi_albert"),
                (9, {"kind": "erdos_renyi"}, "needs p"),
                (9, {"kind": "watts_strogatz", "k": 3}, "generator.k", "even"),
                (4, {"kind": "watts_strogatz"}, "nodes", "more than 4"),
                (9, {"kind": "file"}, "no file"),
                (10**6, {"kind": "full"}, "limit"),
                (10**6, {"kind": "erdos_renyi", "p": 0.5}, "limit")):
            self.refuse({"nodes": nodes, "generator": generator}, *words)
        self.refuse({}, "nodes", "missing")

    def test_churn_and_output_that_cannot_work_are_refused(self):
        dense = {"kind": "erdos_renyi", "p": 0.9}
        for config, *words in (
                ({"link_churn": {"per_minute": 0.6}}, "per_minute", "1.2"),
                ({"link_churn": {"per_minute": 0.2}, "generator": dense}, "per_minute", "room"),
                ({"link_churn": {"per_minute": 0.1, "from": 9, "until": 8}}, "link_churn.until"),
                ({"node_churn": {}}, "arrival or lifetime"),
                ({"node_churn": {"arrival": 0}}, "node_churn.arrival"),
                ({"node_churn": {"arrival": 1, "max_nodes": 8}}, "max_nodes"),
                ({"sensor": {"value": 1, "interval": "uniform(0s, 0s)"}}, "sensor.interval"),
                ({"snapshot_every": "1min"}, "nothing to write"),
                ({"snapshot_every": "1ms", "snapshot": True}, "1000 snapshots")):
            self.refuse({"nodes": 9, **config}, *words)

    def test_a_rule_for_any_graph_is_not_held_to_the_generators_bound(self):
        self.graph("5min", {"nodes": 9, "generator": {"kind": "erdos_renyi", "p": 0.9},
                            "link_churn": {"per_minute": 0.2, "rule": "rewire"}})

    def test_link_churn_with_no_rule_is_warned_of(self):
        results = self.graph("5min", {"nodes": 9, "generator": CHAIN,
                                      "link_churn": {"per_minute": 0.5}})
        self.assertIn("no link will change", results.stderr)
