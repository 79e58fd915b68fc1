"""Run one notebook and render it as a page that needs no network.

Usage: export.py NOTEBOOK REPORT. REPORT receives JSON: the page's title and
HTML, or the failure.
"""

import html
import json
import re
import sys
from pathlib import Path
from typing import Any

import nbformat
from bs4 import BeautifulSoup
from jinja2 import pass_context
from jinja2.runtime import Context
from latex2mathml.converter import convert
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbconvert import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import GoLexer

HERE = Path(__file__).parent
TERMINAL_COLOURS = re.compile(r"\x1b\[[0-9;]*m")


def mathml(tex: str, display: str) -> str:
    """Browsers draw MathML by themselves, so the page needs no MathJax."""
    # The converter knows the alignment only by its other name.
    tex = re.sub(r"\\(begin|end)\{aligned\}", r"\\\1{align*}", tex)
    try:
        return str(convert(tex, display=display))
    except Exception:  # noqa: BLE001 - its errors share no other base class.
        return f"<code>{html.escape(tex)}</code>"


class OfflineRenderer(IPythonRenderer):
    """Markdown with formulas as MathML, and links to notebooks led to their pages."""

    def inline_math(self, body: str) -> str:
        return mathml(body, "inline")

    def block_math(self, body: str) -> str:
        return mathml(body, "block")

    def latex_environment(self, name: str, body: str) -> str:
        return mathml(f"\\begin{{{name}}}{body}\\end{{{name}}}", "block")

    def link(self, text: str, url: str, title: str | None = None) -> str:
        url = re.sub(r"^([^:/#]+)\.ipynb(?=#|$)", r"\1.html", url)
        return super().link(text, url, title)


def highlight_go(source: str) -> str:
    return str(highlight(source, GoLexer(), HtmlFormatter()))


def code_colours() -> str:
    light, dark = (
        "\n".join(HtmlFormatter(style=style).get_token_style_defs(".highlight"))
        for style in ("default", "github-dark")
    )
    return (
        f"@media not (prefers-color-scheme: dark) {{{light}}}\n"
        f"@media (prefers-color-scheme: dark) {{{dark}}}"
    )


def render(notebook: NotebookNode, path: Path) -> dict[str, str]:
    def markdown(source: str, attachments: Any = None) -> str:
        renderer = OfflineRenderer(
            escape=False,
            embed_images=True,
            path=str(path.parent),
            attachments=attachments,
        )
        return str(MarkdownWithMath(renderer=renderer).render(source))

    @pass_context
    def cell_markdown(context: Context, source: str) -> str:
        return markdown(source, context.get("cell", {}).get("attachments"))

    prose = (cell for cell in notebook.cells if cell.cell_type == "markdown")
    opening = "".join(markdown(c.source, c.get("attachments")) for c in prose)
    heading = BeautifulSoup(opening, "html.parser").h1
    title = heading.get_text().removesuffix("¶") if heading else path.stem

    exporter = HTMLExporter(
        template_name="basic",
        raw_template=(HERE / "page.html.j2").read_text(),
        filters={"offline_markdown": cell_markdown, "highlight_go": highlight_go},
    )
    style = (HERE / "page.css").read_text() + code_colours()
    page, _ = exporter.from_notebook_node(notebook, {"title": title, "style": style})
    return {"title": title, "html": page}


def execute(notebook: NotebookNode, folder: Path) -> str:
    """Fill in the outputs. Return what failed, or nothing."""
    running = "the kernel"

    def note(cell: NotebookNode, cell_index: int) -> None:
        nonlocal running
        count = client.code_cells_executed + 1
        running = f"cell[{count}] (cell {cell_index + 1} from the top)"

    client = NotebookClient(
        notebook,
        kernel_name="gonb",
        resources={"metadata": {"path": str(folder)}},
        record_timing=False,
        on_cell_start=note,
    )
    try:
        client.execute()
    except CellExecutionError as error:
        return f"{running} failed:\n{describe(notebook, error)}"
    except (DeadKernelError, RuntimeError) as error:
        return f"{running} failed: {error}"
    return ""


def describe(notebook: NotebookNode, error: CellExecutionError) -> str:
    """The failed cell's standard error and traceback."""
    for cell in notebook.cells:
        outputs = cell.get("outputs", [])
        if errors := [o for o in outputs if o.output_type == "error"]:
            stderr = "".join(o.text for o in outputs if o.get("name") == "stderr")
            traceback = "\n".join(errors[0].traceback) or errors[0].evalue
            return TERMINAL_COLOURS.sub("", stderr[-2000:] + traceback)
    return f"{error.ename}: {error.evalue}"


def tidy(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Drop finished progress bars, and join the pieces of each stream."""
    kept: list[NotebookNode] = []
    for output in outputs:
        if "name" in output and kept and kept[-1].get("name") == output.name:
            kept[-1].text += output.text
        elif output.get("data") != {}:
            kept.append(output)
    return kept


def export(path: Path) -> dict[str, str]:
    notebook = nbformat.read(path, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for cell in code:
        cell.outputs = []
    if failure := execute(notebook, path.parent):
        return {"failure": failure}
    for cell in code:
        cell.outputs = tidy(cell.outputs)
    return render(notebook, path)


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(json.dumps(export(Path(sys.argv[1]).absolute())))
