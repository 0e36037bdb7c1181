# SPDX-License-Identifier: GPL-2.0-only
"""Lists what a caller of the documented Python modules relies on, one fact to a line.

A compatible change, such as a new optional keyword, only adds lines.
"""

import dataclasses
import importlib
import inspect
import typing

MODULES = ("", ".campaign", ".envs", ".files", ".plotting", ".raytracing", ".scoring")
Parameter = inspect.Parameter


def list_keywords(parameter):
    """Those that **settings stands for, if its annotation names them."""
    return [
        name
        for table in typing.get_args(parameter.annotation)
        if typing.is_typeddict(table)
        for name in table.__annotations__
    ]


def describe_call(path, function):
    signature = inspect.signature(function, eval_str=True)
    parameters = [p for p in signature.parameters.values() if p.name != "self"]
    named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    yield f"{path} needs ({', '.join(p.name for p in named if p.default is p.empty)})"
    for place, parameter in enumerate(parameters):
        if parameter.kind in (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD):
            yield f"{path} argument {place} is {parameter.name}"
        if parameter.kind == Parameter.VAR_POSITIONAL:
            yield f"{path} takes more arguments"
        elif parameter.kind == Parameter.VAR_KEYWORD:
            yield f"{path} takes more keywords"
            yield from (f"{path} keyword {name}" for name in list_keywords(parameter))
        elif parameter.kind != Parameter.POSITIONAL_ONLY:
            yield f"{path} keyword {parameter.name}"
        if parameter.default is not parameter.empty:
            yield f"{path} default {parameter.name}={parameter.default!r}"


def is_ours(item):
    return getattr(item, "__module__", "").startswith("irsfd")


def describe_class(path, kind):
    for base in kind.__mro__[1:-1]:
        if not is_ours(base):
            yield f"{path} is a {base.__name__}"
    if not issubclass(kind, BaseException):
        yield from describe_call(path, kind)
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else []
    yield from (f"{path} has {field.name}" for field in fields if field.name[0] != "_")
    for name in {name for base in kind.__mro__ if is_ours(base) for name in vars(base)}:
        if name[0] != "_":
            yield f"{path} has {name}"
            if inspect.isfunction(getattr(kind, name)) and is_ours(getattr(kind, name)):
                yield from describe_call(f"{path}.{name}", getattr(kind, name))


def describe_module(module):
    own = [n for n, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__]
    for name in getattr(module, "__all__", own):
        item, path = getattr(module, name), f"{module.__name__}.{name}"
        if name[0] != "_" and callable(item):
            yield from (describe_class if inspect.isclass(item) else describe_call)(path, item)


def describe():
    modules = [importlib.import_module(f"irsfd{name}") for name in MODULES]
    lines = {line for module in modules for line in describe_module(module)}
    registry = importlib.import_module("gymnasium").registry
    lines |= {f"environment {name}" for name in registry if name.startswith("irsfd/")}
    return {f"call {line}" for line in lines}
