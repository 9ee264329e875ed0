"""Timers' data and saved states, which are kept as JSON."""
import json
from typing import Any


def pack(value: Any, what: str) -> bytes:
    """`what` names the value in an error."""
    try:
        packed = json.dumps(value).encode()
    except (TypeError, ValueError) as error:
        raise TypeError(f"{what} must be something that JSON can hold: {error}") from None
    _check_keys(value, what)
    return packed


def _check_keys(value: Any, what: str) -> None:
    """JSON would turn any other key into text, and the model would go on with a changed state."""
    if isinstance(value, dict):
        for key, item in value.items():
            if not isinstance(key, str):
                raise TypeError(f"{what} holds a dict with the key {key!r:.60}, but JSON has only "
                                "text for keys; give a list of its items instead")
            _check_keys(item, what)
    elif isinstance(value, (list, tuple)):
        for item in value:
            _check_keys(item, what)
