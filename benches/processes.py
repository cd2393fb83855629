"""Runs hgb, the kernels and the peers, each in a process of its own, and measures them."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
# Shorter runs are repeated. A virtual machine can take longer to supply their pages than they take to run.
LONG_SECONDS = 3
# These two would keep OpenBLAS from its native kernels.
PINS = {"OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"}
ENVIRONMENT = {name: value for name, value in os.environ.items() if name not in PINS}


@dataclass(frozen=True)
class Run:
    seconds: float
    mebibytes: float
    answer: dict[str, Any]


class NoAnswerError(Exception):
    """A process passed its time limit, or failed."""


def build(*command: str) -> dict[str, str]:
    """Builds with cargo, and returns the path of each executable by its name."""
    cargo = ["cargo", *command, "--locked", "--message-format=json-render-diagnostics"]
    done = subprocess.run(cargo, cwd=HERE.parent, check=True, stdout=subprocess.PIPE, text=True)

    messages = [json.loads(line) for line in done.stdout.splitlines()]
    return {message["target"]["name"]: message["executable"] for message in messages if message.get("executable")}


class Processes:
    """Each process runs in `folder`, for at most `limit` seconds."""

    def __init__(self, folder: Path, limit: float) -> None:
        # A child of Python starts with Python's peak memory on its record. GNU time is small.
        self.timer = shutil.which("gtime") or shutil.which("time") or sys.exit("GNU time is missing; install it")
        self.executables = build("bench", "--no-run", "--bench", "kernels")
        self.folder = folder
        self.limit = limit

    def hgb(self, arguments: str) -> Run:
        """Timed as a whole process."""
        return self.run([self.executables["hgb"], "--json", "--quiet", *arguments.split()])

    def kernel(self, job: str, n: int) -> Run:
        return self.run([self.executables["kernels"], job, str(n)])

    def peer(self, job: str, n: int, *files: str) -> Run:
        return self.run([sys.executable, str(HERE / "peers.py"), job, str(n), *files])

    def chain_peer(self, job: str, size: int) -> Run:
        return self.run([sys.executable, str(HERE / "chain_peers.py"), job, str(size)])

    def discriminant(self, job: str, size: int) -> Run:
        """Timed as a whole process."""
        return self.run([sys.executable, str(HERE / "discriminant.py"), job, str(size)])

    def run(self, command: list[str]) -> Run:
        """The median of three runs, or a single one if that takes long."""
        start = time.perf_counter()
        first = self.run_once(command)
        if time.perf_counter() - start > LONG_SECONDS:
            return first

        runs = [first, self.run_once(command), self.run_once(command)]
        runs.sort(key=lambda run: run.seconds)
        return runs[1]

    def run_once(self, command: list[str]) -> Run:
        timed = [self.timer, "--quiet", "--format=%M", *command]
        pipe = subprocess.PIPE

        start = time.perf_counter()
        with subprocess.Popen(
            timed, cwd=self.folder, env=ENVIRONMENT, stdout=pipe, stderr=pipe, text=True, process_group=0
        ) as process:
            try:
                output, messages = process.communicate(timeout=self.limit)
            except subprocess.TimeoutExpired:
                raise NoAnswerError(f"over {self.limit:g} s") from None
            finally:
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGKILL)
        seconds = time.perf_counter() - start

        # GNU time writes the peak memory after all that the process wrote.
        *complaints, kibibytes = messages.splitlines()
        if process.returncode == 128 + signal.SIGKILL or "MemoryError" in messages:
            raise NoAnswerError("out of memory")
        if process.returncode != 0:
            raise NoAnswerError(f"failed: {complaints[-1] if complaints else process.returncode}")

        answer = json.loads(output)
        return Run(answer.get("seconds", seconds), int(kibibytes) / 1024, answer)
