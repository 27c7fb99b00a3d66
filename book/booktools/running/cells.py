"""What a notebook's cell reads and assigns, as far as its source shows."""

import ast
import symtable
from collections.abc import Iterator
from dataclasses import dataclass

TITLE = "# @title "  # Begins each of the book's folded cells. Colab shows the rest of the line.


@dataclass(frozen=True)
class Cell:
    """A cell's source, and the notebook's variables that it reads, assigns and loops over."""

    source: str = ""
    read: frozenset[str] = frozenset()
    assigned: frozenset[str] = frozenset()
    looped: frozenset[str] = frozenset()

    @property
    def has_title(self) -> bool:
        """Whether it is one of the book's folded cells, which draw and write."""
        return self.source.startswith(TITLE)


def _globals_read(table: symtable.SymbolTable) -> Iterator[str]:
    for symbol in table.get_symbols():
        if symbol.is_global() and symbol.is_referenced():
            yield symbol.get_name()
    for inner in table.get_children():
        yield from _globals_read(inner)


def examined(source: str, code: str) -> Cell:
    """Describe a cell from its ``source`` as typed, and its ``code`` with magics translated."""
    try:
        table = symtable.symtable(code, "cell", "exec")
        tree = ast.parse(code)
    except (SyntaxError, ValueError):
        return Cell(source)
    bound = [s for s in table.get_symbols() if s.is_assigned() or s.is_imported()]
    assigned = frozenset(symbol.get_name() for symbol in bound)
    targets = [node.target for node in ast.walk(tree) if isinstance(node, ast.For)]
    looped = {part.id for each in targets for part in ast.walk(each) if isinstance(part, ast.Name)}
    return Cell(source, frozenset(_globals_read(table)) - assigned, assigned, assigned & looped)
