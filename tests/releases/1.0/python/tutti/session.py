"""Finds the RTI, joins it, and serves it until the run is over."""
import os
import sys
import time
from contextlib import closing
from pathlib import Path
from typing import Optional, Union

from .calls import Answerer, check_class
from .federate import Federate, overrides
from .wire import PROTOCOL_VERSION, Ended, Hello, Identity, Lost, Wire

_RETRY_SECONDS = 0.2

_Path = Union[str, "os.PathLike[str]", None]


def run(federate: type[Federate], *, name: Optional[str] = None, rti: Optional[str] = None,
        certs: _Path = None, ca: _Path = None, cert: _Path = None, key: _Path = None,
        rti_name: str = "rti", wait_seconds: float = 300) -> None:
    """Plays one federate until the run is over. If the run fails, it exits with the reason.

    A program that the run starts needs no arguments. For one that joins by itself, they are as for
    `tutti host`; the environment variables TUTTI_NAME, TUTTI_RTI and TUTTI_CERTS can give the
    first three.
    """
    check_class(federate)
    name = name or os.environ.get("TUTTI_NAME")
    rti = rti or os.environ.get("TUTTI_RTI")
    certs = certs or os.environ.get("TUTTI_CERTS")
    if not name or not (certs or (rti and ca and cert and key)):
        sys.exit("tutti: this program is a federate; let `tutti run` start it, as a \"command\" in "
                 "the scenario, or set TUTTI_NAME and TUTTI_CERTS to join a run")
    folder = Path(certs or "")
    files = [Path(ca or folder / "ca.pem"), Path(key or folder / f"{name}.key"),
             Path(cert or folder / f"{name}.pem")]
    session = _Session(federate, name, rti, rti_name, folder, files)
    try:
        session.persist(wait_seconds)
    except (Ended, Lost, OSError) as error:
        sys.exit(1 if session.has_joined and session.is_launched else f'federate "{name}": {error}')


class _Session:
    def __init__(self, kind: type[Federate], name: str, address: Optional[str], rti_name: str,
                 folder: Path, files: list[Path]) -> None:
        self.kind, self.name, self.address, self.rti_name = kind, name, address, rti_name
        self.folder, self.files = folder, files
        self.has_joined = False
        self.is_launched = "TUTTI_LAUNCHED" in os.environ  # then the run reports, and restarts it

    def persist(self, wait: float) -> None:
        deadline = None
        while True:
            try:
                return self._attempt()
            except Lost as loss:
                if self.is_launched:
                    raise
                if deadline is None or self.has_joined:
                    deadline = time.monotonic() + wait
                    print(f'federate "{self.name}" is waiting for the RTI ({loss}); '
                          f"trying for {wait:g} s", file=sys.stderr)
                if time.monotonic() >= deadline:
                    raise Lost(f"could not join for {wait:g} s: {loss}") from None
            time.sleep(_RETRY_SECONDS)

    def _find_address(self) -> str:
        try:
            return self.address or (self.folder / "address").read_text().strip()
        except FileNotFoundError:
            raise Lost(f"TUTTI_RTI is not set, and no run has put its address in {self.folder}")

    def _attempt(self) -> None:
        self.has_joined = False
        address = self._find_address()
        identity = Identity(*(file.read_bytes() for file in self.files))
        can_save = overrides(self.kind, "save") and overrides(self.kind, "restore")
        answerer = Answerer(self.kind, self.name)
        with closing(Wire(address, self.rti_name, identity)) as wire:
            wire.send(hello=Hello(protocol=PROTOCOL_VERSION, name=self.name, program=True,
                                  can_save=can_save))
            for frame, payload in wire.frames():
                self.has_joined = True
                if frame.HasField("briefing"):
                    wire.timeout_seconds = frame.briefing.timeout_seconds
                elif frame.HasField("call"):
                    answerer.answer(wire, frame.call, payload)
