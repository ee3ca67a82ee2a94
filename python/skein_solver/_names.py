"""The solver names nodes by text, and Python by any object."""

from __future__ import annotations

import unicodedata
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

LONGEST = 1000


def _is_clean(text: str) -> bool:
    """Whether the readers keep a text as it is: they trim it, compose its accents and skip a remark."""
    plain = text.isprintable() and text == text.strip() and (text.isascii() or unicodedata.is_normalized("NFC", text))
    return plain and 0 < len(text) <= LONGEST and text[0] != "#"


def _are_simple(texts: list[str]) -> bool:
    """A quick test that most networks pass, and only if every text is clean."""
    whole = "".join(texts)
    plain = whole.isascii() and whole.isprintable() and " " not in whole and "#" not in whole
    return plain and all(texts) and max(map(len, texts)) <= LONGEST


def _spell(node: Any) -> str:
    if isinstance(node, tuple):  # str would show NumPy's numbers with their types
        node = tuple(part.item() if hasattr(part, "item") else part for part in node)
    text = str(node)
    return text if _is_clean(text) else ascii(text)[:LONGEST].strip()


class Names:
    """Gives each node a name of its own, as near to how it prints as can be, since messages show it."""

    def __init__(self, nodes: Sequence[Hashable] = ()) -> None:
        self.nodes = nodes
        kinds = set(map(type, nodes))
        self.has_tuples = any(issubclass(kind, tuple) for kind in kinds)
        if kinds == {int}:
            self.texts = list(map(str, nodes))
            return
        if kinds == {str} and _are_simple(texts := list(map(str, nodes))):
            self.texts = texts
            return
        self.texts = list(map(_spell, nodes))
        if len(set(self.texts)) < len(nodes):
            self._tell_apart()

    def _tell_apart(self) -> None:
        spellings, taken = set(self.texts), set[str]()
        for i in sorted(range(len(self.nodes)), key=lambda i: isinstance(self.nodes[i], str)):
            if self.texts[i] in taken:
                self.texts[i] = ascii(self.nodes[i])[:LONGEST].strip()
                while self.texts[i] in taken or self.texts[i] in spellings:
                    self.texts[i] += f" ({i})"
            taken.add(self.texts[i])

    @cached_property
    def _by_node(self) -> dict[Hashable, str]:
        return dict(zip(self.nodes, self.texts, strict=True))

    @cached_property
    def _by_text(self) -> dict[str, Hashable]:
        return dict(zip(self.texts, self.nodes, strict=True))

    def __contains__(self, node: object) -> bool:
        try:
            return node in self._by_node
        except TypeError:
            return False

    def text(self, node: Any) -> str:
        """Returns a node's name. Anything else is spelt out, for the solver to take as a label or to refuse."""
        if node in self:
            return self._by_node[node]
        return node if isinstance(node, str) else _spell(node)

    def node(self, text: str) -> Any:
        return self._by_text.get(text, text)
