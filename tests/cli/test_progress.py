import re
import time

import pytest

from fe_vbi import progress
from fe_vbi.cli.output import show_step


@pytest.fixture
def wait(monkeypatch):
    """Moves a clock that otherwise stands still."""
    waits = []
    monkeypatch.setattr(progress, "monotonic", lambda: 500.0 + sum(waits))
    for name in ("FORCE_COLOR", "TTY_COMPATIBLE", "TTY_INTERACTIVE"):
        monkeypatch.delenv(name, raising=False)
    return waits.append


@pytest.mark.parametrize(("seconds", "parts"), [(0.0, 0), (0.01, 900), (30.0, 1)])
def test_resumed_work_and_a_slow_start_do_not_set_the_pace(wait, seconds, parts):
    pace = progress.Pace(1000)
    assert pace.seconds_left is None
    wait(seconds)
    pace.advance(parts)
    for _ in range(20):
        wait(2.0)
        pace.advance(1)
    assert pace.seconds_left == pytest.approx(2.0 * (980 - parts))


def test_a_small_first_part_gives_no_estimate(wait):
    pace = progress.Pace(800)
    wait(40.0)
    pace.advance(1)
    assert pace.seconds_left is None
    wait(0.25)
    pace.advance(1)
    assert pace.seconds_left == pytest.approx(0.25 * 798)


def test_a_log_gets_a_few_lines_with_the_time_left(wait, capsys):
    with show_step("Driving", 3600) as advance:
        for _ in range(3600):
            wait(1.0)
            advance(1)
    out, err = capsys.readouterr()
    lines = err.splitlines()
    assert not out
    assert lines[:2] == ["Driving...", "Driving: 0 %, about 60 minutes left"]
    assert lines[-1] == "Driving: 84 %, about 9.3 minutes left"
    assert len(lines) == 12


@pytest.mark.parametrize(("total", "seconds"), [(5, 1.0), (None, 60.0), (0, 60.0)])
def test_a_short_step_or_one_of_unknown_length_takes_one_line(wait, capsys, total, seconds):
    with show_step("Reading", total) as advance:
        for _ in range(5):
            wait(seconds)
            advance(1)
    assert capsys.readouterr().err == "Reading...\n"


def test_a_terminal_shows_the_time_left_beside_the_bar(wait, capsys, monkeypatch):
    for name, value in {"FORCE_COLOR": "1", "TERM": "xterm", "COLUMNS": "100"}.items():
        monkeypatch.setenv(name, value)
    with show_step("Running [red]", 4) as advance:
        wait(100.0)
        advance(1)
    assert re.search(r"Running \[red\].*━.*25 %, about 5 minutes left", capsys.readouterr().err)


def test_a_log_shows_that_a_long_first_part_is_still_running(wait, capsys, monkeypatch):
    monkeypatch.setattr("fe_vbi.cli.output._FIRST_SIGN_OF_LIFE", 0.01)
    printed, deadline = "", time.monotonic() + 30
    with show_step("Counting", 140):
        while "still working" not in printed and time.monotonic() < deadline:
            time.sleep(0.01)
            printed += capsys.readouterr().err
    assert "Counting: still working after 0.01 s" in printed
