"""Checkpoints, interrupts, crashes and stalls in one process."""
import json
import os
import random
import re
import resource
import shlex
import shutil
import signal
import time

from diaries import DiaryTest, diarists, limit, salon, tree
from support import SANITIZERS, TEST_PLUGINS, Results, environment

KILLS = int(os.environ.get("TUTTI_KILLS", "6"))


class RecoveryTest(DiaryTest):
    """The scenario waits at 55 s until its gate is open."""

    def setUp(self):
        super().setUp()
        self.scenario = self.write("salon.json", salon(deed="wait", at="55s"))
        self.out = self.scratch / "out"

    def unbroken(self):
        self.open_gate()
        return self.simulate(self.scenario, "--trace")

    def kill_at_gate(self, *arguments, **options):
        process = self.start_at_gate("run", self.scenario, "--out", self.out, "--trace",
                                     "--checkpoint-every", "10s", *arguments, **options)
        process.kill()
        self.finish(process, -signal.SIGKILL)
        self.open_gate()

    def checkpoints(self):
        return sorted((self.out / "checkpoints").glob("[!.]*"))

    def assert_resumes(self, *arguments, **options):
        """Returns what it said."""
        done = self.tutti("resume", self.out, *arguments, **options)
        wanted, found = self.unbroken(), Results(self.out)
        self.assert_same(wanted, found)
        self.assertEqual(wanted.text("trace.jsonl"), found.text("trace.jsonl"))
        for key in ("events", "messages", "connections", "ended"):
            self.assertEqual(wanted.run[key], found.run[key])
        return done.stderr


class Resuming(RecoveryTest):
    def test_a_killed_run_comes_back_on_any_number_of_threads(self):
        for before, after in [(1, 4), (3, 1)]:
            self.kill_at_gate("--threads", before, "--force")
            self.assertIn("resuming at 50s of 100s", self.assert_resumes("--threads", after))
            self.assertEqual(Results(self.out).run["resumptions"], 1)

    def test_the_last_three_checkpoints_are_kept_and_the_interval_carries_over(self):
        self.kill_at_gate()
        self.assertEqual([path.stem for path in self.checkpoints()], ["000003", "000004", "000005"])
        self.assert_resumes()
        self.assertEqual([path.stem for path in self.checkpoints()], ["000008", "000009", "000010"])
        self.assertEqual(Results(self.out).run["checkpoints"]["count"], 10)

    def test_kills_at_random_moments_change_no_byte(self):
        self.write(self.scenario, salon(pause="200us"))
        wanted = self.unbroken()
        draw = random.Random(1)
        kills = 0
        while kills < KILLS:
            process = self.start("run", self.scenario, "--out", self.out, "--trace",
                                 "--checkpoint-every", "2s")
            self.wait_until(self.checkpoints, "a checkpoint")
            while kills < KILLS:
                time.sleep(draw.uniform(0, 0.06))
                process.kill()
                process.communicate()
                if process.returncode == 0:
                    break
                self.assertEqual(process.returncode, -signal.SIGKILL)
                kills += 1
                process = self.start("resume", self.out, "--threads", draw.randint(1, 4))
            else:
                self.finish(process)
            self.assert_same(wanted, Results(self.out))
            self.assertEqual(wanted.text("trace.jsonl"), Results(self.out).text("trace.jsonl"))
            shutil.rmtree(self.out)

    def test_a_plugin_may_grow_and_the_run_keeps_the_metrics_with_which_it_began(self):
        grown = environment(DIARIST_EDITION="grown")
        # ThreadSanitizer cannot see the locks of Debian's gRPC, and reports races within it.
        for processes in (1,) if "thread" in SANITIZERS else (1, 2):
            self.kill_at_gate("--force")
            self.assert_resumes("--processes", processes, env=grown)
        for name in ("summary.json", "checkpoints/000010.checkpoint"):
            (self.out / name).unlink()
        self.assertIn("resuming at 90s", self.assert_resumes(env=grown))
        self.assertEqual(self.simulate(self.scenario, env=grown)["a"]["pages"], 1)

    def test_the_folder_may_move_and_the_scenario_may_be_gone(self):
        self.kill_at_gate()
        wanted = self.unbroken()
        self.scenario.unlink()
        self.tutti("resume", self.out.rename(self.scratch / "moved"))
        self.assert_same(wanted, Results(self.scratch / "moved"))

    def test_plugin_folders_are_remembered(self):
        bare = environment(TUTTI_PLUGIN_PATH="")
        self.kill_at_gate("--plugin-path", os.path.relpath(TEST_PLUGINS, self.scratch), env=bare)
        self.write("elsewhere/gate.open", "")
        self.assert_resumes(env=bare, cwd=self.scratch / "elsewhere")

    def test_running_again_into_the_folder_suggests_resuming(self):
        self.kill_at_gate()
        message = self.tutti("run", self.scenario, "--out", self.out, status=2).stderr
        self.assertIn("tutti resume", message)

    def test_a_finished_run_is_left_alone(self):
        finished = self.unbroken()
        before = finished.text("run.json")
        self.assertIn("finished already", self.tutti("resume", finished.folder).stderr)
        self.assertEqual(finished.text("run.json"), before)

    def test_a_folder_without_checkpoints_is_refused(self):
        self.assertIn("no such folder", self.tutti("resume", self.out, status=2).stderr)
        self.assertFalse(self.out.exists())
        self.out.mkdir()
        self.assertIn("no checkpoint", self.tutti("resume", self.out, status=2).stderr)
        self.assertEqual(tree(self.out), [])

    def test_a_checkpoint_does_not_grow_with_the_output(self):
        def last_size(end):
            results = self.simulate(diarists(end, a={"padding": 100}), "--checkpoint-every", end)
            return (results.folder / "checkpoints/000001.checkpoint").stat().st_size
        self.assertLess(last_size("9000s") - last_size("10s"), 100)


class Refusals(RecoveryTest):
    def assert_not_resumed(self, *words, **options):
        before = tree(self.out)
        message = self.tutti("resume", self.out, status=2, **options).stderr
        for word in words:
            self.assertIn(word, message)
        self.assertEqual([name for name in before if name != ".tutti-lock"], tree(self.out))

    def test_a_changed_scenario_is_refused_unless_the_saved_one_is_asked_for(self):
        self.kill_at_gate()
        text = self.scenario.read_text()
        self.write(self.scenario, text.replace('"100s"', '"200s"'))
        self.assert_not_resumed("salon.json:3: the scenario has changed", "--as-saved")
        self.tutti("resume", self.out, "--as-saved")
        self.write(self.scenario, text)
        self.assert_same(self.unbroken(), Results(self.out))

    def test_a_changed_input_file_is_refused(self):
        scenario = salon(deed="wait", at="55s")
        scenario["federates"]["net"] = {"plugin": "worm", "config": {
            "topology": "links.txt", "hosts_per_leaf": 2, "scan_rate": 1}}
        self.write(self.scenario, scenario)
        self.write("links.txt", "a b 5 100\nb c 5 100\n")
        self.kill_at_gate()
        self.write("links.txt", "a b 5 100\nb c 6 100\n")
        self.assert_not_resumed("links.txt:2: the input file has changed")

    def test_a_plugin_with_another_state_version_or_lookahead_or_fewer_metrics_is_refused(self):
        self.kill_at_gate()
        self.assert_not_resumed('"a"', "state version 1", env=environment(DIARIST_EDITION="later"))
        self.assert_not_resumed('"a" no longer shows the metric "ticks"',
                                env=environment(DIARIST_EDITION="terse"))
        self.assert_not_resumed('ports of federate "a"', env=environment(DIARIST_EDITION="hasty"))
        self.assert_resumes()

    def test_a_federate_that_cannot_be_saved_is_named_before_the_run(self):
        for option in ("--checkpoint-every", "--checkpoint-wall"):
            message = self.tutti("run", self.scenario, "--out", self.out, option, "1s", status=2,
                                 env=environment(DIARIST_EDITION="forgetful")).stderr
            self.assertRegex(message, r'salon.json:\d+: .*"a" cannot be saved')
            self.assertFalse(self.out.exists())

    def test_a_damaged_checkpoint_is_named_and_the_one_before_it_used(self):
        for damage in (lambda data: data[:len(data) // 2], lambda data: b"",
                       lambda data: data[:8] + b"\2" + data[9:], lambda data: data + b"\0"):
            self.kill_at_gate("--force")
            last = self.checkpoints()[-1]
            last.write_bytes(damage(last.read_bytes()))
            message = self.assert_resumes()
            self.assertIn(f"{last}: this checkpoint is damaged", message)
            self.assertIn("resuming at 40s", message)

    def test_damaged_output_costs_only_the_checkpoints_that_count_on_it(self):
        self.kill_at_gate()
        journal = self.out / "checkpoints/.journal"
        data = journal.read_bytes()
        journal.write_bytes(data[:-2] + b"!" + data[-1:])
        self.assertIn("resuming at 40s", self.assert_resumes())

    def test_nothing_is_resumed_from_damaged_checkpoints_alone(self):
        self.kill_at_gate()
        for path in self.checkpoints():
            path.write_bytes(path.read_bytes()[:-1])
        self.assert_not_resumed("000003.checkpoint", "000005.checkpoint", "no checkpoint is whole")


class FullDisk(RecoveryTest):
    def test_no_room_for_the_output_leaves_the_checkpoints_whole(self):
        self.write(self.scenario, salon(padding=500))
        message = self.tutti("run", self.scenario, "--out", self.out, "--trace",
                             "--checkpoint-every", "10s", status=1,
                             preexec_fn=limit(resource.RLIMIT_FSIZE, 150_000)).stderr
        self.assertIn("cannot be written (File too large); make room", message)
        self.assertIn("tutti resume", message)
        self.assertNotIn("damaged", self.assert_resumes())

    def test_a_checkpoint_that_cannot_be_written_leaves_the_earlier_ones_whole(self):
        process = self.start_at_gate("run", self.scenario, "--out", self.out, "--trace",
                                     "--checkpoint-every", "10s")
        before = {path: path.read_bytes() for path in self.checkpoints()}
        obstacle = self.out / "checkpoints/.000006.checkpoint.part"
        obstacle.mkdir()
        self.open_gate()
        self.assertIn("000006.checkpoint: cannot be written", self.finish(process, 1).stderr)
        self.assertEqual({path: path.read_bytes() for path in self.checkpoints()}, before)
        obstacle.rmdir()
        self.assert_resumes()

    def test_no_room_for_the_results_leaves_no_part_of_a_file(self):
        self.tutti("run", diarists("100s", a={"padding": 1000}), "--out", self.out, status=1,
                   preexec_fn=limit(resource.RLIMIT_FSIZE, 50_000))
        self.assertFalse(self.out.exists())


class Interrupts(RecoveryTest):
    def interrupt(self, number, **options):
        self.write(self.scenario, salon(deed="wait", at="55s", pause="2ms"))
        process = self.start_at_gate("run", self.scenario, "--out", self.out, "--trace", "--force",
                                     "--threads", 1, **options)
        process.send_signal(number)
        process.send_signal(number)
        time.sleep(0.2)
        self.open_gate()
        return self.finish(process, 128 + number).stderr

    def test_an_interrupt_leaves_partial_results_and_a_checkpoint(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            self.assertIn(f"tutti resume {self.out}", self.interrupt(number))
            partial = Results(self.out)
            self.assertEqual((partial.run["ended"], partial.run["partial"]), ("interrupted", True))
            self.assertIs(partial.summary["partial"], True)
            self.assertTrue(55 <= partial.summary["time"] < 100)
            self.assertTrue((self.out / "a/early.txt").exists())
            rows = partial.rows("crowd/series.csv")
            self.assertGreaterEqual(len(rows), 55)
            self.assert_resumes()
            self.assertEqual(rows, Results(self.out).rows("crowd/series.csv")[:len(rows)])
            self.assertFalse((self.out / "checkpoints").exists())

    def test_the_command_that_goes_on_can_be_pasted(self):
        self.out = self.scratch / "Ann's $run"
        command = re.search(r'"(tutti resume .*)" goes on', self.interrupt(signal.SIGINT))[1]
        self.assertEqual(shlex.split(command), ["tutti", "resume", str(self.out)])

    def test_a_run_that_cannot_be_saved_still_leaves_its_results_so_far(self):
        message = self.interrupt(signal.SIGINT, env=environment(DIARIST_EDITION="forgetful"))
        self.assertIn('cannot be resumed, since federate "a"', message)
        self.assertNotIn("tutti resume", message)
        self.assertGreaterEqual(Results(self.out)["a"]["ticks"], 55)

    def test_a_second_interrupt_ends_a_stuck_run_at_once(self):
        process = self.start_at_gate("run", self.scenario, "--out", self.out)
        process.send_signal(signal.SIGINT)
        time.sleep(1.5)
        process.send_signal(signal.SIGINT)
        self.finish(process, -signal.SIGINT)


class Faults(DiaryTest):
    def test_a_stall_is_named_unasked_with_those_who_wait_and_an_interrupt_ends_it(self):
        scenario = diarists("9s", connections=["ab", "bc", "da"], b={}, c={}, d={},
                            a={"deed": "wait", "at": "3s"})
        process = self.start_at_gate("run", scenario, "--out", "o", "--threads", 2)
        self.assertRegex(process.stderr.readline(),
                         r'^stalled: federate "a" .* at 3s for 5s .*waiting on it: "b", "c"\n')
        process.terminate()
        self.finish(process, 128 + signal.SIGTERM)

    def test_a_stalled_run_goes_on_when_its_federate_does(self):
        scenario = diarists("9s", a={"deed": "wait", "at": "3s"})
        process = self.start_at_gate("run", scenario, "--out", "o", "--stall-warning", "100ms")
        self.assertIn("waiting on it: the run as a whole", process.stderr.readline())
        self.open_gate()
        self.finish(process)
        self.assertEqual(Results(self.scratch / "o")["a"]["ticks"], 9)

    def test_a_stall_before_the_start_is_named_too(self):
        scenario = diarists("9s", a={}, b={"deed": "dawdle"})
        process = self.start_at_gate("run", scenario, "--stall-warning", "300ms")
        self.assertIn('"b" has been in `prepare`', process.stderr.readline())
        self.write("gate.ajar", "")
        self.assertIn('"b" has been in `create`', next(
            line for line in process.stderr if "prepare" not in line))
        self.open_gate()
        self.finish(process)

    def test_many_short_callbacks_are_no_stall(self):
        scenario = diarists("100s", a={"pause": "10ms"})
        self.assertEqual(self.simulate(scenario, "--stall-warning", "600ms").stderr, "")

    def test_a_crash_names_federate_time_and_signal(self):
        deeds = {"crash": "SIGSEGV", "abort": "SIGABRT", "exit": r"called exit\(\)"}
        if not SANITIZERS:  # they have their own way with a stack that overflows
            deeds["overflow"] = "SIGSEGV"
        for deed, words in deeds.items():
            for culprit, threads in [("a", 1), ("a", 2), ("b", 2)]:
                with self.subTest(deed=deed, culprit=culprit, threads=threads):
                    configs = {"a": {}, "b": {},
                               culprit: {"deed": deed, "period": "50ms", "at": "10.05s"}}
                    message = self.assert_fails(diarists("20s", **configs),
                                                arguments=["--threads", threads])
                    self.assertRegex(message, rf'federate "{culprit}" .*{words}.* at 10\.05s;')

    def test_a_crashed_run_resumes_once_the_fault_is_gone(self):
        scenario = salon(deed="crash_once", at="55s")
        self.tutti("run", scenario, "--out", "o", "--checkpoint-every", "10s", status=1)
        self.tutti("resume", "o")
        self.assert_same(self.simulate(scenario), Results(self.scratch / "o"))
        self.assertEqual(json.loads((self.scratch / "o/run.json").read_text())["recoveries"], 0)
