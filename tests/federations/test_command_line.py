"""The options, help and exit statuses that all commands share."""
import os
import re

from diaries import diarists
from support import FederationTest


class CommandLine(FederationTest):
    def complaint(self, *arguments):
        done = self.tutti(*arguments, status=2)
        self.assertEqual(done.stdout, "")
        return done.stderr

    def test_every_listed_command_explains_itself_within_80_columns(self):
        commands = re.findall(r"^  (\w+) ", self.tutti("--help").stdout, re.MULTILINE)
        self.assertIn("resume", commands)
        for command in commands:
            text = self.tutti(command, "--help").stdout
            self.assertTrue(text.startswith(f"Usage: tutti {command}"), text)
            self.assertEqual(text, self.tutti("help", command).stdout)
            for line in text.split("Examples:")[0].splitlines()[1:]:
                self.assertLessEqual(len(line), 80, line)

    def test_the_version_is_shown(self):
        self.assertRegex(self.tutti("--version").stdout, r"^tutti \d+\.\d+\.\d+ ")

    def test_no_command_is_bad_usage(self):
        self.assertIn("Usage:", self.tutti(status=2).stdout)

    def test_near_misses_get_the_right_word(self):
        self.assertIn('did you mean "resume"', self.complaint("resmue"))
        self.assertIn("tutti run a.json", self.complaint("a.json"))
        self.assertIn("did you mean --threads", self.complaint("run", "a.json", "--thread", 2))
        self.assertIn("did you mean --out", self.complaint("run", "a.json", "-out", "x"))

    def test_bad_arguments_are_named(self):
        for arguments, words in [
                ([], "SCENARIO is missing"),
                (["a.json", "b.json"], '"b.json" is one argument too many'),
                (["a.json", "--out"], "--out has no value"),
                (["a.json", "--out", "--force"], "--out has no value"),
                (["a.json", "--out", ""], "it is empty"),
                (["a.json", "--force=no"], "it takes no value"),
                (["a.json", "--threads", "0"], "a whole number from 1 to"),
                (["a.json", "--threads", "-1"], "a whole number from 1 to"),
                (["a.json", "--threads", "1.5"], "a whole number from 1 to"),
                (["a.json", "--threads", 2 ** 32 + 1], "a whole number from 1 to"),
                (["a.json", "--seed", "many"], '--seed: "many" is not a seed'),
                (["a.json", "--checkpoint-every", "0s"], "it is zero"),
                (["a.json", "--checkpoint-every", "3 moons"], '--checkpoint-every "3 moons"')]:
            with self.subTest(arguments):
                self.assertIn(words, self.complaint("run", *arguments))

    def test_values_follow_a_space_or_an_equals_sign_and_operands_two_dashes(self):
        self.write("-odd.json", diarists("3s", a={}))
        self.tutti("run", "--out=here", "--set=end=2s", "--seed", 2 ** 64 - 1, "--", "-odd.json")
        summary = (self.scratch / "here/summary.json").read_text()
        self.assertIn('"end": 2,', summary)
        self.assertIn(f'"seed": {2 ** 64 - 1},', summary)

    def test_a_folder_may_end_in_slashes(self):
        scenario = diarists("3s", a={})
        for arguments in (["run", scenario, "--out", "o/"], ["report", "o//"],
                          ["sweep", scenario, "--out=s/"]):
            self.assertRegex(self.tutti(*arguments).stdout, r"Report: +[os]/report.html")

    def test_a_working_folder_that_is_gone_is_named_where_hosts_need_it(self):
        gone = self.scratch / "gone"
        gone.mkdir()
        done = self.tutti("run", diarists("3s", a={}, b={}), "--out", "../o", "--processes", 2,
                          cwd=gone, preexec_fn=gone.rmdir, status=2)
        self.assertIn("the working folder still exists", done.stderr)

    def test_a_named_pipe_is_read_unless_nothing_writes_to_it(self):
        pipe = self.scratch / "pipe.json"
        os.mkfifo(pipe)
        self.assertIn("pipe.json: nothing writes to this pipe", self.complaint("check", pipe))
        process = self.start("check", pipe)
        self.write(pipe, diarists("3s", a={}))
        self.finish(process)

    def test_output_that_cannot_be_written_is_a_failure(self):
        with open("/dev/full", "w") as full:
            self.assertIn("standard output", self.tutti("--help", stdout=full, status=1).stderr)
