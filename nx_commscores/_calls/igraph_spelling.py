"""Give one of the package's functions the arguments that igraph's users know."""

from collections.abc import Callable, Iterable
from inspect import Parameter, Signature, cleandoc, signature
from textwrap import fill
from typing import Any

from .._convert.graphs.weight_choice import resolve_weight
from .._convert.graphs.weight_names import LEFT_OUT
from .._convert.libraries import import_extra, is_igraph
from .._convert.prepared.input_graph import InputGraph
from .._convert.rules import RULES, Rules

_THEIRS = {"G": "graph", "communities": "membership", "initial": "initial_membership"}
_OURS = {theirs: ours for ours, theirs in _THEIRS.items()}
_WEIGHTS = Parameter(
    "weights",
    Parameter.POSITIONAL_OR_KEYWORD,
    default=LEFT_OUT,
    annotation=str | Iterable[float] | None,
)


def in_igraph_spelling(
    function: Callable[..., Any],
    remark: str = "",
    *,
    keeps_graph: bool = False,
    answer: Callable[[InputGraph, Any, Any], Any] | None = None,
) -> Callable[..., Any]:
    """Return a function of the same name for `nx_commscores.igraph`. `remark` goes in its help.

    For an igraph graph, `answer(graph, weight, result)` gives the result another form.
    """
    name, is_search = function.__name__, "seed" in signature(function).parameters
    respelled = _respell_signature(signature(function), is_search)

    def call(*args: Any, **kwargs: Any) -> Any:
        if "weight" in kwargs or "initial" in kwargs:
            raise TypeError(
                "In igraph's spelling, the keywords are weights and initial_membership."
            )
        given = respelled.bind(*args, **kwargs).arguments
        given |= given.pop("options", {})
        graph, weights = given.pop("graph"), given.pop("weights", LEFT_OUT)
        rules = RULES[name].with_signs() if given.get("metric") == "signed" else RULES[name]
        graph, weight = resolve_weights(graph, weights, rules, keeps_graph)
        if is_search and given.get("seed") is None:
            given["seed"] = draw_igraph_seed()
        renamed = {_OURS.get(keyword, keyword): value for keyword, value in given.items()}
        result = function(graph, weight=weight, **renamed)
        return answer(graph, weight, result) if answer and graph.library == "igraph" else result

    call.__name__ = call.__qualname__ = name
    call.__module__ = "nx_commscores.igraph"  # where pickle finds it
    call.__signature__ = respelled  # type: ignore[attr-defined]
    summary = cleandoc(function.__doc__ or "").partition("\n\nParameters")[0]
    details = f"The arguments are those of `nx_commscores.{name}`, in igraph's spelling. {remark}"
    call.__doc__ = f"{summary}\n\n{fill(details, 92)}"
    return call


def draw_igraph_seed() -> int:
    """Draw from igraph's generator, which is Python's `random` unless the user has set another."""
    # igraph does not hand out the generator. A random layout is the cheapest use of it.
    ((x, _),) = import_extra("igraph", "igraph").Graph(1).layout_random()
    return int((x + 1) * 2**30)


def resolve_weights(graph: Any, weights: Any, rules: Rules, keep: bool = False) -> tuple[Any, Any]:
    """Return the converted graph and our `weight`, given igraph's `weights`."""
    if not (weights is None or weights is LEFT_OUT or isinstance(weights, Iterable)):
        raise TypeError(
            "weights must be an attribute's name or a value per edge in the order of the edges, "
            f"not a {type(weights).__name__}."
        )
    if isinstance(weights, Iterable) and not isinstance(weights, str) and not is_igraph(graph):
        raise TypeError(f"A value per edge needs an igraph.Graph, not a {type(graph).__name__}.")
    rules = rules.as_in_igraph() if weights is LEFT_OUT else rules
    return resolve_weight(graph, weights, rules._replace(keyword="weights"), keep=keep)


def _respell_signature(ours: Signature, is_search: bool) -> Signature:
    """Rename the parameters. The many keywords of a search are gathered in `**options`."""
    parameters = []
    for name, parameter in ours.parameters.items():
        is_option = name not in _THEIRS and parameter.default is not Parameter.empty
        if name == "weight":
            parameters.append(_WEIGHTS)
        elif not (is_search and is_option):
            parameters.append(parameter.replace(name=_THEIRS.get(name, name)))
    if is_search:
        parameters.append(Parameter("options", Parameter.VAR_KEYWORD))
    return Signature(sorted(parameters, key=lambda parameter: parameter.kind))
