"""Federations in several processes: the same bytes, and nothing left waiting or behind."""
import os
import random
import shutil
import signal
import socket
import stat
import time
import unittest

from diaries import diarists, salon, tree
from hosting import HostTest, child_named, children, is_alive, on_hosts, proc
from puppets import federation, log, script
from relay import Relay
from support import SANITIZERS, TEST_PLUGINS, alone, environment

WAITS = {"deed": "wait", "at": "50s"}


def pair(**second):
    return on_hosts(diarists("100s", connections=["ab", "ba"], a={}, b=second), x="a", y="b")


def free_address():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return "%s:%d" % listener.getsockname()


class Placement(HostTest):
    def test_results_and_trace_do_not_depend_on_processes_or_their_threads(self):
        wanted = self.simulate(salon(), "--trace")
        for arguments in (2, "--threads", 2), (3, "--checkpoint-every", "30s"), (7,):
            found = self.simulate(salon(), "--trace", "--processes", *arguments)
            self.assertEqual(found.run["placement"]["processes"], arguments[0])
            self.assert_same(wanted, found)
            self.assertEqual(wanted.text("trace.jsonl"), found.text("trace.jsonl"))
            self.assertEqual([path for path in tree(found.folder) if path.startswith(".")], [])

    def test_the_scenarios_hosts_are_started_and_get_their_federates(self):
        hosts = self.simulate(on_hosts(salon(), x="b", y="a c crowd")).run["placement"]["hosts"]
        self.assertEqual(hosts["x"]["parts"], {"b": [0]})
        self.assertEqual(hosts["y"]["parts"], {"a": [0], "c": [0], "crowd": [0, 1, 2]})

    def test_objects_texts_and_filters_cross_hosts(self):
        cues = [{"at": 1, "deed": "update", "object": 4, "value": 1},
                {"at": 2, "deed": "update", "object": 4, "value": 9},
                {"at": 3, "value": 5, "text": "grüß"}]
        things = {"from": "a.things", "to": "b.things", "filter": {"value": {"max": 5}}}
        scenario = federation(9, [things, "a.out b.mirror"], a=script(*cues), b={})
        found = self.simulate(on_hosts(scenario, x="a", y="b"))
        self.assertEqual(log(found, "b")[:2], ["1 discover 4 = 1", "2 remove 4 = 0"])
        self.assert_same(self.simulate(scenario), found)

    def test_snapshots_and_output_may_be_far_over_the_size_of_a_grpc_message(self):
        scenario = diarists("1500ms", a={"period": "1ms", "padding": 4000})
        scenario["federates"]["crowd"] = {"plugin": "phold", "config": {
            "entities": 20_000, "events": 10, "lookahead": "1s", "mean": "100ms"}}
        found = self.simulate(scenario, "--processes", 2, "--checkpoint-every", "500ms")
        sizes = [path.stat().st_size for path in found.folder.glob("checkpoints/0*")]
        self.assertGreater(max(sizes), 4 << 20)
        self.assert_same(self.simulate(scenario), found)

    def test_one_process_loads_no_grpc_and_opens_no_socket(self):
        run = self.start_at_gate("run", pair(**WAITS), "--processes", 1)
        self.assertNotRegex(proc(run.pid, "maps"), "libgrpc|libssl|libprotobuf")
        links = [os.readlink(entry) for entry in os.scandir(f"/proc/{run.pid}/fd")]
        self.assertEqual([link for link in links if link.startswith("socket:")], [])

    def test_a_failure_on_a_host_is_the_runs(self):
        message = self.assert_fails(pair(deed="fail", at="7s"), '"b" at 7s', "the ink ran out")
        self.assertEqual(len(message.splitlines()), 1, message)

    @unittest.skipIf(SANITIZERS, "sanitizers keep freed memory")
    def test_a_fast_sender_is_held_back(self):
        def peak(steps):
            scenario = {"end": steps, "sample": steps, "connections": [
                {"from": "a.out", "to": "b.in"}, {"from": "slow.out", "to": "idle.in"}],
                "federates": {"a": {"plugin": "stream"}, "b": {"plugin": "stream"},
                              "slow": {"plugin": "diarist", "config": {"pause": "200us"}},
                              "idle": {"plugin": "diarist"}}}
            return self.peak_megabytes("run", on_hosts(scenario, x="", y="a", z="b slow idle"))
        self.assertLess(peak(3000), peak(500) + 40)  # 3 million messages are over 300 MB


class Wires(HostTest):
    def run_on_slow_wires(self, scenario, delays, seed=1):
        """A host for each federate; `delays` gives the longest on each one's wire."""
        rti = self.start_rti(on_hosts(scenario, **{name: name for name in delays}), "--trace",
                             "--force")
        self.relays = [Relay(rti.address, delay, seed) for delay in delays.values()]
        hosts = [self.start_host(name, relay.address) for name, relay in zip(delays, self.relays)]
        results = self.results_of(rti)
        for host, relay in zip(hosts, self.relays):
            self.conclude(host)
            relay.close()
        return results

    def test_a_grant_does_not_overtake_a_message_on_the_wire_which_is_encrypted(self):
        scenario = federation(50, ["a.out b.in", "b.out c.in"], a=script({"delay": 5}),
                              b={"relay_below": 1, "lookahead": 1}, c={"pace": "time", "step": 50})
        results = self.run_on_slow_wires(scenario, {"a": 0.05, "b": 0, "c": 0})
        self.assertEqual(log(results, "c"), ["6 1 from b", "50 grant"])
        self.assertGreater(len(self.relays[0].heard), 1000)
        self.assertNotIn(b"relay_below", self.relays[0].heard)

    def test_a_loop_of_instant_and_delayed_links_gives_one_trace_under_random_delays(self):
        relay = {"relay_below": 100, "pace": "next", "step": 2}
        scenario = federation(8, ["a.out b.in", "b.out c.in", "c.out a.in 1"],
                              a=script({}, **relay), b=script({"at": 3}, **relay), c=relay)
        wanted = self.simulate(scenario, "--trace")
        for seed in range(2):
            found = self.run_on_slow_wires(scenario, dict.fromkeys("abc", 0.004), seed)
            self.assertEqual(wanted.text("trace.jsonl"), found.text("trace.jsonl"))
            self.assert_same(wanted, found)

    def test_ties_do_not_fall_by_placement(self):
        names = [f"s{index}" for index in range(8)]
        scenario = federation(2, [f"{name}.out z.in 1" for name in names], z={},
                              **{name: script({"at": 1}) for name in names})
        random.Random(1).shuffle(names)
        found = self.simulate(on_hosts(scenario, x=" ".join(names[:3]), y=" ".join(names[3:]),
                                       w="z"))
        self.assertEqual(log(found, "z"), [f"2 0 from s{index}" for index in range(8)])

    def test_proxy_variables_are_ignored(self):
        with socket.create_server(("127.0.0.1", 0)) as proxy:
            url = "http://%s:%d" % proxy.getsockname()
            variables = environment(grpc_proxy=url, https_proxy=url, http_proxy=url, no_proxy="",
                                    no_grpc_proxy="")
            self.simulate(pair(), "--wait", "30s", env=variables)
            proxy.setblocking(False)
            self.assertRaises(BlockingIOError, proxy.accept)


class Joining(HostTest):
    def test_a_host_that_starts_first_waits_for_the_rti(self):
        self.make_keys("x", "y")
        address = free_address()
        host = self.start_host("y", address)
        self.await_note(host, "waiting for the RTI.*trying for 5min")
        rti = self.start_rti(pair(), "--listen", address, "--carry", "x")
        self.assert_same(self.unbroken(pair()), self.results_of(rti))
        self.conclude(host)

    def test_neither_side_waits_longer_than_it_says(self):
        rti = self.start_rti(pair(), "--wait", "300ms")
        self.assertRegex(self.conclude(rti, 1), 'host "x", host "y" did not join .* within 300ms')
        self.assertFalse(self.out.exists())
        host = self.start_host("x", rti.address, "--wait", "300ms")
        self.assertIn("could not join for 300ms", self.conclude(host, 1))

    def test_a_port_in_use_fails_at_once_with_its_number(self):
        first = self.start_rti(pair())
        self.assertRegex(first.address, r"^127\.0\.0\.1:")
        second = self.tutti("rti", pair(), "--listen", first.address, status=1)
        self.assertIn(f"{first.address}: Address already in use", second.stderr)

    def test_with_no_certificates_the_rti_makes_private_ones(self):
        rti = self.launch("rti", pair(), "--out", self.out, "--carry", "x")
        folder = self.scratch / self.await_note(rti, r"the certificates are in (\S+)")
        self.assertEqual(tree(folder).count("ca.key") + tree(folder).count("rti.key"), 0)
        for path in folder, *folder.iterdir():
            self.assertEqual(stat.S_IMODE(path.stat().st_mode) & 0o077, 0, path)
        self.tutti("host", "--name", "y", "--certs", folder)
        self.conclude(rti)
        self.assertFalse(folder.exists())

    def test_keys_that_cannot_go_among_the_results_go_in_a_temporary_folder(self):
        self.write("out/.join", "a file in the way")
        temporary = self.write("temporary/empty", "").parent
        self.tutti("run", pair(), "--out", self.out, "--force", env=environment(TMPDIR=temporary))
        self.assertEqual(os.listdir(temporary), ["empty"])

    def test_an_interrupt_while_waiting_leaves_nothing(self):
        rti = self.launch("rti", pair(), "--out", self.out)
        self.await_note(rti, "waiting")
        rti.send_signal(signal.SIGINT)
        self.assertIn('while waiting for host "x", host "y"', self.conclude(rti, 130))
        self.assertFalse(self.out.exists())

    def test_a_host_needs_no_input_file_and_no_plugin_but_its_own(self):
        self.write("net.txt", "a b 5 1\nb c 5 1\n")
        scenario = alone("worm", "2s", {"topology": "net.txt"})
        scenario["federates"]["a"] = {"plugin": "diarist"}
        wanted = self.simulate(scenario)
        rti = self.start_rti(on_hosts(scenario, x="a", y="worm"), "--carry", "x")
        (self.scratch / "net.txt").unlink()
        self.start_host("y", rti.address, env=environment(TUTTI_PLUGIN_PATH=""))
        self.assert_same(wanted, self.results_of(rti))

    def test_a_host_loads_only_from_its_own_path_and_only_the_rtis_build(self):
        rti = self.start_rti({**pair(), "plugin_path": str(TEST_PLUGINS)}, "--carry", "x")
        bare = environment(TUTTI_PLUGIN_PATH="")
        self.assertIn("diarist", self.conclude(self.start_host("y", rti.address, env=bare), 2))
        self.write("other/diarist.so", (TEST_PLUGINS / "diarist.so").read_bytes() + b"\0")
        other = self.start_host("y", rti.address, "--plugin-path", "other", env=bare)
        self.assertRegex(self.conclude(other, 2), 'plugin "diarist" .* digest .* at the RTI')
        shutil.copy(TEST_PLUGINS / "diarist.so", self.scratch / "other")
        self.start_host("y", rti.address, "--plugin-path", "other", env=bare)
        self.assertEqual(self.results_of(rti).run["recoveries"], 0)

    def test_mistaken_options_are_named(self):
        for words, wanted in [(("rti", salon()), "no hosts"),
                              (("rti", pair(), "--carry", "z"), 'no host "z"'),
                              (("rti", pair(), "--listen", "7400"), "HOST:PORT"),
                              (("rti", pair(), "--processes", 2), "--processes"),
                              (("rti", pair(), "--ca", "ca.pem"), "--cert and --key"),
                              (("run", pair(), "--timeout", "1ms"), "1s or more"),
                              (("run", pair(), "--realtime", "0"), "above 0"),
                              (("host", "--name", "x"), "--rti"),
                              (("certs", "keys", "../x"), "../x")]:
            self.assertIn(wanted, self.tutti(*words, status=2).stderr)


class Signals(HostTest):
    def start_long_run(self, *arguments):
        self.scenario = salon(pause="5ms", deed="wait", at="5s")
        self.open_gate()
        run = self.launch("run", self.scenario, "--out", self.out, "--processes", 3, "--force",
                          *arguments)
        self.await_gate()
        (self.scratch / "gate.reached").unlink()
        return run

    def assert_gone(self, pids):
        self.assertGreater(len(pids), 0)
        deadline = time.monotonic() + (20 if SANITIZERS else 2)
        while any(map(is_alive, pids)) and time.monotonic() < deadline:
            time.sleep(0.01)
        self.assertEqual(list(filter(is_alive, pids)), [])

    def test_no_child_outlives_an_interrupted_or_killed_run(self):
        for number, status in (signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9):
            run = self.start_long_run()
            hosts = children(run)
            run.send_signal(number)
            self.conclude(run, status)
            self.assert_gone(hosts)

    def test_a_child_in_a_callback_does_not_outlive_its_run(self):
        run = self.start_at_gate("run", pair(**WAITS))
        hosts = children(run)
        run.kill()
        self.assert_gone(hosts)

    def test_a_host_in_a_callback_does_not_outlive_a_failed_run(self):
        scenario = on_hosts(diarists("100s", a=WAITS, b={}), x="a", y="b")
        rti = self.start_rti(scenario, "--retries", 0)
        stuck, other = (self.start_host(name, rti.address) for name in "xy")
        self.await_gate()
        other.kill()
        self.conclude(rti, 1)
        self.assertIn("the run is gone", self.conclude(stuck, 1))

    def test_an_interrupt_to_the_whole_group_is_saved_and_resumed_on_other_processes(self):
        run = self.start_long_run()
        os.killpg(run.pid, signal.SIGTERM)
        self.assertIn("tutti resume", self.conclude(run, 143))
        resumed = self.results_of(self.launch("resume", self.out, "--processes", 2))
        self.assertEqual(resumed.run["placement"]["processes"], 2)
        self.assert_same(self.unbroken(salon()), resumed)

    def test_with_no_timeout_a_stopped_host_is_named_as_stalled_and_goes_on(self):
        run = self.launch("run", pair(**WAITS), "--out", self.out, "--timeout", "never",
                          "--stall-warning", "300ms")
        self.await_gate()
        os.kill(child_named(run, "y"), signal.SIGSTOP)
        self.await_note(run, r'stalled: host "y" \(running "b"\) has not reported for .* since '
                             r'50s; it blocks host "x" \(running "a"\)', times=3)
        self.open_gate()
        os.kill(child_named(run, "y"), signal.SIGCONT)
        self.assertEqual(self.results_of(run).run["recoveries"], 0)

    def test_stopping_all_processes_together_loses_none(self):
        run = self.launch("run", pair(**WAITS), "--out", self.out, "--timeout", 2, "--retries", 0)
        self.await_gate()
        os.killpg(run.pid, signal.SIGSTOP)
        time.sleep(2.5)
        os.killpg(run.pid, signal.SIGCONT)
        time.sleep(0.1)
        self.open_gate()
        self.conclude(run)

    def test_a_stall_before_the_start_is_named_on_another_host_too(self):
        scenario = {**diarists("9s", a={}, b={"deed": "dawdle"}), "hosts": {"x": {}, "y": {}}}
        scenario["federates"]["b"]["host"] = "y"
        self.write("gate.ajar", "")
        process = self.start_at_gate("run", scenario, "--stall-warning", "300ms")
        self.assertIn('"b" has been in `create`', next(
            line for line in process.stderr if "stalled: federate" in line))
        self.open_gate()
        self.finish(process)

    def test_a_long_callback_is_named_and_is_no_death(self):
        run = self.launch("run", pair(**WAITS), "--out", self.out, "--timeout", "2s",
                          "--stall-warning", "1s", "--retries", 0)
        self.await_note(run, 'federate "b" has been in one callback at 50s .* it: "a"', times=2)
        self.open_gate()
        self.conclude(run)


class Pace(HostTest):
    def test_a_paced_run_takes_its_time_and_gives_the_same_bytes(self):
        wanted = self.unbroken(pair())
        for processes in 1, 2:
            found = self.simulate(pair(), "--realtime", 250, "--processes", processes)
            self.assertGreaterEqual(found.run["wall_seconds"], 100 / 250)
            self.assert_same(wanted, found)
