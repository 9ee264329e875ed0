"""The player and the recorder: users' tables in and out."""
import csv
import io
import json
import random

from support import EXAMPLES, FederationTest

FIELDS = {"id": "int", "note": "text", "ok": "bool", "size": "real"}
CLEAN = ('time,id,size,note,ok\n0.5,1,1234.5,caf\u00e9,true\n'
         '1500.25,4000,-0.125,"a, ""b""\nc",false\n')
RECORDED = ('time,sender,id,note,ok,size\n0.5,player,1,caf\u00e9,true,1234.5\n'
            '1500.25,player,4000,"a, ""b""\nc",false,-0.125\n')


class Tables(FederationTest):
    def scenario(self, table, recorded, **config):
        self.write("rows.csv", table)
        return {"end": "100d", "connections": [{"from": "player.out", "to": "recorder.in"}],
                "federates": {
                    "player": {"plugin": "player", "config": {"file": "rows.csv", **config}},
                    "recorder": {"plugin": "recorder", "config": {"fields": recorded}}}}

    def replay(self, table, recorded, **config):
        return self.simulate(self.scenario(table, recorded, **config)).text("recorder/messages.csv")

    def times(self, cells, **config):
        recorded = self.replay("time;x\n" + "\n".join(f"{cell};1" for cell in cells), {}, **config)
        return [line.split(",")[0] for line in recorded.splitlines()[1:]]

    def test_a_table_reads_the_same_however_it_was_saved(self):
        lines = CLEAN.split("\n", 2)
        forms = [
            CLEAN, CLEAN.encode("utf-8-sig"), CLEAN.replace("\n", "\r\n").encode("utf-16"),
            "Requests, March\n\n" + CLEAN + ",,,,\n\n# the end",
            "# " + CLEAN, "# columns: id, time, size\n# in March\n\n" + CLEAN,
            "\n".join([lines[0], lines[2], lines[0], lines[1]]),
            'sep=;\n Time ;ID;Size;Note;OK;\n0,5;1;1.234,5;caf\u00e9;TRUE;\n'
            '1.500,25; 4.000 ;\u22120,125;"a, ""b""\nc";no;\n',
            'time\tid\tsize\tnote\tok\n500ms\t1\t1 234.5\tcaf\u00e9\tyes\n'
            '0:25:00.25\t"4,000"\t-1.25E-01\t"a, ""b""\nc"\tFalse',
        ]
        for form in forms:
            self.assertEqual(self.replay(form, FIELDS), RECORDED, form)
        self.assertEqual(self.replay(CLEAN.encode("cp1252"), FIELDS, encoding="CP1252"), RECORDED)

    def test_what_python_writes_comes_back_exactly(self):
        chance = random.Random(1)
        rows = [[second // 3, chance.getrandbits(63) - 2**62,
                 "<" + "".join(chance.choices('ab ,;"\n\t#\u00e9', k=6)) + ">",
                 chance.uniform(-1, 1) * 10.0**chance.randint(-30, 30)] for second in range(300)]
        table = io.StringIO()
        csv.writer(table).writerows([["time", "a", "b", "c"], *rows])
        recorded = self.replay(table.getvalue(), {"a": "int", "b": "text", "c": "real"})
        found = list(csv.reader(io.StringIO(recorded)))[1:]
        self.assertEqual([[int(t), int(a), b, float(c)] for t, _, a, b, c in found], rows)

    def test_dates_count_from_the_first_or_from_the_origin(self):
        dates = ["2024-03-01T00:00:01.5+01:00", "2024-02-28 23:00", "2024-02-29T23:00:00Z"]
        self.assertEqual(self.times(["2024-01-01 10:00 UTC", "2024-01-01 12:00 UTC+01"]),
                         ["0", "3600"])
        self.assertEqual(self.times(dates), ["0", "86400", "86401.5"])
        self.assertEqual(self.times(dates, origin="2024-02-29"), ["82800", "82801.5"])

    def test_numbers_count_in_the_time_unit_from_the_origin(self):
        stamps = ["1709283600000", "1709283600250"]
        self.assertEqual(self.times(stamps, time_unit="1ms", origin="first"), ["0", "0.25"])
        self.assertEqual(self.times(["1.500"], decimal=","), ["1500"])

    def test_rows_that_all_miss_the_run_get_a_warning(self):
        self.assertIn('"origin"', self.simulate(self.scenario("time\n1709283600\n", {})).stderr)

    def test_times_that_are_likely_misread_get_a_warning(self):
        def said(table, **config):
            return self.simulate(self.scenario(table, {}, **config)).stderr
        self.assertIn("rows.csv:3", said("time\n23:59:59\n00:00:01\n"))
        self.assertIn('"1ms"', said("Time (ms)\n5\n", time_column="time_ms"))
        self.assertNotIn("warning", said("time\n86399\n1\n"))
        self.assertNotIn("warning", said("Time (ms)\n5\n", time_column="time_ms", time_unit="1ms"))
        for heading in "time_s", "time_2", "sent_at":
            self.assertNotIn("warning", said(heading + "\n5\n", time_column=heading))

    def test_the_origin_of_dates_needs_a_date(self):
        self.assert_refused(self.scenario("time\n2024-03-01 10:00\n", {}, origin="10:00:00"),
                            "origin", "date")

    def test_fields_choose_columns_and_their_types(self):
        recorded = self.replay("When,Zip code,junk\n1,007,?\n", {"zip_code": "text"},
                               time_column="when", fields={"zip_code": "text"})
        self.assertEqual(recorded, "time,sender,zip_code\n1,player,007\n")

    def test_headings_in_any_script_name_their_columns(self):
        time, size = "\u6642\u9593", "gr\u00f6\u00dfe_kg"
        table = f"\u756a\u53f7,{time},Gr\u00f6\u00dfe\u00a0(kg)\n7,2,5\n"
        self.assertEqual(self.replay(table, {size: "int"}, time_column=time),
                         f"time,sender,{size}\n2,player,5\n")

    def test_what_is_wrong_or_ambiguous_is_refused_with_its_line(self):
        for table, *words in [
                ("time;x\n1;1.500\n", "rows.csv:2: x", '"decimal"'),
                ('time,x\n1,"1,500"\n', "rows.csv:2: x", '"decimal"'),
                ("time;x\n1;0,5\n2;0.5\n", "rows.csv:3: x", "one mark"),
                ("time\n01/02/2024\n", "rows.csv:2: time", "year first"),
                ("time\n2023-02-29\n", "rows.csv:2: time", "date"),
                ("time\n2024-01-01\n5\n", "rows.csv:3: time", "one way"),
                ("time\n2024-01-01 01:00:00 PM\n", "rows.csv:2: time", "24-hour"),
                ("time\n5:30\n", "rows.csv:2: time", "13:05:07"),
                ("time,x\n1,1\n2,l\n3,3\n", "rows.csv:3: x", "not a number"),
                ("time,x\n1,1\n2,\n", "rows.csv:3: x", "empty"),
                ('time,x\n1,"a\nb"\n2,1,5\n', "rows.csv:4", "more cells"),
                ('time,x\n1,"a\n2,b\n', "rows.csv:2", "quote"),
                ("time,x,X\n1,2,3\n", "rows.csv:1", "two columns"),
                ("1,2\n3,4\n", "rows.csv", "time_column"),
                (b"time,x\n1,caf\xe9\n", "rows.csv:2", '"encoding"'),
                (b"PK\3\4\0\0", "rows.csv", "office document")]:
            self.assert_refused(self.scenario(table, {}), *words)

    def test_a_formula_is_recorded_as_text(self):
        self.assertIn(",'=1+1\n", self.replay("time,x\n1,=1+1\n", {"x": "text"}))

    def test_recorded_text_is_played_as_it_was_sent(self):
        texts = ["=1+1", "-x", "'tis", " a ", "\tb", "-5"]
        table = "time,x\n" + "".join(f'1,"{text}"\n' for text in texts)
        scenario = self.scenario(self.replay(table, {"x": "text"}), {"x": "text"})
        trace = self.simulate(scenario, "--trace").text("trace.jsonl").splitlines()
        self.assertEqual([json.loads(line)["fields"]["x"] for line in trace], texts)

    def test_check_refuses_a_name_that_the_recorder_could_not_write(self):
        scenario = self.scenario("time\n1\n", {})
        config = scenario["federates"]["recorder"]["config"]
        for name in ("", "a/b.csv", ".log", "caf\u00e9.csv", "series.csv", "x" * 201):
            config["file"] = name
            self.assertIn("federates.recorder.config.file",
                          self.tutti("check", scenario, status=2).stderr)
        for name in ("Log_2-b.v1.csv", "x" * 200):
            config["file"] = name
            self.assertEqual(len(self.simulate(scenario).rows(f"recorder/{name}")), 1)


class Objects(FederationTest):
    def test_an_object_is_recorded_from_discovery_to_removal(self):
        self.write("pair.txt", "a b 5 100\n")
        results = self.simulate({
            "end": "20s",
            "federates": {
                "net": {"plugin": "worm", "config": {"topology": "pair.txt", "hosts_per_leaf": 4}},
                "log": {"plugin": "recorder",
                        "config": {"objects": True, "fields": {"infected": "int"}}}},
            "connections": [{"from": "net.subnet", "to": "log.in",
                             "filter": {"subnet": 1, "infected": {"max": 2}}}]})
        rows = [(row["object"], row["change"], row["infected"])
                for row in results.rows("log/messages.csv")]
        self.assertEqual(rows, [("1", "discover", "0"), ("1", "reflect", "1"),
                                ("1", "reflect", "2"), ("1", "remove", "")])


class RequestLog(FederationTest):
    def test_the_card_answers_each_request_of_the_log_once(self):
        results = self.simulate(EXAMPLES / "replay" / "request-log.json")
        with open(EXAMPLES / "replay" / "requests.csv", newline="") as log:
            asked = [row["ID"] for row in csv.DictReader(log)]
        answers = results.rows("answers/messages.csv")
        refusals = results.rows("refusals/messages.csv")
        self.assertTrue(answers and refusals)
        self.assertCountEqual([row["id"] for row in answers + refusals], asked)

    def test_it_keeps_the_promises(self):
        said = self.tutti("check", "--deep", EXAMPLES / "replay" / "request-log.json").stdout
        self.assertIn("same     through a checkpoint", said)
