"""Provide the command `python -m nx_commscores compile`."""

import argparse

from ._api.compiling import compile_all


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m nx_commscores")
    parser.add_subparsers(dest="command", required=True).add_parser(
        "compile", help="compile everything now, on all cores, so that no later call waits"
    )
    parser.parse_args()
    compile_all()


if __name__ == "__main__":
    main()
