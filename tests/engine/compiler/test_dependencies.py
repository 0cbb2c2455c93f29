import random

import networkx

from loadpath.compiler.dependencies import cyclic_groups


def test_the_cyclic_groups_are_those_that_networkx_finds():
    chance = random.Random(1)
    for _ in range(300):
        count = chance.randint(1, 14)
        names = [str(n) for n in range(count + 1)]  # the last is used, and is not in the graph
        graph = {name: chance.choices(names, k=chance.randint(0, 3)) for name in names[:-1]}
        groups = networkx.strongly_connected_components(networkx.DiGraph(graph))
        cyclic = [group for group in groups if any(set(graph.get(name, ())) & group for name in group)]
        assert set(map(frozenset, cyclic_groups(graph))) == set(map(frozenset, cyclic))
