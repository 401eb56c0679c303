import os
import signal

import pytest

from fe_vbi.cli.output import say
from fe_vbi.project import models
from tests.command import fe_vbi_command


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_sigterm_in_the_middle_of_writing_leaves_nothing_behind(tmp_path, monkeypatch):
    def half_copied(_, target):
        target.write_text("half")
        assert callable(signal.getsignal(signal.SIGTERM))
        signal.raise_signal(signal.SIGTERM)

    monkeypatch.setattr(models.shutil, "copyfile", half_copied)
    outcome = fe_vbi_command("new", tmp_path / "bridge")
    assert outcome.status == 130
    assert "Interrupted" in outcome.err
    assert not list(tmp_path.iterdir())
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


def test_an_interruption_inside_a_compiled_loop_is_no_traceback(tmp_path, monkeypatch):
    def as_numba_does(*_):
        raise SystemError("returned a result with an exception set") from KeyboardInterrupt()

    monkeypatch.setattr(models.shutil, "copyfile", as_numba_does)
    assert fe_vbi_command("new", tmp_path / "bridge").status == 130


def test_a_name_cannot_command_the_terminal(capsys):
    say("[red]Span\x1b[2J 橋")
    assert capsys.readouterr().out == "[red]Span?[2J 橋\n"
