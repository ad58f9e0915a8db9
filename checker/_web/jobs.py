"""Long work, each piece in a child process: pages go on answering, and a run that dies does not take the desk along."""

import logging
import multiprocessing
import os
import pickle
import secrets
import shutil
import signal
import tempfile
import threading
import traceback
from collections.abc import Callable, Hashable
from contextlib import suppress
from logging.handlers import QueueHandler
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from types import SimpleNamespace
from typing import Any, Generic, TypeVar

from checker._core.errors import PitcheckError, user_error
from checker._core.imports import block_pandas
from checker._core.log import logger
from checker._core.progress import Progress

T = TypeVar("T")
Task = Callable[[Path, Progress], T]
"""The work of a job, which is given a folder of its own. It is pickled, and so is what it returns."""

_KEPT, _MOST_UNFINISHED = 24, 24
_TEMPORARY = "temporary"


class Job(Generic[T]):
    """A task's run in a child process: its progress, and then its answer or its error."""

    def __init__(self, title: str, folder: Path) -> None:
        self.title, self.folder = title, folder
        self.doing, self.done = "Waiting for its turn", 0.0
        self.answer: T | None = None
        self.error: PitcheckError | None = None
        self._finished = threading.Event()
        self._lock = threading.Lock()
        self._stopped = False
        self._child: BaseProcess | None = None

    @property
    def id(self) -> str:
        return self.folder.name

    @property
    def finished(self) -> bool:
        return self._finished.is_set()

    def wait(self, seconds: float | None = None) -> bool:
        """Waits for the job to finish, and returns whether it has."""
        return self._finished.wait(seconds)

    def stop(self) -> None:
        """Kills the job. That is safe: a ledger holds a run wholly or not at all, and the job's folder is cleared."""
        with self._lock:
            self._stopped = True
            if self._child is None:
                self._end(None)
            else:
                self._child.kill()
        self.wait()

    def run(self, task: Task[T], slots: threading.Semaphore) -> None:
        """Runs the task in a child process once a slot is free, and follows it to its end."""
        context = multiprocessing.get_context("spawn")
        with slots:
            reader, writer = context.Pipe(duplex=False)
            try:
                arguments = (pickle.dumps(task), self.folder, writer, logger.getEffectiveLevel())
                child = context.Process(target=_run_in_child, args=arguments)
                with self._lock, writer:
                    if self._stopped:
                        return
                    (self.folder / _TEMPORARY).mkdir(parents=True)
                    child.start()
                    self._child, self.doing = child, "Starting"
                while isinstance(message := reader.recv(), tuple | logging.LogRecord):
                    if isinstance(message, tuple):
                        self.doing, self.done = message
                    else:
                        logger.handle(message)
            except (EOFError, OSError):
                message = None
            except Exception as error:
                message = _internal_error(error)
            finally:
                reader.close()
            self._end(message)
            if self._child:
                self._child.join()

    def _end(self, outcome: list[T] | PitcheckError | None) -> None:
        if self.finished:
            return
        if isinstance(outcome, list):
            self.answer = outcome[0]
        elif self._stopped:
            self.error = user_error("it was stopped before it finished", "start it again when you are ready")
        else:
            fix = "check the free memory and disk space, then try again"
            self.error = outcome or user_error("the work ended without an answer", fix)
        shutil.rmtree(self.folder / _TEMPORARY, ignore_errors=True)
        self._finished.set()


class Jobs:
    """The desk's unfinished jobs, and the latest finished ones."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._lock = threading.Lock()
        self._jobs: dict[Hashable, Job[Any]] = {}
        # Apart, so that a long run never keeps an auditor's question waiting.
        self._runs, self._questions = threading.Semaphore(1), threading.Semaphore(2)

    def start(self, title: str, task: Task[T]) -> Job[T]:
        """Starts a job on uploaded files. These run one at a time, since each may take all the memory allowed."""
        with self._lock:
            return self._begin(object(), title, task, self._runs)

    def ask(self, key: Hashable, title: str, task: Task[T]) -> Job[T]:
        """Returns the job that answers a question, started if it is new.

        The answer is kept, so `key` must hold all that it depends on.
        """
        with self._lock:
            if key not in self._jobs:
                return self._begin(key, title, task, self._questions)
            self._jobs[key] = self._jobs.pop(key)
            return self._jobs[key]

    def find(self, name: str) -> Job[Any] | None:
        """Returns the job with this id, if it is still kept."""
        with self._lock:
            return next((job for job in self._jobs.values() if job.id == name), None)

    def forget(self, job: Job[Any]) -> None:
        """Drops the job, and deletes its folder."""
        with self._lock:
            self._jobs = {key: other for key, other in self._jobs.items() if other is not job}
        shutil.rmtree(job.folder, ignore_errors=True)

    def stop(self) -> None:
        for job in reversed(list(self._jobs.values())):
            job.stop()

    def _begin(self, key: Hashable, title: str, task: Task[T], slots: threading.Semaphore) -> Job[T]:
        finished = [known for known, job in self._jobs.items() if job.finished]
        if len(self._jobs) - len(finished) >= _MOST_UNFINISHED:
            raise user_error("the desk has too much work in progress", "try again in a minute")
        for old in finished[:-_KEPT]:
            shutil.rmtree(self._jobs.pop(old).folder, ignore_errors=True)
        job = self._jobs[key] = Job[T](title, self._folder / secrets.token_hex(16))
        threading.Thread(target=job.run, args=(task, slots), daemon=True).start()
        return job


def _run_in_child(task: bytes, folder: Path, pipe: Connection, log_level: int) -> None:
    """Does a task. Sends (doing, done) and log records as it goes, and last of all [answer] or an error.

    The task comes as bytes, so that what it imports is loaded only once the process is set up.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process of a terminal; the desk ends this one.
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    if hasattr(os, "nice"):
        with suppress(OSError):
            os.nice(5)
    block_pandas()
    tempfile.tempdir = str(folder / _TEMPORARY)
    lock = threading.Lock()

    def send(message: object) -> None:
        with lock:
            pipe.send(message)

    logger.setLevel(log_level)
    logger.addHandler(QueueHandler(SimpleNamespace(put_nowait=send)))
    try:
        send([pickle.loads(task)(folder, lambda doing, done: send((doing, done)))])
    except PitcheckError as error:
        send(error)
    except MemoryError:
        send(user_error("the machine ran out of memory", "check fewer dates at a time"))
    except OSError as error:
        send(user_error(error.strerror or str(error), "check the permissions and the free space", error.filename))
    except Exception as error:
        send(_internal_error(error))


def _internal_error(error: Exception) -> PitcheckError:
    traceback.print_exception(error)
    fix = "the terminal that runs the desk has the details; please report them"
    return user_error(f"pitcheck had an internal error ({type(error).__name__})", fix)


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
