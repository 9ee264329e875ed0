"""Outside programs as federates, through the Python package."""
import os
import signal
import subprocess
import sys
import textwrap

from hosting import HostTest, children, is_alive, on_hosts, proc
from puppets import federation, log, script
from support import BUILD, EXAMPLES, environment

ALL_FIELDS = {"odd": "bool", "text": "text", "half": "real", "bytes": "bytes", "value": "int",
              "sent": "time"}
PLAIN = {"fields": {"value": "int"}}

# Draws a number each second, and waits at the gate at 25 s.
WALKER = """
    total = 0

    def start(self):
        self.set_timer(tutti.SECOND, {"step": 1})

    def timer(self, data):
        self.total += self.random.randrange(1000) * data["step"]
        self.send("out", {"value": self.total})
        self.set_timer(tutti.SECOND, {"step": data["step"] + 1})
        if self.now == 25 * tutti.SECOND:
            open("gate.reached", "w").close()
            while not os.path.exists("gate.open"):
                time.sleep(0.01)
"""
SAVING = """
    def save(self):
        return self.total, "x" * 5_000_000

    def restore(self, state):
        self.total, padding = state
        assert len(padding) == 5_000_000
"""
LATIN_SENDER = r"""
#include <tutti/federate.h>
typedef struct { const char *word; } note_t;
static const tutti_field_t fields[] = {{TUTTI_MEMBER(note_t, word, TUTTI_TEXT)}, {0}};
static const tutti_port_t ports[] = {{"out", TUTTI_OUT, .fields = fields}, {0}};
static void start(tutti_t *self) { tutti_send(self, 0, &(note_t){"gr\374n"}); }
TUTTI_EXPORT const tutti_plugin_t tutti_plugin = {TUTTI_ABI, .ports = ports, .start = start};
"""


class ProgramTest(HostTest):
    def with_program(self, scenario, body, config=None, **program):
        """Adds the federate "p", whose class has this body."""
        self.write("model.py", "import os, sys, time, tutti\nclass Model(tutti.Federate):\n"
                   + textwrap.indent(textwrap.dedent(body), "    ") + "\ntutti.run(Model)\n")
        program = {"command": [sys.executable, "-B", "model.py"], **program}
        scenario["federates"]["p"] = {"config": config or {}, "program": {
            key: value for key, value in program.items() if value is not None}}
        return scenario

    def walk(self, body=WALKER, **program):
        return self.with_program({**federation(40, ["p.out a.in 3"], a={}), "sample": 5}, body,
                                 outputs={"out": PLAIN}, metrics={"total": {}}, **program)


class Services(ProgramTest):
    def test_the_responder_in_python_gives_the_bytes_of_the_one_in_c(self):
        self.assert_same(self.simulate(EXAMPLES / "outbreak.json"),
                         self.simulate(EXAMPLES / "python/outbreak.json", "--processes", 2))

    def test_every_type_of_field_goes_in_and_out(self):
        cues = {"at": 1, "value": 5, "text": "grüß"}, {"at": 2, "value": 2**40}
        direct = federation(9, ["a.out b.mirror 1"], a=script(*cues), b={})
        relayed = self.with_program(
            federation(9, ["a.out p.in", "p.out b.mirror"], a=script(*cues), b={}), """
            def message(self, message):
                assert (message.port, message.sender) == ("in", "a") and self.connected("out")
                self.send("out", message.fields)
            """, inputs={"in": {"fields": ALL_FIELDS}},
            outputs={"out": {"fields": ALL_FIELDS, "lookahead": 1}})
        self.assertEqual(log(self.simulate(relayed), "b"), log(self.simulate(direct), "b"))

    def test_requests_objects_files_warnings_and_resigning(self):
        cues = [{"at": 1, "deed": "update", "object": 4, "value": 1},
                {"at": 2, "deed": "update", "object": 4, "value": 2},
                {"at": 7, "deed": "delete", "object": 4}]
        things = {"things": {**PLAIN, "objects": True}}
        results = self.simulate(self.with_program(
            federation(20, ["a.things p.things", "p.things b.things"], a=script(*cues), b={}), """
            def start(self):
                self.request_time(tutti.seconds(self.config["first"]))

            def message(self, message):
                self.write("log.txt", f"{self.now} {message.change.name}\\n")
                if message.change is tutti.Change.REMOVE:
                    self.delete_object("things", message.object + 1)
                else:
                    self.update_object("things", message.object + 1, message.fields)

            def grant(self):
                self.write("log.txt", f"{self.now} grant\\n")
                self.request_next() if self.now < 7 * tutti.SECOND else self.resign()

            def sample(self):
                return {"some": 1.5, "none": None}

            def finish(self):
                self.warn("farewell")
                self.write("big.bin", bytes(range(256)) * 40_000)
            """, config={"first": 2.5}, inputs=things, outputs=things,
            metrics={"some": {}, "none": {}}))
        self.assertEqual(log(results, "p"), ["1000000000 DISCOVER", "2000000000 REFLECT",
                                             "2500000000 grant", "7000000000 REMOVE",
                                             "7000000000 grant"])
        self.assertEqual(log(results, "b"), ["1 discover 5 = 1", "2 reflect 5 = 2",
                                             "7 remove 5 = 0"])
        self.assertEqual(results["p"], {"some": 1.5, "none": None})
        self.assertEqual((results.folder / "p/big.bin").read_bytes(), bytes(range(256)) * 40_000)
        self.assertIn("farewell", results.stderr)

    def test_two_programs_may_be_in_callbacks_at_once(self):
        scenario = self.with_program(
            federation(50, ["p.out q.in", "q.out p.in"]), """
            total = 0

            def start(self):
                self.send("out", {"value": self.random.randrange(1000)})

            def message(self, message):
                self.total += message["value"]
                self.start()
            """, inputs={"in": PLAIN}, outputs={"out": {**PLAIN, "lookahead": 1}},
            metrics={"total": {}})
        scenario["federates"]["q"] = scenario["federates"]["p"]
        found = self.simulate(scenario, "--threads", 2)
        self.assertNotEqual(found["p"], found["q"])
        self.assert_same(self.simulate(scenario, "--threads", 1), found)

    def test_mistakes_are_named_with_their_line(self):
        for statement, words in [
                ("1 / 0", ['"p" at 0s', "model.py:4: ZeroDivisionError"]),
                ('self.send("out", {"valu": 1})', ["model.py:4", '"value", but was given "valu"']),
                ('self.send("out", {"value": 0.5})', ["of type int, which cannot hold 0.5"]),
                ("self.set_timer(0.5)", ["tutti.seconds"]),
                ('self.send("out", {"value": 1}, delay=-1)', ['"p"', "lookahead"]),
                ("self.random.randrange(0)", ["model.py:4: ValueError"]),
                ("self.set_timer(1)", ["model.py:4", "no method `timer`"]),
                ("self.set_timer(1, [{7: 1}])", ["model.py:4", "a dict with the key 7"]),
                ("self.total = '3'", ['metric "total" must be a number']),
                ("yield", ["before the start", "`start` must return"]),
                ("sys.exit(3)", ['program of federate "p"', "exited with status 3"])]:
            self.assert_fails(self.walk(f"def start(self):\n    {statement}"), *words)

    def test_what_would_be_dropped_in_silence_is_named(self):
        results = self.simulate(self.with_program(
            federation(9, ["a.out p.in"], a=script({"at": 1})), """
            import atexit

            def create(self):
                self.atexit.register(self.warn, "too late")
            """, inputs={"in": PLAIN}))
        self.assertIn('no method `message`, so all that reaches "in" is dropped', results.stderr)
        self.assertIn("only a callback may call this", results.stderr)

    def test_what_no_frame_can_hold_is_named(self):
        self.assert_fails(self.walk(config={"text": "x" * (4 << 20)}), '"p"', "over 3 MiB")
        self.write("latin.c", LATIN_SENDER)
        subprocess.run(["cc", "-shared", "-fPIC", f"-I{BUILD}/include", "-olatin.so", "latin.c"],
                       cwd=self.scratch, check=True)
        scenario = {"end": 1, "plugin_path": ".", "federates": {"a": {"plugin": "latin"}},
                    "connections": [{"from": "a.out", "to": "p.in"}]}
        self.assert_fails(self.with_program(scenario, "pass",
                                            inputs={"in": {"fields": {"word": "text"}}}),
                          '"a" sent it text that is not UTF-8, for field "word"')

    def test_the_order_of_a_set_repeats(self):
        scenario = self.walk("""
            total = 0

            def start(self):
                self.write("order.txt", "".join(set("abcdefghijklmnop")))
            """)
        self.assert_same(self.simulate(scenario), self.simulate(scenario))

    def test_the_deep_check_takes_a_program_through_a_checkpoint_if_it_can_be_saved(self):
        self.open_gate()
        forgetful = WALKER + "\n    def save(self): pass\n    def restore(self, state): pass\n"
        for body, status, line in [(WALKER, 0, "skipped  through a checkpoint: a program lacks"),
                                   (forgetful, 1, 'DIFFERS  through a checkpoint: federate "p"')]:
            self.assertIn(line, self.tutti("check", "--deep", self.walk(body), status=status,
                                           env=environment(TMPDIR=self.scratch)).stdout)

    def test_a_command_that_does_not_start_or_does_not_join_is_named(self):
        self.assert_refused(self.walk(command=["./absent; true"]), "federates.p", "./absent; true")
        self.assert_fails(self.walk(command=["true"]), '"p"', "before the start", "status 0")
        self.assert_fails(self.walk(command=["sleep", "100"]), 'program "p" did not join',
                          arguments=("--wait", "200ms"))


class Lives(ProgramTest):
    def test_a_program_may_join_by_itself(self):
        wanted = self.unbroken(self.walk())
        self.open_gate()
        run = self.launch("run", self.walk(command=None), "--out", self.out)
        folder = self.await_note(run, r'for program "p"; the certificates are in (\S+)')
        variables = environment(TUTTI_NAME="p", TUTTI_CERTS=folder,
                                PYTHONPATH=BUILD / "lib/tutti/python")
        subprocess.run([sys.executable, "-B", "model.py"], cwd=self.scratch, env=variables,
                       check=True)
        self.assert_same(wanted, self.results_of(run))

    def test_the_rti_starts_a_program_beside_hosts_that_join(self):
        self.make_keys("x", "p")
        self.open_gate()
        rti = self.start_rti(on_hosts(self.walk(), x="a"), "--seed", 2)
        self.start_host("x", rti.address)
        found = self.results_of(rti)
        self.assert_same(self.simulate(self.walk(), "--seed", 2), found)
        self.assertNotEqual(self.simulate(self.walk())["p"], found["p"])

    def test_a_killed_program_is_restarted_and_restored(self):
        scenario = self.walk(WALKER + SAVING)
        wanted = self.unbroken(scenario)
        run = self.launch("run", scenario, "--out", self.out, "--checkpoint-every", "20s")
        self.await_gate()
        os.kill(children(run)[0], signal.SIGKILL)
        self.open_gate()
        found = self.results_of(run)
        self.assertRegex(found.stderr, '(?s)program of federate "p" .*SIGKILL.*back to 20s')
        self.assert_same(wanted, found)

    def test_a_program_ends_with_its_run_and_is_resumed_from_another_folder(self):
        scenario = self.walk(WALKER + SAVING)
        wanted = self.unbroken(scenario)
        self.write("walk.json", scenario)
        run = self.start_at_gate("run", "walk.json", "--out", self.out, "--checkpoint-every", "20s")
        [program] = children(run)
        self.assertIn("model.py", proc(program, "cmdline"))
        run.kill()
        run.wait()  # it holds the folder's lock to the last
        self.wait_until(lambda: not is_alive(program), "the program's end")
        self.open_gate()
        self.assert_same(wanted, self.results_of(self.launch("resume", self.out, cwd=self.out)))

    def test_a_program_that_cannot_be_saved_is_named_before_the_run(self):
        self.assert_refused(self.walk(), '"p" cannot be checkpointed',
                            arguments=("--checkpoint-every", "1s"))

    def test_a_state_that_json_would_change_is_refused(self):
        scenario = self.walk(WALKER + SAVING.replace("self.total, \"x\"", "{1: 2}, \"x\""))
        self.assert_fails(scenario, "`save` gives holds a dict with the key 1",
                          arguments=("--checkpoint-every", "5s"))

    def test_a_slow_program_is_named_is_not_lost_and_may_be_interrupted(self):
        run = self.launch("run", self.walk(), "--out", self.out, "--timeout", "2s",
                          "--stall-warning", "1s", "--retries", 0)
        self.await_note(run, 'federate "p" has been in one callback at 25s', times=2)
        os.killpg(run.pid, signal.SIGINT)
        self.open_gate()
        self.assertIn('"p" cannot be saved', self.conclude(run, 130))
