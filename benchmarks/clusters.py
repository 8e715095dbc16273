"""The Dask cluster that tests and benchmarks start."""

from contextlib import contextmanager

from distributed import Client, LocalCluster


@contextmanager
def local_cluster(n_workers, **options):
    """A client of worker processes with one thread each, on 127.0.0.1 and with no dashboard."""
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1, **options}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=n_workers, **options) as cluster, Client(cluster) as client:
        yield client
