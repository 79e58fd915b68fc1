"""Run cells for the benchmark: a JSON string in, a line of status out."""

import json
import sys

from jupyter_client.manager import run_kernel

with run_kernel(kernel_name="gonb") as client:
    for line in sys.stdin:
        reply = client.execute_interactive(json.loads(line), output_hook=lambda _: None)
        print(
            reply["content"]["status"], reply["content"].get("evalue", ""), flush=True
        )
