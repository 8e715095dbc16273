"""Recognising the objects of optional libraries, without importing those."""

import sys


def is_instance(value: object, module: str, class_name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), class_name, ()))
