"""Lets a Python program take part in a Tutti federation.

    import tutti

    class Echo(tutti.Federate):
        def message(self, message):
            self.send("out", {"value": 2 * message["value"]})

    tutti.run(Echo)

The scenario declares the program's ports and metrics. Times are whole nanoseconds.
"""
from .federate import (MICROSECOND, MILLISECOND, NEVER, SECOND, Change, Federate, Message, seconds)
from .session import run

__all__ = ["MICROSECOND", "MILLISECOND", "NEVER", "SECOND", "Change", "Federate", "Message", "run",
           "seconds"]
