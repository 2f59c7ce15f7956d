"""Each test signals a process of its own, at a chosen point of the writing."""

import faulthandler
import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tilegamut.cli.main import main
from tilegamut.exporters.staging import staged_files, write_file

pytestmark = [
    pytest.mark.skipif(sys.platform == "win32", reason="needs fork"),
    pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning"),
]


def exit_code_of(work):
    if child := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    try:
        for number in (signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, signal.SIG_DFL)
        work()
        os._exit(0)
    finally:
        os._exit(1)


def signal_after(name, number=signal.SIGTERM):
    """Have each call of this function end with the signal."""
    owner = Path if name == "mkdir" else os  # Python 3.10's Path keeps its own os.mkdir
    function = getattr(owner, name)

    def signalling(*arguments, **options):
        function(*arguments, **options)
        signal.raise_signal(number)

    setattr(owner, name, signalling)


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
@pytest.mark.parametrize(
    "command",
    [
        "patches --out new/list.csv",
        "optimize WALL --out new/out --format clf",
        "optimize WALL --out new/out --format clf --matrices new/matrices.npy",
    ],
)
def test_a_command_leaves_nothing_and_dies_of_the_signal(tmp_path, examples, command, name):
    number = getattr(signal, name)

    def work():
        os.chdir(tmp_path)
        signal_after("fsync", number)
        main([str(examples / "acer-pair.csv") if a == "WALL" else a for a in command.split()])

    assert exit_code_of(work) == -number
    assert contents(tmp_path) == {}


@pytest.mark.parametrize(
    ("step", "left"), [("mkdir", "old"), ("link", "old"), ("replace", "old"), ("unlink", "new")]
)
def test_the_files_are_all_old_or_all_new_wherever_it_strikes(tmp_path, step, left):
    for name in "ab":
        (tmp_path / name).write_text("old")

    def work():
        signal_after(step)
        with staged_files(tmp_path, "ab", force=True) as drafts:
            for name in "ab":
                (drafts / name).write_text("new")

    assert exit_code_of(work) == -signal.SIGTERM
    assert contents(tmp_path) == {"a": left, "b": left}


@pytest.mark.parametrize("host", ["handles it", "ignores it", "handles it in C"])
def test_the_host_keeps_its_own_way_with_a_signal(tmp_path, host):
    def work():
        if host == "handles it in C":
            faulthandler.register(signal.SIGTERM, os.open(os.devnull, os.O_WRONLY))
        else:
            signal.signal(
                signal.SIGTERM, signal.SIG_IGN if host == "ignores it" else lambda *_: None
            )
        signal_after("fsync")
        write_file(tmp_path / "a", "new")
        signal.raise_signal(signal.SIGTERM)

    assert exit_code_of(work) == 0
    assert contents(tmp_path) == {"a": "new"}


def test_no_handler_stays_behind_and_any_thread_may_write(tmp_path):
    before = signal.getsignal(signal.SIGTERM)
    write_file(tmp_path / "a", "new")
    assert signal.getsignal(signal.SIGTERM) is before
    with ThreadPoolExecutor() as pool:
        pool.submit(write_file, tmp_path / "b", "new").result()
    assert contents(tmp_path) == {"a": "new", "b": "new"}
