"""Draws the figures of scoring.md from the page's own examples."""

import doctest
import re
from pathlib import Path

import matplotlib.pyplot as plt

page = Path(__file__).with_name("scoring.md")
names = {}
for code, image in re.findall(r"```pycon\n(.*?)```\s*(?:!\[.*?\((.*?)\))?", page.read_text(), re.S):
    plt.figure(figsize=(7, 4), layout="constrained")
    for example in doctest.DocTestParser().get_examples(code):
        exec(example.source, names)
    if image:
        plt.savefig(page.parent / image, dpi=100)
    plt.close()
