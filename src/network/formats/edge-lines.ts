import type { Network } from '../network.ts';

/** Text for each edge, an undirected one once, between labels that `escaped` has made safe. */
export function* edgeLines(
  { nodeCount, directed, offsets, neighbours, labels }: Network,
  escaped: (label: string) => string,
  line: (source: string | number, target: string | number, arc: number) => string,
): Generator<string> {
  const names = labels?.map(escaped);
  for (let node = 0; node < nodeCount; node++) {
    let lines = '';
    for (let arc = offsets[node]; arc < offsets[node + 1]; arc++) {
      const other = neighbours[arc];
      if (directed || other > node) lines += line(names?.[node] ?? node, names?.[other] ?? other, arc);
    }
    yield lines;
  }
}
