# SPDX-License-Identifier: GPL-2.0-only
"""States what the installed headers declare, as lines of C++ that each compile while it holds.

The compiler then judges later headers, so a type may be renamed behind an alias and a method may
move to a base class. At a release, with the folder that holds ns3/irs-fd-module.h:

    utils/python.sh --with=release test/python/cpp_signatures.py INCLUDE_DIR \\
        >test/release/signatures-VERSION.txt
"""

import subprocess
import sys
from pathlib import Path

from clang.cindex import AccessSpecifier, Index, TranslationUnit
from clang.cindex import CursorKind as Kind

RECORDS = (Kind.CLASS_DECL, Kind.STRUCT_DECL)
# Its header keeps its protected members for the module's own devices.
CLOSED = ("ns3::irsfd::IrsFdNetDevice",)


def spell(a_type):
    return a_type.get_canonical().spelling


def qualify(cursor):
    parent = cursor.semantic_parent
    top = parent.kind == Kind.TRANSLATION_UNIT
    return cursor.spelling if top else f"{qualify(parent)}::{cursor.spelling}"


def values(types):
    return ", ".join(f"std::declval<{name}>()" for name in types)


def list_arguments(function):
    """All the arguments' types, and those of the ones that have no default."""
    arguments = list(function.get_arguments())
    needed = [a for a in arguments if "=" not in (token.spelling for token in a.get_tokens())]
    return [spell(a.type) for a in arguments], [spell(a.type) for a in needed]


def declare(function, declarator):
    constness = " const" if function.is_const_method() else ""
    arguments = ", ".join(list_arguments(function)[0])
    return f"auto {declarator}({arguments}){constness} -> {spell(function.result_type)}"


def describe_function(function, owner=None):
    every, needed = list_arguments(function)
    name = function.spelling
    if owner is None or (function.is_static_method() and is_public(function)):
        path = qualify(function)
        yield f"using F = {declare(function, '(*)')}; F f = &{path};"
        if needed != every:
            yield f"using R = decltype({path}({values(needed)}));"
        return
    pointer = "(*)" if function.is_static_method() else "(C::*)"
    holder = f"using C = {owner};"
    if not is_public(function):
        holder = f"struct C : {owner} {{ using {owner}::{name}; }};"
    yield f"{holder} using F = {declare(function, pointer)}; F f = &C::{name};"
    if needed != every:
        yield f"{holder} using R = decltype(std::declval<C&>().{name}({values(needed)}));"
    if function.is_virtual_method():
        yield f"struct C : {owner} {{ {declare(function, name)} override; }};"


def find_pure(record):
    """The methods that a subclass must override, by name."""
    pure = {}
    for child in record.get_children():
        if child.kind == Kind.CXX_BASE_SPECIFIER:
            pure |= find_pure(child.type.get_declaration())
        elif child.kind == Kind.CXX_METHOD and child.is_pure_virtual_method():
            pure[child.displayname] = child
        elif child.kind == Kind.CXX_METHOD:
            pure.pop(child.displayname, None)
    return pure


def describe_layout(record, owner):
    """A struct's members keep their places, since a script may list their values in braces."""
    children = list(record.get_children())
    fields = [child for child in children if child.kind == Kind.FIELD_DECL]
    if any(c.kind == Kind.CONSTRUCTOR for c in children) or not all(map(is_public, fields)):
        return
    bases = [child for child in children if child.kind == Kind.CXX_BASE_SPECIFIER]
    types = [spell(part.type) for part in bases + fields]
    yield f"using R = decltype({owner}{{{values(types)}}});"
    end = None if bases else "0"
    for field in fields:
        start = f"offsetof(C, {field.spelling})"
        if end:
            slack = f"alignof(decltype(C::{field.spelling}))"
            yield f"using C = {owner}; static_assert({start} - ({end}) < {slack});"
        end = f"{start} + sizeof(C::{field.spelling})"


def describe_record(record):
    owner = qualify(record)
    pure = find_pure(record).values()
    if owner not in CLOSED:
        overrides = "".join(f"{declare(one, one.spelling)} override; " for one in pure)
        yield f"struct C : {owner} {{ {overrides}}}; static_assert(!std::is_abstract_v<C>);"
    if record.kind == Kind.STRUCT_DECL:
        yield from describe_layout(record, owner)
    for child in record.get_children():
        inherited = child.access_specifier == AccessSpecifier.PROTECTED and owner not in CLOSED
        if child.kind == Kind.CXX_METHOD and not child.is_deleted_method():
            if is_public(child) or inherited:
                yield from describe_function(child, owner)
        elif not is_public(child):
            continue
        elif child.kind == Kind.CXX_BASE_SPECIFIER:
            yield f"static_assert(std::is_convertible_v<{owner}*, {spell(child.type)}*>);"
        elif child.kind == Kind.CONSTRUCTOR and not child.is_deleted_method() and not pure:
            for types in list_arguments(child):
                yield f"static_assert(std::is_constructible_v<{', '.join([owner, *types])}>);"
        else:
            yield from describe(child)


def is_public(cursor):
    return cursor.access_specifier == AccessSpecifier.PUBLIC


def describe(cursor):
    path = qualify(cursor)
    if cursor.kind == Kind.NAMESPACE and path in ("ns3", "ns3::irsfd"):
        for child in cursor.get_children():
            if path != "ns3" or child.kind == Kind.NAMESPACE:
                yield from describe(child)
    elif cursor.kind in RECORDS and cursor.is_definition():
        yield from describe_record(cursor)
    elif cursor.kind == Kind.FUNCTION_DECL:
        yield from describe_function(cursor)
    elif cursor.kind in (Kind.FIELD_DECL, Kind.VAR_DECL):
        yield f"static_assert(std::is_same_v<decltype({path}), {spell(cursor.type)}>);"
    elif cursor.kind == Kind.TYPE_ALIAS_DECL:
        yield f"static_assert(std::is_same_v<{path}, {spell(cursor.underlying_typedef_type)}>);"
    elif cursor.kind == Kind.ENUM_DECL:
        scope = path if cursor.is_scoped_enum() else qualify(cursor.semantic_parent)
        for item in cursor.get_children():
            if item.kind == Kind.ENUM_CONSTANT_DECL:
                yield f"static_assert({scope}::{item.spelling} == {path}({item.enum_value}));"


def read_headers(include_dir):
    builtins = subprocess.check_output(["g++", "-print-file-name=include"], text=True).strip()
    flags = ["-xc++", "-std=c++17", "-DEIGEN_DONT_VECTORIZE", f"-I{include_dir}"]
    unit = Index.create().parse(
        include_dir / "ns3/irs-fd-module.h",
        [*flags, "-I/usr/include/eigen3", f"-isystem{builtins}"],
        options=TranslationUnit.PARSE_SKIP_FUNCTION_BODIES,
    )
    errors = [str(note) for note in unit.diagnostics if note.severity >= note.Error]
    if errors:
        sys.exit("\n".join(errors))
    spaces = [cursor for cursor in unit.cursor.get_children() if cursor.kind == Kind.NAMESPACE]
    lines = {line for space in spaces for line in describe(space)}
    return sorted(line for line in lines if "::internal::" not in line)


if __name__ == "__main__":
    print("\n".join(read_headers(Path(sys.argv[1]))))
