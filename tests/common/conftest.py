import pytest

# These are costly, and mostly repeat a search or a layout that the quick tests check here:
# that of find_communities, community_report or draw_communities.
THOROUGH = {
    *("compare_methods", "plot.draw_overview"),
    *("igraph.find_communities", "igraph.community_report", "igraph.community_hierarchy"),
}


def pytest_itemcollected(item):
    if hasattr(item, "callspec") and THOROUGH & set(item.callspec.id.split("-")):
        item.add_marker(pytest.mark.thorough)
