"""The benchmark's peer: discrete SIS and SIR by graph-tool's `iterate_sync`, on every core.

Usage: graph-tool.py NODES EDGES, where the file EDGES holds pairs of 32-bit node indices.
Prints one JSON line when the graph is loaded, then one for each JSON request on standard input.
"""

import json
import sys
import time

import graph_tool
import numpy
from graph_tool.dynamics import SIRState, SISState

MODELS = {"sis": SISState, "sir": SIRState}
SUSCEPTIBLE = 0
INFECTED = 1


def simulate(graph, random, model, beta, gamma, infected, checkpoints):
    """One run. Only the steps are timed: graph-tool is not charged for making its state, or for counting."""
    start = graph.new_vp("int32_t")
    start.a[random.choice(graph.num_vertices(), infected, replace=False)] = INFECTED
    state = MODELS[model](graph, beta=beta, gamma=gamma, s=start)
    run = {"seconds": 0, "S": [], "I": []}
    for before, checkpoint in zip([0] + checkpoints, checkpoints):
        began = time.perf_counter()
        state.iterate_sync(niter=checkpoint - before)
        run["seconds"] += time.perf_counter() - began
        states = state.get_state().a
        run["S"].append(float(numpy.mean(states == SUSCEPTIBLE)))
        run["I"].append(float(numpy.mean(states == INFECTED)))
    return run


def reply(message):
    print(json.dumps(message), flush=True)


def main():
    graph_tool.seed_rng(1)
    random = numpy.random.default_rng(1)
    began = time.perf_counter()
    graph = graph_tool.Graph(directed=False)
    graph.add_vertex(int(sys.argv[1]))
    graph.add_edge_list(numpy.fromfile(sys.argv[2], dtype=numpy.uint32).reshape(-1, 2).astype(numpy.int64))
    reply(
        {
            "version": graph_tool.__version__.split()[0],
            "threads": graph_tool.openmp_get_num_threads() if graph_tool.openmp_enabled() else 1,
            "loadSeconds": time.perf_counter() - began,
        }
    )
    for line in sys.stdin:
        reply(simulate(graph, random, **json.loads(line)))


main()
