"""Lets the reference show docstrings as `help()` does, with links to the functions they name."""

import re

import griffe

import nx_commscores


def _link(match):
    name = match[1]
    return f"[{match[0]}][nx_commscores.{name}]" if name in nx_commscores.__all__ else match[0]


class RuntimeDocstrings(griffe.Extension):
    def on_instance(self, *, obj, **_):
        if obj.docstring and "{common}" in obj.docstring.value:
            obj.docstring.value = getattr(nx_commscores, obj.name).__doc__
        if obj.docstring:
            obj.docstring.value = re.sub(r"`(?:nx_commscores\.)?(\w+)`", _link, obj.docstring.value)
