"""Single node sets, which may overlap. The work depends on the set, never on the whole graph."""
