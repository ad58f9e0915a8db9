"""Keeps users' text from acting on a screen: control codes are spelled out, never passed on."""

import re

# Control codes, halves of characters, and the marks that reverse the text after them.
_UNSEEN = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def visible(text: str) -> str:
    """Returns the text with anything that would act on a screen spelled out. Line breaks and tabs are kept."""
    return text if text.isprintable() else _UNSEEN.sub(lambda found: ascii(found[0])[1:-1], text)


def one_line(text: str) -> str:
    """Returns the text as one line for a terminal, in which every character shows and none can start another line."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c == "\t" else ascii(c)[1:-1] for c in text)
