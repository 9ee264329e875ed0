"""What a run writes, and where."""
import json
import os
import pty
import re
import resource
import unittest

from diaries import DiaryTest, diarists, limit, salon, tree
from support import SANITIZERS, Results, alone, environment


class Contents(DiaryTest):
    def test_a_sample_holds_all_events_up_to_and_at_its_time(self):
        results = self.simulate(diarists("2.2s", "500ms", a={}))
        self.assertEqual(results.text("a/series.csv"),
                         "time,ticks,heard,sum,mean\n"
                         "0,0,0,0,\n0.5,0,0,0,\n1,1,0,0,\n1.5,1,0,0,\n2,2,0,0,\n")

    def test_the_summary_reads_back_exactly_and_hides_what_is_hidden(self):
        self.assertEqual(self.simulate(diarists("10s", a={}), "--seed", 7).summary, {
            "version": 1, "name": "diaries", "seed": 7, "end": 10,
            "federates": {"a": {"ticks": 10, "heard": 0, "sum": 0, "mean": None, "third": 10 / 3}}})

    def test_samples_go_on_after_the_last_event_but_not_after_resigning(self):
        results = self.simulate(
            diarists("6s", idle={"until": "2s"}, gone={"deed": "resign", "at": "3s"}))
        self.assertEqual(results.series("idle", "ticks"), [0, 1, 2, 2, 2, 2, 2])
        self.assertEqual(results.series("gone", "ticks"), [0, 1, 2])
        self.assertEqual(results["gone"]["ticks"], 3)
        self.assertEqual(results.text("gone/early.txt"), "")

    def test_the_run_says_why_it_ended(self):
        resigns = {"deed": "resign", "at": "3s"}
        for configs, ending in [
                ({"a": {"period": "3s"}}, "reached the end"),
                ({"a": {"until": "10s"}}, "reached the end"),
                ({"a": {"until": "9s"}}, "no events left"),
                ({"a": resigns, "b": {"until": "9s"}}, "no events left"),
                ({"a": resigns, "b": resigns}, "all federates resigned")]:
            with self.subTest(configs):
                self.assertEqual(self.simulate(diarists("10s", **configs)).run["ended"], ending)

    def test_the_account_counts_events_and_messages(self):
        run = self.simulate(diarists("10.5s", connections=["ba", "ab", "bc"], a={},
                                     b={"period": "2s"}, c={"until": "0s"})).run
        self.assertEqual(run["connections"], [{"from": "b.out", "to": "a.in", "messages": 5},
                                              {"from": "a.out", "to": "b.in", "messages": 10},
                                              {"from": "b.out", "to": "c.in", "messages": 5}])
        self.assertEqual({name: (it["events"], it["messages"])
                          for name, it in run["federates"].items()},
                         {"a": (15, 5), "b": (15, 10), "c": (5, 5)})
        self.assertEqual((run["events"], run["messages"], run["recoveries"], run["partial"]),
                         (35, 20, 0, False))
        self.assertEqual(run["scenario"]["federates"]["a"]["config"]["period"], "1s")

    def test_the_scenario_as_resolved_gives_the_same_results(self):
        first = self.simulate(salon("10s"), "--seed", 5)
        self.assert_same(first, self.simulate(first.run["scenario"]))

    def test_a_flood_of_warnings_is_cut_short_and_counted(self):
        results = self.simulate(diarists("500s", a={"warn": True}))
        self.assertEqual(len(results.stderr.splitlines()), 11)
        self.assertIn("warning: a, at 3s: tick 3\n", results.stderr)
        self.assertEqual(results.run["federates"]["a"]["warning_count"], 500)
        self.assertEqual(results.run["federates"]["a"]["warnings"][0],
                         {"time": 1, "text": "tick 1"})

    def test_the_table_shows_headline_metrics_with_their_units(self):
        results = self.simulate(diarists("12s", a={}))
        self.assertRegex(results.stdout, r"a +ticks +12 beats\n")
        self.assertNotIn("heard", results.stdout)
        self.assertIn(str(results.folder), results.stdout)
        self.assertEqual(results.stderr, "")
        self.assertEqual(self.simulate(diarists("12s", a={}), "--quiet").stdout, "")

    def test_a_failed_run_keeps_what_led_up_to_it_but_has_no_summary(self):
        scenario = diarists("10s", a={"deed": "fail", "at": "3s"})
        self.assertIn("the ink ran out", self.tutti("run", scenario, "--out", "o", status=1).stderr)
        run = json.loads((self.scratch / "o/run.json").read_text())
        self.assertEqual((run["ended"], run["partial"], run["time"]), ("failed", True, 3))
        self.assertIn("the ink ran out", run["error"])
        self.assertEqual(len((self.scratch / "o/a/diary.txt").read_text().splitlines()), 3)
        self.assertFalse((self.scratch / "o/summary.json").exists())


class Diagnostics(DiaryTest):
    def test_the_trace_agrees_with_what_the_receivers_heard(self):
        results = self.simulate(salon("30s"), "--trace")
        lines = [json.loads(line) for line in results.text("trace.jsonl").splitlines()]
        self.assertEqual(len(lines), results.run["messages"])
        self.assertEqual([line["time"] for line in lines], sorted(line["time"] for line in lines))
        heard = [line for line in results.text("c/diary.txt").splitlines() if " me " not in line]
        self.assertEqual(heard, [
            f"{round(line['time'] * 1e9)} {line['from'][0]} {line['fields']['number']}"
            for line in lines if line["to"] == "c.in"])

    def test_the_trace_is_the_same_on_any_placement(self):
        scenario = diarists("20s", connections=["ab", "cb", "de", "ef", "fd"],
                            **{name: {"period": "10ms"} for name in "abcdef"})
        traces = [self.simulate(scenario, "--trace", "--threads", threads).text("trace.jsonl")
                  for threads in (1, 2, 6)]
        self.assertEqual(len(traces[0].splitlines()), 5 * 1999)
        self.assertEqual(len(set(traces)), 1)

    def test_a_failed_run_is_traced_up_to_the_failure(self):
        scenario = diarists("9s", connections=["ab"], a={}, c={"period": "2001ms"},
                            b={"period": "2001ms", "deed": "fail", "at": "2001ms"})
        self.tutti("run", scenario, "--out", "o", "--trace", "--threads", 1, status=1)
        lines = (self.scratch / "o/trace.jsonl").read_text().splitlines()
        self.assertEqual([json.loads(line)["time"] for line in lines], [1.001, 2.001])

    def test_a_run_without_messages_has_an_empty_trace(self):
        self.assertEqual(self.simulate(diarists("2s", a={}), "--trace").text("trace.jsonl"), "")

    def test_tracing_progress_and_checkpoints_change_no_byte(self):
        scenario = salon("40s")
        plain = self.simulate(scenario)
        self.assert_same(plain, self.simulate(scenario, "--trace"),
                         self.simulate(scenario, "--checkpoint-every", "7s", "--threads", 3),
                         self.simulate(scenario, "--checkpoint-wall", "1ms", "--trace"))

        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        shown = self.simulate(salon("40s", pause="25ms"), stderr=terminal,
                              env=environment(TERM="xterm"))
        self.assert_same(plain, shown)
        self.assertRegex(os.read(screen, 1 << 16).decode(), r"\[#+ *\] +\d+% .* of 40s")


class Folders(DiaryTest):
    def test_each_run_gets_a_new_folder_whatever_its_name(self):
        scenario = {**diarists("1s", a={}), "name": "../up and/away"}
        for _ in range(3):
            self.tutti("run", scenario)
        names = os.listdir(self.scratch / "results")
        self.assertEqual(len(names), 3)
        for name in names:
            self.assertRegex(name, r"^_+up_and_away-\d{8}-\d{6}(-\d)?$")

    def test_a_finished_folder_holds_what_the_account_lists_and_no_more(self):
        results = self.simulate(diarists("3000s", a={"padding": 2000}), "--trace")
        self.assertEqual(tree(results.folder), sorted(results.run["files"] + ["run.json"]))
        self.assertFalse((results.folder / "checkpoints").exists())
        diary = results.text("a/diary.txt").splitlines()
        self.assertEqual([int(line.split()[0]) for line in diary],
                         [second * 10 ** 9 for second in range(1, 3001)])

    def test_a_run_that_never_starts_leaves_no_folder(self):
        self.tutti("run", diarists("1s", a={"perod": 1}), "--out", "x/y/z", status=2)
        self.tutti("run", diarists("1s", a={"refuse": True}), "--out", "x/y/z/", status=1)
        self.tutti("run", diarists("1s", a={"refuse": True}), status=1)
        self.assertEqual([path for path in self.scratch.iterdir() if path.is_dir()], [])

    def test_a_folder_that_holds_anything_needs_force(self):
        self.write("o/.notes", "mine")
        message = self.tutti("run", diarists("1s", a={}), "--out", "o", status=2).stderr
        self.assertIn("--force", message)
        self.assertEqual(tree(self.scratch / "o"), [".notes"])

    def test_a_file_is_no_folder(self):
        self.write("o", "mine")
        self.tutti("run", diarists("1s", a={}), "--out", "o", "--force", status=2)
        message = self.tutti("run", diarists("1s", a={}), "--out", "o/inner", status=1).stderr
        self.assertIn("o/inner: cannot be written", message)
        self.assertEqual((self.scratch / "o").read_text(), "mine")

    def test_force_removes_only_what_tutti_wrote(self):
        self.tutti("run", diarists("9s", a={}, b={}), "--out", "o", "--trace",
                   "--checkpoint-every", "2s")
        mine = ["a/plot.png", "checkpoints/notes.txt", "data/series.csv", "notes.txt"]
        for name in mine:
            self.write(f"o/{name}", "mine")
        self.tutti("run", diarists("2s", c={}), "--out", "o", "--force")
        written = Results(self.scratch / "o").run["files"] + ["run.json"]
        self.assertEqual(tree(self.scratch / "o"), sorted(mine + written))
        self.assertFalse((self.scratch / "o/b").exists())

    def test_force_follows_no_list_out_of_the_folder(self):
        kept = self.write("elsewhere/file", "mine")
        self.write("o/run.json", {"files": ["../elsewhere/file", "link/file", str(kept), 7]})
        (self.scratch / "o/link").symlink_to(kept.parent)
        self.tutti("run", diarists("1s", a={}), "--out", "o", "--force")
        self.assertEqual(kept.read_text(), "mine")

    def test_force_keeps_the_old_results_if_the_new_run_cannot_start(self):
        old = self.simulate(diarists("5s", a={}), "--checkpoint-every", "2s")
        before = tree(old.folder), old.reproducible_files()
        self.tutti("run", diarists("5s", a={"refuse": True}), "--out", old.folder, "--force",
                   status=1)
        self.assertEqual((tree(old.folder), old.reproducible_files()), before)

    def test_two_runs_cannot_share_a_folder_and_no_file_shows_before_the_end(self):
        scenario = diarists("3000s", a={"padding": 2000, "deed": "wait", "at": "2900s"})
        first = self.start_at_gate("run", scenario, "--out", "o")
        self.assertEqual([name for name in tree(self.scratch / "o")
                          if not os.path.basename(name).startswith(".")], [])
        for second in (["run", scenario, "--out", "o", "--force"], ["resume", "o"]):
            self.assertIn("another run is using", self.tutti(*second, status=2).stderr)
        self.open_gate()
        self.finish(first)
        self.assertEqual(Results(self.scratch / "o")["a"]["ticks"], 3000)


class ReadingBack(DiaryTest):
    def report_data(self, results):
        self.tutti("report", results.folder)
        page = results.text("report.html")
        return json.loads(re.search(r'type="application/json">(.*?)</script>', page, re.S)[1])

    def test_files_that_an_editor_has_saved_read_like_the_clean_ones(self):
        results = self.simulate(salon("5s"))
        wanted = self.report_data(results)
        texts = {name: results.text(name) for name in ("run.json", "summary.json")}
        for encoding in ("utf-8-sig", "utf-16"):
            for name, text in texts.items():
                (results.folder / name).write_bytes(text.replace("\n", "\r\n").encode(encoding))
            self.assertEqual(self.report_data(results), wanted)
            self.assertIn("finished already", self.tutti("resume", results.folder).stderr)

    def test_whatever_a_scenario_may_hold_reads_back_from_the_account(self):
        results = self.simulate(salon("5s"), "--set", "end=5." + "0" * 80,
                                "--set", "$schema" + ".a" * 30 + "=" + "[" * 64 + "]" * 64)
        self.assertEqual(self.report_data(results)["run"]["scenario"], results.run["scenario"])

    def test_a_damaged_or_later_summary_is_named(self):
        results = self.simulate(salon("5s"))
        for text, words in [("", "damaged"), ('{"version": 01}', "damaged"),
                            ('{"version": 2}', "format 2")]:
            self.write(results.folder / "summary.json", text)
            self.assertRegex(self.tutti("report", results.folder, status=2).stderr,
                             f"summary.json: .*{words}")


class Scale(DiaryTest):
    def test_a_thousand_federates_need_few_open_files(self):
        scenario = diarists("3s", **{f"f{number}": {} for number in range(1000)})
        results = self.simulate(scenario, "--checkpoint-every", "2s",
                                preexec_fn=limit(resource.RLIMIT_NOFILE, 24))
        self.assertEqual(results.series("f999", "ticks"), [0, 1, 2, 3])
        self.assertLess(len(results.stdout.splitlines()), 40)

    @unittest.skipIf(SANITIZERS, "a sanitizer holds freed memory back")
    def test_memory_does_not_grow_with_the_output(self):
        idle = diarists("1000s", "1ms", a={"until": "0s"})
        files = diarists("20000s", "100s", a={"padding": 4000})
        parts = alone("phold", "1000s", {"entities": 8, "events": 1}, sample="1ms")
        parts["federates"]["phold"]["parts"] = 4
        # The slow one holds the floor back, while the fast pair could run ahead.
        traced = diarists("1500s", "1500s", connections=["ab"], a={"period": "1ms"},
                          b={"until": "0s"}, slow={"pause": "3ms"})
        for name, scenario, threads, megabytes in [("idle", idle, 1, 48), ("files", files, 1, 48),
                                                   ("parts", parts, 2, 48),
                                                   ("traced", traced, 3, 140)]:
            with self.subTest(name):
                self.assertLess(self.peak_megabytes("run", scenario, "--out", name, "--trace",
                                                    "--threads", threads), megabytes)
