"""A program's ports, as the scenario declares them, and their values on the wire."""
import operator
from typing import Any, Callable, Iterable, Mapping, Sequence

from .wire import Field, Value


def real(value: Any) -> float:
    if isinstance(value, (str, bytes)):
        raise TypeError
    return float(value)


def _flag(value: Any) -> bool:
    if value not in (False, True):
        raise TypeError
    return bool(value)


def _text(value: Any) -> str:
    if not isinstance(value, str) or "\0" in value:
        raise TypeError
    return value


# For each type of field: the member of a Value that holds it, and what checks and converts it.
_FORMS: dict[int, tuple[str, Callable[[Any], Any]]] = {
    Field.INT: ("integer", operator.index),
    Field.TIME: ("integer", operator.index),
    Field.REAL: ("real", real),
    Field.BOOL: ("flag", _flag),
    Field.TEXT: ("text", _text),
    Field.BYTES: ("data", lambda value: bytes(memoryview(value))),
}


def listed(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in names) or "none"


class Ports:
    def __init__(self, ports: Sequence[Any]) -> None:
        self._ports = list(ports)
        self._outputs = {port.name: index for index, port in enumerate(ports) if port.output}

    def name(self, index: int) -> str:
        return str(self._ports[index].name)

    def lookahead(self, index: int) -> int:
        return int(self._ports[index].lookahead)

    def output(self, name: str) -> int:
        if name not in self._outputs:
            raise ValueError(f'there is no output "{name}"; the scenario declares '
                             f"{listed(self._outputs)}")
        return self._outputs[name]

    def fed_inputs(self) -> list[str]:
        return [port.name for port in self._ports if port.connected and not port.output]

    def connected(self, name: str) -> bool:
        named = [port for port in self._ports if port.name == name]
        if not named:
            raise ValueError(f'there is no port "{name}"; the scenario declares '
                             f"{listed(port.name for port in self._ports)}")
        return any(port.connected for port in named)

    def encode(self, index: int, fields: Mapping[str, Any]) -> list[Any]:
        port = self._ports[index]
        names = [field.name for field in port.fields]
        if not hasattr(fields, "keys"):
            raise TypeError(f'port "{port.name}" takes a dict of its fields, not {fields!r:.60}')
        if set(fields.keys()) != set(names):
            raise ValueError(f'port "{port.name}" has the fields {listed(names)}, '
                             f"but was given {listed(fields)}")
        return [_encode(port.name, field, fields[field.name]) for field in port.fields]

    def decode(self, index: int, values: Sequence[Any]) -> dict[str, Any]:
        return {field.name: getattr(value, _FORMS[field.type][0])
                for field, value in zip(self._ports[index].fields, values)}


def _encode(port: str, field: Any, value: Any) -> Any:
    member, convert = _FORMS[field.type]
    try:
        return Value(**{member: convert(value)})
    except (TypeError, ValueError, OverflowError):
        raise TypeError(f'field "{field.name}" of port "{port}" is of type '
                        f"{Field.Type.Name(field.type).lower()}, "
                        f"which cannot hold {value!r:.60}") from None
