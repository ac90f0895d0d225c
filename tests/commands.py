"""Runs the real command, and makes small files for it."""

import contextlib
import os
import random
import select
import subprocess
import sys
import time

COMMAND = [sys.executable, "-m", "splitcount"]
PATIENCE = 300
"""Only keeps a broken test from hanging."""


def run(*arguments, code=0, env=None, **options):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        env={**os.environ, "PYTHONIOENCODING": "utf-8", **(env or {})},
        timeout=PATIENCE,
        **options,
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == code, done.stderr
    return done


@contextlib.contextmanager
def started(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    env = {**os.environ, "PYTHONIOENCODING": "utf-8", "TERM": "xterm", "COLUMNS": "80"}
    with subprocess.Popen([*COMMAND, *map(str, arguments)], env=env, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def read_until(descriptor, text):
    seen = b""
    while text.encode() not in seen:
        assert select.select([descriptor], [], [], PATIENCE)[0], seen
        seen += os.read(descriptor, 4096)
    return seen.decode(errors="replace")


def random_clauses(variables, clauses, seed=0):
    rng = random.Random(seed)
    return [[rng.choice((v, -v)) for v in rng.sample(range(1, variables + 1), 3)] for _ in range(clauses)]


def write_formula(path, variables, clauses, seed=0):
    lines = [f"{' '.join(map(str, clause))} 0\n" for clause in random_clauses(variables, clauses, seed)]
    path.write_text(f"p cnf {variables} {clauses}\n{''.join(lines)}")
    return path
