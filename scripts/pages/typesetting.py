"""A MkDocs hook that sets the plain-text formulas and quantities of a page as a book would."""

import re

from mkdocs.structure.pages import Page

# Code and tags are at the odd places of a split, and stay as they are.
_NOT_PROSE = re.compile(r"(?s)(<pre.*?</pre>|<code.*?</code>|<[^>]*>)")
_SUBSCRIPT = re.compile(r"\b(Δ?[A-Za-zσ])_([A-Za-z0-9]+)")
_SUPERSCRIPT = re.compile(r"\^(?:\(([^()]*)\)|(−?(?:\d+(?:\.\d+)?|\w)))")
_BEFORE_A_UNIT = re.compile(r"(?<=\d) (?=%|(?:mm|m|km/h|ft|kN|kip|MPa|ksi|Hz|s|t)\b)")


def on_page_content(html: str, page: Page, **_: object) -> str:
    """With R_p as a subscript, a^1.133 as a power, and no line break inside "25 m"."""
    if page.file.src_uri.startswith("reference/"):
        # Its units, such as kg/m^3, are there to be copied.
        return html.replace("<th>Meaning</th>", '<th class="meaning">Meaning</th>')
    pieces = _NOT_PROSE.split(html)
    pieces[::2] = map(_typeset_prose, pieces[::2])
    return "".join(pieces)


def _typeset_prose(text: str) -> str:
    text = _SUBSCRIPT.sub(r"\1<sub>\2</sub>", text)
    text = _SUPERSCRIPT.sub(lambda power: f"<sup>{power[1] or power[2]}</sup>", text)
    return _BEFORE_A_UNIT.sub("&nbsp;", text).replace("&lt; ", "&lt;&nbsp;")
