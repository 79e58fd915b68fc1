"""Runs standard input as a cell on the registered kernel, as any Jupyter client would."""

import sys

from jupyter_client.manager import start_new_kernel

manager, client = start_new_kernel(kernel_name="auditgame", startup_timeout=120)
try:
    client.shell_channel.send(
        client.session.msg(
            "comm_open", {"comm_id": "x", "target_name": "unknown", "data": {}}
        )
    )
    while client.get_iopub_msg(timeout=60)["msg_type"] != "comm_close":
        pass
    reply = client.execute_interactive(sys.stdin.read(), timeout=600)
    print("status:", reply["content"]["status"])
finally:
    client.stop_channels()
    manager.shutdown_kernel()
