"""The page of a run, in a browser: written at the end, made again, and live."""
import http.client
import json
import re
import signal
import socket
import sys

from browser import Browser
from puppets import federation, script
from support import EXAMPLES, FederationTest, Results, alone

OUTBREAK = EXAMPLES / "outbreak.json"
HOSTILE = "</script><b id=x>&amp;<!--"


def data_of(page):
    text = page.read_text(encoding="utf-8")
    return json.loads(re.search(r'type="application/json">(.*?)</script>', text, re.S)[1])


class LiveTest(FederationTest):
    def serve(self, scenario, *arguments):
        self.folder = self.fresh_path()
        process = self.start("run", scenario, "--out", self.folder, "--serve", *arguments)
        self.port = int(re.search(r"http://127\.0\.0\.1:(\d+)/", process.stderr.readline())[1])
        return process

    def request(self, path, method="GET", **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        self.addCleanup(connection.close)
        connection.request(method, path, headers=headers)
        return connection.getresponse()


class Data(LiveTest):
    def test_a_long_series_is_thinned_and_keeps_its_spike(self):
        config = {"domains": [{"rate": 0.1}], "service": "exponential(10s)", "read_rate": 1}
        results = self.simulate(alone("cryptocard", 50_000, config, sample=1))
        page = results.folder / "report.html"
        columns = list(results.rows("cryptocard/series.csv")[0])[1:]
        flat = data_of(page)["series"]["cryptocard"][columns.index("card_packets")]
        full = results.series("cryptocard", "card_packets")
        self.assertLessEqual(len(flat), 2 * 2050)
        self.assertEqual(max(flat[1::2]), max(full))
        self.assertEqual((flat[0], flat[-2]), (0, 50_000))
        for time, value in zip(flat[::2], flat[1::2]):
            self.assertEqual(value, full[time])
        self.assertLess(page.stat().st_size, 1_500_000)

    def test_a_report_can_be_made_again_from_the_files_alone(self):
        scenario = federation(9, ["a.out b.in"], a=script({"at": 2}), b={})
        first = data_of(self.simulate(scenario).folder / "report.html")
        folder = self.simulate(scenario, "--no-report").folder
        self.assertFalse((folder / "report.html").exists())
        self.tutti("report", folder, env={})
        again = data_of(folder / "report.html")
        self.assertEqual((again["series"], again["summary"], again["run"]["legend"]),
                         (first["series"], first["summary"], first["run"]["legend"]))
        self.assertIn("no results", self.tutti("report", self.scratch, status=2).stderr)

    def test_a_killed_run_shows_its_last_checkpoint(self):
        folder = self.fresh_path()
        process = self.start("run", alone("phold", 1000, {"entities": 4}), "--out", folder,
                             "--checkpoint-every", 10, "--realtime", 100)
        self.wait_until(lambda: list(folder.glob("checkpoints/[0-9]*")), "a checkpoint")
        process.kill()
        process.wait()
        self.assertIn("At its last checkpoint", self.tutti("report", folder).stdout)
        data = data_of(folder / "report.html")
        self.assertTrue(data["run"]["partial"])
        self.assertTrue(10 <= data["run"]["time"] < 1000)
        self.assert_near(data["series"]["phold"][0][-1], 64 * data["series"]["phold"][0][-2], 0.3)

    def test_the_server_is_read_only_and_refuses_foreign_names(self):
        process = self.serve(alone("phold", 1000, {"entities": 4}), "--realtime", 1)
        for host in (f"127.0.0.1:{self.port}", "LOCALHOST:9", "localhost"):
            self.assertEqual(self.request("/", Host=host).status, 200, host)
        for host in ("example.test", "localhost.example.test", "127.0.0.1.example.test:80",
                     "localhost:1@example.test", ""):
            self.assertEqual(self.request("/data.json", Host=host).status, 403, host)
        self.assertEqual(self.request("/", "POST").status, 405)
        self.assertEqual(self.request("/../run.json").status, 404)
        process.send_signal(signal.SIGINT)
        self.finish(process, 130)

    def test_a_port_in_use_is_named(self):
        with socket.create_server(("127.0.0.1", 0)) as taken:
            port = taken.getsockname()[1]
            self.assert_fails(alone("phold", 1, {}), f"port {port}", arguments=("--serve", port))


class Pages(LiveTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self):
        self.assertEqual(self.browser.errors, [])

    def test_the_outbreak_shows_its_diagram_figures_and_curves(self):
        results = self.simulate(OUTBREAK)
        for width in (1200, 360):
            self.browser.open(results.folder / "report.html", width)
            self.assertTrue(self.browser.fits_its_window(), width)
        self.assertEqual(sorted(self.browser.texts("svg .name")), sorted(results.run["federates"]))
        self.assertIn(str(results["responder"]["patches"]), self.browser.texts("svg .count"))
        self.assertIn(f"peak_infected{results['internet']['peak_infected']:,} hosts",
                      self.browser.texts(".figures div"))
        self.assertIn("held the others back", self.browser.text())
        lines = dict(self.browser.lines())
        self.assertEqual([y for _, y in lines["infected"]], results.series("internet", "infected"))
        self.assertGreater(len(lines["logistic"]), 10)
        self.assertIn("true_average", lines)

    def test_text_stays_text_even_in_a_failed_runs_page(self):
        scenario = federation(9, [], a=script({"at": 1, "deed": "write", "text": HOSTILE}))
        folder = self.fresh_path()
        self.tutti("run", {**scenario, "name": HOSTILE}, "--out", folder, status=1)
        self.browser.open(folder / "report.html")
        self.assertEqual(self.browser.text("h1"), HOSTILE)
        self.assertIn(HOSTILE, self.browser.text(".notice"))
        self.assertIsNone(self.browser.ask("document.getElementById('x')"))

    def test_names_that_every_javascript_object_has_are_names_like_any_other(self):
        self.write("idle.py", "import tutti\nclass Idle(tutti.Federate):\n"
                   "    constructor = toString = 0\n"
                   "    def start(self): self.set_timer(tutti.SECOND)\n"
                   "    def timer(self, data): raise ValueError\n"
                   "tutti.run(Idle)\n")
        scenario = federation(9, [], constructor=script({}))
        scenario["federates"]["__proto__"] = {"program": {
            "command": [sys.executable, "idle.py"], "metrics": {"constructor": {}, "toString": {}}}}
        folder = self.fresh_path()
        self.tutti("run", scenario, "--out", folder, status=1)
        self.browser.open(folder / "report.html")
        self.assertEqual(sorted(self.browser.texts("svg .name")), ["__proto__", "constructor"])
        self.assertEqual(self.browser.texts(".figures div")[-2:], ["constructor–", "toString–"])

    def test_a_value_between_two_gaps_gets_a_dot(self):
        folder = self.simulate(alone("phold", 5, {"entities": 4}, sample=1), "--no-report").folder
        (folder / "phold/series.csv").write_text("time,events\n0,\n1,7\n2,\n3,8\n4,9\n5,\n")
        self.tutti("report", folder)
        self.browser.open(folder / "report.html")
        self.assertEqual(self.browser.ask("Object.values(Chart.instances)[0].getDatasetMeta(0)"
                                          ".data.map(point => point.options.radius > 0)"),
                         [False, True, False, False, False, False])

    def test_many_federates_are_grouped(self):
        names = [f"f{index}" for index in range(300)]
        scenario = federation(5, [f"{a}.out {b}.in 1" for a, b in zip(names, names[1:])],
                              **{name: script({}) for name in names})
        self.browser.open(self.simulate(scenario).folder / "report.html")
        self.assertEqual(self.browser.texts("svg text"), ["299", "puppet", "300 federates"])
        self.assertIn("284 more federates", self.browser.text("footer"))

    def test_the_live_page_follows_the_run_and_changes_no_byte(self):
        scenario = alone("phold", 40, {"entities": 4})
        process = self.serve(scenario, "--realtime", 4)
        self.browser.open(f"http://127.0.0.1:{self.port}/")
        early = self.browser.ask("document.querySelector('progress').value")
        self.browser.wait_for(f"document.querySelector('progress')?.value != {early}")
        self.browser.wait_for("document.body.textContent.includes('reached the end · seed')")
        self.finish(process)
        results = Results(self.folder)
        self.assertEqual(self.browser.lines()[0][1][-1], [40, results["phold"]["events"]])
        self.assert_same(results, self.simulate(scenario))

    def test_a_sweep_plots_any_metric_against_any_varied_value(self):
        folder = self.fresh_path()
        self.tutti("sweep", alone("phold", 20, {}, name=HOSTILE), "--out", folder, "--replications",
                   2, "--vary", "federates.phold.config.entities=8,0,2",
                   "--vary", "federates.phold.config.mean=900ms,2s", status=1)
        self.browser.open(folder / "report.html", 360)
        self.assertTrue(self.browser.fits_its_window())
        self.assertEqual(self.browser.text("h1"), HOSTILE)
        self.assertIn("4 runs failed", self.browser.text(".notice"))
        label, points = self.browser.lines()[0]
        self.assertEqual((label, [x for x, _ in points]), ("phold.mean = 900ms", [0, 2, 8]))
        self.assert_near(points[2][1], 8 * 16 * 20, 0.1)
        self.browser.ask("const against = document.querySelectorAll('select')[1];"
                         "against.value = 1; against.dispatchEvent(new Event('change'))")
        self.assertEqual([x for x, _ in self.browser.lines()[0][1]], [0.9, 2])
