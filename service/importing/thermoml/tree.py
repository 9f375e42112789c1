"""A ThermoML file as nested dictionaries. NIST's JSON has that form already, and the XML is brought into it."""

import json
import math
import re
from typing import Any, TypeAlias

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, XMLParser

from service.errors import InvalidInput
from service.files.text import decode
from solvers.deadline import check_deadline

Node: TypeAlias = dict[str, Any]

# The standard's own elements nest about ten deep.
DEEPEST = 32
BYTES_TO_TELL_THE_FORMAT = 8192
CHARACTERS_PER_STEP = 64 * 1024
_MARKS_AND_SPACE = b"\xef\xbb\xbf\xff\xfe \t\r\n"
_XML_ROOT = re.compile(rb"<(?:[\w.-]{1,40}:|!DOCTYPE )?DataReport\b")


def is_thermoml(content: bytes) -> bool:
    # Without its zero bytes, UTF-16 reads as ASCII.
    head = content[:BYTES_TO_TELL_THE_FORMAT].replace(b"\0", b"").lstrip(_MARKS_AND_SPACE)
    if head.startswith(b"{"):
        return any(key in content.replace(b"\0", b"") for key in (b'"PureOrMixtureData"', b'"tml_elements"'))
    return head.startswith(b"<") and bool(_XML_ROOT.search(head))


def read_tree(content: bytes, encoding: str | None = None) -> Node:
    """The file's DataReport."""
    text = decode(content, encoding).text.lstrip()
    root = _from_json(text) if text.startswith("{") else _from_xml(text)
    return child(root, "DataReport") or root


def children(node: Node, name: str) -> list[Node]:
    return [each for each in _values(node, name) if isinstance(each, dict)]


def child(node: Node, *path: str) -> Node:
    """Empty if there is none."""
    for name in path:
        node = next(iter(children(node, name)), {})
    return node


def texts(node: Node, name: str) -> list[str]:
    plain = (each for each in _values(node, name) if isinstance(each, str | int | float))
    # JSON can spell a null, or half of a surrogate pair, and the store takes neither.
    cleaned = (str(each).replace("\0", "").encode(errors="replace").decode() for each in plain)
    return [words for each in cleaned if (words := " ".join(each.split()))]


def text(node: Node, name: str) -> str:
    return next(iter(texts(node, name)), "")


def number(node: Node, name: str) -> float | None:
    try:
        value = float(text(node, name))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def _values(node: Node, name: str) -> list[Any]:
    value = node.get(name, [])
    return value if isinstance(value, list) else [value]


def _from_json(content: str) -> Node:
    try:
        root: Node = json.loads(content)
    except RecursionError:
        raise _too_deep() from None
    except ValueError as error:
        raise InvalidInput(f"The ThermoML file is not valid JSON: {error}. It may have been cut short.") from None
    return root


def _from_xml(content: str) -> Node:
    builder = _Builder()
    parser = XMLParser(target=builder, forbid_dtd=True)
    try:
        for start in range(0, len(content), CHARACTERS_PER_STEP):
            check_deadline()
            parser.feed(content[start : start + CHARACTERS_PER_STEP])
        parser.close()
    except DefusedXmlException:
        raise InvalidInput("The file has a DOCTYPE, which ThermoML does not use. Remove it.") from None
    except ParseError as error:
        raise InvalidInput(f"The ThermoML file is not valid XML: {error}. It may have been cut short.") from None
    return builder.open[0]


def _too_deep() -> InvalidInput:
    return InvalidInput(f"The file is nested more than {DEEPEST} deep, so it is not ThermoML.")


class _Builder:
    """The XML parser's target. An element becomes its text, or a dictionary of its children by their local names."""

    def __init__(self) -> None:
        self.open: list[Node] = [{}]
        self._pieces: list[str] = []

    def start(self, tag: str, attributes: object) -> None:
        if len(self.open) > DEEPEST:
            raise _too_deep()
        self.open.append({})
        self._pieces.clear()

    def data(self, piece: str) -> None:
        self._pieces.append(piece)

    def end(self, tag: str) -> None:
        value = self.open.pop() or "".join(self._pieces)
        self.open[-1].setdefault(tag.rpartition("}")[2], []).append(value)

    def close(self) -> None:
        pass
