"""Tells an addition, which is allowed, from a change that would break a caller."""

from .surface import REQUIRED

_POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
_VARIADIC = ("VAR_POSITIONAL", "VAR_KEYWORD")


def breaks(released, current):
    """A sentence for each way in which the `current` surface fails a user of the `released`."""
    found = []
    for name, facts in released.items():
        if name not in current:
            found.append(f"{name} is gone")
            continue
        for fact, before in facts.items():
            now = current[name].get(fact)
            if fact == "parameters":
                found += [f"{name}: {each}" for each in _signature_breaks(before, now or [])]
            elif not _still_holds(fact, before, now):
                found.append(f"{name}: {fact} was {before}, and is {now}")
    return found


def _still_holds(fact, before, now):
    if isinstance(before, list):
        return set(before) <= set(now or ())
    if fact == "json" and None in (before, now):  # a null says nothing of the type
        return True
    if fact == "takes" and before != "nothing" and now == "text":
        return True
    if fact in ("repeatable", "hashable") and not before:
        return True
    return before == now


def _signature_breaks(released, current):
    # A new flag of a command does not move the arguments that are declared after it.
    released, current = (
        sorted(each, key=lambda parameter: parameter[1] not in _POSITIONAL)
        for each in (released, current)
    )
    by_name = {name: (place, kind, default) for place, (name, kind, default) in enumerate(current)}
    for place, (name, kind, default) in enumerate(released):
        if name not in by_name:
            yield f"{name} is gone"
            continue
        place_now, kind_now, default_now = by_name.pop(name)
        if kind_now != kind and (kind in _VARIADIC or kind_now != "POSITIONAL_OR_KEYWORD"):
            yield f"{name} was {kind}, and is {kind_now}"
        if kind in _POSITIONAL and place_now != place:
            yield f"{name} has moved"
        if default not in (REQUIRED, default_now):
            yield f"the default of {name} was {default}, and is {default_now}"
    for name, (_, kind, default) in by_name.items():
        if default == REQUIRED and kind not in _VARIADIC:
            yield f"{name} is new and required"


def restricted(current, released):
    """`current` without the keys, at any depth, that `released` does not have."""
    if isinstance(current, dict) and isinstance(released, dict):
        return {k: restricted(v, released[k]) for k, v in current.items() if k in released}
    if isinstance(current, list) and isinstance(released, list) and len(current) == len(released):
        return list(map(restricted, current, released))
    return current
