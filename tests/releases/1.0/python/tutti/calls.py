"""Turns the RTI's calls into a federate's callbacks, and what those did into replies."""
import inspect
import json
import math
import random
import traceback
from pathlib import Path
from typing import Any, Mapping

from .federate import Change, Federate, Message, notice, overrides
from .plain import pack
from .ports import Ports, listed, real
from .wire import CHUNK_BYTES, Action, Call, Reply, Wire

_STATE_VERSION = 1


class Answerer:
    def __init__(self, kind: type[Federate], name: str) -> None:
        self._kind = kind
        self._name = name
        self._federate = Federate()
        self._actions: list[Any] = []

    def answer(self, wire: Wire, call: Any, payload: bytes) -> None:
        reply = Reply()
        state = b""
        self._actions = []
        try:
            state = self._dispatch(call, payload, reply)
        except Exception as error:
            traceback.print_exception(type(error), error, _skip_own(error.__traceback__))
            self._actions.append(Action(service=Action.FAIL, text=_describe(error)))
        self._federate._actions = None
        for actions in _batches(self._actions, reply):
            wire.send(reply=Reply(actions=actions, more=True))
        wire.send(state, reply=reply)

    def _dispatch(self, call: Any, payload: bytes, reply: Any) -> bytes:
        if call.callback == Call.CREATE:
            self._federate = self._make(call.setup)
        federate = self._federate
        federate.now = call.now
        federate._actions = self._actions
        if call.callback == Call.MESSAGE:
            fields = federate._ports.decode(call.port, call.values)
            federate.message(Message(federate._ports.name(call.port), call.sender, fields,
                                     Change(call.change), call.object))
        elif call.callback == Call.TIMER:
            federate.timer(json.loads(call.data))
        elif call.callback == Call.SAMPLE:
            reply.metrics.extend(_sample(federate))
        elif call.callback == Call.SAVE:
            return _save(federate)
        elif call.callback == Call.RESTORE:
            _restore(federate, json.loads(payload))
        else:
            {Call.CREATE: federate.create, Call.START: federate.start, Call.GRANT: federate.grant,
             Call.FINISH: federate.finish}[call.callback]()
        return b""

    def _make(self, setup: Any) -> Federate:
        federate = self._kind()
        federate.name = self._name
        federate.config = json.loads(setup.config)
        federate.end = setup.end
        federate.random = random.Random(setup.seed)
        federate._ports = Ports(setup.ports)
        federate._metrics = list(setup.metrics)
        unheard = [] if overrides(self._kind, "message") else federate._ports.fed_inputs()
        if unheard:
            text = f"it has no method `message`, so all that reaches {listed(unheard)} is dropped"
            self._actions.append(Action(service=Action.WARN, text=notice(text)))
        return federate


def check_class(kind: Any) -> None:
    """Finds what would make a federate do nothing, with no word of why."""
    if not (isinstance(kind, type) and issubclass(kind, Federate)):
        raise TypeError(f"tutti.run takes a subclass of tutti.Federate, not {kind!r:.60}")
    for name in vars(Federate):
        method = getattr(kind, name, None)
        if inspect.isgeneratorfunction(method) or inspect.iscoroutinefunction(method):
            raise TypeError(f"`{name}` must return, so it cannot yield or be async; to go on "
                            "later, set a timer")


def _save(federate: Federate) -> bytes:
    return pack({"version": _STATE_VERSION, "random": federate.random.getstate(),
                 "state": federate.save()}, "what `save` gives")


def _restore(federate: Federate, saved: Any) -> None:
    if saved["version"] > _STATE_VERSION:
        raise ValueError(f"the state was saved in format {saved['version']}, and this package "
                         f"reads up to {_STATE_VERSION}; upgrade it")
    version, words, spare = saved["random"]
    federate.random.setstate((version, tuple(words), spare))
    federate.restore(saved["state"])


def _sample(federate: Federate) -> list[float]:
    metrics = federate.sample()
    if not isinstance(metrics, Mapping):
        raise TypeError(f"`sample` must return a dict of metrics, not {metrics!r:.60}")
    if metrics.keys() - federate._metrics:
        raise ValueError(f"`sample` gave the metrics {listed(metrics)}, but the scenario declares "
                         f"{listed(federate._metrics)}")
    return [_number(name, metrics.get(name)) for name in federate._metrics]


def _number(metric: str, value: Any) -> float:
    try:
        return math.nan if value is None else real(value)
    except TypeError:
        raise TypeError(f'metric "{metric}" must be a number or None, not {value!r:.60}') from None


def _batches(actions: list[Any], last: Any) -> list[list[Any]]:
    """Cuts the actions into batches that fit a frame, and gives the last of them to `last`."""
    batches: list[list[Any]] = [[]]
    size = 0
    for action in actions:
        if size > CHUNK_BYTES:
            batches.append([])
            size = 0
        batches[-1].append(action)
        size += action.ByteSize() + 1
    last.actions.extend(batches.pop())
    return batches


def _is_own(file: str) -> bool:
    return Path(file).parent == Path(__file__).parent


def _skip_own(trace: Any) -> Any:
    while trace and _is_own(trace.tb_frame.f_code.co_filename):
        trace = trace.tb_next
    return trace


def _describe(error: Exception) -> str:
    """Names the last line that ran in the callback's own file, not one deep in a library."""
    frames = traceback.extract_tb(_skip_own(error.__traceback__))
    places = [f"{Path(frame.filename).name}:{frame.lineno}: "
              for frame in frames if frame.filename == frames[0].filename]
    return notice(f"{places[-1] if places else ''}{type(error).__name__}: {error}")
