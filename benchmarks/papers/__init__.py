"""The papers' tables, each figure beside ours. docs/papers.md explains the set-ups."""

from ..graphs import MissingDataError
from . import ceil, ground_truth, inclusion, permanence, weighted_modularity

PAPERS = {
    "ceil": ceil,
    "inclusion": inclusion,
    "weighted-modularity": weighted_modularity,
    "permanence": permanence,
    "ground-truth": ground_truth,
}


def main(names):
    for name in names or PAPERS:
        for table in PAPERS[name].TABLES:
            try:
                table()
            except MissingDataError as error:
                print(f"\nSkipped: {error}.")
