"""Runs the tools, joined by pipes."""
from __future__ import annotations

import logging
import os
import signal
import subprocess
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, NamedTuple, Union

TOOLS = Path(__file__).resolve().parent / "bin"

FileName = Union[str, "os.PathLike[str]"]

NOT_PROVED, FAILED = 1, 2  # exit statuses
GRACE = 1.0  # seconds for a stage that is about to end

log = logging.getLogger("morseflow")


class Error(Exception):
    """A tool refused its input, or failed. The text is its message, which begins with its name."""


class Stage(NamedTuple):
    tool: str
    process: subprocess.Popen[bytes]
    stderr: IO[bytes]

    def failed(self) -> bool:
        """Whether it has ended badly, other than by writing to a stage that had gone."""
        status = self.process.returncode
        return status not in (None, 0, -signal.SIGPIPE) and (self.tool, status) != ("verify", NOT_PROVED)

    def messages(self) -> str:
        self.stderr.seek(0)
        return self.stderr.read().decode(errors="replace").strip()

    def error(self) -> Error:
        status = self.process.returncode
        if status < 0:
            return Error(f"{self.tool}: ended by signal {-status} ({signal.strsignal(-status)})")
        return Error(self.messages() or f"{self.tool}: ended with status {status}")


def file_argument(path: FileName) -> str:
    """Returns a name that no tool takes for a flag or a standard stream."""
    name = os.fsdecode(path)
    return os.path.join(os.curdir, name) if name.startswith("-") else name


def run(commands: Sequence[Sequence[str]], source: bytes = b"") -> bytes:
    """Feeds the source to a pipeline, and returns its output. However it ends, no process is left.

    The source and the messages lie in files without names. So there is only one pipe to serve, and nothing can block.
    """
    stages: list[Stage] = []
    with ExitStack() as cleanup:
        upstream: IO[bytes] = cleanup.enter_context(tempfile.TemporaryFile())
        upstream.write(source)
        upstream.seek(0)
        cleanup.callback(stop, stages)
        for tool, *arguments in commands:
            stderr = cleanup.enter_context(tempfile.TemporaryFile())
            with interrupts_held():
                process = subprocess.Popen(
                    [str(TOOLS / tool), *arguments], stdin=upstream, stdout=subprocess.PIPE, stderr=stderr)
                stages.append(Stage(tool, process, stderr))
                upstream.close()  # or its writer would not notice that the reader has gone
                assert process.stdout is not None
                upstream = cleanup.enter_context(process.stdout)
        output = upstream.read()
        check(stages)
        for stage in stages:
            # What mkgrid says is about the model: a domain that it chose, a variable that it removed, a doubtful line.
            level = logging.WARNING if stage.tool == "mkgrid" else logging.INFO
            for line in stage.messages().splitlines():
                log.log(level, "%s", line)
    return output


def check(stages: Sequence[Stage]) -> None:
    """Raises the error of the stage that failed first, if any did. The last one has closed its output.

    A failure travels down the pipe, so its origin is the first of the failed stages at the end. Those above it may
    work for long before they notice, and are not waited for.
    """
    origin = None
    for stage in reversed(stages):
        passed_on = origin is not None and origin.process.returncode == FAILED and not origin.messages()
        with suppress(subprocess.TimeoutExpired):
            stage.process.wait(None if origin is None or passed_on else GRACE)
        if stage.failed():
            origin = stage
        elif origin is not None:
            break
    if origin is not None:
        raise origin.error()


def stop(stages: Sequence[Stage]) -> None:
    """Ends the stages that still run, at first by a signal that lets them remove an unfinished file."""
    with interrupts_held():
        for stage in stages:
            stage.process.terminate()
        for stage in stages:
            try:
                stage.process.wait(GRACE)
            except subprocess.TimeoutExpired:
                stage.process.kill()
                stage.process.wait()


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Puts off Ctrl-C, which would lose a process that is just being started or stopped."""
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield  # no KeyboardInterrupt can arise here
        return
    held = []
    signal.signal(signal.SIGINT, lambda number, _: held.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if held:
            signal.raise_signal(signal.SIGINT)
