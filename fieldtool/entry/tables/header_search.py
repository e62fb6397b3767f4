"""Find where a table begins: its sheet or delimiter, its header, and which way it runs."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from fieldtool.entry.numbers import is_number
from fieldtool.entry.tables.columns import Choices, hint
from fieldtool.entry.tables.grids.grid import Grid, Row, transposed, within_limits
from fieldtool.entry.tables.headers import Column, Layout
from fieldtool.entry.tables.summaries import run_number
from fieldtool.errors import InputError, SeveralSheetsError, UnknownColumnError
from fieldtool.text import quoted

HEADER_WITHIN = 50
_ROWS_COMPARED = 5


class Heading(NamedTuple):
    """Where a table begins, if it is of this layout."""

    layout: Layout
    columns: Sequence[Column]
    # None if the columns are implied.
    header: Row | None
    # How many rows come before the table.
    titles: int
    # The names are down a column, as on a paper form, so `header` is that column.
    across: bool = False

    @property
    def keys(self) -> set[str]:
        return {column.key for column in self.columns if column.key}

    @property
    def merit(self) -> tuple[int, bool, int]:
        known = sum(column.key is not None for column in self.columns)
        return len(self.keys), not self.across, known - len(self.columns)


class _Find(NamedTuple):
    grid: Grid
    heading: Heading
    # One known word makes a cover sheet no table, and nor do details down a single column.
    standing: tuple[int, bool]
    consistent: bool


def locate(
    grids: Sequence[Grid], layouts: Sequence[Layout], choices: Choices
) -> tuple[Grid, Heading]:
    found = []
    for grid in grids:
        top = _top(grid)
        if ways := [way for layout in layouts for way in _headings(top, layout, choices)]:
            way = max(ways, key=lambda heading: heading.merit)
            rows = top[way.titles :]
            details = way.across and all(len(row.cells) <= 2 for row in rows)
            found.append(
                _Find(grid, way, (min(2, len(way.keys)), not details), _is_consistent(rows))
            )
    if not found:
        raise _no_header(grids, layouts[0])
    best = max(
        found,
        key=lambda each: (each.standing[0], each.consistent, each.standing, each.heading.merit),
    )
    sheets = [f.grid.sheet for f in found if f.grid.sheet and f.standing == best.standing]
    if sheets[1:]:
        listed = " and ".join(map(quoted, sheets))
        raise SeveralSheetsError(f"sheets {listed} each hold a table", sheets)
    return best.grid, best.heading


def _top(grid: Grid) -> list[Row]:
    rows: list[Row] = []
    # The fault may be a wrong delimiter's. A real one comes again when the grid is read whole.
    with suppress(InputError):
        rows += islice(within_limits(grid.rows()), HEADER_WITHIN)
    return rows


def _is_consistent(rows: Sequence[Row]) -> bool:
    """Whether the delimiter gives most of the first rows as many cells as the header."""
    widths = [row.width for row in rows[: 1 + _ROWS_COMPARED]]
    return 2 * widths.count(widths[0]) > len(widths)


def _headings(rows: Sequence[Row], layout: Layout, choices: Choices) -> Iterator[Heading]:
    """Each way that the table could begin."""

    def columns(row: Row) -> list[Column]:
        return [choices.read(at, cell.text, layout) for at, cell in row.cells.items()]

    headed = False
    for count, row in enumerate(rows):
        heading = Heading(layout, columns(row), row, count)
        numbers = sum(is_number(column.header) for column in heading.columns if not column.key)
        # A name beside a number is an item or a title's detail, and no header.
        if sum(column.key is not None for column in heading.columns) > numbers:
            headed |= layout.suffices(heading.keys)
            yield heading
    if not layout.implied:
        yield from _paper_forms(rows, layout, columns)
    elif not headed and any(_is_entry(row) and layout.is_item(row.first.text) for row in rows):
        first = next(count for count, row in enumerate(rows) if _is_entry(row))
        if first and len(rows[first - 1].cells) > 1:
            # Words above the columns are their header, known or not: they may say "mass %".
            yield Heading(layout, columns(rows[first - 1]), rows[first - 1], first - 1)
        else:
            positions = sorted({position for row in rows[first:] for position in row.cells})
            implied = zip(positions, layout.implied, strict=False)
            yield Heading(layout, [Column(at, "", key) for at, key in implied], None, first)


def _is_entry(row: Row) -> bool:
    _, *amounts = row.cells.values()
    return bool(amounts) and is_number(amounts[0].text.lstrip("<≤ "))


def _paper_forms(
    rows: Sequence[Row], layout: Layout, columns: Callable[[Row], list[Column]]
) -> Iterator[Heading]:
    """The names may be in the second column, after a column that numbers them."""
    for names in transposed(rows)[:2]:
        read = columns(names)
        known = {column.position for column in read if column.key}
        beside = (
            (count, row, [cell.text for at, cell in row.cells.items() if at > names.number])
            for count, row in enumerate(rows)
        )
        starts = (
            count
            for count, row, texts in beside
            if texts and (row.number in known or _numbers_runs(texts))
        )
        if (start := next(starts, None)) is None:
            continue
        read = [column for column in read if column.position >= rows[start].number]
        # A list of components has a layout of its own.
        if any(c.key for c in read) and not any(
            layout.is_item(c.header) if c.key else is_number(c.header) for c in read
        ):
            yield Heading(layout, read, names, start, across=True)


def _numbers_runs(texts: Sequence[str]) -> bool:
    return sum(run_number(text) is not None for text in texts) > 1


def _no_header(grids: Sequence[Grid], layout: Layout) -> InputError:
    rows = [row for grid in grids for row in islice(within_limits(grid.rows()), HEADER_WITHIN)]
    if not rows:
        return InputError("it is empty")
    worded = [row for row in rows if not any(is_number(c.text) for c in row.cells.values())]
    widest = max(worded or rows, key=lambda row: len(row.cells))
    first = widest.first.text
    help = hint(first, layout) or f"; known names are {', '.join(islice(layout.known, 6))}"
    message = f"no header names a known column; row {widest.number} begins {quoted(first)}{help}"
    if not worded:
        return InputError(message)
    return UnknownColumnError(message, [cell.text for cell in widest.cells.values()], layout.known)
