"""Segments that exchange transactions, with each other and with other models."""
from gpss_models import GpssTest
from support import EXAMPLES, Results

CARD = {"plugin": "cryptocard", "config": {"units": 1, "service": "2ms"}}

# Keeps every kind of chain occupied, and makes entities as it goes.
BUSY = """
Pool STORAGE 3
Ages TABLE M1,0,5,20
Waits QTABLE Line,0,1,9
        GENERATE (Exponential(1,0,4))
        PRIORITY (DUniform(2,0,2))
        SPLIT 2,,Part
        QUEUE Line
        ENTER Pool,(1+(P$Part=1))
        DEPART Line
        SEIZE Cpu
        ADVANCE 0.7,0.6
        RELEASE Cpu
        LEAVE Pool,(1+(P$Part=1))
        GATHER 3
        TEST E (LS$Door&(X$Count@3>0)),1
        TRANSFER BOTH,Left,Right
Left    SEIZE 1
        ADVANCE 2,1
        RELEASE 1
        TRANSFER ,Meet
Right   SEIZE 2
        ADVANCE 2,1
        RELEASE 2
Meet    ASSEMBLE 3
        LINK Shelf,(RN3)
Taken   TABULATE Ages
        SAVEVALUE (DUniform(4,1,50))+,M1
        TERMINATE
        GENERATE 3,3
        PREEMPT Cpu
        ADVANCE 1,1
        RETURN Cpu
        LOGIC I Door
        SAVEVALUE Count+,1
        UNLINK Shelf,Taken,1
        TERMINATE
"""


class Segments(GpssTest):
    def pair(self, first, second, **config):
        """`first` sends what goes to Out; `second` takes it in at In, 2 s later."""
        return {"end": "100s", "connections": [{"from": "a.out", "to": "b.in", "delay": "2s"}],
                "federates": {"a": self.segment(first, exits={"out": "out"}),
                              "b": self.segment(second, entries={"in": "In"}, **config)}}

    def test_a_transaction_keeps_its_parameters_priority_mark_and_family(self):
        results = self.simulate(self.pair("""
            GENERATE ,,5,1,3
            ASSIGN 7,0.1
            Size ASSIGN Size,42
            ASSIGN Kind,Lorry
            SPLIT 1
            ADVANCE 1
            TRANSFER ,Out""", """
            In ASSEMBLE 2
            TEST NE P$Kind,Car
            TEST E P$Kind,Lorry
            SAVEVALUE Age,M1
            SAVEVALUE Sum,(P7+P$Size+100#PR)
            TERMINATE 1
            START 1""", time_unit="1ms"))
        found = [results["b"][name] for name in ("clock", "savevalue.AGE", "savevalue.SUM")]
        self.assertEqual(found, [8000, 3000, 342.1])
        self.assertEqual((results["a"]["sent"], results["a"]["transactions"]), (2, 0))

    def test_families_of_different_segments_stay_apart(self):
        results = self.simulate(self.pair("GENERATE ,,,1\nTRANSFER ,Out",
                                          "GENERATE ,,,1\nIn ASSEMBLE 2\nTERMINATE"))
        self.assertEqual(results["b"]["transactions"], 2)

    def test_an_arrival_takes_its_turn_by_priority_within_the_instant(self):
        second = "GENERATE ,,7,1,1\nIn SAVEVALUE Last,PR\nTERMINATE"
        for priority, last in ((0, 0), (2, 1)):
            results = self.simulate(self.pair(f"GENERATE ,,5,1,{priority}\nTRANSFER ,Out", second))
            self.assertEqual(results["b"]["savevalue.LAST"], last)

    def test_a_whole_source_can_be_cut_at_a_label(self):
        scenario = self.model("GENERATE ,,,1\nADVANCE 1\nCut SAVEVALUE Age,M1\nTERMINATE",
                              exits={"CUT": "wire"}, entries={"wire": "CUT"})
        scenario["connections"] = [{"from": "gpss.wire", "to": "gpss.wire", "delay": "3s"}]
        self.assertEqual(self.simulate(scenario)["gpss"]["savevalue.AGE"], 4)

    def test_fields_couple_a_segment_to_another_model(self):
        source = """
            GENERATE 10,,,3
            ASSIGN Id,(100#N1)
            TRANSFER ,Sign
            Signed SAVEVALUE Ids+,P$Id
            SAVEVALUE Waited+,P$Latency
            SAVEVALUE Returns+,AC1
            TERMINATE"""
        shop = self.segment(
            source, time_unit="1ms", exits={"Sign": "request"}, entries={"done": "Signed"},
            fields={"request": {"id": "int"}, "done": {"id": "int", "latency": "time"}})
        results = self.simulate({
            "end": "1s", "federates": {"shop": shop, "card": CARD},
            "connections": [{"from": "shop.request", "to": "card.request"},
                            {"from": "card.done", "to": "shop.done"}]})
        figures = results["shop"]
        self.assertEqual(figures["savevalue.IDS"], 600)
        self.assertAlmostEqual(figures["savevalue.RETURNS"] - figures["savevalue.WAITED"], 60)

    def test_a_cut_that_cannot_work_is_refused(self):
        source = "Come GENERATE 1\nSEIZE Gun\nWork TRANSFER ,Paint"
        exits = {"Paint": "out"}
        for config, *words in [
            ({}, "PAINT", '"exits"'),
            ({"exits": {**exits, "Wrok": "out"}}, "exits.Wrok", "did you mean WORK"),
            ({"exits": exits, "entries": {"in": "Come"}}, "entries.in", "GENERATE"),
            ({"exits": exits, "entries": {"in": "Paint"}}, "entries.in", "an exit"),
            ({"exits": exits, "fields": {"otu": {}}}, "fields.otu", "use out"),
            ({"exits": exits, "fields": {"out": {"family": "int"}}}, "family"),
            ({"exits": exits, "watch": ["queue.Nobody"]}, "watch[0]"),
            ({"exits": exits, "watch": ["queue.1.5"]}, "watch[0]"),
        ]:
            self.assert_refused(self.model(source, **config), *words)
        self.assert_fails(self.model(source, exits=exits), ".gps:3", "PAINT with a facility")


class Reproducibility(GpssTest):
    def test_the_cluster_in_segments_gives_the_figures_of_one_piece(self):
        day = ("--set", "end=1d")
        whole = self.simulate(EXAMPLES / "gpss/cluster-whole.json", *day)["front_end"]
        cut = self.simulate(EXAMPLES / "gpss/cluster.json", *day)
        found = {**cut["front_end"], **cut["scheduler"], **cut["nodes"]}
        wanted = {name: value for name, value in whole.items() if "." in name}
        self.assertEqual({name: found[name] for name in wanted}, wanted)
        self.assertGreater(whole["table.TURNAROUND.entries"], 1000)

    def test_placement_does_not_matter(self):
        cluster = (EXAMPLES / "gpss/cluster.json", "--set", "end=2h")
        self.assert_same(self.simulate(*cluster), self.simulate(*cluster, "--threads", 3),
                         self.simulate(*cluster, "--processes", 3))

    def test_a_resumed_run_gives_the_same_bytes(self):
        scenario = {**self.model(BUSY, "300s"), "sample": "5s"}
        unbroken = self.simulate(scenario)
        self.assertGreater(unbroken["gpss"]["table.AGES.entries"], 30)
        for time in range(151, 300, 9):
            folder = self.simulate(scenario, "--checkpoint-every", time).folder
            for name in ("summary.json", "run.json"):
                (folder / name).unlink()
            self.assertIn("resuming at", self.tutti("resume", folder).stderr)
            self.assert_same(unbroken, Results(folder))

    def test_the_barber_is_busy_sixteen_minutes_in_eighteen(self):
        figures = self.simulate(EXAMPLES / "gpss/barber.json")["shop"]
        self.assert_near(figures["facility.BARBER.utilisation"], 16 / 18, 0.02)
