"""Lets the reference show the detectors' docstrings with their shared arguments filled in."""

import griffe

import nx_commscores


class RuntimeDocstrings(griffe.Extension):
    def on_function_instance(self, *, func, **_):
        if func.docstring and "{common}" in func.docstring.value:
            func.docstring.value = getattr(nx_commscores, func.name).__doc__
