"""Checks on a request's parsed JSON, for what protobuf's own parser accepts or refuses slowly."""

from typing import Any

from google.protobuf.descriptor import FieldDescriptor

from taktline.errors import InputError

_DOUBLE = FieldDescriptor.TYPE_DOUBLE


def check_request(value: Any, descriptor: Any, path: str = "") -> None:
    """Refuse `true` or `false` as a quantity, and a task whose id is missing or repeated.

    Protobuf would read `true` as 1, and takes 20 s to convert a million tasks. Anything else that
    is malformed is left for it to report.

    Raises:
        InputError: The JSON has one of these faults.
    """
    if not isinstance(value, dict):
        return
    for key, content in value.items():
        field = descriptor.fields_by_name.get(key) or descriptor.fields_by_camelcase_name.get(key)
        if field is None:
            continue
        at, kind = f"{path}.{field.name}".lstrip("."), field.message_type
        if kind is None:
            _check_quantity(content, field, at)
        elif kind.GetOptions().map_entry:
            for each in content.values() if isinstance(content, dict) else ():
                _check_quantity(each, kind.fields_by_name["value"], at)
        elif isinstance(content, list):
            if kind.name == "Task":
                _check_ids(content, at)
            for index, each in enumerate(content):
                check_request(each, kind, f"{at}[{index}]")
        else:
            check_request(content, kind, at)


def _check_quantity(value: Any, field: Any, path: str) -> None:
    if isinstance(value, bool) and field.type == _DOUBLE:
        raise InputError(f"{path} must be a number, not {str(value).lower()}", path)


def _check_ids(tasks: list[Any], path: str) -> None:
    seen = set()
    for index, task in enumerate(tasks):
        task_id = task.get("id", "") if isinstance(task, dict) else None
        if not isinstance(task_id, str):
            return
        if not task_id.strip():
            raise InputError(f"task number {index + 1} has an empty id", f"{path}[{index}].id")
        if task_id in seen:
            raise InputError(f"two tasks have the id {task_id}", f"{path}[{index}].id")
        seen.add(task_id)
