"""Copy the stand-ins' declarations to where NetworkX can read them without importing Numba."""

from pathlib import Path

from _nx_commscores import stand_ins

from .registry import DECLARATIONS

_HEADER = '''\
"""List the stand-ins. Do not edit: `python -m nx_commscores._backend` writes this file."""

# ruff: noqa: E501
# fmt: off
from .declaration import Declaration

'''


def _spell(name: str) -> str:
    facts = DECLARATIONS[name]._asdict().items()
    arguments = ", ".join(f"{key}={value!r}" for key, value in facts if value)
    return f"    {name!r}: Declaration({arguments}),\n"


if __name__ == "__main__":
    entries = "".join(map(_spell, sorted(DECLARATIONS)))
    Path(stand_ins.__file__).write_text(f"{_HEADER}STAND_INS = {{\n{entries}}}\n", "utf-8")
