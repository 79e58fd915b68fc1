"""Run a notebook's cells."""

from pathlib import Path

from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbconvert.filters.ansi import strip_ansi
from nbformat import NotebookNode


class CellFailure(Exception):
    """Names the cell that failed, and why."""


def execute(notebook: NotebookNode, folder: Path) -> None:
    """Fill in the outputs."""
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for cell in code:
        cell.outputs = []
    place, running = "the kernel", NotebookNode()

    def note(cell: NotebookNode, cell_index: int) -> None:
        nonlocal place, running
        count = client.code_cells_executed + 1
        place, running = f"cell[{count}] (cell {cell_index + 1} from the top)", cell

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
        raise CellFailure(f"{place} failed:\n{describe(running, error)}") from error
    except (DeadKernelError, RuntimeError) as error:
        raise CellFailure(f"{place} failed: {error}") from error
    for cell in code:
        cell.outputs = tidy(cell.outputs)


def describe(cell: NotebookNode, error: CellExecutionError) -> str:
    """The failed cell's standard error and traceback."""
    outputs = cell.get("outputs", [])
    errors = [o for o in outputs if o.output_type == "error"]
    if not errors:
        return f"{error.ename}: {error.evalue}"
    stderr = "".join(o.text for o in outputs if o.get("name") == "stderr")
    traceback = "\n".join(errors[0].traceback) or errors[0].evalue
    return str(strip_ansi(stderr[-2000:] + traceback))


def tidy(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Drop finished progress bars, and join the pieces of each stream."""
    kept: list[NotebookNode] = []
    for output in outputs:
        if "name" in output and kept and kept[-1].get("name") == output.name:
            kept[-1].text += output.text
        elif output.get("data") != {}:
            kept.append(output)
    return kept
