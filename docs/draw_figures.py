"""Draws the manual's figures from its own examples."""

import contextlib
import doctest
import re
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt

DOCS = Path(__file__).resolve().parent
PAGES = [DOCS.parent / "README.md", DOCS / "tutorial.md", DOCS / "recipes.md", DOCS / "scoring.md"]
EXAMPLE_AND_IMAGE = re.compile(r"```pycon\n(.*?)```\s*(?:!\[.*?\((.*?)\))?", re.S)

with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
    for page in PAGES:
        names = {}
        for code, image in EXAMPLE_AND_IMAGE.findall(page.read_text()):
            for example in doctest.DocTestParser().get_examples(code):
                exec(example.source, names)
            if image:
                plt.savefig(page.parent / image, dpi=120)
            plt.close("all")
