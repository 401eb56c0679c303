"""Running an OpenSees Tcl script: Python's own Tcl runs it, and OpenSeesPy obeys its commands."""

import re
import sys
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from fe_vbi.errors import InputError, SolverError
from fe_vbi.opensees.child import stderr_tail

_WHOLE = re.compile(r"[-+]?\d+")
_REAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
# These only write files or draw, and change nothing in the model.
_IGNORED_COMMANDS = [
    "recorder",
    "record",
    "print",
    "logFile",
    "display",
    "vup",
    "vrp",
    "vpn",
    "prp",
    "viewWindow",
    "plane",
    "port",
    "projection",
    "fill",
    "start",
    "stop",
    "setPrecision",
    "reliability",
]
_OLD_NAMES = {
    "BasicBuilder": "basic",
    "Basic": "basic",
    "LinearWithPDelta": "PDelta",
    "Series": "Path",
}
_FIRST_SPARE_TAG = 2_000_000_000
_SET_UP = """
rename puts _puts
proc puts args {
    set words [lsearch -all -inline -not -exact $args -nonewline]
    if {[llength $words] > 1 && [lindex $words 0] ni {stdout stderr}} {_puts {*}$args}
}
rename source _source
proc source args {uplevel 1 [list _source -encoding utf-8 [string map {\\\\ /} [lindex $args end]]]}
proc pset {name value} {uplevel 1 [list set $name $value]}
proc exit {{code 0}} {error "exit $code" {} [list EXIT $code]}
interp alias {} quit {} exit
set argc 0
set argv {}
"""


def run_tcl(ops: Any, path: Path) -> dict[str, Any]:
    """The script's `deck` and `gauges`, where it sets them, in the form that a Python one has."""
    try:
        import _tkinter
    except ImportError:
        raise SolverError(
            "A Tcl script needs a Python with tkinter. On Debian or Ubuntu, install python3-tk."
        ) from None
    tcl = _tkinter.create(None, "fe_vbi", "Tk", False, False, False)
    commands = _Commands(ops, tcl)
    try:
        tcl.call("source", path.as_posix())
    except _tkinter.TclError as error:
        if tcl.eval("set errorCode") != "EXIT 0":
            trace = tcl.eval("set errorInfo")
            place = re.search(r'\(file "(.*)" line (\d+)\)', trace)
            where = f"{path.parent / place[1]}, line {place[2]}" if place else path
            raise InputError(f"{where}: {str(error) or commands.failure}") from None
    try:
        return {
            name: read(commands, tcl.eval(f"set {name}"))
            for name, read in (("deck", _Commands.deck), ("gauges", _Commands.gauges))
            if tcl.eval(f"expr {{[info exists {name}] && ![array exists {name}]}}") == "1"
        }
    except (_tkinter.TclError, ValueError):
        raise InputError(
            f"{path}: deck must be a list of nodes, and gauges a list such as "
            "{{name flange element 5 node 5 section_modulus 0.045}}."
        ) from None


class _Commands:
    """Where Tcl's OpenSees takes other words than OpenSeesPy, a method here rewrites them."""

    def __init__(self, ops: Any, tcl: Any) -> None:
        self.ops, self.tcl, self.failure = ops, tcl, ""
        self._tags, self._wipe_is_due = count(_FIRST_SPARE_TAG), False
        of_tcl = set(tcl.splitlist(tcl.eval("info commands"))) - {"load"}
        for name in dir(ops):
            if callable(getattr(ops, name)) and name[0].islower() and name not in of_tcl:
                tcl.createcommand(name, partial(self._call, name))
        for name in _IGNORED_COMMANDS:
            tcl.createcommand(name, lambda *_: "")
        tcl.eval(_SET_UP)

    def _call(self, name: str, *words: str) -> str:
        # Most scripts end with a wipe, to close their files. So a wipe is put off until the
        # next command, and the last one is never made.
        if self._wipe_is_due and name != "wipeAnalysis":
            self.ops.wipe()
        self._wipe_is_due = name == "wipe" or (self._wipe_is_due and name == "wipeAnalysis")
        if self._wipe_is_due:
            return ""
        body, self.failure = "", ""
        if name == "pattern" or (name == "section" and re.match("(?i)(nd)?fiber", words[0])):
            has_body = not _REAL.fullmatch(words[-1]) and len(words) > (
                3 if name == "pattern" else 2
            )
            has_body = has_body and words[0] != "UniformExcitation"
            words, body = (words[:-1], words[-1]) if has_body else (words, "")
            words += self._torsion(words) if name == "section" else ()
        try:
            rewrite = {"pattern": self._pattern, "element": self._element}.get(
                name, self._flattened
            )
            result = getattr(self.ops, name)(*rewrite(words))
        except Exception:
            with open(2, "rb", closefd=False) as stderr:
                self.failure = (
                    f"OpenSees refused {' '.join([name, *words])[:200]}.{stderr_tail(stderr)}"
                )
            raise
        if body:
            self.tcl.eval(body)
        values = result if isinstance(result, list | tuple) else [] if result is None else [result]
        return " ".join(map(str, values))

    def _torsion(self, words: tuple[str, ...]) -> tuple[str, ...]:
        """The words to add to a fibre section that has no torsion. Older releases took it as
        rigid."""
        if {"-GJ", "-torsion"} & set(words) or max(self.ops.getNDM()) < 3:
            return ()
        print(
            "WARNING a fibre section has no -GJ, so it is rigid in torsion. An Aggregator's "
            "torsion then counts in a forceBeamColumn, but not in a dispBeamColumn",
            file=sys.stderr,
        )
        return ("-GJ", "1e14")

    def _flattened(self, words: tuple[str, ...]) -> list[Any]:
        """A list in braces stands for its numbers. A file's name may have a space in it too."""
        flat: list[Any] = []
        for word in words:
            parts = [_value(part) for part in word.split()]
            is_list = (
                any(not isinstance(part, str) for part in parts) and not Path(word[:200]).is_file()
            )
            flat += parts if is_list or len(parts) < 2 else [word]
        return [_OLD_NAMES.get(word, word) for word in flat]

    def _series(self, typed: str) -> int:
        """The tag of a time series, which Tcl may describe in place."""
        if _WHOLE.fullmatch(typed):
            return int(typed)
        kind, *options = self._flattened(self.tcl.splitlist(typed))
        self.ops.timeSeries(kind, tag := next(self._tags), *options)
        return tag

    def _pattern(self, words: tuple[str, ...]) -> list[Any]:
        series = [k + 1 for k, word in enumerate(words) if word in ("-accel", "-vel", "-disp")]
        if words[0] == "Plain":
            series.append(2)
        return self._flattened(
            tuple(str(self._series(w)) if k in series else w for k, w in enumerate(words))
        )

    def _element(self, words: tuple[str, ...]) -> list[Any]:
        """OpenSeesPy wants a beam's integration defined apart, where Tcl describes it in place."""
        flat = self._flattened(words)
        kind, head, rest = flat[0], flat[1:4], flat[4:]
        if kind == "beamWithHinges":
            return self._hinged(head, rest)
        if kind not in ("forceBeamColumn", "dispBeamColumn", "nonlinearBeamColumn"):
            return flat
        kind, rule = ("forceBeamColumn", "Lobatto") if kind[0] in "fn" else (kind, "Legendre")
        end = next(
            (k for k, w in enumerate(rest) if re.match("-(?!sections)[a-zA-Z]", str(w))), len(rest)
        )
        arguments_given, options = rest[:end], rest[end:]
        if "-integration" in options:
            at = options.index("-integration")
            rule, options[at : at + 2] = options[at + 1], []
        if isinstance(arguments_given[1], str) and arguments_given[1] != "-sections":
            transformation, rule, *arguments = arguments_given
        elif len(arguments_given) == 2:
            return [kind, *head, *arguments_given, *options]
        else:
            points, *sections, transformation = arguments_given
            arguments = [points, *sections[1:]] if sections[1:] else [sections[0], points]
        self.ops.beamIntegration(rule, tag := next(self._tags), *arguments)
        return [kind, *head, transformation, tag, *options]

    def _hinged(self, head: list[Any], rest: list[Any]) -> list[Any]:
        """A beamWithHinges as a forceBeamColumn: two hinges with an elastic section between."""
        end = next((k for k, word in enumerate(rest) if isinstance(word, str)), len(rest))
        *constants, transformation = rest[4:end]
        self.ops.section("Elastic", section := next(self._tags), *constants)
        self.ops.beamIntegration("HingeRadau", section, *rest[:4], section)
        return ["forceBeamColumn", *head, transformation, section, *rest[end:]]

    def deck(self, typed: str) -> list[Any]:
        return [
            [int(node) for node in self.tcl.splitlist(cell)] for cell in self.tcl.splitlist(typed)
        ]

    def gauges(self, typed: str) -> list[dict[str, Any]]:
        """A list of dictionaries, or a dictionary of them by name."""
        split = self.tcl.splitlist
        entries = [split(entry) for entry in split(typed)]
        if entries and "name" not in entries[0][::2] and len(entries) % 2 == 0:
            entries = [
                ("name", name, *keys)
                for name, keys in zip(split(typed)[::2], entries[1::2], strict=True)
            ]
        gauges = [dict(zip(entry[::2], entry[1::2], strict=True)) for entry in entries]
        for gauge in gauges:
            for key, text in gauge.items():
                if key == "terms":
                    terms = map(split, split(text))
                    gauge[key] = [
                        (name, int(tag), [*map(float, split(w))]) for name, tag, w in terms
                    ]
                elif key not in ("name", "quantity"):
                    values = [_value(word) for word in split(text)]
                    gauge[key] = values[0] if len(values) == 1 else values
        return gauges


def _value(word: str) -> int | float | str:
    if _WHOLE.fullmatch(word) and abs(int(word)) < 2**31:
        return int(word)
    return float(word) if _REAL.fullmatch(word) else word
