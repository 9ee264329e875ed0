"""One stream to the RTI, as schemas/rti.proto describes it."""
import queue
import sys
from typing import Any, Iterator, NamedTuple

try:
    import grpc

    from . import rti_pb2 as schema  # type: ignore[attr-defined]
except ModuleNotFoundError as error:
    raise ImportError(f"{sys.executable} has no module {error.name}; install grpcio and protobuf "
                      "for it (on Debian, python3-grpcio and python3-protobuf serve "
                      "/usr/bin/python3)") from None

Action: Any = schema.Action
Call: Any = schema.Call
Field: Any = schema.Field
Frame: Any = schema.Frame
Hello: Any = schema.Hello
Reply: Any = schema.Reply
Value: Any = schema.Value
PROTOCOL_VERSION: int = schema.PROTOCOL_VERSION

CHUNK_BYTES = 256 << 10
_PULSE_SECONDS = 0.25


class Identity(NamedTuple):
    """In PEM, and in the order that gRPC takes them."""

    authority: bytes
    key: bytes
    certificate: bytes


class Ended(Exception):
    """The run has failed, or refuses this program."""


class Lost(Exception):
    """The RTI is absent, dead or silent. Another attempt may succeed."""


class Wire:
    def __init__(self, address: str, rti_name: str, identity: Identity) -> None:
        self.timeout_seconds = 10.0  # until the briefing says otherwise; 0 for none
        self._silent_seconds = 0.0
        self._listening = False
        self._outbox: "queue.SimpleQueue[Any]" = queue.SimpleQueue()
        options = [("grpc.ssl_target_name_override", rti_name), ("grpc.enable_http_proxy", 0),
                   ("grpc.use_local_subchannel_pool", 1), ("grpc.enable_retries", 0),
                   ("grpc.service_config_disable_resolution", 1)]
        self._channel = grpc.secure_channel(f"dns:///{address}",
                                            grpc.ssl_channel_credentials(*identity), options)
        join = self._channel.stream_stream("/tutti.Rti/Join", Frame.SerializeToString,
                                           Frame.FromString)
        self._call = join(self._outgoing())

    def send(self, payload: bytes = b"", **body: Any) -> None:
        for start in range(0, len(payload), CHUNK_BYTES):
            self._outbox.put(Frame(payload=payload[start:start + CHUNK_BYTES]))
        self._outbox.put(Frame(**body))

    def frames(self) -> Iterator[tuple[Any, bytes]]:
        """Each frame that has a body, with its whole payload, until the run is over."""
        payload = bytearray()
        try:
            self._listening = True
            for frame in self._call:
                self._silent_seconds = 0
                payload += frame.payload
                if frame.WhichOneof("body"):
                    self._listening = False
                    yield frame, bytes(payload)
                    self._listening = True
                    payload.clear()
        except grpc.RpcError as error:
            raise self._explain(error) from None

    def close(self) -> None:
        self._outbox.put(None)
        self._channel.close()

    def _explain(self, error: Any) -> Exception:
        if error.code() in (grpc.StatusCode.ABORTED, grpc.StatusCode.PERMISSION_DENIED):
            return Ended(error.details())
        if "SSL_ERROR_SSL" in error.details() or "not in peer certificate" in error.details():
            return Ended(f"the RTI's certificate is not to be trusted: {error.details()}")
        if self._is_overdue():
            return Lost(f"nothing was heard from it for {self.timeout_seconds:g} s")
        return Lost(error.details())

    def _is_overdue(self) -> bool:
        return 0 < self.timeout_seconds < self._silent_seconds

    def _outgoing(self) -> Iterator[Any]:
        """Runs on a thread of gRPC's, so signs of life go out during a long callback too."""
        while not self._is_overdue():
            try:
                frame = self._outbox.get(timeout=_PULSE_SECONDS)
            except queue.Empty:
                frame = Frame()
                self._silent_seconds += _PULSE_SECONDS if self._listening else 0
            if frame is None:
                return
            yield frame
        self._call.cancel()
