"""Serve JupyterLab on loopback, with the token in JUPYTER_TOKEN."""

import argparse
import os
import signal
import warnings
from typing import Any

import nbformat
from jupyterlab.labapp import LabApp
from nbformat.sign import NotebookNotary
from traitlets.config import Config


def drop_progress_bars(model: dict[str, Any], **_: object) -> None:
    """Keep the empty outputs that finished bars leave out of saved notebooks."""
    if model.get("type") == "notebook":
        for cell in model.get("content", {}).get("cells", []):
            if "outputs" in cell:
                cell["outputs"] = [o for o in cell["outputs"] if o.get("data") != {}]


def trust(paths: list[str]) -> None:
    """JupyterLab hides the saved figures of a notebook that it does not trust."""
    notary = NotebookNotary()
    for path in paths:
        notary.sign(nbformat.read(path, as_version=4))
    notary.store.close()


def serve(
    folder: str, port: int, browser: bool, notebook: str | None, hidden: list[str]
) -> None:
    page = f"/lab/tree/{notebook}" if notebook else "/lab"
    config = Config()
    config.ServerApp.ip = "127.0.0.1"
    config.ServerApp.port = port
    config.ServerApp.root_dir = folder
    config.ServerApp.default_url = config.LabApp.default_url = page
    config.ServerApp.allow_root = True  # Containers often have no other user.
    config.ServerApp.open_browser = config.LabApp.open_browser = browser
    config.ServerApp.log_level = config.LabApp.log_level = "ERROR"
    config.ServerApp.tornado_settings = {"page_config_data": {"buildCheck": False}}
    config.ContentsManager.pre_save_hook = drop_progress_bars
    config.ContentsManager.hide_globs.extend(hidden)
    config.KernelSpecManager.allowed_kernelspecs = {"gonb"}
    config.MappingKernelManager.default_kernel_name = "gonb"
    # Otherwise these three call home.
    config.LabApp.news_url = None
    config.LabApp.check_for_updates_class = "jupyterlab.NeverCheckForUpdate"
    config.LabApp.extension_manager = "readonly"

    # Jupyter reads its configuration twice, and takes the hook for a second one.
    warnings.filterwarnings("ignore", "Overriding existing pre_save_hook")
    server = LabApp.initialize_server(argv=[], config=config)
    # Jupyter would ask for confirmation; stop as for SIGTERM instead.
    signal.signal(signal.SIGINT, signal.getsignal(signal.SIGTERM))
    server.log.addFilter(lambda record: "received signal" not in record.getMessage())
    token = os.environ["JUPYTER_TOKEN"]
    address = f"http://127.0.0.1:{server.port}{page}?token={token}"
    ready = f"JupyterLab is at {address}\nPress Ctrl-C to stop it."
    server.io_loop.add_callback(print, ready, flush=True)
    server.start()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, required=True)
    parser.add_argument("--browser", action="store_true")
    parser.add_argument("--open")
    parser.add_argument("--hide", action="append", default=[])
    parser.add_argument("folder")
    parser.add_argument("trusted", nargs="*")
    arguments = parser.parse_args()
    trust(arguments.trusted)
    serve(
        arguments.folder,
        arguments.port,
        arguments.browser,
        arguments.open,
        arguments.hide,
    )
