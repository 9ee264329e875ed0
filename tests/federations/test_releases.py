"""What was written for a release, or stored by it, works in this one. See docs/compatibility.md."""
import csv
import json
import re
import shutil
import subprocess

from support import BUILD, ROOT, FederationTest, Results, environment

PLACEMENTS = [("--processes", 1, "--threads", 1), ("--processes", 1, "--threads", 3),
              ("--processes", 2)]
SCENARIOS = {"apiary": PLACEMENTS, "shipped": PLACEMENTS, "chorus": PLACEMENTS[-1:]}


def columns(path):
    with open(path, encoding="utf-8", newline="") as file:
        return {column[0]: column[1:] for column in zip(*csv.reader(file))}


class Release1_0(FederationTest):
    release = "1.0"

    def setUp(self):
        super().setUp()
        self.kept = self.scratch / "kept"
        shutil.copytree(ROOT / "tests" / "releases" / self.release, self.kept)
        self.install_plugin("frozen")
        subprocess.run(["protoc", "--python_out=.", "rti.proto"], cwd=self.kept / "python/tutti",
                       check=True)
        self.frozen_python = environment(PYTHONPATH=self.kept / "python")

    def install_plugin(self, headers):
        shutil.copytree(BUILD / "tests" / "releases" / self.release / headers,
                        self.kept / "plugins", dirs_exist_ok=True)

    def assert_holds(self, stored, found):
        """All that was stored is still there. Keys, columns and files may have been added."""
        if not isinstance(stored, dict):
            return self.assertEqual(stored, found)
        for key, value in stored.items():
            self.assertIn(key, found)
            self.assert_holds(value, found[key])

    def assert_as_stored(self, name, found):
        stored = Results(self.kept / "results" / name)
        self.assert_holds(stored.summary, found.summary)
        for path in stored.run["files"]:
            if path.endswith("/series.csv"):
                self.assert_holds(columns(stored.folder / path), columns(found.folder / path))
            elif path != "summary.json":
                self.assertEqual(stored.text(path), found.text(path), path)
        self.assertLessEqual(set(stored.run), set(found.run))
        for key in ("ended", "events", "messages", "connections"):
            self.assertEqual(stored.run[key], found.run[key])

    def simulate_kept(self, name, *arguments, **options):
        return self.simulate(self.kept / f"{name}.json", "--trace", *arguments, **options)

    def test_its_scenarios_plugin_and_program_give_the_stored_results(self):
        for name, placements in SCENARIOS.items():
            for placement in placements:
                with self.subTest(name, placement=placement):
                    found = self.simulate_kept(name, *placement, env=self.frozen_python)
                    self.assert_as_stored(name, found)

    def test_their_sources_give_them_with_todays_headers_and_package(self):
        self.install_plugin("current")
        for name in ("apiary", "chorus"):
            self.assert_as_stored(name, self.simulate_kept(name))

    def test_its_plugin_is_analysed(self):
        self.assertEqual(self.ask("analyze", self.kept / "apiary.json")["yard"],
                         {"yard": {"hives": 8, "nectar": [0, 9]}, "greeting": "hello"})

    def test_its_commands_take_their_options(self):
        for line in (self.kept / "options.txt").read_text().splitlines():
            command, *options = line.split()
            listed = re.findall(r"(?m)^  (--[a-z-]+)", self.tutti(command, "--help").stdout)
            self.assertLessEqual(set(options), set(listed), command)

    def test_its_calibration_is_used(self):
        said = self.tutti("partition", self.kept / "apiary.json", "--json", "--processes", 2,
                          "--set", "federates.yard.costs=null",
                          env=environment(TUTTI_COSTS=self.kept / "costs.json")).stdout
        self.assertEqual(json.loads(said)["federates"]["yard"]["costs"],
                         {"event": 7e-7, "remote": 5e-7, "sync": 6e-5})

    def test_its_results_open(self):
        for name, federate in zip(SCENARIOS, ("keeper", "answers", "scribe")):
            folder = self.kept / "results" / name
            self.tutti("report", folder)
            self.assertIn(federate, (folder / "report.html").read_text(encoding="utf-8"))

    def test_its_sweep_goes_on(self):
        sweep = self.kept / "sweep"
        stored = columns(sweep / "runs.csv")
        first, *_, last = sorted(sweep.glob("runs/*/run.json"))
        untouched = first.read_bytes()
        shutil.rmtree(last.parent)
        self.tutti("sweep", self.kept / "chorus.json", "--vary", "end=4s,7s", "--replications", 2,
                   "--out", sweep)
        self.assertEqual(first.read_bytes(), untouched)
        self.assert_holds(stored, columns(sweep / "runs.csv"))

    def test_its_checkpoints_resume_to_the_stored_bytes(self):
        for name, placements in SCENARIOS.items():
            for placement in placements:
                with self.subTest(name, placement=placement):
                    folder = self.fresh_path()
                    shutil.copytree(self.kept / "checkpoints" / name, folder / "checkpoints")
                    # The scenario was named as ../NAME.json, and its program lies beside it.
                    self.tutti("resume", folder, "--plugin-path", self.kept / "plugins", *placement,
                               cwd=self.kept / "results")
                    self.assertEqual(Results(folder).run["resumptions"], 1)
                    self.assert_as_stored(name, Results(folder))
                    self.assert_same(Results(self.kept / "results" / name), Results(folder))
