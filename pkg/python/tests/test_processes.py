"""Tests how a pipeline ends, with the real tools and with small programs in their place."""
from __future__ import annotations

import os
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any
from unittest import mock

import morseflow
from morseflow import _tools

COPY = "shutil.copyfileobj(sys.stdin.buffer, sys.stdout.buffer)"


def run(*programs: str, source: bytes = b"") -> bytes:
    """Runs a pipeline of Python programs, each under its number as a name."""
    with tempfile.TemporaryDirectory() as folder, mock.patch.object(_tools, "TOOLS", Path(folder)):
        commands = []
        for number, program in enumerate(programs):
            Path(folder, str(number)).symlink_to(os.path.realpath(sys.executable))
            commands.append([str(number), "-ISc", "import os, shutil, signal, sys\n" + program])
        return _tools.run(commands, source)


def children(parent: int) -> list[str]:
    """Returns the numbers of the processes that one has started and not reaped."""
    return subprocess.run(["pgrep", "-P", str(parent)], capture_output=True, text=True).stdout.split()


class Pipelines(unittest.TestCase):
    def tearDown(self) -> None:
        with self.assertRaises(ChildProcessError):
            os.waitpid(-1, os.WNOHANG)

    def test_large_input_output_and_messages(self) -> None:
        source = os.urandom(1 << 22)
        talker = "sys.stderr.write('a' * (1 << 21))\n" + COPY
        self.assertTrue(run(talker, talker, talker, source=source) == source)

    def test_a_killed_stage_is_blamed_and_not_its_reader(self) -> None:
        with self.assertRaisesRegex(morseflow.Error, "^0: ended by signal 9"):
            run("os.kill(os.getpid(), signal.SIGKILL)", "sys.stdin.read(); sys.exit('the stream is cut short')")

    def test_a_failure_stops_a_stage_above_that_would_never_end(self) -> None:
        with self.assertRaisesRegex(morseflow.Error, "^no good$"):
            run("signal.signal(signal.SIGTERM, signal.SIG_IGN); signal.pause()", "sys.exit('no good')", COPY)

    def test_a_missing_tool_stops_those_that_have_started(self) -> None:
        with self.assertRaises(FileNotFoundError):
            _tools.run([["scc"], ["absent"]])

    def test_from_other_threads(self) -> None:
        with ThreadPoolExecutor(2) as pool:
            results = pool.map(lambda a: morseflow.prove([f"x' = {a} - x"], domain={"x": (0, 3)}), (1, 2))
            self.assertEqual([round(r.equilibria[0]["point"][0], 6) for r in results], [1, 2])

    def test_an_interrupt_while_a_stage_starts(self) -> None:
        start = subprocess.Popen

        def interrupted(*arguments: Any, **options: Any) -> Any:
            process = start(*arguments, **options)
            signal.raise_signal(signal.SIGINT)
            return process

        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        with mock.patch("subprocess.Popen", interrupted), self.assertRaises(KeyboardInterrupt):
            run("signal.pause()")

    def test_an_interrupt_leaves_nothing(self) -> None:
        # Only Python gets the signal. It reports before it ends, as a notebook's kernel lives on.
        script = """if True:
            import morseflow, os, signal
            signal.signal(signal.SIGINT, signal.default_int_handler)
            try:
                morseflow.prove(["x' = a - x"], domain={"x": (-2, 2)}, vary={"a": (0, 1, 10**6)}, threads=1)
            except KeyboardInterrupt:
                try:
                    os.waitpid(-1, os.WNOHANG)
                except ChildProcessError:
                    print("no process is left")
        """
        with tempfile.TemporaryDirectory() as folder:
            command, environment = [sys.executable, "-c", script], {**os.environ, "TMPDIR": folder}
            with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE) as python:
                while len(children(python.pid)) < 5 and python.poll() is None:
                    time.sleep(0.01)
                python.send_signal(signal.SIGINT)
                self.assertEqual(python.communicate()[0], b"no process is left\n")
            self.assertEqual(os.listdir(folder), [])
