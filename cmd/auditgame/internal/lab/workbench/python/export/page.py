"""Lay a notebook's cells out as one page with no script."""

import re
from collections.abc import Iterator
from html import escape
from pathlib import Path, PurePosixPath

from bs4 import BeautifulSoup
from nbconvert.filters.ansi import strip_ansi
from nbformat import NotebookNode
from pictures import ATTACHMENT, Pictures, data_address
from prose import markdown
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import GoLexer
from tables import wrap_tables

STYLE = Path(__file__).parent.parent / "page.css"
CONTENT_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
ACTIVE_ELEMENTS = "script, iframe, object, embed, meta, base, link"


def has_tag(cell: NotebookNode, tag: str) -> bool:
    return tag in (t.replace("_", "-") for t in cell.metadata.get("tags", []))


def shown_cells(
    notebook: NotebookNode, folder: Path
) -> Iterator[tuple[NotebookNode, Pictures]]:
    for number, cell in enumerate(notebook.cells, start=1):
        only_input = cell.cell_type != "code"
        if has_tag(cell, "remove-cell") or only_input and has_tag(cell, "remove-input"):
            continue
        place = f"cell {number} from the top"
        yield cell, Pictures(folder, cell.get("attachments", {}), place)


def parse(text: str) -> BeautifulSoup:
    """Close what a fragment leaves open, and take out what would act."""
    soup = BeautifulSoup(text, "html.parser")
    for element in soup.select(ACTIVE_ELEMENTS):
        element.extract()
    for element in soup.select("*"):
        element.attrs = {k: v for k, v in element.attrs.items() if k[:2] != "on"}
    for link in soup.select("a"):
        for name in ("href", "xlink:href"):
            # A browser ignores blanks and control characters in a scheme.
            address = re.sub(r"[\x00-\x20]", "", str(link.get(name, "")))
            if re.match(r"(?i)(javascript|vbscript|data):", address):
                del link[name]
    for link in soup.select("a[href]"):
        link["href"] = re.sub(
            r"^([^:/#]+)\.ipynb(?=#|$)", r"\1.html", str(link["href"])
        )
    for heading in soup.select("h1, h2, h3, h4, h5, h6"):
        heading.attrs.setdefault("id", heading.get_text().replace(" ", "-"))
    return soup


def check_pictures(notebook: NotebookNode, folder: Path) -> None:
    """Refuse a missing picture before the run, unless a cell may yet draw it."""
    code = "\n".join(c.source for c in notebook.cells if c.cell_type == "code")

    def may_be_drawn(name: str) -> bool:
        path = PurePosixPath(name)
        named = path.name in code or path.parts[:1] == ("results",)
        return named and not name.startswith(ATTACHMENT)

    for cell, pictures in shown_cells(notebook, folder):
        if cell.cell_type == "markdown":
            missing = pictures.embed(parse(markdown(cell.source)))
            pictures.refuse([name for name in missing if not may_be_drawn(name)])


def fragment(text: str, pictures: Pictures) -> str:
    soup = parse(text)
    pictures.refuse(pictures.embed(soup))
    wrap_tables(soup)
    return str(soup)


def preformatted(text: str, kind: str) -> str:
    # A browser drops the first line end in a pre.
    return f'<pre class="{escape(kind)}">\n{escape(strip_ansi(text))}</pre>'


def rich_output(data: dict[str, str], pictures: Pictures) -> str:
    def picture(address: str) -> str:
        text = escape(data.get("text/plain", "figure"))
        return f'<img alt="{text}" src="{escape(address)}">'

    if "text/html" in data:
        return fragment(data["text/html"], pictures)
    for mime in ("text/markdown", "text/latex"):
        if mime in data:
            return fragment(markdown(data[mime]), pictures)
    if "image/svg+xml" in data:
        return picture(data_address("image/svg+xml", data["image/svg+xml"].encode()))
    for mime, content in data.items():
        if mime.startswith("image/"):
            return picture(f"data:{mime};base64,{content}")
    unshown = f"[a page cannot show this output: {', '.join(data)}]"
    return preformatted(data.get("text/plain", unshown), "text")


def output_html(output: NotebookNode, pictures: Pictures) -> str:
    if output.output_type == "stream":
        return preformatted(output.text, f"output {output.name}")
    if output.output_type == "error":
        text = "\n".join(output.traceback) or output.evalue
        return preformatted(text, "output stderr")
    shown = rich_output(output.data, pictures)
    return f'<div class="output">{shown}</div>' if shown.strip() else ""


def cell_html(cell: NotebookNode, pictures: Pictures, no_code: bool) -> Iterator[str]:
    if cell.cell_type == "markdown":
        text = markdown(pictures.encode_spaces(cell.source))
        yield f"<section>{fragment(text, pictures)}</section>"
        return
    if cell.cell_type != "code":
        yield preformatted(cell.source, "raw")
        return
    if cell.source.strip() and not no_code and not has_tag(cell, "remove-input"):
        yield str(highlight(cell.source, GoLexer(), HtmlFormatter()))
    if not has_tag(cell, "remove-output"):
        yield from (output_html(output, pictures) for output in cell.outputs)


def code_colours() -> str:
    light, dark = (
        "\n".join(HtmlFormatter(style=style).get_token_style_defs(".highlight"))
        for style in ("default", "github-dark")
    )
    return (
        f"@media not (prefers-color-scheme: dark) {{{light}}}\n"
        f"@media (prefers-color-scheme: dark) {{{dark}}}"
    )


def render(
    notebook: NotebookNode, path: Path, footer: str, no_code: bool
) -> dict[str, str]:
    body = "\n".join(
        piece
        for cell, pictures in shown_cells(notebook, path.parent)
        for piece in cell_html(cell, pictures, no_code)
    )
    heading = BeautifulSoup(body, "html.parser").select_one("section h1")
    title = " ".join(heading.get_text().split()) if heading else path.stem
    page = f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{CONTENT_POLICY}">
<link rel="icon" href="data:,">
<title>{escape(title)}</title>
<style>{STYLE.read_text()}{code_colours()}</style>
</head>
<body>
<main>
{body}
<footer>{escape(footer)}</footer>
</main>
</body>
</html>
"""
    return {"title": title, "html": page}
