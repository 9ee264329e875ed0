"""`tutti check --deep` finds the plugin that breaks a promise, and when it first shows."""
import re

from support import FederationTest, environment


def federation(vice, **config):
    """The cheat feeds a recorder, whose results then differ too, and has an honest twin."""
    return {"end": "100s", "sample": "10s",
            "connections": [{"from": "liar.out", "to": "books.in"}],
            "federates": {"books": {"plugin": "recorder", "config": {"fields": {"step": "int"}}},
                          "honest": {"plugin": "cheat", "config": {"vice": "honest", "until": 5}},
                          "liar": {"plugin": "cheat", "config": {"vice": vice, **config}}}}


class CheckDeep(FederationTest):
    def check(self, scenario, status):
        self.temporary = self.fresh_path()
        self.temporary.mkdir()
        return self.tutti("check", "--deep", scenario, status=status,
                          env=environment(TMPDIR=self.temporary))

    def assert_caught(self, scenario, trial, when):
        message = self.check(scenario, status=1).stderr
        self.assertRegex(message, f'^{trial}: federate "liar" first differs at {when}:')
        kept = re.search("results are in (.*)", message)[1]
        self.assertEqual([str(path) for path in self.temporary.iterdir()], [kept])

    def test_an_honest_plugin_passes_every_trial_and_nothing_is_left(self):
        self.assertEqual(self.check(federation("honest"), status=0).stdout.count("  same "), 4)
        self.assertEqual(list(self.temporary.iterdir()), [])

    def test_a_warning_about_the_scenario_comes_once(self):
        config = {"generate": {"kind": "barabasi_albert", "routers": 10}, "tcp": {"body": 4000}}
        worm = {"plugin": "worm", "config": config}
        checked = self.check({"end": "1s", "federates": {"it": worm}}, status=0)
        self.assertEqual(checked.stderr.count("warning"), 1, checked.stderr)

    def test_a_global(self):
        self.assert_caught(federation("global", **{"from": "7s"}), "a second run.*", "7s")

    def test_rand(self):
        self.assert_caught(federation("rand", **{"from": "13s"}), "a second run.*", "13s")

    def test_a_result_that_depends_on_the_process(self):
        scenario = federation("process", **{"from": "3s"})
        del scenario["federates"]["books"], scenario["connections"]
        self.assert_caught(scenario, "separate processes", "10s")

    def test_state_that_entities_share(self):
        self.assert_caught(federation("shared", **{"from": "21s"}), "in parts", "21s")

    def test_state_left_out_of_save(self):
        self.assert_caught(federation("forgetful"), "through a checkpoint", "30s")

    def test_state_left_out_of_save_in_a_run_that_falls_silent_early(self):
        self.assert_caught(federation("forgetful", until="5s"), "through a checkpoint", r"[2-5]s")
