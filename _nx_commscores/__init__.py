"""Describe the backend to NetworkX. It loads this during its own import, so keep it light."""

from typing import Any

from .declaration import KEYWORDS
from .stand_ins import STAND_INS as STAND_INS

# NetworkX's registry is global, and the prefix avoids a clash if it adds one of our own names.
OWN_PREFIX = "commscores_"


def get_info() -> dict[str, Any]:
    from .config import CommscoresConfig  # which imports NetworkX, which calls this

    functions = {
        name: {
            "additional_docs": declared.differences,
            "additional_parameters": dict(KEYWORDS[keyword] for keyword in declared.keywords),
        }
        for name, declared in STAND_INS.items()
    }
    return {
        "backend_name": "commscores",
        "project": "nx-commscores",
        "package": "nx_commscores",
        "short_summary": "Compiled community detection and scoring.",
        "functions": functions,
        "default_config": CommscoresConfig(),
    }
