"""Write reference.md from the docstrings, as Markdown that reads well on GitHub and in mkdocs."""

import inspect
import re
import textwrap
from functools import cached_property
from importlib import import_module
from pathlib import Path

import nx_commscores as cs
from nx_commscores._calls.declarations import DETECTORS, SCORES
from nx_commscores._calls.detector_options import document_shared_options

PAGE = Path(__file__).with_name("reference.md")

MODULES = [
    "plot",
    "igraph",
    "sklearn",
    "compat.community_louvain",
    "compat.leidenalg",
    "compat.scanpy",
    "exceptions",
]

# The package's own names. One that is missing here comes under "Other functions".
TOPICS = {
    "Start here": ["community_report", "CommunityReport", "find_communities"],
    "Detectors": [
        "leiden_communities",
        "louvain_communities",
        *sorted(DETECTORS),
        "compare_methods",
    ],
    "Overlap and hierarchy": ["overlapping_communities", "community_hierarchy"],
    "Around one node": [
        "local_community",
        "local_communities",
        "local_community_batch",
        "sweep_curve",
        "SweepCurve",
    ],
    "Graphs that change": ["update_communities", "track_communities", "community_events"],
    "Tables": ["node_table", "community_table", "hierarchy_table"],
    "Scores": ["modularity", *SCORES, "community_scores", "rank_communities"],
    "Agreement with known groups": ["compare_partitions", "compare_covers", "matched_f1"],
    "Inside communities": [
        "node_farness",
        "community_initiators",
        "strengthen_communities",
        "permanence_assortativity",
    ],
    "Testing detectors and scores": [
        "constant_communities",
        "ConstantCommunities",
        "perturb_communities",
        "perturb_partition",
        "perturbation_z_scores",
        "running_goodness",
    ],
    "Converting": ["prepare", "PreparedGraph", "to_labels", "to_sets", "split_connected"],
    "Other functions": cs.__all__,
}

OPENING = """<!-- docs/write_reference.py writes this page. Edit the docstrings, and run it. -->

# Reference

This page holds what `help()` shows for each function. The examples assume `import networkx as nx`
and `import nx_commscores as cs`. [Inputs and results](inputs.md) says what "graph" and
"communities" may be, and [Terms](index.md#terms) explains the field's words."""
SHARED_TITLE = "What the detectors share"


def list_topics():
    """Return the objects of each topic by name. Each is under the first topic that names it."""
    left = {name: getattr(cs, name) for name in cs.__all__}
    topics = {
        title: {name: left.pop(name) for name in names if name in left}
        for title, names in TOPICS.items()
    }
    return {title: items for title, items in topics.items() if items}


def list_members(module):
    return {name: getattr(module, name) for name in module.__all__}


def split_sections(docstring):
    """Return a NumPy-style docstring's sections by title. The opening has the title ""."""
    parts = ["", *re.split(r"\n\n(\w[\w ]*)\n-{3,}\n", docstring)]
    return dict(zip(parts[::2], parts[1::2], strict=True))


def has_sections(item):
    """Return whether it gets a heading. Any other function or class of a module gets one line."""
    return len(split_sections(inspect.getdoc(item))) > 1


def split_entries(section):
    """Return the entries of a section such as Parameters, whose descriptions are indented."""
    return re.split(r"\n(?=\S)", section)


def read_shared_sections():
    """Return the sections that `document_shared_options` fills in for the detectors."""

    def detector():
        """Stand for any detector.

        Parameters
        ----------
        {count}
        {bonds}
        {common}
        """

    return split_sections(document_shared_options(detector).__doc__)


def anchor(title):
    """Return the link that both GitHub and mkdocs give to a heading."""
    return "#" + re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")


PUBLIC = {name: import_module(f"nx_commscores.{name}") for name in MODULES}
SHARED = read_shared_sections()
HEADINGS = {
    *cs.__all__,
    *(
        f"{prefix}.{name}"
        for prefix, module in PUBLIC.items()
        for name, item in list_members(module).items()
        if has_sections(item)
    ),
}
# In running text, these usually mean a column or a score's name and not the function.
NOT_LINKED = {"modularity", "permanence", "inclusion"}


def link(name):
    """Return a name as code, with a link if it has a heading."""
    for heading in (name, *(f"{module}.{name}" for module in MODULES)):
        if heading in HEADINGS:
            return f"[`{name}`]({anchor(heading)})"
    return f"`{name}`"


def write_line(text):
    """Return running text on one line, with links, and with Markdown's own signs escaped."""

    def convert(match):
        if match[1] is None:
            return "&lt;" if match[0] == "<" else "\\" + match[0]
        return match[0] if match[1] in NOT_LINKED else link(match[1])

    return re.sub(r"`([^`]+)`|[*<]", convert, " ".join(text.split()))


def write_code(text, language):
    return f"```{language}\n{textwrap.dedent(text)}\n```"


def write_prose(text):
    """Return paragraphs, of which the indented ones are formulas or tables."""
    return "\n\n".join(
        write_code(part, "text") if part.startswith(" ") else write_line(part)
        for part in text.split("\n\n")
    )


def write_entry(entry, title):
    head, _, description = entry.partition("\n")
    if title == "See Also":
        name, _, description = entry.partition(" : ")
        head = link(name)
    elif title == "Returns":
        head = link(head) if head in HEADINGS else f"*{head}*"
    else:
        names, _, kind = head.partition(" : ")
        head = write_names(names.split(", ")) + (f" (*{kind}*)" if kind else "")
    # mkdocs needs four spaces to keep a further paragraph inside its list item.
    text = "\n\n    ".join(map(write_line, description.split("\n\n")))
    return f"- {head}: {text}" if text else f"- {head}"


def write_names(names):
    return ", ".join(f"`{name}`" for name in names)


def write_list(title, section, shared):
    """Return a section's entries. Those that are also in `shared` become one link."""
    entries, known = split_entries(section), split_entries(shared.get(title, ""))
    lines = [write_entry(entry, title) for entry in entries if entry not in known]
    if names := [re.match(r"[\w ]*\w", entry)[0] for entry in entries if entry in known]:
        head = write_names(names) if title == "Parameters" else f"*{names[0]}*"
        lines.append(f"- {head}: See [{SHARED_TITLE.lower()}]({anchor(SHARED_TITLE)}).")
    has_paragraphs = any("\n" in line for line in lines)
    return ("\n\n" if has_paragraphs else "\n").join(lines)


def write_sections(sections, shared):
    for title, section in sections.items():
        if title:
            yield f"**{title}**"
        if title == "Examples":
            yield write_code(section, "pycon")
        elif title in ("Parameters", "Attributes", "Returns", "See Also"):
            yield write_list(title, section, shared)
        else:
            yield write_prose(section)


def write_docstring(item):
    return write_sections(split_sections(inspect.getdoc(item)), SHARED)


def write_call(name, function):
    """Return a signature without its annotations, which Python's versions print differently."""
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "self"
    ]
    return f"{name}{inspect.Signature(parameters)}"


def write_item(name, item):
    yield f"### `{name}`"
    if not inspect.isclass(item) or name.startswith("compat."):
        call = textwrap.fill(write_call(f"cs.{name}", item), 88, subsequent_indent="    ")
        yield write_code(call, "python")
    yield from write_docstring(item)
    if inspect.isclass(item) and (members := list(write_members(item))):
        yield "**Properties and methods**"
        yield "\n\n".join(members)


def write_members(kind):
    for name, member in vars(kind).items():
        is_method = inspect.isfunction(member)
        is_property = isinstance(member, property | cached_property)
        if (is_method or is_property) and not name.startswith("_"):
            head = write_call(name, member) if is_method else name
            paragraphs = inspect.cleandoc(member.__doc__ or "").split("\n\n")
            text = "\n\n    ".join(map(write_line, paragraphs))
            yield f"- `{head}`: {text}" if text else f"- `{head}`"


def write_base(kind):
    owner = "NetworkX's " if kind.__module__.startswith("networkx") else ""
    return f"{owner}`{kind.__name__}`"


def write_brief(name, item):
    """Return a class with its bases and its docstring, or a function's signature."""
    if inspect.isclass(item):
        bases = ", ".join(map(write_base, item.__bases__))
        return f"- `{name}` (a kind of {bases}): {write_line(inspect.getdoc(item))}"
    return f"- {link(name)}`{write_call('', item)}`"


def write_summary(item):
    return write_line(inspect.getdoc(item).partition("\n")[0])


def write_index(topics):
    yield "## Index"
    for title, items in topics.items():
        yield f"**[{title}]({anchor(title)})**"
        yield "\n".join(f"- {link(name)}: {write_summary(item)}" for name, item in items.items())
    for name, module in PUBLIC.items():
        yield f"**[{module.__name__}]({anchor(module.__name__)})**: {write_summary(module)}"
        members = {f"{name}.{key}": item for key, item in list_members(module).items()}
        lines = [
            f"- {link(key)}: {write_summary(members[key])}" for key in members if key in HEADINGS
        ]
        if lines:
            yield "\n".join(lines)


def write_blocks():
    topics = list_topics()
    yield OPENING
    yield from write_index(topics)
    for title, items in topics.items():
        yield f"## {title}"
        if title == "Detectors":
            yield f"### {SHARED_TITLE}"
            opening = "Each detector's signature shows which of these keywords it takes."
            yield from write_sections(SHARED | {"": opening}, {})
        for name, item in items.items():
            yield from write_item(name, item)
    for prefix, module in PUBLIC.items():
        yield f"## {module.__name__}"
        yield from write_docstring(module)
        members = list_members(module).items()
        if briefs := [write_brief(name, item) for name, item in members if not has_sections(item)]:
            yield "\n".join(briefs)
        for name, item in members:
            if has_sections(item):
                yield from write_item(f"{prefix}.{name}", item)


def write_page():
    return "\n\n".join(write_blocks()) + "\n"


if __name__ == "__main__":
    PAGE.write_text(write_page(), encoding="utf-8", newline="\n")
