"""Reads YAML as users mean it: NO is a gas, 1e-6 is a number, and a path is relative to its file."""

import re
from pathlib import Path
from typing import Any

import yaml

from rtm.core.errors import InputError
from rtm.core.text import read_text

MAX_FILE_BYTES = 4_000_000
MAX_DEPTH = 40
MAX_NODES = 500_000  # with every alias written out


class Text(str):
    """A string that remembers the folder of the file that it came from."""

    folder: Path


class _Number(float):
    """A setting that is text gets the number as it was written: the site 060371103, or 1.10."""

    written: str

    def __str__(self) -> str:
        return self.written


_Base: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class _Loader(_Base):
    yaml_implicit_resolvers: dict[Any, Any] = {}
    folder = Path()

    def construct_text(self, node: yaml.Node) -> Text:
        text = Text(self.construct_scalar(node))
        text.folder = self.folder
        return text

    def construct_number(self, node: yaml.Node) -> float:
        number = _Number(self.construct_yaml_float(node))
        number.written = node.value
        return number

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                if key.value in seen:
                    raise yaml.MarkedYAMLError(None, None, f"'{key.value}' is given twice", key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


# The core schema of YAML 1.2. `on` and `off` stay text, which settings that are switches understand.
for _tag, _pattern in {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?(0|[1-9][0-9]{0,30})",
    "float": r"[-+]?([0-9]*\.[0-9]+|[0-9]+\.?)([eE][-+]?[0-9]+)?",
    "merge": r"<<",
}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(f"^(?:{_pattern})$"), None)
_Loader.add_constructor("tag:yaml.org,2002:str", _Loader.construct_text)
_Loader.add_constructor("tag:yaml.org,2002:float", _Loader.construct_number)


def read_yaml(path: str | Path) -> Any:
    path = Path(path)
    if path.is_file() and path.stat().st_size > MAX_FILE_BYTES:
        raise InputError(f"{path}: is larger than the limit of {MAX_FILE_BYTES // 10**6} MB for a YAML file.")
    return parse_yaml(read_text(path), str(path), path.absolute().parent)


def parse_yaml(text: str, source: str, folder: Path) -> Any:
    """`source` names the text in messages; paths in it will be relative to `folder`."""
    try:
        _check_size(text, source)
        loader = _Loader(text)
        loader.folder = folder
        return loader.get_single_data()
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{source}{line}: is not valid YAML: {_cause(error, text)}.") from None
    except InputError:
        raise
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{source}: is not valid YAML: {error}") from None


def _cause(error: yaml.MarkedYAMLError, text: str) -> str | None:
    """The parser stumbles over a tab or a pasted no-break space without naming it, and an editor hides both."""
    line = "".join(text.split("\n")[error.problem_mark.line :][:1]) if error.problem_mark else ""
    indent = line[: len(line) - len(line.lstrip().lstrip("-").lstrip())]
    for character, name in (("\t", "a tab"), ("\xa0", "a no-break space")):
        if character in indent:
            return f"the line is indented with {name}; use plain spaces"
    return error.problem


def _check_size(text: str, source: str) -> None:
    """Measure depth and size from the parser's events, before any alias is expanded."""
    nodes = 0
    anchors: dict[str, tuple[int, int]] = {}  # size and depth
    unclosed: list[list[Any]] = []  # anchor, nodes before, and depth below
    for event in yaml.parse(text, _Base):
        depth = 0
        if isinstance(event, yaml.CollectionStartEvent):
            unclosed.append([event.anchor, nodes, 0])
            nodes += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before, below = unclosed.pop()
            depth = below + 1
            anchors[anchor] = nodes - before, depth
        elif isinstance(event, yaml.AliasEvent):
            if any(event.anchor == anchor for anchor, _, _ in unclosed):
                raise InputError(f"{source}: the alias '{event.anchor}' refers to itself.")
            size, depth = anchors.get(event.anchor or "", (1, 0))
            nodes += size
        elif isinstance(event, yaml.ScalarEvent):
            nodes += 1
        if unclosed:
            unclosed[-1][2] = max(unclosed[-1][2], depth)
        if len(unclosed) + depth > MAX_DEPTH:
            raise InputError(f"{source}: is nested deeper than the limit of {MAX_DEPTH} levels.")
        if nodes > MAX_NODES:
            raise InputError(f"{source}: has more than the limit of {MAX_NODES} values, counting aliases.")
