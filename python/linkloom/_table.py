"""A structured array that prints as a table, in a terminal and in a notebook."""
from __future__ import annotations

import html
from typing import TYPE_CHECKING, Any, Iterable, Mapping, Sequence, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._library import from_c
from ._linkloom_h import items, ll_experiment_info

if TYPE_CHECKING:
    _Array = np.ndarray[Any, np.dtype[np.void]]
else:
    _Array = np.ndarray

Columns = dict[str, NDArray[Any]]
T = TypeVar("T", bound="Table")

_MOST_ROWS_SHOWN = 60


def _in_words(value: object) -> str:
    if isinstance(value, float):
        return "" if np.isnan(value) else f"{value:.4g}"
    return str(value)


class Table(_Array):
    """`table["fer"]` is a plain array of one column, and `pandas.DataFrame(table)` takes all."""

    @classmethod
    def _of(cls: type[T], columns: Mapping[str, NDArray[Any]]) -> T:
        n_rows = len(next(iter(columns.values())))
        table = np.empty(n_rows, dtype=[(name, each.dtype) for name, each in columns.items()])
        for name, values in columns.items():
            table[name] = values
        return table.view(cls)

    def __getitem__(self, key: Any) -> Any:
        """Some of the rows or columns are a Table, without what was said of them all."""
        part = self.view(np.ndarray)[key]
        return part.view(Table) if isinstance(part, np.ndarray) and part.dtype.names else part

    def __eq__(self, other: Any) -> Any:
        return np.asarray(self) == np.asarray(other)

    def __ne__(self, other: Any) -> Any:
        return np.asarray(self) != np.asarray(other)

    def __reduce__(self) -> Any:
        return _unpickled, (type(self), self.view(np.ndarray), vars(self))

    def _columns_shown(self) -> Sequence[str]:
        return self.dtype.names or ()

    def _cells(self) -> list[list[str]]:
        names = list(self._columns_shown())
        rows = self.view(np.ndarray).reshape(-1)[names]
        half = _MOST_ROWS_SHOWN // 2
        values = rows.tolist() if len(rows) <= _MOST_ROWS_SHOWN else [
            *rows[:half].tolist(), ["..."] * len(names), *rows[-half:].tolist()]
        return [names, *([_in_words(value) for value in row] for row in values)]

    def __str__(self) -> str:
        if not self.dtype.names:
            return str(self.view(np.ndarray))
        cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells)]
        return "\n".join("  ".join(map(str.rjust, row, widths)).rstrip() for row in cells)

    __repr__ = __str__

    def _repr_html_(self) -> str:
        def line(tag: str, row: list[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>"

        heading, *rows = self._cells()
        body = "\n".join(line("td", row) for row in rows)
        return f"<table><thead>{line('th', heading)}</thead>\n<tbody>{body}</tbody></table>"


def _unpickled(kind: type[Table], array: NDArray[np.void], attributes: dict[str, Any]) -> Table:
    table = array.view(kind)
    vars(table).update(attributes)
    return table


def columns_of(types: Mapping[str, type], rows: Iterable[Sequence[Any]]) -> Columns:
    """Each row has a value for each of the types, in their order."""
    listed = list(rows)
    return {name: np.array([row[i] for row in listed], dtype=kind)
            for i, (name, kind) in enumerate(types.items())}


def _as_numbers_if_possible(texts: list[str]) -> NDArray[Any]:
    for kind in (int, float):
        try:
            return np.array([kind(text) for text in texts], dtype=kind)
        except (ValueError, OverflowError):
            pass
    return np.array(texts, dtype=str)


def with_variants(info: ll_experiment_info, of_rows: Sequence[int], columns: Columns) -> Columns:
    """Puts the name of each row's variant before the columns, and its swept values after them."""
    variants = items(info.variants, info.n_variants)
    indices = np.array(of_rows, dtype=np.intp)
    names = np.array([from_c(variant.name) for variant in variants], dtype=str)
    columns = {"variant": names[indices], **columns}
    for i in range(info.n_swept_keys):
        values = _as_numbers_if_possible([from_c(each.swept_values[i]) for each in variants])
        columns.setdefault(from_c(info.swept_keys[i]), values[indices])  # ebn0_db can be swept
    return columns
