/** A packed network from distinct `[source, target, weight?]` triples, built without the code under test. */
export function networkOf(nodeCount, edges, { directed = false } = {}) {
  const rows = Array.from({ length: nodeCount }, () => []);
  for (const [source, target, weight] of edges) {
    rows[source].push([target, weight]);
    if (!directed) rows[target].push([source, weight]);
  }
  const offsets = new Uint32Array(nodeCount + 1);
  rows.forEach((row, node) => {
    row.sort((a, b) => a[0] - b[0]);
    offsets[node + 1] = offsets[node] + row.length;
  });
  const arcs = rows.flat();
  return {
    nodeCount,
    edgeCount: edges.length,
    directed,
    offsets,
    neighbours: Uint32Array.from(arcs, ([target]) => target),
    weights: edges[0]?.length === 3 ? Float64Array.from(arcs, ([, weight]) => weight) : undefined,
    attributes: new Map(),
  };
}
