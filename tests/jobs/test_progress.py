import sys
import types

import pytest
import splitcount as sc
from results import estimated
from splitcount._jobs import progress as _progress


@pytest.fixture
def no_delay(monkeypatch):
    monkeypatch.setattr(_progress, "DELAY", 0)


def test_a_callback_gets_each_result_once():
    seen, first, second = [], estimated(3.0), estimated(3.1)
    with _progress.watch(seen.append) as watcher:
        for result in (None, first, first, None, second):
            watcher.update("counting", None, result)
    assert seen == [first, second]


@pytest.mark.parametrize(("progress", "shown"), [(True, True), (None, False), (False, False)])
def test_off_a_terminal_only_true_shows_progress(progress, shown, no_delay, capsys):
    with _progress.watch(progress) as watcher:
        watcher.update("counting", 0.5, estimated(3.0))
    captured = capsys.readouterr()
    assert ("counting 50%  1,000 ± 2.0%" in captured.err) == shown
    assert captured.out == ""


def test_a_notebook_gets_one_display_that_is_updated_and_cleared(no_delay, monkeypatch):
    shown = []
    handle = types.SimpleNamespace(update=lambda bundle, raw: shown.append(bundle))
    shell = types.SimpleNamespace(kernel=object())
    monkeypatch.setitem(sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setitem(sys.modules, "IPython.display", types.SimpleNamespace(display=lambda *_, **__: handle))
    with _progress.watch(None) as watcher:
        watcher.update_draws(250, 1000)
    assert '<progress value="0.250"></progress> 250 of 1,000' in shown[0]["text/html"]
    assert shown[-1] == {"text/plain": ""}


def test_another_value_is_refused():
    with pytest.raises(sc.InputError, match="progress"), _progress.watch("yes"):
        pass
