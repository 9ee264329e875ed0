"""The worm federate against closed forms and cases worked out on paper."""
import math

from support import EXAMPLES, FederationTest, Results, alone

ROUTERS_200 = str(EXAMPLES / "topologies" / "routers-200.txt")
NOBODY_HOME = 1e-9  # an occupancy at which no scan finds a host
INSTANT = {"link": {"delay": "1us", "bandwidth": "1000Gbps"},
           "access": {"delay": "1us", "bandwidth": "1000Gbps"}}


def cliques(cores, *fanout):
    return {"kind": "clique_tree", "cores": cores, "fanout": list(fanout)}


def split(scenario, parts):
    return {**scenario, "federates": {"worm": {**scenario["federates"]["worm"], "parts": parts}}}


class WormTest(FederationTest):
    def scenario(self, end, links=None, **config):
        if links:
            config["topology"] = str(self.write(self.fresh_path(".txt"), links))
        return alone("worm", end, config, sample=end)

    def summary(self, end, links=None, seed=1, **config):
        found = self.simulate(self.scenario(end, links, **config), "--seed", seed)["worm"]
        fates = ("delivered", "blackholed", "dropped", "in_flight")
        self.assertEqual(found["packets"], sum(found[fate] for fate in fates))
        return found

    def analysis(self, end, links=None, **config):
        return self.ask("analyze", self.scenario(end, links, **config))["worm"]


class Epidemic(WormTest):
    def test_the_outbreak_is_logistic(self):
        found = self.summary("9s", generate=cliques(4, 5, 2000), initial=100, scan_rate=2,
                             threads=3, occupancy=0.8, vulnerable=0.5, unowned=0.5, **INSTANT)
        rate = 2 * 3 * 0.8 * 0.5 * 0.5
        self.assertEqual(found["vulnerable"], 20000)
        self.assert_near(found["t90"] - found["t10"], math.log(81) / rate, 0.03)
        self.assert_near(found["t50"] - 1, math.log(20000 / 100 - 1) / rate, 0.06)

    def test_narrow_links_make_the_worm_fall_behind(self):
        config = {"generate": cliques(1, 20, 100), "initial": 20, "occupancy": 0.2, "queue": 5}
        free = self.summary("20s", **config)
        choked = self.summary("20s", link={"bandwidth": "300kbps"}, **config)
        self.assert_near(choked["t10"], free["t10"], 0.1)
        self.assertGreater(choked["t90"] - choked["t50"], 2.5 * (free["t90"] - free["t50"]))

    def test_milestones_and_the_peak_are_exact_between_samples(self):
        scenario = self.scenario("4s", topology=ROUTERS_200, hosts_per_leaf=2, initial=5,
                                 defence={"patch": {"rate": 0.5, "from": "2s"}})
        coarse = self.simulate(scenario)["worm"]
        fine = self.simulate({**scenario, "sample": "1ms"})
        times, ever = fine.series("worm", "time"), fine.series("worm", "ever_infected")
        for name, hosts in (("t10", 22), ("t50", 107)):
            first = next(time for time, count in zip(times, ever) if count >= hosts)
            self.assertTrue(first - 0.001 < coarse[name] <= first, name)
        self.assertIn(coarse["peak_infected"] - max(fine.series("worm", "infected")), (0, 1))
        self.assertLess(coarse["infected"], coarse["peak_infected"])

    def test_a_milestone_that_is_never_reached_is_null(self):
        found = self.summary("2s", "a b", initial=7, occupancy=NOBODY_HOME)
        self.assertEqual((found["t10"], found["t50"], found["t90"]), (1, None, None))

    def test_a_hit_list_doubles_the_infected_with_each_scan(self):
        scenario = self.scenario("8.5s", generate=cliques(10, 100), initial=3, hit_list=97,
                                 timing="periodic", scan_rate=1, occupancy=NOBODY_HOME)
        infected = self.simulate({**scenario, "sample": "500ms"}).series("worm", "infected")
        self.assertEqual(infected[3::2], [3, 6, 12, 24, 48, 96, 100, 100])

    def test_local_scans_take_their_share_of_short_routes(self):
        found = self.summary("6s", generate=cliques(2, 4, 50), initial=400, scan_rate=25,
                             local=[{"share": 0.5}, {"share": 0.3, "subnets": 4}], **INSTANT)
        same_tree, anywhere = (2 + 3 * 4) / 4, (2 + 3 * 4 + 4 * 5) / 8
        self.assert_near(found["hops"] / found["scans"],
                         0.5 * 2 + 0.3 * same_tree + 0.2 * anywhere, 0.01)


class Network(WormTest):
    ONE_SCANNER = {"hosts_per_leaf": 1, "timing": "periodic", "occupancy": NOBODY_HOME}

    def test_a_full_link_drops_exactly_what_it_cannot_send_or_hold(self):
        # A packet comes every millisecond and takes eight to send. The flow never starts, but with
        # it packets could differ in size, so that queues must count them one by one.
        for background in ([], [{"rate": "1kbps", "from": "1h"}]):
            found = self.summary("2s", "a b", scan_rate=1000, packet=1000, queue=10,
                                 access={"bandwidth": "1Mbps"}, background=background,
                                 **self.ONE_SCANNER)
            begun = 999 // 8 + 1
            self.assertEqual((found["scans"], found["dropped"]), (1000, 1000 - begun - 10))

    def test_a_blackholed_scan_travels_to_the_router_that_owns_its_address(self):
        # One scan: up to its router, and then either nowhere or over four links.
        found = [self.summary("2.5s", "a b\nb c\nc d\nd e", seed, scan_rate=1, **self.ONE_SCANNER)
                 for seed in range(1, 9)]
        self.assertEqual({(each["blackholed"], each["hops"]) for each in found}, {(1, 1), (1, 5)})

    def test_a_packet_is_in_flight_until_the_moment_it_arrives(self):
        config = {"generate": cliques(1, 1), "timing": "periodic", "scan_rate": 1,
                  "packet": 1000, "access": {"delay": "100ms", "bandwidth": "1Mbps"}}
        for fate, occupancy, arrival in (("delivered", 1, 2216), ("blackholed", NOBODY_HOME, 2108)):
            before = self.summary(f"{arrival * 10**6 - 1}ns", occupancy=occupancy, **config)
            after = self.summary(f"{arrival}ms", occupancy=occupancy, **config)
            self.assertEqual((before["in_flight"], after[fate]), (1, 1))

    def test_routes_take_the_fewest_hops_or_the_least_delay(self):
        links = "x a 1\na b 50\na c 1\nc b 1\nb y 1"
        for routing, milliseconds in (("hops", 54), ("delay", 6)):
            found = self.summary("2.5s", links, routing=routing, hit_list=1, scan_rate=1,
                                 **self.ONE_SCANNER)
            self.assertAlmostEqual(found["t90"], 2 + milliseconds / 1000, delta=1e-4)

    def test_generators_make_the_sizes_that_were_asked_for(self):
        sizes = ("routers", "links", "subnets", "hosts")
        found = self.summary("1s", generate=cliques(5, 3, 2, 7))
        self.assertEqual([found[size] for size in sizes], [5 + 15 + 30, 10 + 45, 30, 210])
        found = self.summary("1s", generate={"kind": "barabasi_albert", "routers": 300, "m": 3},
                             hosts_per_router=2)
        self.assertEqual([found[size] for size in sizes], [300, 1 + 2 + 3 * 297, 300, 600])

    def test_preferential_attachment_leaves_two_thirds_of_a_tree_as_leaves(self):
        found = self.summary("1s", generate={"kind": "barabasi_albert", "routers": 9000, "m": 1})
        self.assert_near(found["subnets"], 6000, 0.02)

    def test_each_repair_of_a_topology_gets_one_line(self):
        done = self.simulate(self.scenario("1s", "a b\nb a\nb b\nb c\nx y"))
        self.assertEqual((done["worm"]["routers"], done["worm"]["links"]), (3, 2))
        for words in ("1 self-loop", "1 parallel link", "2 components"):
            self.assertEqual(done.stderr.count(words), 1, done.stderr)

    def test_names_that_differ_in_case_alone_get_one_line(self):
        for links, lines in ("Rome Oslo\nOslo Bern", 0), ("Rome Oslo\nOSLO Rome\nROME Oslo", 1), (
                "rome Oslo\nOslo Rome", 1):
            self.assertEqual(self.simulate(self.scenario("1s", links)).stderr.count("case"), lines)

    def test_names_that_depend_on_a_guessed_code_page_get_one_line(self):
        links = "a b\nb K\u00f6ln\nb Z\u00fcrich\n"

        def warnings(content):
            path = self.fresh_path(".txt")
            path.write_bytes(content)
            done = self.simulate(self.scenario("1s", topology=str(path)))
            self.assertEqual(done["worm"]["routers"], 4)
            return [line for line in done.stderr.splitlines() if "Windows-1252" in line]

        for content, line, name in ((links.encode("cp1252"), 2, "K\u00f6ln"),
                                    (links.encode() + b"# caf\xe9\n", 4, "K\u00c3\u00b6ln")):
            (warning,) = warnings(content)
            self.assertIn(f".txt:{line}: ", warning)
            self.assertIn(f'"{name}"', warning)
        for content in (links.encode(), links.encode("utf-16"), b"# caf\xe9\na b\nb c\nb d\n"):
            self.assertEqual(warnings(content), [])


class Tcp(WormTest):
    DUEL = {"hosts_per_leaf": 1, "protocol": "tcp", "hit_list": 1}

    @staticmethod
    def burst(*sizes):
        """When the last of packets sent together has crossed 100 Mbps, 1 Mbps and 100 Mbps."""
        return 0.007 + 8 * (sizes[0] + sizes[-1]) / 100e6 + 8 * sum(sizes) / 1e6

    def test_a_transfer_takes_the_packets_and_the_time_worked_out_on_paper(self):
        found = self.summary("15s", "a b 5 1", tcp={"wait": "10s"}, **self.DUEL)
        burst = self.burst
        payload = burst(40) + burst(40) + burst(40, 1064) + burst(40)  # SYN; ACK and data
        backdoor = burst(40, 40) + burst(40)  # FIN and SYN
        body = burst(40, 1500) + burst(40) + burst(1216)  # the first ACK frees the third segment
        self.assertAlmostEqual(found["t90"], 11 + payload + backdoor + body, delta=1e-9)
        packets = (3 + 2 * 1 + 3) + (3 + 2 * 3 + 3)
        self.assertEqual((found["scans"], found["delivered"], found["hops"]),
                         (1, packets, 3 * packets))

    def test_slow_start_doubles_the_window_up_to_the_receivers(self):
        tcp = {"wait": "10s", "backdoor": False, "payload": 1, "body": 61 * 1460 - 1,
               "initial_window": 1, "window": 16}
        found = self.summary("15s", "a b 50 1e6", tcp=tcp, access=INSTANT["access"], **self.DUEL)
        windows = len([1, 2, 4, 8, 16, 16, 14])
        self.assertAlmostEqual(found["t90"], 11 + 0.1 * (1 + windows) - 0.05, delta=1e-3)
        self.assertEqual((found["packets"], found["retransmitted"]), (6 + 2 * 61, 0))

    def test_lost_segments_are_sent_again_until_the_worm_is_whole(self):
        found = self.summary("190s", "a b 5 1", queue=2, tcp={"wait": "100s", "body": 300_000},
                             **self.DUEL)
        self.assertEqual((found["scans"], found["infected"], found["in_flight"]), (1, 2, 0))
        self.assertGreater(found["dropped"], 5)
        self.assertGreaterEqual(found["retransmitted"], found["dropped"])
        self.assertGreater(found["t90"] - 101, 8 * 300_000 / 1e6)

    def test_an_unused_address_holds_each_agent_until_the_timeout(self):
        found = self.summary("110.5s", "a b", protocol="tcp", tcp={"wait": "1s"}, threads=7,
                             occupancy=NOBODY_HOME)
        attempts = 7 * 5  # of 1 s + 21 s, each with a SYN at 0, 3 and 9 s
        self.assertEqual((found["scans"], found["blackholed"]), (attempts, 3 * attempts))

    def test_a_host_without_the_service_resets_the_connection(self):
        found = self.summary("11.9s", "a b", hosts_per_leaf=50_000, vulnerable=1e-5,
                             protocol="tcp", tcp={"wait": "1s"})
        self.assertEqual((found["scans"], found["delivered"], found["infected"]), (10, 20, 1))


class Background(WormTest):
    def flow(self, end, links, **flow):
        return self.summary(end, links, hosts_per_leaf=1, initial=0, access=INSTANT["access"],
                            background=[{"source": 0, "destination": 1, **flow}])

    def test_a_constant_flow_keeps_its_rate_within_its_window(self):
        found = self.flow("9s", "a b 5 1", rate="80kbps", **{"from": "2s", "until": "7s"})
        self.assertEqual((found["background_delivered"], found["background_loss"]), (50, 0))
        self.assertAlmostEqual(found["background_delay"], 0.005 + 0.008, delta=1e-5)

    def test_a_poisson_flow_waits_as_in_an_md1_queue(self):
        found = self.flow("1500s", "a b 0 1", kind="poisson", rate="600kbps")
        self.assert_near(found["background_delay"], 0.008 * (1 + 0.6 / (2 * (1 - 0.6))), 0.02)

    def test_an_on_off_flow_sends_for_its_share_of_the_time(self):
        for on, off in (("1s", "3s"), ("exponential(10ms)", "exponential(30ms)")):
            found = self.flow("400s", "a b", kind="on_off", rate="80kbps", on=on, off=off)
            self.assert_near(found["background_packets"], 400 * 10 / 4, 0.04)

    def test_a_flow_at_twice_the_bandwidth_loses_half(self):
        self.assert_near(self.flow("200s", "a b 5 1", rate="2Mbps")["background_loss"], 0.5, 0.01)


class Defences(WormTest):
    def test_patching_at_a_rate_is_exponential(self):
        found = self.summary("3s", generate=cliques(10, 4000), vulnerable=0.5, initial=10_000,
                             scan_rate=1e-6, defence={"patch": {"rate": 0.5, "from": "1s"}})
        self.assert_near(found["patched"], 20_000 * (1 - math.exp(-1)), 0.02)
        self.assert_near(found["infected"], 10_000 * math.exp(-1), 0.04)

    def test_a_rate_limit_caps_fast_scanners_and_spares_slow_ones(self):
        for protocol in ("udp", "tcp"):
            for limit, rate in ((2, 2), (12, 8)):
                found = self.summary("41s", generate=cliques(1, 20), initial=20, scan_rate=0.5,
                                     threads=16, protocol=protocol, **INSTANT,
                                     defence={"limit": {"rate": limit}})
                self.assert_near(found["scans"], 20 * 40 * rate, 0.1)

    def test_a_filter_confines_the_worm_and_passes_other_traffic(self):
        star = "hub a\nhub b\nhub c"
        for where in ({"routers": ["hub"]}, {"hubs": 1}):
            found = self.summary("20s", star, defence={"filter": where},
                                 background=[{"rate": "80kbps", "flows": 9}])
            self.assertEqual((found["infected"], found["background_loss"]), (32, 0))
            self.assert_near(found["filtered"], found["scans"] * 2 / 3, 0.05)
        late = self.summary("20s", star, defence={"filter": {"hubs": 1, "from": "10s"}})
        self.assertEqual(late["infected"], 96)


class Ports(WormTest):
    def pair(self, port, target, source=None):
        """All hosts of "source" are infected at 2 s; each sends a message to "target"."""
        source = {"generate": cliques(2, 10), "initial": 20, "start": "2s", **(source or {})}
        return {"end": "4s", "sample": "500ms", "federates": {
            "source": {"plugin": "worm", "config": source},
            "target": {"plugin": "worm", "parts": 2, "config": target}},
            "connections": [{"from": "source.infection", "to": f"target.{port}", "delay": "1s"}]}

    def test_a_patch_cleans_and_immunises_its_subnet(self):
        for protocol in ("udp", "tcp"):
            target = {"generate": cliques(5, 10), "initial": 50, "protocol": protocol}
            done = self.simulate(self.pair("patch", target))
            self.assertEqual(done.series("target", "infected"), [0, 0, 50, 50, 50, 50, 30, 30, 30])
            self.assertEqual((done["target"]["patched"], done["target"]["peak_infected"]), (20, 50))

    def test_a_message_infects_its_host(self):
        target = {"generate": cliques(5, 10), "initial": 0, "occupancy": NOBODY_HOME}
        found = self.simulate(self.pair("infect", target))["target"]
        self.assertEqual((found["infected"], found["t10"]), (20, 3))

    def test_the_subnet_object_is_sent_at_the_start_and_on_each_change(self):
        scenario = self.pair("patch", {"generate": cliques(5, 10)}, {"scan_rate": 1e-6})
        scenario["connections"][0]["from"] = "source.subnet"
        self.assertEqual(self.simulate(scenario).run["messages"], 2 + 20)

    def test_a_message_for_no_subnet_fails_the_run(self):
        scenario = self.pair("patch", {"generate": cliques(2, 5)}, {"generate": cliques(20, 1)})
        self.assert_fails(scenario, "source", "patch", "from 0 to 1")


class OneAnswer(WormTest):
    EVERYTHING = {
        "topology": ROUTERS_200, "hosts_per_leaf": 4, "initial": 10, "hit_list": 20, "threads": 3,
        "occupancy": 0.8, "unowned": 0.1, "vulnerable": 0.9, "local": [{"share": 0.2}],
        "access": {"bandwidth": "200kbps"}, "queue": 3,
        "background": [{"kind": "on_off", "flows": 30, "rate": "250kbps"}],
        "defence": {"patch": {"rate": 0.05}, "limit": {"rate": 10},
                    "filter": {"routers": ["7"], "from": "5s"}}}

    def scenarios(self):
        for more in ({}, {"protocol": "tcp", "tcp": {"timeout": "1.5s", "body": 9000}}):
            yield alone("worm", "12s", {**self.EVERYTHING, **more})

    def test_parts_and_threads_do_not_matter(self):
        for scenario in self.scenarios():
            whole = self.simulate(scenario)
            self.assertGreater(whole["worm"]["dropped"], whole["worm"]["filtered"])
            self.assert_same(whole, self.simulate(split(scenario, 2), "--threads", 2),
                             self.simulate(split(scenario, 9)))

    def test_a_resumed_run_gives_the_same_bytes(self):
        for scenario in self.scenarios():
            folder = self.simulate(split(scenario, 3), "--checkpoint-every", "7s").folder
            (folder / "summary.json").unlink()
            (folder / "run.json").unlink()
            self.assertIn("resuming at 7", self.tutti("resume", folder).stderr)
            self.assert_same(self.simulate(scenario), Results(folder))

    def test_links_of_no_delay_can_be_cut(self):
        scenario = self.scenario("1.5s", generate=cliques(3, 2, 5), link={"delay": 0}, initial=9,
                                 timing="periodic")
        self.assert_same(self.simulate(scenario), self.simulate(split(scenario, 4)))


class Analysis(WormTest):
    def test_the_curve_is_the_logistic_function(self):
        found = self.analysis("30s", generate=cliques(10, 100), occupancy=0.2, **INSTANT)
        self.assert_near(found["logistic"]["rate"], 1, 1e-4)
        curve = list(zip(found["logistic"]["time"], found["logistic"]["value"]))
        self.assertEqual((curve[0][0], curve[-1][0]), (1, 30))
        for time, value in curve:
            self.assert_near(value, 1000 / (1 + 999 * math.exp(1 - time)), 1e-3)

    def test_mean_hops_hold_when_routes_are_only_sampled(self):
        found = self.analysis("1s", generate=cliques(50, 80, 1))
        self.assert_near(found["network"]["mean_hops"], (2 + 79 * 4 + 49 * 80 * 5) / 4000, 1e-3)

    def test_the_expected_work_is_what_a_run_does(self):
        udp = {"occupancy": 0.3, "background": [{"rate": "1Mbps", "flows": 5}]}
        tcp = {"protocol": "tcp", "occupancy": 0.9, "vulnerable": 0.5, "tcp": {"timeout": "4s"}}
        for config in (udp, tcp):
            scenario = self.scenario("60s", topology=ROUTERS_200, hosts_per_leaf=3, initial=20,
                                     **config)
            expected = self.ask("analyze", scenario)["worm"]["expected"]
            done = self.simulate(scenario)
            for name in ("scans", "packets", "hops"):
                self.assert_near(expected[name], done["worm"][name], 0.07, name)
            self.assert_near(expected["events"], done.run["events"], 0.07)

    def test_the_tcp_worm_grows_at_the_predicted_rate(self):
        config = {"generate": cliques(4, 250_000), "protocol": "tcp", "threads": 6, "initial": 500,
                  "occupancy": 0.1, "scan_rate": 1, "tcp": {"timeout": "2s"}}
        rate = self.analysis("1s", **config)["logistic"]["rate"]
        done = self.simulate({**self.scenario("16s", **config), "sample": "8s"})
        _, early, late = done.series("worm", "infected")
        self.assert_near(math.log(late / early) / 8, rate, 0.06)

    def test_every_example_is_sound(self):
        examples = sorted((EXAMPLES / "worm").glob("*.json"))
        self.assertTrue(examples)
        for path in examples:
            for found in self.ask("analyze", path).values():
                self.assertGreater(found["expected"]["events"], 0, path.name)


class Mistakes(WormTest):
    def test_a_bad_line_of_the_topology_is_named(self):
        path = self.write("net.txt", "# a comment\na b 1\nb c fast\n")
        self.assert_refused(self.scenario("1s", topology=str(path)), "net.txt:3", "fast")

    def test_bursts_of_a_flow_that_has_none_are_warned_of(self):
        flows = [{"rate": "1kbps", "kind": "on_off", "on": "2s"}, {"rate": "1kbps", "off": "2s"}]
        done = self.simulate(self.scenario("1s", "a b", background=flows))
        self.assertIn("background[1]", done.stderr)
        self.assertNotIn("background[0]", done.stderr)

    def test_parameters_that_do_not_fit_together_are_named(self):
        tree = {"generate": cliques(2, 2, 2)}
        for config, *words in (
                ({}, "topology", "generate"),
                ({**tree, "topology": ROUTERS_200}, "keep one"),
                ({"links": "a b\nb c\nc a"}, "hosts_per_router"),
                ({"links": "a b", "hosts_per_leaf": 1, "hosts_per_router": 1}, "keep one"),
                ({**tree, "hosts_per_leaf": 3}, "fanout"),
                ({"generate": {"kind": "clique_tree", "cores": 2}}, "fanout"),
                ({"generate": {"kind": "barabasi_albert", "cores": 2}}, "clique_tree"),
                ({"generate": cliques(2000, 10**7, 10**7, 1)}, "routers"),
                ({"generate": cliques(2000, 10**7)}, "20000000000 hosts"),
                ({**tree, "vulnerable": 0.5, "initial": 5}, "initial", "4 hosts"),
                ({**tree, "hit_list": 8}, "hit_list", "7 hosts"),
                ({**tree, "local": [{"share": 0.6}, {"share": 0.6}]}, "local"),
                ({**tree, "background": [{"rate": "1Mbps", "source": 8}]}, "source", "0 to 7"),
                ({**tree, "background": [{"rate": "1Mbps", "from": 5, "until": 4}]}, "[0].until"),
                ({**tree, "defence": {"filter": {}}}, "hubs"),
                ({"links": "Paris Lyon", "defence": {"filter": {"routers": ["Lyons"]}}}, '"Lyon"')):
            with self.subTest(config):
                self.assert_refused(self.scenario("1s", **config), *words)
