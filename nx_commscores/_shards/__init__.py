"""These modules keep a graph's rows on a Dask cluster. Only a Dask frame imports them."""
