"""Whether this worker understands a stored job, or must leave it to a newer one."""

from google.protobuf.message import DecodeError

from taktline.v1.service_pb2 import SubmitJobRequest
from taktline.wire.strict import UnknownFieldError, fields_within, parse_known
from taktline_solvers.registry import STRATEGIES
from taktline_workers.store.records import FormatError, StoredJob
from taktline_workers.store.scripts import FORMAT

_FIELDS = fields_within(SubmitJobRequest.DESCRIPTOR)
_ENUM_VALUES = sum(len(field.enum_type.values) for field in _FIELDS if field.enum_type)

REVISION: int = FORMAT + len(_FIELDS) + _ENUM_VALUES + len(STRATEGIES)
"""Orders workers by what they understand. No term ever falls, so any addition raises the sum."""


def unknown_part(job: StoredJob, request: bytes) -> str | None:
    """What this worker does not know of the job, if anything."""
    try:
        job.check_format()
        strategies = parse_known(SubmitJobRequest, request).options.strategies
    except (FormatError, UnknownFieldError) as error:
        return str(error)
    except DecodeError:
        return None  # no worker can read it, so it fails when it is opened
    return next((f"unknown strategy {n}" for n in strategies if n not in STRATEGIES), None)
