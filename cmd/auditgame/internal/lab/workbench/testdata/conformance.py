"""jupyter_kernel_test, and what it leaves out of Jupyter's messaging protocol."""

import os
import time
import unittest
from queue import Empty
from typing import ClassVar

import jupyter_kernel_test
from jupyter_client.manager import start_new_kernel
from jupyter_kernel_test.msgspec_v5 import validate_message

SLEEPER = "%%\nfmt.Print(os.Getpid())\ntime.Sleep(time.Hour)"


def has_ended(pid):
    for _ in range(200):
        try:
            os.kill(pid, 0)
        except ProcessLookupError:
            return True
        time.sleep(0.05)
    return False


class BuiltinKernel(jupyter_kernel_test.KernelTests):
    kernel_name = "gonb"
    language_name = "go"
    file_extension = ".go"
    code_hello_world = '%%\nfmt.Println("hello, world")'
    code_stderr = '%%\nfmt.Fprintln(os.Stderr, "oops")'
    code_generate_error = "%%\nundefined()"
    code_inspect_sample = "%%\nfmt.Println"
    completion_samples: ClassVar = [
        {
            "text": '%%\n_ = "𝛿" + strings.Rep',
            "matches": {"Repeat", "Replace", "ReplaceAll", "Replacer"},
        }
    ]
    code_display_data: ClassVar = [
        {"code": '%%\nnotebooks.Show("text")', "mime": "text/plain"},
        {"code": "%%\nnotebooks.Show(&frames.Frame{})", "mime": "text/html"},
        {"code": "%%\nnotebooks.Show(plot.New())", "mime": "image/svg+xml"},
    ]

    def status_of(self, msg_id):
        reply = self.kc.get_shell_msg(timeout=60)
        self.assertEqual(reply["parent_header"]["msg_id"], msg_id)
        return reply["content"]["status"]

    def start_sleeper(self, client):
        msg_id = client.execute(SLEEPER)
        while True:
            message = client.get_iopub_msg(timeout=60)
            if message["msg_type"] == "stream":
                return msg_id, int(message["content"]["text"])

    def test_heartbeat(self):
        self.kc.hb_channel.unpause()
        time.sleep(1.5 * self.kc.hb_channel.time_to_dead)
        self.assertTrue(self.kc.hb_channel.is_beating())

    def test_optional_requests_get_valid_replies(self):
        self.flush_channels()
        for kind, send in {
            "complete": lambda: self.kc.complete("fmt."),
            "inspect": lambda: self.kc.inspect("fmt"),
            "is_complete": lambda: self.kc.is_complete("%%"),
            "history": lambda: self.kc.history(hist_access_type="tail", n=1),
            "comm_info": self.kc.comm_info,
        }.items():
            msg_id = send()
            validate_message(self.kc.get_shell_msg(timeout=60), f"{kind}_reply", msg_id)

    def test_a_wrong_signature_is_ignored(self):
        self.flush_channels()
        stranger = self.kc.session.clone()
        stranger.key = b"another key"
        request = {"code": self.code_hello_world}
        stranger.send(self.kc.shell_channel.socket, "execute_request", request)
        self.assertEqual(self.status_of(self.kc.kernel_info()), "ok")
        self.assertRaises(Empty, self.kc.get_shell_msg, timeout=0.5)

    def test_a_silent_cell_is_not_shown_or_counted(self):
        self.flush_channels()
        before, _ = self.execute_helper("")
        after, outputs = self.execute_helper(self.code_hello_world, silent=True)
        self.assertEqual(outputs, [])
        self.assertEqual(
            after["content"]["execution_count"], before["content"]["execution_count"]
        )

    def test_an_interrupt_ends_the_cell_and_those_behind_it(self):
        self.flush_channels()
        running, pid = self.start_sleeper(self.kc)
        queued = self.kc.execute(self.code_hello_world)
        self.km.interrupt_kernel()
        self.assertEqual(self.status_of(running), "error")
        self.assertEqual(self.status_of(queued), "aborted")
        self.assertTrue(has_ended(pid))
        self.assertEqual(self.status_of(self.kc.execute(self.code_hello_world)), "ok")

    def test_a_restart_ends_the_cell_and_forgets_definitions(self):
        manager, client = start_new_kernel(kernel_name=self.kernel_name)
        self.addCleanup(manager.shutdown_kernel)
        self.addCleanup(client.stop_channels)
        client.execute("var kept = 1", reply=True, timeout=60)
        _, pid = self.start_sleeper(client)
        manager.restart_kernel()
        self.assertTrue(has_ended(pid))
        client.wait_for_ready(timeout=60)
        reply = client.execute("%%\nprintln(kept)", reply=True, timeout=60)
        self.assertIn("undefined: kept", reply["content"]["evalue"])


def load_tests(loader, tests, pattern):
    """Leave out the features that the kernel does not claim."""
    absent = {"is_complete", "history", "pager"}
    absent |= {"execute_result", "clear_output"}
    names = loader.getTestCaseNames(BuiltinKernel)
    return unittest.TestSuite(
        BuiltinKernel(n) for n in names if n.removeprefix("test_") not in absent
    )


if __name__ == "__main__":
    unittest.main()
