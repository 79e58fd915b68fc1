"""Run one notebook and render it as a page that needs no network.

Standard input is JSON: "notebook", "report", "footer" and "no_code". The file
named by "report" receives JSON: the page's title and HTML, or the failure.
"""

import json
import sys
from pathlib import Path

import nbformat
from execute import CellFailure, execute
from page import check_pictures, render
from pictures import MissingPicture


def export(path: Path, footer: str, no_code: bool) -> dict[str, str]:
    notebook = nbformat.read(path, as_version=4)
    try:
        check_pictures(notebook, path.parent)
        execute(notebook, path.parent)
        return render(notebook, path, footer, no_code)
    except (CellFailure, MissingPicture) as failure:
        return {"failure": str(failure)}


if __name__ == "__main__":
    job = json.load(sys.stdin)
    report = export(Path(job["notebook"]).absolute(), job["footer"], job["no_code"])
    Path(job["report"]).write_text(json.dumps(report))
