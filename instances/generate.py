"""Writes the example instances into a folder: ``python instances/generate.py [FOLDER]``.

The structures are made up, and the probabilities are random.
"""

import itertools
import math
import random
import sys
from pathlib import Path

# Each variable's states and parents.
GREENHOUSE = {
    "Season": ("spring summer autumn winter", ""),
    "Clouds": ("clear broken overcast", "Season"),
    "Outside": ("frost cool mild hot", "Season Clouds"),
    "Sunlight": ("dim fair bright", "Season Clouds"),
    "Power": ("on off", ""),
    "Heater": ("on off", "Outside Power"),
    "Lamps": ("on off", "Sunlight Power"),
    "Vents": ("open shut", "Outside"),
    "Pump": ("working stopped", "Power"),
    "Warmth": ("cold right hot", "Heater Vents Sunlight"),
    "Soil": ("dry moist soaked", "Pump Warmth"),
    "Humidity": ("low medium high", "Soil Vents"),
    "Mould": ("yes no", "Humidity Warmth"),
    "Aphids": ("yes no", "Season Vents"),
    "Growth": ("slow normal fast", "Lamps Soil Warmth"),
    "Leaves": ("green yellow spotted", "Mould Aphids"),
    "Harvest": ("poor fair good", "Growth Leaves"),
    "Bill": ("low high", "Heater Lamps"),
    "Hygrometer": ("low medium high", "Humidity"),
}


def distribution(rng, size):
    """Hundredths that add up to 1, none of them 0."""
    cuts = [0, *sorted(rng.sample(range(1, 100), size - 1)), 100]
    return [f"{(high - low) / 100:.2f}" for low, high in itertools.pairwise(cuts)]


def greenhouse(rng):
    states = {name: labels.split() for name, (labels, _) in GREENHOUSE.items()}
    yield "network greenhouse {\n}"
    for name, labels in states.items():
        yield f"variable {name} {{"
        yield f"  type discrete [ {len(labels)} ] {{ {', '.join(labels)} }};\n}}"
    for name, (_, family) in GREENHOUSE.items():
        parents = family.split()
        yield f"probability ( {name}{' | ' if parents else ''}{', '.join(parents)} ) {{"
        for row in itertools.product(*(states[parent] for parent in parents)):
            start = f"({', '.join(row)})" if parents else "table"
            yield f"  {start} {', '.join(distribution(rng, len(states[name])))};"
        yield "}"


def layers(rng, depth=8, breadth=8):
    """A Bayesian network in which each variable has two parents in the layer before it."""
    count = depth * breadth
    states = [rng.choice((2, 2, 3)) for _ in range(count)]
    scopes = []
    for child in range(count):
        start = child - child % breadth
        scopes.append([*(rng.sample(range(start - breadth, start), 2) if start else ()), child])
    yield from ("BAYES", str(count), " ".join(map(str, states)), str(count))
    for scope in scopes:
        yield " ".join(map(str, [len(scope), *scope]))
    for *parents, child in scopes:
        rows = math.prod(states[parent] for parent in parents)
        yield f"\n{rows * states[child]}"
        yield " ".join(p for _ in range(rows) for p in distribution(rng, states[child]))


def pace(comment, count, edges):
    yield from (f"c {comment}", f"p tw {count} {len(edges)}")
    yield from (f"{u + 1} {v + 1}" for u, v in edges)


def petersen():
    spokes = [((v, (v + 1) % 5), (v, v + 5), (v + 5, (v + 2) % 5 + 5)) for v in range(5)]
    return pace("the Petersen graph", 10, list(itertools.chain(*spokes)))


def grid(side):
    across = [(v, v + 1) for v in range(side * side) if (v + 1) % side]
    down = [(v, v + side) for v in range(side * (side - 1))]
    return pace(f"the {side} x {side} grid", side * side, across + down)


def tangle(rng, count=200, edges=600):
    pairs = sorted(rng.sample(list(itertools.combinations(range(count), 2)), edges))
    return pace("a random graph that is too hard to solve exactly", count, pairs)


def main(folder):
    files = {
        "greenhouse.bif": greenhouse(random.Random(1)),
        "layers.uai": layers(random.Random(2)),
        "layers-observed.evid": ["3 20 0 29 1 35 0"],
        "petersen.gr": petersen(),
        "grid6.gr": grid(6),
        "tangle.gr": tangle(random.Random(3)),
    }
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
