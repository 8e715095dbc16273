"""Convert graphs, matrices, frames and communities to arrays and back.

Each folder imports only those before it:

- `prepared` holds a converted graph.
- `frames` reads edge lists.
- `graphs` reads any graph, by a function's rules. Start at `reading.py` and `networks.py`.
- `communities` reads any form of communities. Start at `arrays.py` and `recognise.py`.
- `change` reads snapshots, times and earlier communities.
"""
