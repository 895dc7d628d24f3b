import { GraphBuilder } from './graph-builder.ts';
import type { Draft, Reading } from './reading.ts';
import type { Text } from './text.ts';
import { type Element, type Key, typedValue, walkXml, withDefaults } from './xml.ts';

/** GraphML. Nested graphs are flattened, and yEd's labels and positions become attributes. */
export async function readGraphml(text: Text, reading: Reading): Promise<Draft> {
  const builder = new GraphBuilder(reading);
  const keys = { node: new Map<string, Key>(), edge: new Map<string, Key>() };
  const openNodes: number[] = [];
  let lastKey: Key | undefined;
  let graphs = 0;
  const isDirected = (graph?: Element) => graph?.attributes.edgedefault?.toLowerCase() === 'directed';
  await walkXml(text, reading, {
    open(element) {
      const { name, attributes, line, parent } = element;
      if (name === 'node') openNodes.push(builder.node(attributes.id, line));
      else if (name === 'hyperedge')
        reading.refuse(line, 'a hyperedge joins more than two nodes. Replace it with edges');
      else if (name === 'graph' && parent?.name === 'graphml') {
        if (++graphs > 1) reading.refuse(line, 'a second graph starts here. Save each in a file of its own');
        builder.directed = isDirected(element);
      } else if (name === 'key') {
        const { id = '', for: owner = 'all' } = attributes;
        lastKey = { name: attributes['attr.name'] ?? id, type: attributes['attr.type'] };
        for (const kind of ['node', 'edge'] as const)
          if ([kind, 'all'].includes(owner.toLowerCase())) keys[kind].set(id, lastKey);
      }
    },
    close(element) {
      const { name, attributes, line, parent, text: content } = element;
      if (name === 'node') builder.describe(openNodes.pop() as number, withDefaults(element, keys.node.values()));
      else if (name === 'edge') {
        const directed = attributes.directed ? /^(true|1)$/i.test(attributes.directed) : isDirected(parent);
        if (attributes.weight !== undefined) element.fields.set('weight', attributes.weight);
        builder.edge(attributes.source, attributes.target, withDefaults(element, keys.edge.values()), line, directed);
      } else if (name === 'default' && lastKey) lastKey.fallback = typedValue(content, lastKey.type);
      else if (name === 'data' && (parent?.name === 'node' || parent?.name === 'edge')) {
        const { key: id = '' } = attributes;
        const key = keys[parent.name].get(id) ?? { name: id };
        if (key.type || content.trim()) parent.fields.set(key.name, typedValue(content, key.type));
      } else if (name === 'nodelabel' && content.trim())
        builder.describe(openNodes.at(-1) ?? 0, [['label', content.trim()]]);
      else if (name === 'geometry' && openNodes.length) {
        builder.describe(
          openNodes.at(-1) ?? 0,
          ['x', 'y'].map((axis) => [axis, Number(attributes[axis])] as const),
        );
      }
    },
  });
  if (graphs === 0)
    reading.refuse(undefined, 'a GraphML file needs a <graph> in <graphml>. Add it, or give another --format');
  return builder.finish('graphml', 'GraphML');
}
