import os
import signal
import subprocess
import sys
import time

import pytest

import gpuhemo

SCRIPT = """
import sys, numpy, gpuhemo
model = gpuhemo.Model("study.yaml", waveforms=False)
said = []
def tell(share, text):
    if not said:
        said.append(print(model._process._child.pid, flush=True))
try:
    model.evaluate(numpy.ones((2_000_000 if sys.argv[1] == "long" else 1, 2)), progress=tell)
except KeyboardInterrupt:
    print(model.evaluate([1, 1])["status"][0], model._process._child.pid)
"""


def ends(pid):
    for _ in range(600):
        try:
            with open(f"/proc/{pid}/stat") as stat:
                if stat.read().rpartition(")")[2].split()[0] == "Z":
                    return True
        except (FileNotFoundError, ProcessLookupError):
            return True
        time.sleep(0.05)
    return False


@pytest.mark.skipif(sys.platform != "linux", reason="It looks for processes under /proc.")
@pytest.mark.parametrize("stop", [None, "SIGINT", "SIGKILL"])
def test_no_process_is_left_behind(stop):
    with subprocess.Popen(
        [sys.executable, "-c", SCRIPT, "long" if stop else "short"],
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as python:
        pid = int(python.stdout.readline())
        if stop:
            python.send_signal(getattr(signal, stop))
        rest = python.stdout.read().split()
    assert ends(pid)
    if stop == "SIGINT":
        assert rest[0] == "0"
        assert ends(rest[1])


def test_an_interrupted_study_stops_its_program_and_writes_no_result():
    def interrupt(share, text):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        gpuhemo.run("study.yaml", members=500_000, progress=interrupt)
    assert not {"study.h5", "study.h5.lock"} & set(os.listdir())
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)


@pytest.mark.parametrize(
    ("script", "error", "words"),
    [
        ('[ "$1" = --version ] && echo 1.0.0+58b5068', gpuhemo.VersionError, f"1.0.0.*{gpuhemo.__version__}"),
        ("""echo '{"answer": {"protocol": 2, "version": "7.0.0"}}'""", gpuhemo.VersionError, "version 7.0.0"),
        ("echo no runtime >&2; exit 9", gpuhemo.GpuHemoError, "status 9.*no runtime"),
    ],
)
def test_another_program_is_named(folder, monkeypatch, script, error, words):
    (folder / "other").write_text(f"#!/bin/sh\n{script}\n")
    (folder / "other").chmod(0o755)
    monkeypatch.setenv("GPUHEMO", str(folder / "other"))
    with pytest.raises(error, match=words):
        gpuhemo.Model("study.yaml")


def test_a_missing_program_is_named(monkeypatch):
    monkeypatch.setenv("GPUHEMO", "nowhere")
    with pytest.raises(gpuhemo.GpuHemoError, match="GPUHEMO is 'nowhere'"):
        gpuhemo.read("study.h5")


def test_the_package_has_the_programs_version(command):
    assert command("--version").stdout.decode().strip().split("+")[0] == gpuhemo.__version__
