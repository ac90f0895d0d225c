"""Reading a file from its content."""

import tempfile
from pathlib import Path

import pytest
import splitcount as sc
from splitcount._formats import observe


def read(content, name="data.txt", reader=sc.read, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return reader(path, **options)


def observed(content, name="data.txt", **options):
    return read(content, name, observe, **options)


def refusal(content, name="data.txt", **options):
    """The message that refuses the file. It always names the file."""
    with pytest.raises(sc.InputError) as caught:
        read(content, name, **options)
    assert name in str(caught.value)
    return str(caught.value)


def notes(problem):
    return " ".join(problem._notes)
