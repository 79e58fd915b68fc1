"""Run cells for the benchmark: a JSON string in, a line of status out."""

import json
import sys

from jupyter_client.manager import start_new_kernel

manager, client = start_new_kernel(kernel_name="gonb")
try:
    for line in sys.stdin:
        reply = client.execute_interactive(json.loads(line), output_hook=lambda _: None)
        print(
            reply["content"]["status"], reply["content"].get("evalue", ""), flush=True
        )
finally:
    client.stop_channels()
    manager.shutdown_kernel()
