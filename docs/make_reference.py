"""Write docs/reference.md from the docstrings: python -m docs.make_reference

Signatures are copied from the source, because Python and NumPy print them differently from one
version to the next.
"""

import ast
import inspect
import re
import sys
import textwrap
from functools import cache
from pathlib import Path

import tilegamut
from tests.released.test_interface import PUBLIC_MODULES, is_shown
from tilegamut import synthetic
from tilegamut.report import plots

PAGE = Path(__file__).with_name("reference.md")
WIDTH = 100
INTRODUCTION = """\
# Reference

<!-- `make reference` writes this page from the docstrings. Edit those, not this. -->

Every public name, with its arguments. [The API](api.md) is the guide to them. Signatures use these
short names for types:

| Name | Stands for |
|---|---|
| `Floats`, `Indices` | A NumPy array of float64, or of integers |
| `Devices` | An array of shape (n, 4, 3); a sequence of `Device`, `Gamut` or `Shape`; or a `Wall` |
| `Chromaticity`, `Triple` | A tuple of two floats, (x, y), or of three |
| `PathLike` | A string or a `Path` |
| `Facade` | A solver such as `optimize_gamut` |
| `CornerQuality`, `Figure`, `Luminance`, `Progress`, `Rule`, `Target` | See the description |"""


class Source:
    """The definition of a function or class, as it is written."""

    def __init__(self, thing):
        self._module = sys.modules[thing.__module__]
        self._text, definitions = _parsed(self._module)
        self.node = definitions[thing.__name__]

    def written(self, node):
        """An expression on one line. A named number or string is replaced by its value."""
        value = vars(self._module).get(node.id) if isinstance(node, ast.Name) else None
        if type(value) in (int, float, str):
            return repr(value).replace("'", '"')
        text = " ".join(ast.get_source_segment(self._text, node).split())
        return re.sub(r"(?<=[(\[]) |,? (?=[)\]])", "", text)

    def variable(self, name, annotation, default):
        typed = f"{name}: {self.written(annotation)}" if annotation else name
        if default is None:
            return typed
        value = self.written(default)
        is_internal = value.startswith(("_", "field("))
        return f"{typed} = {'...' if is_internal else value}"

    def parameters(self, function):
        given = function.args
        positional = given.posonlyargs + given.args
        defaults = [None] * (len(positional) - len(given.defaults)) + given.defaults
        listed = [("", *pair) for pair in zip(positional, defaults, strict=True)]
        if given.vararg or given.kwonlyargs:
            listed.append(("*", given.vararg or ast.arg("", None), None))
        listed += [("", *pair) for pair in zip(given.kwonlyargs, given.kw_defaults, strict=True)]
        if given.kwarg:
            listed.append(("**", given.kwarg, None))
        return [
            self.variable(stars + each.arg, each.annotation, default)
            for stars, each, default in listed
            if each.arg not in ("self", "cls")
        ]

    def returns(self, function):
        return f" -> {self.written(function.returns)}" if function.returns else ""


@cache
def _parsed(module):
    text = inspect.getsource(module)
    return text, {node.name: node for node in ast.parse(text).body if hasattr(node, "name")}


def prose(node):
    """A docstring as Markdown. Its examples are marked `pycon`, which tests/pages.py skips."""
    paragraphs = []
    for paragraph in (ast.get_docstring(node) or "").split("\n\n"):
        if section := re.match(r"(Args|Attributes|Returns|Raises):\n(.*)", paragraph, re.S):
            body = textwrap.dedent(section[2]).replace("\n    ", "\n  ")
            body = re.sub(r"^([*\w]+(?:, \w+)*): ", r"- `\1`: ", body, flags=re.M)
            paragraph = f"{section[1].replace('Args', 'Arguments')}:\n\n{body}"
        elif paragraph.startswith(">>>"):
            paragraph = f"```pycon\n{paragraph}\n```"
        paragraphs.append(paragraph)
    return "\n\n".join(paragraphs)


def signature(name, parameters, ending=""):
    line = f"{name}({', '.join(parameters)}){ending}"
    if len(line) > WIDTH:
        line = "\n".join([f"{name}(", *(f"    {each}," for each in parameters), f"){ending}"])
    return f"```py\n{line}\n```"


def function_entry(name, function):
    source = Source(function)
    node = source.node
    return [signature(name, source.parameters(node), source.returns(node)), prose(node)]


def class_entry(name, kind):
    """Members of an internal base class are listed as its own; a public base is only named."""
    public = [base for base in kind.__mro__[1:] if base.__name__ in tilegamut.__all__]
    own = [base for base in kind.__mro__ if base.__module__.startswith("tilegamut.")]
    fields, methods = {}, {}
    for base in reversed(own):
        source = Source(base)
        for node in source.node.body:
            if isinstance(node, ast.FunctionDef) and base not in public:
                methods[node.name] = source, node
            elif isinstance(node, ast.AnnAssign) and "ClassVar" not in ast.dump(node.annotation):
                field = node.target.id
                fields[field] = source.variable(field, node.annotation, node.value)

    parts = []
    if "__init__" in methods or fields:
        source, constructor = methods.get("__init__", (None, None))
        parts.append(signature(name, fields.values() if fields else source.parameters(constructor)))
    parts.append(prose(Source(kind).node))
    if issubclass(kind, Exception) or public:
        parts.append(f"A kind of {' and of '.join(f'`{b.__name__}`' for b in kind.__bases__)}.")
    members = [
        member_entry(source, node)
        for member, (source, node) in methods.items()
        if not (member.startswith("_") and member != "__call__")
        and is_shown(name, member)
        and (ast.get_docstring(node) or not any(hasattr(base, member) for base in public))
    ]
    return [*parts, "Members:", "\n".join(members)] if members else parts


def member_entry(source, node):
    decorators = " ".join(map(source.written, node.decorator_list))
    if "property" in decorators:
        usage = f"{node.name}: {source.written(node.returns)}"
    else:
        usage = f"{node.name}({', '.join(source.parameters(node))}){source.returns(node)}"
    marks = {"classmethod": " (class method)", "abstractmethod": " (abstract)"}
    remark = "".join(mark for decorator, mark in marks.items() if decorator in decorators)
    return f"- `{usage}`{remark}\n{textwrap.indent(prose(node), '  ')}".rstrip()


def sections():
    things = {name: getattr(tilegamut, name) for name in tilegamut.__all__}
    classes = {name: thing for name, thing in things.items() if inspect.isclass(thing)}
    errors = {name: kind for name, kind in classes.items() if issubclass(kind, Exception)}
    yield "Functions", {name: thing for name, thing in things.items() if name not in classes}
    yield "Classes", {name: kind for name, kind in classes.items() if name not in errors}
    yield "Errors and warnings", errors
    for module in (synthetic, plots):
        yield module.__name__, {name: getattr(module, name) for name in PUBLIC_MODULES[module]}


def reference():
    parts = [INTRODUCTION]
    for title, things in sections():
        parts.append(f"## {title}")
        for name, thing in things.items():
            entry = class_entry if inspect.isclass(thing) else function_entry
            parts += [f"### `{name}`", *entry(name, thing)]
    return "\n\n".join(filter(None, parts)) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), "utf-8")
