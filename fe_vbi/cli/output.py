"""What commands print: results on standard output, warnings and progress on standard error."""

import json
import os
import re
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Parameter
from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from fe_vbi.cli.layout import table_lines, wrapped
from fe_vbi.display import figure, span_in_words, worded
from fe_vbi.errors import by_effect
from fe_vbi.progress import Advance, Listener, Pace

if TYPE_CHECKING:
    from fe_vbi.analysis.rows import Rows

JsonFlag = Annotated[bool, Parameter(help="Print only JSON on standard output.")]

_FIRST_ESTIMATE = 1.0  # s: before this the pace is not known
_FIRST_LINE, _LONGEST_SILENCE = 10.0, 600.0  # s, in a log
_FIRST_SIGN_OF_LIFE = 60.0  # s, in a log, of a step that has finished no part
_WIDTH_IN_A_FILE = 80


def set_encodings() -> None:
    """Write UTF-8 to a file or a pipe, where Windows would choose a code page with no Greek
    letters."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            # A terminal keeps its own encoding, which may not be able to show every name.
            encoding = None if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def _console(*, stderr: bool = False) -> Console:
    # Users' text stays text: nothing in it is read as markup.
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def _for_terminal(text: str) -> str:
    return _without_control_characters(worded(text))


def _without_control_characters(text: str) -> str:
    """Replace the control characters, which a terminal would obey even in a name or a file's
    text."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)


def _width(console: Console) -> int | None:
    """The terminal's width, or the one that COLUMNS asks for. None for a file or a pipe."""
    return console.width if console.is_terminal or "COLUMNS" in os.environ else None


def say(*parts: str | Path) -> None:
    """Print the parts with a space between them, wrapped between words but never inside a path."""
    console = _console()
    shown = [part if isinstance(part, Path) else worded(part) for part in parts]
    console.print(
        _without_control_characters(wrapped(shown, _width(console) or _WIDTH_IN_A_FILE)),
        soft_wrap=True,
    )


def print_message(text: str, style: str = "red") -> None:
    """Print to standard error. In a log the message stays on one line, so that a search finds
    it."""
    console, text = _console(stderr=True), _for_terminal(text)
    if width := _width(console):
        # A line that fits keeps its spaces, since it may quote a line of the user's file.
        lines = text.split("\n")
        text = "\n".join(wrapped([each], width) if len(each) > width else each for each in lines)
    console.print(text, style=style, soft_wrap=True)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in by_effect(warnings):
        print_message(f"Warning: {warning}", style="yellow")


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[str | float | None]], title: str = ""
) -> None:
    """A table after a blank line, with numbers to four significant figures."""
    say(title and f"\n{title}")
    console = _console()
    cells = [[_cell(value) for value in row] for row in rows]
    width = _width(console) or _WIDTH_IN_A_FILE
    lines = table_lines([_for_terminal(name) for name in header], cells, width)
    console.print("\n".join(lines), soft_wrap=True)


def print_rows(table: "Rows", most: int | None = None) -> None:
    """A table under its title, or the first `most` of its rows."""
    print_table(table.header, table.rows[:most], table.title)
    if most and (others := table.rows[most:]):
        say(f"  and {len(others):,} more, in the report")


def _cell(value: str | float | None) -> str:
    if value is None or isinstance(value, str):
        return " ".join(_for_terminal(value or "-").split())
    return figure(value)


def show_step(
    label: str, total: int | None, *, is_repeat: bool = False
) -> AbstractContextManager[Advance]:
    """Show a step as a progress bar on a terminal, and elsewhere as plain lines. With a `total`,
    the time left is shown too."""
    console, label, pace = _console(stderr=True), _for_terminal(label), Pace(total or 0)
    if console.is_terminal:
        return _progress_bar(console, label, pace)
    if not is_repeat:
        console.print(f"{label}...", soft_wrap=True)
    return _progress_lines(console, label, pace)


def each_step_once() -> Listener:
    """Shows the steps of one command, and announces none of them twice in a log."""
    seen: set[str] = set()

    def listener(label: str, total: int | None) -> AbstractContextManager[Advance]:
        is_repeat = label in seen
        seen.add(label)
        return show_step(label, total, is_repeat=is_repeat)

    return listener


@contextmanager
def _progress_bar(console: Console, label: str, pace: Pace) -> Iterator[Advance]:
    def advance(done: int) -> None:
        pace.advance(done)
        progress.update(task, advance=done, status=_status(pace))

    name = TextColumn("{task.description}", markup=False)
    status = TextColumn("{task.fields[status]}")
    columns = (SpinnerColumn(), name, BarColumn(), TimeElapsedColumn(), status)
    with Progress(*columns, console=console, transient=True) as progress:
        task = progress.add_task(label, total=pace.total or None, status="")
        yield advance


@contextmanager
def _progress_lines(console: Console, label: str, pace: Pace) -> Iterator[Advance]:
    """Print the progress ever less often, so that a long run does not flood its log."""
    due, has_moved = _FIRST_LINE, threading.Event()

    def show_life() -> None:
        waited, wait = 0.0, _FIRST_SIGN_OF_LIFE
        while not has_moved.wait(wait):
            waited += wait
            wait = min(waited, _LONGEST_SILENCE)
            console.print(f"{label}: still working after {span_in_words(waited)}", soft_wrap=True)

    def advance(done: int) -> None:
        nonlocal due
        has_moved.set()
        pace.advance(done)
        if pace.elapsed >= due and (status := _status(pace)):
            console.print(f"{label}: {status}", soft_wrap=True)
            due = pace.elapsed + min(pace.elapsed, _LONGEST_SILENCE)

    # Only a step of counted parts is watched: the others may fork, which a thread would endanger.
    if pace.total:
        threading.Thread(target=show_life, daemon=True).start()
    try:
        yield advance
    finally:
        has_moved.set()


def _status(pace: Pace) -> str:
    if pace.elapsed < _FIRST_ESTIMATE or pace.done >= pace.total or not (left := pace.seconds_left):
        return ""
    return f"{100 * pace.done // pace.total} %, about {span_in_words(max(left, 1), 2)} left"
