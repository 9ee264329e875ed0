"""From `tutti new` to a running federate: in the build tree, a moved install and the package."""
import re
import shutil
import unittest

from authoring import AuthorTest
from support import BUILD, ROOT, SANITIZERS, TUTTI, Results, alone

CPP_PLUGIN = """
#include <tutti/federate.h>
#include <vector>
struct state_t { int64_t sum; };
static const tutti_metric_t metrics[] = {{TUTTI_MEMBER(state_t, sum, TUTTI_INT)}, {}};
static void start(tutti_t *self)
{
    for (int term : std::vector{1, 2, 3})
        static_cast<state_t *>(self->state)->sum += term;
}
TUTTI_EXPORT const tutti_plugin_t tutti_plugin = {
    TUTTI_ABI, .metrics = metrics, .state_size = sizeof(state_t), .start = start};
"""

plain_debian_build = unittest.skipIf(SANITIZERS or not shutil.which("dpkg-shlibdeps"),
                                     "needs a plain Debian build")


class NewFederate(AuthorTest):
    def assert_new_federate_runs(self, program):
        self.call(program, "new", "my-clock")
        self.call("cmake", "-S", "my-clock", "-B", "my-clock/build", "-G", "Ninja",
                  "-DCMAKE_C_FLAGS=-Wextra -Wpedantic -Werror")
        self.call("cmake", "--build", "my-clock/build")
        self.call(program, "run", "my-clock/scenario.json", "--out", "ticks")
        self.assertEqual(Results(self.scratch / "ticks")["my-clock"]["count"], 120)

    def assert_install_works(self, prefix):
        program = prefix / "bin" / "tutti"
        self.assert_new_federate_runs(program)
        self.call(program, "run", prefix / "share/tutti/examples/outbreak.json",
                  "--out", "outbreak", "--set", "end=5s", "--processes", 2)
        self.assertIn(str(prefix), self.call(program, "plugins", "worm"))
        self.call("cc", "-shared", "my-clock/my-clock.c", "-o", "plain.so",
                  *self.package_flags(prefix))
        self.assertIn("period", self.call(program, "plugins", "plain", "--plugin-path", "."))
        for path in ("share/tutti/schemas/scenario.schema.json", "share/doc/tutti/docs/tutorial.md",
                     "share/bash-completion/completions/tutti"):
            self.assertTrue((prefix / path).is_file(), path)
        self.assertTrue(list(prefix.glob("share/man/man1/tutti.1*")))

    def test_in_the_build_tree(self):
        self.assert_new_federate_runs(TUTTI)
        self.assertLess(len((self.scratch / "my-clock/my-clock.c").read_text().splitlines()), 40)
        self.assertIn("same     through a checkpoint",
                      self.call(TUTTI, "check", "--deep", "my-clock/scenario.json"))

    def test_in_an_install_that_was_moved(self):
        self.call("cmake", "--install", BUILD, "--prefix", self.scratch / "here")
        self.assert_install_works((self.scratch / "here").rename(self.scratch / "over there"))

    @plain_debian_build
    def test_in_the_debian_package(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.scratch / "package")
        package, = self.scratch.glob("package/tutti_*.deb")
        needs = self.call("dpkg-deb", "--field", package, "Depends")
        for library in ("libcjson", "libmetis", "libgrpc", "libssl"):
            self.assertIn(library, needs)
        self.assertIn("__pycache__", self.call("dpkg-deb", "--info", package, "prerm"))
        self.call("dpkg-deb", "--extract", package, "root")
        self.assert_install_works(self.scratch / "root" / "usr")

    @plain_debian_build
    @unittest.skipUnless((ROOT / ".git").exists(), "needs a clone")
    def test_in_a_fresh_clone(self):
        """Finds a file that the build needs and Git lacks. Only what is committed takes part."""
        self.call("git", "clone", "--quiet", "--depth=1", ROOT.as_uri(), "a clone")
        self.call("cmake", "-S", "a clone", "-B", "a clone/build", "-G", "Ninja",
                  "-DBUILD_TESTING=OFF", "-DCMAKE_BUILD_TYPE=None")  # unoptimised, to be quick
        self.call("cmake", "--build", "a clone/build")
        program = self.scratch / "a clone/build/bin/tutti"
        self.call(program, "run", "a clone/examples/outbreak.json", "--set", "end=5s")
        self.assert_new_federate_runs(program)

    def test_the_commands_that_new_prints_run_as_they_are(self):
        (self.scratch / "it's $mine").mkdir()
        commands = self.call(TUTTI, "new", "it's $mine/clock").split("\n\n")[1]
        self.assertIn("120", self.call("bash", "-e", "-c", commands, CMAKE_GENERATOR="Ninja"))

    def test_new_overwrites_nothing_and_refuses_a_bad_name(self):
        notes = self.write("mine/mine.c", "my work")
        self.assertIn("exists", self.tutti("new", "mine", status=2).stderr)
        self.assertEqual(notes.read_text(), "my work")
        for name in ("a b", "mine.c", "..", "all"):
            self.tutti("new", name, status=2)
        self.assertEqual(list(self.scratch.iterdir()), [notes.parent])

    def test_the_header_serves_cpp(self):
        self.call("c++", "-std=c++11", "-Wall", "-Wextra", "-Wpedantic", "-Werror", "-fsyntax-only",
                  f"-I{BUILD}/include", self.write("header.cpp", "#include <tutti/federate.h>\n"))
        self.call("c++", "-std=c++20", "-shared", self.write("sums.cpp", CPP_PLUGIN), "-o",
                  "sums.so", *self.package_flags())
        self.assertEqual(self.simulate(alone("sums", 1, {}, plugin_path="."))["sums"]["sum"], 6)


class Manual(AuthorTest):
    def complete(self, *words):
        script = ('source "$1"; COMP_WORDS=("${@:2}"); COMP_CWORD=$(($# - 2)); _tutti; '
                  'printf "%s\\n" "${COMPREPLY[@]}"')
        completion = BUILD / "share/bash-completion/completions/tutti"
        return sorted(self.call("bash", "-c", script, "-", completion, TUTTI, *words).splitlines())

    def test_the_man_page_and_completion_have_each_command_and_option(self):
        page = re.sub(r"\\&|\\(?=-)", "", (BUILD / "share/man/man1/tutti.1").read_text())
        commands = re.findall(r"(?m)^  ([a-z]+) ", self.tutti("--help").stdout)
        self.assertEqual(self.complete(""), sorted([*commands, "--help", "--version"]))
        for command in commands:
            options = re.findall(r"(?m)^  (--[a-z-]+)", self.tutti(command, "--help").stdout)
            self.assertEqual(self.complete(command, "--"), sorted([*options, "--help"]))
            section = page.split(f".SS tutti {command}")[1].split(".SS")[0]
            self.assertEqual(re.findall(r"\\fB(--[a-z-]+)", section), options)

    def test_completion_offers_what_each_place_takes(self):
        self.write("my runs/x", "")
        self.write("my.json", "")
        self.assertEqual(self.complete("run", "--trace", "my"), ["my runs", "my.json"])
        self.assertEqual(self.complete("run", "--out", "my"), ["my runs"])
        self.assertEqual(self.complete("help", "--format", "=", "m"), ["man"])
        self.assertEqual(self.complete("plugins", "rec"), ["recorder"])
