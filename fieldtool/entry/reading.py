"""The one reader of tables: CSV, TSV or xlsx, however it was saved."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from fieldtool.entry.delimited import text_grids
from fieldtool.entry.grid import SIZE_LIMIT, Cell, Grid, Row, letters, within_limits
from fieldtool.entry.headers import Column, Heading, Layout, headings, names_and_units, unit_text
from fieldtool.entry.numbers import decimal_marks, is_number
from fieldtool.entry.table import IS_A_SUMMARY, SUMMARIES, Record, Table
from fieldtool.entry.units import convert, is_unit, parse_unit
from fieldtool.errors import InputError
from fieldtool.text import folded, nearest, quoted, read_bytes

HEADER_WITHIN = 50
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NO_NUMBER = frozenset(("-", "--", "–", "—", "n/a", "na", "n.a.", "n.d.", "nd"))
_MARKS = {",": "a decimal comma", ".": "a decimal point"}


class UnknownColumnError(InputError):
    """`column` is what `ignore` takes, to skip it."""

    def __init__(self, message: str, column: str) -> None:
        super().__init__(message)
        self.column = column


def read_table(path: Path, *layouts: Layout, ignore: Collection[str] = ()) -> Table:
    """The table in a file, in whichever layout fits its header best.

    `ignore` names columns to skip, by header or by letter. Any other unknown one is an error.
    """
    data = read_bytes(path, SIZE_LIMIT)
    try:
        grids = _grids(data)
        grid, heading = _locate(grids, layouts)
        others = [quoted(other.sheet) for other in grids if other.sheet and other is not grid]
        notes = [f"Other sheets are not read: {', '.join(others)}."] if others else []
        return _table(path, grid, heading, ignore, notes)
    except InputError as error:
        error.args = (f"{path}: {error}",)
        raise


def _grids(data: bytes) -> list[Grid]:
    if data.startswith(_OLD_OFFICE):
        raise InputError("it is an old xls workbook, or has a password; save it as xlsx or CSV")
    if data.startswith(_ZIP):
        from fieldtool.entry.workbook import workbook_grids

        return workbook_grids(data)
    return text_grids(data)


def _top(grid: Grid) -> list[Row]:
    rows: list[Row] = []
    # The fault may be a wrong delimiter's. A real one comes again when the grid is read whole.
    with suppress(InputError):
        rows += islice(within_limits(grid.rows()), HEADER_WITHIN)
    return rows


def _locate(grids: Sequence[Grid], layouts: Sequence[Layout]) -> tuple[Grid, Heading]:
    found = []
    for grid in grids:
        top = _top(grid)
        ways = [heading for layout in layouts for heading in headings(top, layout)]
        if ways:
            found.append((grid, max(ways, key=lambda heading: heading.merit)))
    if not found:
        raise InputError(_no_header(grids, layouts[0]))
    # One known word makes a cover sheet no table.
    enough = min(2, max(heading.merit[0] for _, heading in found))
    sheets = [quoted(g.sheet) for g, heading in found if g.sheet and heading.merit[0] >= enough]
    if sheets[1:]:
        raise InputError(
            f"sheets {' and '.join(sheets)} each hold a table; save the one to read on its own"
        )
    return max(found, key=lambda pair: pair[1].merit)


def _no_header(grids: Sequence[Grid], layout: Layout) -> str:
    rows = [row for grid in grids for row in islice(within_limits(grid.rows()), HEADER_WITHIN)]
    if not rows:
        return "it is empty"
    widest = max(rows, key=lambda row: len(row.cells))
    first = next(iter(widest.cells.values())).text
    hint = _hint(first, layout) or f"; known names are {', '.join(islice(layout.known, 6))}"
    return f"no header names a known column; row {widest.number} begins {quoted(first)}{hint}"


def _hint(header: str, layout: Layout) -> str:
    name, _ = next(names_and_units(header[:80]))
    return nearest(name, layout.known)


def _table(
    path: Path, grid: Grid, heading: Heading, ignore: Collection[str], notes: list[str]
) -> Table:
    layout, header = heading.layout, heading.header
    rows = list(within_limits(grid.rows()))
    body, skipped = _body(rows[heading.titles + bool(header) :], header)
    if skipped := rows[: heading.titles] + skipped:
        notes.append(f"Titles, rules and comments are not read: {_listed(skipped)}.")
    if header:
        notes += _check_widths(header, body, grid)
    columns, ignored = _columns(heading, body, ignore)
    notes += [f"Ignored: {', '.join(ignored)}."] if ignored else []
    numeric = {position for position, c in columns.items() if layout.is_numeric(c.key or "")}
    if header and body and _holds_units(body[0], columns, numeric, layout):
        notes.append(f"Row {body[0].number} holds the units.")
        columns |= _with_units(body.pop(0), columns, numeric)

    records = [record for row in body if (record := _record(row, columns, numeric)).cells]
    written = [c for row in body for c in row.cells.values() if c.column in numeric]
    mark, remarks = _decimal_mark(cell.text for cell in written if not cell.stored)
    how = [grid.description, f"the header in row {header.number}" if header else "no header"]
    how += [_MARKS[mark]] if mark else []
    notes = [f"{path.name} is read as {', '.join(how)}.", *grid.notes, *notes, *remarks]
    return Table(path, layout, columns, records, mark, notes)


def _listed(rows: Sequence[Row]) -> str:
    numbers = ", ".join(str(row.number) for row in rows[:8])
    more = f" and {len(rows) - 8} more" if rows[8:] else ""
    return f"{'rows' if rows[1:] else 'row'} {numbers}{more}"


def _body(rows: Sequence[Row], header: Row | None) -> tuple[list[Row], list[Row]]:
    """The rows of values; and the comments, with the header where a new page repeats it."""
    names = [cell.text for cell in header.cells.values()] if header else None
    body: list[Row] = []
    skipped: list[Row] = []
    for row in rows:
        if header:
            # A header's cell may be merged with the row of units below.
            cells = {column: cell for column, cell in row.cells.items() if cell.row > header.number}
            row = row._replace(cells=cells)
        texts = [cell.text for cell in row.cells.values()]
        comment = not any(map(is_number, texts)) and texts[0].startswith("# ")
        ruled = not "".join(texts).strip("-–—")
        (skipped if comment or ruled or texts == names else body).append(row)
    return body, skipped


def _check_widths(header: Row, body: Sequence[Row], grid: Grid) -> list[str]:
    """A cell too many or too few shifts values into the wrong columns."""
    if header.width is None or not body:
        return []
    wide = [row for row in body if (row.width or 0) > header.width]
    if wide and grid.delimiter == ",":
        # A comma that ends every line does no harm where numbers have points.
        harmless = all(
            row.width == wide[0].width
            and max(row.cells) < header.width
            and any(decimal_marks(cell.text) == "." for cell in row.cells.values())
            for row in body
        )
        if not harmless:
            raise InputError(
                f"row {wide[0].number} has {wide[0].width} cells, and the header {header.width};"
                " a number with a comma needs quotes, or semicolons between the cells"
            )
    short = [row for row in body if (row.width or 0) <= max(header.cells)]
    if short and not short[-1].ended:
        raise InputError(
            f"row {short[-1].number} ends the file after {short[-1].width} of"
            f" {max(header.cells) + 1} cells; was it cut short?"
        )
    return [f"The last cells are missing, and taken as blank, in {_listed(short)}."] * bool(short)


def _columns(
    heading: Heading, body: Sequence[Row], ignore: Collection[str]
) -> tuple[dict[int, Column], list[str]]:
    """The columns to read, and the names of those that are ignored."""
    columns = {column.position: column for column in heading.columns}
    for position in {position for row in body for position in row.cells} - columns.keys():
        columns[position] = Column(position, "")
    ignored = {column.position for name in ignore for column in _named(name, columns.values())}
    for position in sorted(columns.keys() - ignored):
        header, letter = columns[position].header, letters(position)
        if not header and not columns[position].key:
            row = next(row.number for row in body if position in row.cells)
            message = f"row {row}, column {letter} has a value, and that column has no header"
            raise UnknownColumnError(message, letter)
        if not columns[position].key:
            hint = _hint(header, heading.layout)
            raise UnknownColumnError(f"column {letter}, {quoted(header)}, is unknown{hint}", header)
    for position in ignored:
        _refuse_summary([row.cells[position] for row in body if position in row.cells], len(body))
    names = [columns.pop(at).header or f"column {letters(at)}" for at in sorted(ignored)]
    return columns, names


def _refuse_summary(cells: Sequence[Cell], rows: int) -> None:
    """An ignored column may hold the only sign that a row is the mean of the others."""
    summaries = [cell for cell in cells if folded(cell.text) in SUMMARIES]
    if 0 < len(summaries) < rows:
        cell = summaries[0]
        raise InputError(
            f"row {cell.row}, column {letters(cell.column)}: {quoted(cell.text)} {IS_A_SUMMARY}"
        )


def _named(name: str, columns: Collection[Column]) -> list[Column]:
    """By the whole header; else by its name without the unit; else by letter."""
    found = (
        [column for column in columns if column.header == name.strip()]
        or [
            column
            for column in columns
            if folded(name)
            and any(folded(name) == folded(n) for n, _ in names_and_units(column.header[:200]))
        ]
        or [column for column in columns if letters(column.position) == name.strip().upper()]
    )
    if not found:
        hint = nearest(name, (column.header for column in columns))
        raise InputError(f"there is no column {quoted(name)} to ignore{hint}")
    return found


def _holds_units(
    row: Row, columns: Mapping[int, Column], numeric: Collection[int], layout: Layout
) -> bool:
    texts = {at: unit_text(cell.text) for at, cell in row.cells.items() if at in columns}
    units = [text for at, text in texts.items() if at in numeric and text]
    if any(map(is_number, units)) or any(row.cells[at].fault for at in texts):
        return False
    labels = {folded(row.cells[at].text) for at in texts if at not in numeric}
    unlabelled = layout.any_unit and labels <= {"", "unit", "units"}
    return any(map(is_unit, units)) or (unlabelled and not _NO_NUMBER.issuperset(units))


def _with_units(
    row: Row, columns: Mapping[int, Column], numeric: Collection[int]
) -> dict[int, Column]:
    changed = {}
    for position, cell in row.cells.items():
        if position in numeric and (unit := unit_text(cell.text)):
            column = columns[position]
            if column.unit and not _alike(column.unit, unit):
                raise InputError(
                    f"row {row.number}, column {letters(position)} says {quoted(unit)},"
                    f" and its header {quoted(column.unit)}"
                )
            changed[position] = column._replace(unit=unit)
    return changed


def _alike(one: str, other: str) -> bool:
    """Whether two spellings are of one unit."""
    with suppress(InputError):
        return convert(1, parse_unit(one), parse_unit(other)) == 1
    return one == other


def _record(row: Row, columns: Mapping[int, Column], numeric: Collection[int]) -> Record:
    cells: dict[str, list[Cell]] = {}
    for position, cell in row.cells.items():
        column = columns.get(position)
        if column is None or (position in numeric and cell.text.casefold() in _NO_NUMBER):
            continue
        if cell.fault:
            raise InputError(
                f"row {cell.row}, column {letters(position)} ({column.header}): {cell.fault}"
            )
        cells.setdefault(column.key or "", []).append(cell)
    return Record(row.number, cells)


def _decimal_mark(texts: Iterable[str]) -> tuple[str | None, list[str]]:
    """The mark of the numbers that can have only one, if they agree; and what follows from it."""
    by_marks: dict[str, list[str]] = {}
    for text in dict.fromkeys(texts):
        by_marks.setdefault(decimal_marks(text), []).append(text)
    settled = [mark for mark in _MARKS if mark in by_marks]
    if len(settled) != 1:
        return None, ["Both decimal commas and decimal points occur."] * bool(settled)
    (mark,) = settled
    (other,) = _MARKS.keys() - {mark}
    grouped = [text for text in by_marks.get(",.", ()) if other in text][:1]
    return mark, [f"So {quoted(t)} is {t.replace(other, '')}, if plausible." for t in grouped]
