"""A lost host costs a roll-back, not the run. TUTTI_KILL_RUNS lengthens the random test."""
import contextlib
import os
import random
import re
import shutil
import signal
import time

from diaries import diarists, salon
from hosting import HostTest, child_named, children, on_hosts
from support import Results

KILL_RUNS = int(os.environ.get("TUTTI_KILL_RUNS", 3))
WAITS = {"deed": "wait", "at": "55s"}


def spread(**first):
    return on_hosts(salon(**first), x="c", y="a", z="b")


class Restarts(HostTest):
    def start_run(self, scenario, *arguments):
        self.wanted = self.unbroken(scenario)
        return self.launch("run", scenario, "--out", self.out, *arguments)

    def assert_recovered(self, run, *notes):
        results = self.results_of(run)
        self.assertEqual(results.run["recoveries"], 1)
        self.assert_same(self.wanted, results)
        for note in notes:
            self.assertRegex(results.stderr, note)

    def signal_at_gate(self, run, host, number):
        self.await_gate()
        os.kill(child_named(run, host), number)
        self.open_gate()

    def test_a_killed_host_is_named_and_restarted(self):
        run = self.start_run(spread(**WAITS), "--checkpoint-every", "10s")
        self.signal_at_gate(run, "y", signal.SIGKILL)
        self.assert_recovered(run, r'host "y" \(running "a".* lost at 5\S+: .* by SIGKILL',
                              "rolling back to 50")

    def test_with_no_checkpoint_the_run_starts_again(self):
        run = self.start_run(spread(**WAITS))
        self.signal_at_gate(run, "y", signal.SIGKILL)
        self.assert_recovered(run, "rolling back to 0s")

    def test_blocks_that_were_delivered_ahead_of_a_roll_back_do_not_count_twice(self):
        """Each step of a stream is a block so large that it does not wait for an order."""
        scenario = spread(**WAITS)
        for host, following in zip("xyz", "yzx"):
            scenario["federates"][f"{host}_stream"] = {"plugin": "stream", "host": host}
            scenario["connections"].append({"from": f"{host}_stream.out",
                                            "to": f"{following}_stream.in"})
        run = self.start_run(scenario)
        self.signal_at_gate(run, "y", signal.SIGKILL)
        self.assert_recovered(run, "rolling back to 0s")

    def test_a_silent_host_is_replaced_after_the_timeout(self):
        run = self.start_run(spread(**WAITS), "--checkpoint-every", "10s", "--timeout", "2s")
        self.signal_at_gate(run, "y", signal.SIGSTOP)
        self.assert_recovered(run, 'host "y" .* nothing was heard from it for 2 s')

    def test_with_no_retries_the_run_fails_and_names_host_federates_and_signal(self):
        run = self.start_run(spread(**WAITS), "--retries", 0)
        self.signal_at_gate(run, "y", signal.SIGKILL)
        self.assertRegex(self.conclude(run, 1), r'host "y" \(running "a".* SIGKILL')

    def test_roll_backs_to_one_checkpoint_are_bounded(self):
        run = self.start_run(spread(**WAITS), "--checkpoint-every", "10s", "--retries", 2)
        for _ in range(3):
            self.await_gate()
            (self.scratch / "gate.reached").unlink()
            os.kill(child_named(run, "y"), signal.SIGKILL)
        self.assertRegex(self.conclude(run, 1), 'giving up after 2 roll-backs to 50s: host "y"')
        self.open_gate()
        self.tutti("resume", self.out)
        self.assert_same(self.wanted, Results(self.out))

    def test_a_roll_back_passes_over_a_damaged_checkpoint(self):
        run = self.start_run(spread(**WAITS), "--checkpoint-every", "10s")
        self.await_gate()
        (self.out / "checkpoints/000005.checkpoint").write_text("")
        self.signal_at_gate(run, "y", signal.SIGKILL)
        self.assert_recovered(run, "000005.checkpoint: .* damaged", "rolling back to 40s")

    def test_a_crash_that_does_not_come_again_is_survived_on_any_host(self):
        scenario = on_hosts(salon(deed="crash_once", at="55s"), x="a", y="b c")
        run = self.start_run(scenario, "--checkpoint-every", "10s")
        self.assert_recovered(run, 'host "x" .* federate "a" crashed with SIGSEGV .* at 55s')

    def test_the_same_crash_twice_ends_the_run_with_federate_time_and_signal(self):
        for deed, words in ("crash", "SIGSEGV"), ("overflow", "SIGSEGV"), ("exit", "exit"):
            message = self.assert_fails(spread(deed=deed, at="55s"),
                                        arguments=("--checkpoint-every", "10s"))
            self.assertRegex(message, f'same crash.*host "y".*federate "a".*{words}.* at 55s')
            self.assertEqual(message.count("rolling back"), 1)

    def kill_at_random(self, run, draw):
        """Each kill comes shortly after some checkpoint, or during a start or a roll-back."""
        def has_checkpoint(number):
            return any(int(path.stem) >= number for path in self.out.glob("checkpoints/[0-9]*"))
        kills = 0
        for number in sorted(draw.choices(range(30), k=draw.randint(1, 4))):
            if draw.random() < 0.75:
                self.wait_until(lambda: has_checkpoint(number) or run.poll() is not None, "a save")
            time.sleep(draw.uniform(0, 0.02))
            hosts = children(run)
            for host in draw.sample(hosts, min(len(hosts), draw.choice((1, 1, 2)))):
                with contextlib.suppress(ProcessLookupError):
                    os.kill(host, signal.SIGKILL)
                    kills += 1
        return kills

    def test_kills_at_random_moments_change_no_byte(self):
        """A checkpoint comes every few milliseconds, so many kills fall within one."""
        scenario = salon(end="60s", pause="1ms")
        wanted = self.unbroken(scenario, "--trace")
        kills, times = 0, []
        for seed in range(KILL_RUNS):
            draw = random.Random(seed)
            run = self.launch("run", scenario, "--out", self.out, "--trace", "--retries", 20,
                              "--processes", draw.randint(2, 4), "--checkpoint-every", "2s")
            kills += self.kill_at_random(run, draw)
            found = self.results_of(run)
            self.assert_same(wanted, found)
            self.assertEqual(wanted.text("trace.jsonl"), found.text("trace.jsonl"), seed)
            times += re.findall(r"rolling back to ([^\s,]+)", found.stderr)
            shutil.rmtree(self.out)
        self.assertTrue(set(times) - {"0s"})
        print(f"{KILL_RUNS} runs, {kills} kills, {len(times)} roll-backs to {len(set(times))} "
              "different times, all the same bytes")


class Rejoining(HostTest):
    def start_federation(self, *arguments):
        self.wanted = self.unbroken(spread(**WAITS))
        rti = self.start_rti(spread(**WAITS), "--carry", "x", "--checkpoint-every", "10s",
                             *arguments)
        hosts = {name: self.start_host(name, rti.address) for name in "yz"}
        self.await_gate()
        return rti, hosts

    def test_the_rti_waits_for_a_lost_host(self):
        rti, hosts = self.start_federation()
        hosts["y"].kill()
        self.await_note(rti, r'(?s)host "y" .* was lost.*waiting up to 5min for host "y"')
        self.open_gate()
        hosts["y"] = self.start_host("y", rti.address)
        self.assert_same(self.wanted, self.results_of(rti))
        for host in hosts.values():
            self.conclude(host)

    def test_a_host_that_stays_away_fails_the_run_and_the_others_hear_why(self):
        rti, hosts = self.start_federation("--wait", "2s")
        hosts["y"].kill()
        self.assertRegex(self.conclude(rti, 1), r'(?s)host "y" did not join.*tutti resume')
        self.assertIn('the run failed: host "y" did not join', self.conclude(hosts["z"], 1))

    def test_hosts_outlast_a_killed_rti_and_join_its_resumption(self):
        rti, hosts = self.start_federation()
        rti.kill()
        rti.wait()
        self.open_gate()
        again = self.launch("resume", self.out, "--rti", "--listen", rti.address, "--certs",
                            self.keys, "--carry", "x")
        self.assert_same(self.wanted, self.results_of(again))
        for host in hosts.values():
            self.assertIn("has lost the RTI", self.conclude(host))

    def test_a_host_in_a_callback_with_blocks_still_to_read_outlasts_a_killed_rti(self):
        """The source is not held back until it is many large blocks ahead of the sink."""
        scenario = on_hosts(diarists("100s", a={"deed": "wait", "at": "2s"}), x="", y="a")
        scenario["federates"].update(source={"plugin": "stream", "host": "x"},
                                     sink={"plugin": "stream", "host": "y"})
        scenario["connections"] = [{"from": "source.out", "to": "sink.in"}]
        wanted = self.unbroken(scenario)
        rti = self.start_rti(scenario, "--carry", "x", "--stall-warning", "500ms")
        host = self.start_host("y", rti.address)
        self.await_note(rti, 'stalled: host "y" .* blocks host "x"')
        rti.kill()
        time.sleep(2)  # a host that cannot rejoin gives a callback one second
        self.open_gate()
        again = self.start_rti(scenario, "--carry", "x", "--force", "--listen", rti.address)
        self.assertIn("has lost the RTI", self.conclude(host))
        self.assert_same(wanted, self.results_of(again))
