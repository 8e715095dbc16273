"""Keep a graph's rows on a Dask cluster. Only a Dask frame imports them."""
