"""Uses every callback and nearly every service of the Python package."""
import tutti


class Singer(tutti.Federate):
    sung = heard = 0

    def start(self):
        self.set_timer(3 * tutti.SECOND, {"step": 1})
        self.request_time(12 * tutti.SECOND)

    def timer(self, data):
        self.sung += data["step"]
        self.update_object("notes", self.sung % 2, {"pitch": int(1000 * self.random.random())})
        self.send("words", {"count": self.sung, "share": self.sung / 7, "odd": self.sung % 2 == 1,
                            "at": self.now, "word": self.config["word"], "raw": b"\0\xff"})
        self.set_timer(3 * tutti.SECOND, data)

    def message(self, message):
        self.heard += message.fields.get("pitch", -1)

    def grant(self):
        if self.now == 12 * tutti.SECOND:
            self.delete_object("notes", 1)
            self.request_next()
        else:
            self.write("granted.txt", f"{self.now}\n")

    def finish(self):
        self.write("granted.txt", f"{self.connected('words')}\n")

    def save(self):
        return [self.sung, self.heard]

    def restore(self, state):
        self.sung, self.heard = state


tutti.run(Singer)
