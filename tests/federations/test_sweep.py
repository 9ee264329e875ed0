"""`tutti sweep`, against single runs and Python's own statistics."""
import csv
import signal
import statistics

from diaries import diarists
from support import FederationTest, alone, environment

PHOLD = alone("phold", 10, {"entities": 4}, seed=7)
ENTITIES, MEAN = "federates.phold.config.entities", "federates.phold.config.mean"
STUDENT_T_WITH_3 = 3.182446


class Sweeps(FederationTest):
    def setUp(self):
        super().setUp()
        self.scenario, self.folder = self.write("sweep me.json", PHOLD), self.fresh_path()

    def sweep(self, *arguments, **options):
        return self.tutti("sweep", self.scenario, "--out", self.folder, *arguments, **options)

    def rows(self, name):
        with open(self.folder / name, encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    def birthdays(self):
        return {path: path.stat().st_mtime_ns for path in self.folder.glob("runs/*/summary.json")}

    def test_rows_are_single_runs_and_means_have_students_interval(self):
        self.sweep("--vary", f"{ENTITIES}=1..2,5", "--vary", f"{MEAN}=1s, 2s", "--replications", 4)
        runs = self.rows("runs.csv")
        self.assertEqual([(row[ENTITIES], row[MEAN], row["seed"]) for row in runs],
                         [(entities, mean, str(seed)) for entities in "125"
                          for mean in ("1s", "2s") for seed in range(7, 11)])
        single = self.simulate(PHOLD, "--seed", 9, "--set", f"{ENTITIES}=5", "--set", f"{MEAN}=2s")
        self.assertEqual(float(runs[-2]["phold.events"]), single["phold"]["events"])
        means = self.rows("means.csv")
        self.assertEqual(len(means), 6)
        for point, row in enumerate(means):
            events = [float(run["phold.events"]) for run in runs[4 * point:4 * point + 4]]
            mean, margin = statistics.mean(events), STUDENT_T_WITH_3 * statistics.stdev(events) / 2
            self.assertEqual((row["metric"], row["runs"]), ("phold.events", "4"))
            for column, wanted in (("mean", mean), ("low95", mean - margin),
                                   ("high95", mean + margin)):
                self.assert_near(float(row[column]), wanted, 1e-6, column)

    def test_commas_within_a_value_do_not_split_it_and_text_stays_text(self):
        self.scenario = self.write("card.json", alone("cryptocard", 1, {}))
        service = "federates.cryptocard.config.service"
        self.sweep("--vary", f"{service}=uniform(1ms, 2ms),erlang(2, 1ms)",
                   "--vary", 'name=="1,2"; touch x')
        runs = self.rows("runs.csv")
        self.assertEqual([row[service] for row in runs], ["uniform(1ms, 2ms)", "erlang(2, 1ms)"])
        self.assertEqual(runs[0]["name"], "'=\"1,2\"; touch x")
        self.assertFalse((self.scratch / "x").exists())

    def test_a_failed_run_is_listed_and_spoils_nothing_else(self):
        done = self.sweep("--vary", f"{ENTITIES}=0,3", "--replications", 2, status=1)
        self.assertIn("2 of 4 runs failed", done.stderr)
        runs = self.rows("runs.csv")
        self.assertIn("entities", runs[0]["error"])
        self.assertEqual([bool(row["phold.events"]) for row in runs], [False, False, True, True])
        self.assertEqual([row["runs"] for row in self.rows("means.csv")], ["0", "2"])

    def test_an_interrupted_sweep_goes_on_where_it_stopped(self):
        arguments = ("--vary", "end=1,2,30000,3", "--jobs", 1, "--set", f"{ENTITIES}=8")
        process = self.start("sweep", self.scenario, "--out", self.folder, *arguments)
        self.wait_until((self.folder / "runs/3-7").exists, "the third run")
        process.send_signal(signal.SIGTERM)
        self.assertIn("the same command goes on", self.finish(process, 143).stderr)
        done = {path: moment for path, moment in self.birthdays().items() if "3-7" not in str(path)}
        self.assertEqual(len(done), 2)
        self.sweep(*arguments)
        self.assertLessEqual(done.items(), self.birthdays().items())
        single = self.simulate(PHOLD, "--set", "end=30000", "--set", f"{ENTITIES}=8")
        self.assertEqual(float(self.rows("runs.csv")[2]["phold.events"]), single["phold"]["events"])

    def test_a_killed_sweep_goes_on_and_gives_the_same_table(self):
        arguments = ("--vary", "end=1..5", "--replications", 4)
        process = self.start("sweep", self.scenario, "--out", self.folder, *arguments)
        self.wait_until((self.folder / "runs/2-7").exists, "the fifth run")
        process.kill()
        process.communicate()
        self.sweep(*arguments)
        found, self.folder = self.rows("runs.csv"), self.fresh_path()
        self.sweep(*arguments)
        self.assertEqual(found, self.rows("runs.csv"))

    def test_an_edit_of_the_scenario_stops_the_sweep(self):
        process = self.start("sweep", self.scenario, "--out", self.folder, "--replications", 10**5)
        self.wait_until((self.folder / "runs/1-7").exists, "the first run")
        self.write("edited.json", {**PHOLD, "end": 20}).replace(self.scenario)
        self.assertIn("has changed during the sweep", self.finish(process, 1).stderr)

    def test_a_run_that_stalls_is_named_while_it_does(self):
        scenario = diarists("9s", a={"deed": "wait", "at": "3s"})
        process = self.start("sweep", scenario, "--out", self.folder, "--quiet")
        self.assertRegex(process.stderr.readline(), r'runs/1-1.log: stalled: federate "a" .* at 3s')
        (self.scratch / "gate.open").touch()
        self.finish(process)

    def test_a_key_of_the_path_may_hold_an_equals_sign(self):
        self.scenario = self.write("notes.json", alone("recorder", 1, {}))
        path = 'federates.recorder.config.fields["a=b"]'
        self.sweep("--vary", f"{path}=int,real")
        self.assertEqual([row[path] for row in self.rows("runs.csv")], ["int", "real"])

    def test_no_rank_waits_for_a_sweep_that_is_refused(self):
        self.folder = self.write("busy/notes.txt", "mine").parent
        ranks = [self.start("sweep", self.scenario, "--out", self.folder,
                            env=environment(PMI_RANK=rank, PMI_SIZE=2)) for rank in (1, 0)]
        self.assertEqual(["not empty" in self.finish(rank, 2).stderr for rank in ranks],
                         [False, True])
        self.assertEqual([path.name for path in self.folder.iterdir()], ["notes.txt"])
        forced = self.sweep("--force", env=environment(PMI_RANK=0, PMI_SIZE=2), status=2)
        self.assertIn("no job id", forced.stderr)

    def test_more_replications_add_to_a_sweep_and_another_sweep_is_refused(self):
        self.sweep("--vary", f"{ENTITIES}=1,2")
        before = self.birthdays()
        self.sweep("--vary", f"{ENTITIES}=1,2", "--replications", 3)
        self.assertLess(before.items(), self.birthdays().items())
        self.assertIn("--force", self.sweep("--vary", f"{ENTITIES}=3", status=2).stderr)
        self.assertEqual(len(self.rows("runs.csv")), 6)
        self.sweep("--vary", f"{ENTITIES}=3", "--force")
        self.assertEqual(len(self.birthdays()), 1)

    def test_a_missing_file_may_be_supplied_but_no_file_may_change(self):
        self.scenario = self.write("play.json", alone("player", 9, {"file": "b.csv"}))
        arguments = ("--vary", "federates.player.config.file=a.csv,b.csv,c.csv")
        self.write("b.csv", "time\n1\n")
        self.write("c.csv", "time\n1\n2\n")
        self.sweep(*arguments, status=1)
        self.write("a.csv", "time\n1\n2\n3\n")
        self.sweep(*arguments)
        self.assertEqual([row["player.rows"] for row in self.rows("runs.csv")], ["3", "1", "2"])
        self.write("c.csv", "time\n1\n")
        self.assertIn("input file", self.sweep(*arguments, status=2).stderr)

    def test_a_sweep_of_a_later_format_is_left_alone(self):
        self.folder = self.write("later/sweep.json", {"version": 2}).parent
        self.assertIn("format 2", self.sweep("--force", status=2).stderr)

    def test_ranks_share_the_runs_and_one_gathers_them(self):
        arguments = ("--vary", f"{ENTITIES}=1..4", "--replications", 2)
        self.sweep(*arguments)
        wanted, self.folder = self.rows("runs.csv"), self.fresh_path()
        ranks = [self.start("sweep", self.scenario, "--out", self.folder, *arguments,
                            env=environment(SLURM_PROCID=rank, SLURM_STEP_NUM_TASKS=3,
                                            SLURM_JOB_ID=5)) for rank in (2, 1, 0)]
        self.assertEqual(sum("Report" in self.finish(rank).stdout for rank in ranks), 1)
        self.assertEqual(self.rows("runs.csv"), wanted)

    def test_report_points_to_the_sweep_command_which_writes_the_page_again(self):
        self.sweep("--vary", f"{ENTITIES}=1,2")
        (self.folder / "report.html").unlink()
        self.assertIn('"tutti sweep"', self.tutti("report", self.folder, status=2).stderr)
        self.sweep("--vary", f"{ENTITIES}=1,2")
        self.assertTrue((self.folder / "report.html").exists())

    def test_mistakes_are_refused_before_any_run(self):
        for arguments, words in (
                (("--vary", "federates.phold.config.entitis=1,2"), 'did you mean "entities"'),
                (("--vary", "end"), "PATH=A,B,C"),
                (("--vary", "end=1,,2"), "empty"),
                (("--vary", "end=1..3,2"), "twice"),
                (("--vary", "seed=1,2"), "--replications"),
                (("--vary", "end=1..2000", "--replications", 1000), "over 1000000 runs"),
                (("--metric", "phold.event"), 'did you mean "phold.events"')):
            with self.subTest(words):
                self.assertIn(words, self.sweep(*arguments, status=2).stderr)
                self.assertFalse(self.folder.exists())
        kept = self.write("busy/notes.txt", "mine")
        self.tutti("sweep", self.scenario, "--out", kept.parent, status=2)
        self.assertEqual(list(kept.parent.iterdir()), [kept])
