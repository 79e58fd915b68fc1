"""Make the tables of Markdown cells fit an A4 page."""

import copy

from bs4 import BeautifulSoup, Tag

# In characters, at the size that page.css gives such tables.
PAGE_WIDTH, PADDING, LONGEST_WORD = 72, 3, 24


def cells_of(table: Tag) -> list[list[Tag]]:
    return [list(row.select("th, td")) for row in table.select("tr")]


def narrowest(column: tuple[Tag, ...]) -> int:
    """The width of a column when it wraps at every space."""
    width = 0
    for cell in column:
        longest = max(map(len, cell.get_text().split()), default=0)
        if longest > LONGEST_WORD:
            cell["class"] = "long-words"
        width = max(width, min(longest, LONGEST_WORD))
    return width + PADDING


def column_blocks(widths: list[int]) -> list[list[int]]:
    """Each block repeats the first column, which names the rows."""
    blocks = [[0]]
    for column in range(1, len(widths)):
        used = sum(widths[i] for i in blocks[-1])
        if used + widths[column] > PAGE_WIDTH:
            blocks.append([0])
        blocks[-1].append(column)
    return blocks


def wrap_tables(soup: BeautifulSoup) -> None:
    """Continue a table that is too wide below itself, so that no number is broken."""
    for table in soup.select("table:not(.frame)"):
        rows = cells_of(table)
        regular = len({len(row) for row in rows}) == 1
        if not regular or table.select("table, [colspan], [rowspan]"):
            table["class"] = "long-words"
            continue
        parts = []
        for block in column_blocks([narrowest(c) for c in zip(*rows, strict=True)]):
            parts.append(copy.copy(table))
            for row in cells_of(parts[-1]):
                for column in set(range(len(row))) - set(block):
                    row[column].decompose()
        table.replace_with(*parts)
