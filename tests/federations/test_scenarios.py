"""Scenario files as people write and save them, and the commands that read them without running."""
import json
import re

from support import EXAMPLES, FederationTest, alone

CARD = {"domains": [{"count": 2, "rate": 50}], "units": 2, "service": "exponential(20ms)"}
PAIR = {"end": "1s", "federates": {
    "card": {"plugin": "cryptocard", "config": CARD},
    "log": {"plugin": "recorder", "config": {"fields": {"id": "int"}}}}}


def connected(source, target):
    return {**PAIR, "connections": [{"from": source, "to": target}]}


class SavedForms(FederationTest):
    def test_every_form_gives_the_bytes_of_the_clean_one(self):
        scenario = {**alone("cryptocard", "10s", CARD), "name": "caf\u00e9"}
        text = json.dumps(scenario, indent=2, ensure_ascii=False)
        forms = [text, text.encode("utf-8-sig"), text.encode("utf-16"), text.encode("utf-16-be"),
                 text.replace("\n", "\r\n"), text.replace("  ", "\u00a0"),
                 text[:-1] + ", /* a trailing comma */ } // and no line end",
                 text.replace('"10s"', "1e1"), text.replace('"10s"', '"10000 ms"'),
                 ("// Gr\u00f6\u00dfe\n" + json.dumps(scenario)).encode("cp1252")]
        self.assert_same(*(self.simulate(self.write("s.json", form)) for form in forms))

    def test_text_in_an_unknown_code_page_is_refused_and_not_guessed(self):
        text = json.dumps({**PAIR, "name": "\u0442\u0435\u0441\u0442"}, ensure_ascii=False)
        self.assert_refused(self.write("s.json", text.encode("cp1251")), "s.json:1:", "UTF-8")
        ends_in_a_backslash = '{\n"name": "\u8868x"}'.encode("cp932")
        self.assert_refused(self.write("s.json", ends_in_a_backslash), "s.json:2:", "UTF-8")

    def test_an_input_file_is_found_beside_the_scenario_or_where_a_setting_was_typed(self):
        self.write("far/rows.csv", "time\n1\n")
        self.write("near.csv", "time\n1\n2\n")
        scenario = self.write("far/s.json", alone("player", "9s", {"file": "rows.csv"}))
        self.assertEqual(self.simulate(scenario)["player"]["rows"], 1)
        results = self.simulate(scenario, "--set", "federates.player.config.file=near.csv")
        self.assertEqual(results["player"]["rows"], 2)

    def test_a_setting_equals_an_edit_and_the_resolved_scenario_equals_both(self):
        edited = self.simulate({**alone("cryptocard", "10s", {**CARD, "units": 1}), "seed": 7})
        given = self.simulate(alone("cryptocard", "10s", CARD), "--seed", 7,
                              "--set", "federates.cryptocard.config.units=1")
        self.assert_same(edited, given, self.simulate(given.run["scenario"]))

    def test_the_resolved_scenario_runs_the_same_where_plugins_ask_what_was_given(self):
        self.write("topologies/routers-200.txt",
                   (EXAMPLES / "topologies/routers-200.txt").read_bytes())
        first = self.simulate(EXAMPLES / "outbreak.json", "--set", "end=2s")
        again = self.simulate(first.run["scenario"])
        self.assert_same(first, again)
        self.assertEqual((again.stderr, again.run["scenario"]), ("", first.run["scenario"]))

    def test_a_setting_takes_numbers_as_other_programs_print_them(self):
        scenario = alone("phold", "1s", {})
        typed = self.simulate(scenario, "--set", "federates.phold.config.entities=+08",
                              "--set", "federates.phold.config.remote=.5", "--set", "name=007",
                              "--set", "federates.phold.parts=02").run["scenario"]
        phold = typed["federates"]["phold"]
        self.assertEqual((typed["name"], phold["parts"], phold["config"]["entities"],
                          phold["config"]["remote"]), ("007", 2, 8, 0.5))

    def test_a_setting_of_null_removes_a_federate_or_an_item_but_hides_no_slip(self):
        scenario = connected("card.done", "log.in")
        results = self.simulate(scenario, "--set", "federates.log=null",
                                "--set", "connections[0]=null")
        self.assertEqual(list(results.summary["federates"]), ["card"])
        self.assert_refused(scenario, '"log"?', arguments=["--set", "federates.logg=null"])
        self.assert_refused(scenario, '"units"?',
                            arguments=["--set", "federates.card.config.unitz=null"])

    def test_the_digest_follows_text_settings_and_inputs_but_not_their_place(self):
        def digest(folder, rows, *arguments):
            self.write(f"{folder}/rows.csv", rows)
            scenario = self.write(f"{folder}/s.json", alone("player", "9s", {"file": "rows.csv"}))
            return self.simulate(scenario, *arguments).run["digests"]["scenario"]
        wanted = digest("here", "time\n1\n")
        self.assertEqual(digest("there", "time\n1\n"), wanted)
        self.assertNotEqual(digest("here", "time\n2\n"), wanted)
        self.assertNotEqual(digest("here", "time\n1\n", "--seed", 2), wanted)


class Mistakes(FederationTest):
    def test_a_time_that_is_too_long_gets_advice_that_works(self):
        message = self.assert_refused(PAIR, "292 years", arguments=["--set", "end=1e400"])
        self.assertNotIn("never", message)

    def test_a_misspelt_key_is_refused_at_any_depth(self):
        lines = json.dumps(connected("card.done", "log.in"), indent=1).splitlines()
        for key, path in [("end", ""), ("units", "federates.card.config."),
                          ("rate", "federates.card.config.domains[0]."),
                          ("from", "connections[0].")]:
            number = next(i for i, line in enumerate(lines, 1) if f'"{key}"' in line)
            text = "\n".join(lines).replace(f'"{key}"', f'"{key}x"')
            self.assert_refused(self.write("s.json", text), f"s.json:{number}: {path}{key}x:",
                                f'did you mean "{key}"?')

    def test_a_subscription_to_nothing_is_refused_with_both_ends(self):
        self.assert_refused(connected("card.dune", "log.in"), "card.dune", "log.in", '"done"')
        self.assert_refused(connected("card.request", "log.in"), "card.request", "log.in")

    def test_a_field_that_does_not_fit_is_refused_with_both_ends(self):
        for field in ("latency=int", "size=int"):
            self.assert_refused(connected("card.done", "log.in"), "card.done", "log.in",
                                field.split("=")[0],
                                arguments=["--set", f"federates.log.config.fields.{field}"])


class Commands(FederationTest):
    def test_check_lists_the_ports_and_writes_nothing(self):
        scenario = self.write("s.json", connected("card.done", "log.in"))
        said = self.tutti("check", scenario).stdout
        self.assertIn("2 federates, 1 connection,", said)
        self.assertIn("done(int id, time latency)", said)
        self.assertEqual(list(self.scratch.iterdir()), [scenario])

    def test_check_refuses_what_run_refuses(self):
        scenario = self.write("s.json", PAIR)
        for setting in ("federates.card.parts=2", "federates.card.config.units=0", "end=soon"):
            self.assertEqual(self.tutti("check", scenario, "--set", setting, status=2).stderr,
                             self.assert_refused(scenario, arguments=["--set", setting]))

    def test_every_example_passes_check(self):
        examples = sorted(EXAMPLES.rglob("*.json"))
        self.assertTrue(examples)
        for example in examples:
            self.tutti("check", example)

    def test_plugins_lists_all_and_describes_one(self):
        self.assertRegex(self.tutti("plugins").stdout, r"(?m)^recorder +Writes")
        page = self.tutti("plugins", "cryptocard").stdout
        for line in (r"units +int +4 ", r"batch +int +1 ", r"latency +time", r"rejection +Share"):
            self.assertRegex(page, line)
        self.assertIn('"player"', self.tutti("plugins", "plaier", status=2).stderr)

    def test_analyze_nests_findings_by_their_paths(self):
        found = self.ask("analyze", alone("oracle", "1s", {}))
        self.assertEqual(found, {"oracle": {
            "exact": {"share": 0.25, "lost": None, "deep": {"note": 'a "b"'}},
            "curve": {"time": list(range(100)), "value": [x * x for x in range(100)]}}})

    def test_analyze_shows_lists_side_by_side_with_their_ends(self):
        said = re.sub(" +", " ", self.tutti("analyze", alone("oracle", "1s", {})).stdout)
        for part in ("oracle.exact\n share 0.25\n lost -\n", " time value\n 0 0\n", " 99 9801\n"):
            self.assertIn(part, said)
