"""Follows the manual: saves each file that it shows, and runs each command."""
import os
import re

from authoring import AuthorTest
from support import ROOT, TUTTI, Results


def as_commands(language, text):
    if language == "sh":
        return text
    path = re.match(r"(?://|#) (\S+)", text)[1]
    return f"cat > {path} <<'END'\n{text}END\n"


class Tutorial(AuthorTest):
    def follow(self, text):
        blocks = re.findall(r"(?ms)^```(\w+)\n(.*?)^```", text)
        script = "".join(as_commands(*block) for block in blocks)
        return self.call("bash", "-e", "-c", script, PATH=f"{TUTTI.parent}:{os.environ['PATH']}",
                         CFLAGS="-Wextra -Wpedantic -Werror", CMAKE_GENERATOR="Ninja")

    def test_the_first_program_doubles(self):
        sections = (ROOT / "docs" / "programs.md").read_text().split("\n## ")
        self.follow(next(text for text in sections if text.startswith("A first program")))
        rows = Results(self.scratch / "out").rows("sink/messages.csv")
        self.assertEqual([(row["time"], row["value"]) for row in rows],
                         [("1.001", "20"), ("2.001", "21")])

    def test_it_leads_to_a_medic_that_lowers_the_peak(self):
        said = self.follow((ROOT / "docs" / "tutorial.md").read_text())
        ticks, before, after = (Results(self.scratch / name)
                                for name in ("ticks", "without", "with"))
        self.assertEqual(ticks["medic"]["count"], 120)
        self.assertEqual(after["medic"]["used"], 40)
        self.assertLess(after["internet"]["peak_infected"], before["internet"]["peak_infected"])
        self.assertEqual(said.count("  same  "), 4)
