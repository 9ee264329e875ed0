"""What the author of a federate sees: callbacks to write, and services to call."""
import enum
import operator
import random
from dataclasses import dataclass
from typing import Any, Mapping, Optional, Union

from .plain import pack
from .ports import Ports
from .wire import CHUNK_BYTES, Action

MICROSECOND = 1_000
MILLISECOND = 1_000_000
SECOND = 1_000_000_000
NEVER = 2**63 - 1

_MOST_ACTION_BYTES = 2 << 20
_MOST_NOTICE_LETTERS = 1000


def seconds(count: float) -> int:
    """So many seconds, to the nearest nanosecond."""
    return NEVER if count * SECOND >= NEVER else round(count * SECOND)


class Change(enum.Enum):
    """What a message says about an object."""

    INTERACTION = 0  # it is not about an object
    DISCOVER = 1  # the first state, or the first since the object came into range
    REFLECT = 2  # a later state
    REMOVE = 3  # it was deleted or left the range; there are no fields


@dataclass(frozen=True)
class Message:
    """message["value"] is short for message.fields["value"]."""

    port: str
    sender: str
    fields: Mapping[str, Any]
    change: Change
    object: int  # the sender's id for the object

    def __getitem__(self, field: str) -> Any:
        return self.fields[field]


class Federate:
    """Subclass it, and write the callbacks that you need. An exception in one fails the run.

    The class is called with no arguments at the start, and again after each roll-back. The members
    below are set after that, so use them from `create` on.
    """

    name: str
    config: Any  # the federate's "config" in the scenario
    now: int
    end: int
    random: random.Random  # seeded by the scenario's seed and the federate's name

    _ports: Ports
    _metrics: list[str]
    _actions: Optional[list[Any]] = None  # of the callback under way

    # ---- Callbacks

    def create(self) -> None:
        """Builds what both `start` and `restore` need. It cannot send or set timers."""

    def start(self) -> None:
        """At time 0, unless the run resumes from a checkpoint."""

    def message(self, message: Message) -> None:
        """A message has arrived."""

    def timer(self, data: Any) -> None:
        """A timer is due."""

    def grant(self) -> None:
        """The pending request is granted at `now`."""

    def sample(self) -> Mapping[str, Optional[float]]:
        """The metrics; by default, the attributes of the same names. It must change nothing."""
        for name in self._metrics:
            if not hasattr(self, name):
                raise AttributeError(f'the scenario declares the metric "{name}"; give the class '
                                     "an attribute of that name, or a `sample`")
        return {name: getattr(self, name) for name in self._metrics}

    def finish(self) -> None:
        """The run is over."""

    def save(self) -> Any:
        """The state, as anything that JSON can hold. Timers and `random` are kept for you.

        A dict's keys must be text, and a tuple comes back as a list. A federate can be
        checkpointed if it has both `save` and `restore`.
        """
        raise NotImplementedError

    def restore(self, state: Any) -> None:
        """Takes back what `save` gave, in place of `start`."""
        raise NotImplementedError

    # ---- Services. They take effect, in order, when the callback returns.

    def connected(self, port: str) -> bool:
        """Whether the scenario connects anything to this port."""
        return self._ports.connected(port)

    def send(self, port: str, fields: Mapping[str, Any] = {}, *, delay: Optional[int] = None,
             key: int = 0) -> None:
        """Sends after the port's lookahead, or a longer delay. Lower keys go first at one stamp."""
        index = self._ports.output(port)
        delay = self._ports.lookahead(index) if delay is None else _time(delay)
        self._act(Action.SEND, port=index, delay=delay, key=key,
                  values=self._ports.encode(index, fields))

    def update_object(self, port: str, object: int, fields: Mapping[str, Any] = {}) -> None:
        """Publishes an object's state. The first update registers the object."""
        index = self._ports.output(port)
        self._act(Action.UPDATE_OBJECT, port=index, object=object,
                  values=self._ports.encode(index, fields))

    def delete_object(self, port: str, object: int) -> None:
        """Removes an object from all who have discovered it."""
        self._act(Action.DELETE_OBJECT, port=self._ports.output(port), object=object)

    def set_timer(self, delay: int, data: Any = None, *, key: int = 0) -> None:
        """Calls `timer` after the delay, with a copy of anything that `save` could give."""
        self._act(Action.SET_TIMER, delay=_time(delay), key=key, data=pack(data, "a timer's data"))
        self._require("timer")

    def request_time(self, time: int) -> None:
        """Asks for every message up to and at `time`, and then `grant`."""
        self._act(Action.REQUEST_TIME, time=_time(time))
        self._require("grant")

    def request_next(self, time: int = NEVER) -> None:
        """As request_time, but an earlier message brings the grant forward to its own time."""
        self._act(Action.REQUEST_NEXT, time=_time(time))
        self._require("grant")

    def resign(self) -> None:
        """Leaves the federation. What was sent still arrives; `finish` still comes."""
        self._act(Action.RESIGN)

    def write(self, file: str, data: Union[str, bytes]) -> None:
        """Appends to a file in the federate's results folder."""
        stored = data.encode() if isinstance(data, str) else data
        for start in range(0, len(stored) or 1, CHUNK_BYTES):
            self._act(Action.WRITE, file=file, data=stored[start:start + CHUNK_BYTES])

    def warn(self, text: str) -> None:
        """Shows the user one line, under the federate's name."""
        self._act(Action.WARN, text=notice(text))

    def _require(self, callback: str) -> None:
        if not overrides(type(self), callback):
            raise TypeError(f"{type(self).__name__} has no method `{callback}` to call; add one")

    def _act(self, service: int, **arguments: Any) -> None:
        if self._actions is None:
            raise RuntimeError("only a callback may call this; let another thread fill a queue, "
                               "and poll that in a timer")
        action = Action(service=service, **arguments)
        if action.ByteSize() > _MOST_ACTION_BYTES:
            raise ValueError("a message or timer holds 1 MiB at most; send it in pieces")
        self._actions.append(action)


def notice(text: object) -> str:
    """Text that a warning or a failure can hold."""
    return str(text)[:_MOST_NOTICE_LETTERS].encode(errors="replace").decode()


def overrides(kind: type[Federate], callback: str) -> bool:
    return getattr(kind, callback) is not getattr(Federate, callback)


def _time(time: int) -> int:
    try:
        return min(operator.index(time), NEVER)
    except TypeError:
        raise TypeError(f"a time is whole nanoseconds, not {time!r}; "
                        "use tutti.seconds() to convert") from None
