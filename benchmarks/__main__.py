"""python -m benchmarks [suite] [graph ...]"""

import argparse
from importlib import import_module

SUITES = {
    "speed": "detection beside NetworKit and igraph (the default)",
    "restarts": "recombined runs of Leiden beside VieClus",
    "backend": "NetworkX's functions with and without the backend",
    "compat": "the stand-ins for python-louvain, igraph, leidenalg and scanpy beside those",
    "classics": "Girvan-Newman, clique percolation, fluids and bisection beside their peers",
    "steering": "limits, updates and custom objectives; or caps, digits, counts, updates, custom",
    "conversion": "from NetworkX and igraph to arrays",
    "frames": "reading edge lists and drawing; or frames, pictures",
    "scoring": "set scores, permanence and seed search beside cdlib and NetworKit",
    "scaling": "threads, memory and growth on LFR; or 100M [method ...] for that many edges",
    "shards": "the scores of graphs on a Dask cluster; or accuracy, or 100M [method ...]",
    "shapes": "time and memory at ten times the size, on stars, paths, grids and cliques",
    "growth": "the same for overlap, the report and tracking; or hub, components, matrix",
    "startup": "the first call, from the wheel and from source; or against another checkout",
    "accuracy": "match with known groups; or labelled, counted, seeds, further, planted, mixing",
    "default": "the time and the memory of find_communities beside Leiden's",
    "report": "community_report; or verdicts, confidence, runners_up, profiles, cost, attributes",
    "change": "change over time; or updates, unchanged, stale, hourly, schools, planted, growth",
    "overlap": "overlapping communities beside OSLOM and SLPA; or planted, real, matrices, speed",
    "vectors": "the estimator beside its peers; or accuracy, predict, weights, searches, size",
    "bipartite": "documents and their words, beside scikit-network",
    "signed": "signed modularity beside bctpy",
    "hierarchy": "community_hierarchy beside graspologic's; or tables, small_sets",
    "optima": "how often each detector finds the true optimum of a small graph",
    "fingerprint": "hashes of seeded results, to compare two commits",
    "papers": "the papers' tables beside ours; name papers in place of graphs",
}


def main():
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        epilog="\n".join(f"{suite:12}{purpose}" for suite, purpose in SUITES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("suite", nargs="?", default="speed", choices=SUITES)
    parser.add_argument(
        "graphs", nargs="*", help="the graphs to run on, where a suite has a choice"
    )
    parser.add_argument("--chart", help="where to save the suite's chart, if it has one")
    args = parser.parse_args()
    options = {"chart": args.chart} if args.chart else {}
    import_module(f"benchmarks.{args.suite}").main(args.graphs, **options)


if __name__ == "__main__":
    main()
