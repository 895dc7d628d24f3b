import { fieldAt } from '../../base/json.ts';
import { useLab } from '../state/context.ts';
import { GENERATORS, isGenerator } from '../state/generators.ts';
import { FileButton, RemoveButton } from '../ui/buttons.tsx';
import { LIST, TEXT } from '../ui/codecs.ts';
import { CheckField, FaultNote, Input, SelectField, TextField, useFault, useField } from '../ui/field.tsx';
import { capitalised } from '../ui/format.ts';
import { Message } from '../ui/message.tsx';
import type { NetworkFacts } from '../work/protocol.ts';
import { Section } from './section.tsx';

const PARAMETER_LABELS: Readonly<Record<string, string>> = {
  n: 'Nodes',
  m: 'Edges per new node',
  'activity.m': 'Contacts when active',
  k: 'Mean degree',
  'ws.p': 'Rewired share',
  p: 'Edge probability',
  side: 'Nodes a side',
  kin: 'Degree within',
  kout: 'Degree between',
};

export function NetworkSettings({ facts }: { facts?: NetworkFacts }) {
  const { set, files, open } = useLab();
  const { value, control, note } = useField('network.source');
  const source = String(value ?? '');
  const generator = isGenerator(source) ? source.split(':')[0] : undefined;
  const chosen = generator ?? source;
  const others = new Set([...files.keys(), ...(Object.hasOwn(GENERATORS, chosen) ? [] : [chosen])]);
  const choose = (name: string) =>
    set({
      network: { source: files.has(name) ? name : `${name}:${GENERATORS[name].start}` },
      infectedNodes: undefined,
    });
  return (
    <Section title="Network" hint={source} open>
      <div class="row wide">
        <select
          {...control}
          aria-label="Network"
          value={chosen}
          onChange={(event) => choose(event.currentTarget.value)}
        >
          {[...others].map((name) => (
            <option key={name}>{name}</option>
          ))}
          {Object.entries(GENERATORS).map(([name, { title }]) => (
            <option key={name} value={name}>
              {title}
            </option>
          ))}
        </select>
        <FileButton name="network-file" onFile={open}>
          File…
        </FileButton>
      </div>
      {generator && <GeneratorParameters name={generator} spec={source} />}
      {note}
      {!generator && <Report facts={facts} />}
      <Section title={generator ? 'More' : 'Reading options'} minor>
        {generator ? <Spec spec={source} /> : <ReadingOptions />}
        <div class="wide">
          <CheckField label="Largest component only" path="network.largestComponent" />
        </div>
        <NodeTable />
      </Section>
    </Section>
  );
}

function Report({ facts }: { facts?: NetworkFacts }) {
  return useFault('network') ? null : (
    <p class="aside wide report">
      <Message text={facts?.report.join(' ') ?? ''} />
    </p>
  );
}

function GeneratorParameters({ name, spec }: { name: string; spec: string }) {
  const { set } = useLab();
  const pairs = [...spec.matchAll(/(\w+)\s*=([^,]*)/g)].map(([, key, text]) => [key, text]);
  const change = (changed: string, text: string) => {
    const items = pairs.map(([key, old]) => `${key}=${key === changed ? text.replaceAll(',', '') : old}`);
    set({ 'network.source': `${name}:${items}` });
  };
  return pairs.map(([key, text]) => (
    // biome-ignore lint/a11y/noLabelWithoutControl: Input is an input
    <label key={key} class="field">
      <span>{PARAMETER_LABELS[`${name}.${key}`] ?? fieldAt(PARAMETER_LABELS, key) ?? capitalised(key)}</span>
      <Input name={`generator.${key}`} value={text} onCommit={(typed: string) => change(key, typed)} />
    </label>
  ));
}

function Spec({ spec }: { spec: string }) {
  const { set } = useLab();
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: Input is an input
    <label class="field wide">
      <span>Generator, with any parameter, such as seed=2</span>
      <Input name="generator" value={spec} onCommit={(text: string) => set({ 'network.source': text })} />
    </label>
  );
}

function ReadingOptions() {
  const detected = (...names: string[]) => [[undefined, 'detect'] as const, ...names.map((n) => [n, n] as const)];
  const flag = (yes: string, no: string) =>
    [
      [undefined, 'as in the file'],
      [true, yes],
      [false, no],
    ] as const;
  return (
    <>
      <SelectField label="Direction" path="network.directed" choices={flag('directed', 'undirected')} />
      <TextField label="Weight column" path="network.weight" codec={TEXT} placeholder="none" />
      <CheckField label="Contacts have times" path="network.temporal" />
      <TextField label="Layer column" path="network.layers" codec={TEXT} placeholder="none" />
      <TextField label="Columns" path="network.columns" codec={TEXT} placeholder="such as 3,5" />
      <SelectField label="First row" path="network.header" choices={flag('names', 'data')} />
      <SelectField
        label="Separator"
        path="network.separator"
        choices={detected('comma', 'semicolon', 'tab', 'space', 'pipe')}
      />
      <SelectField label="Decimal mark" path="network.decimal" choices={detected('point', 'comma')} />
      <TextField label="Missing values" path="network.missing" codec={LIST} placeholder="NA, unknown, -1, …" />
      <TextField label="Between nodes in a cell" path="network.split" codec={TEXT} placeholder="detect" />
      <SelectField label="Kinds of node" path="network.twoMode" choices={flag('two', 'one')} />
      <SelectField label="A line such as #101" path="network.hashLabels" choices={flag('is a row', 'is a comment')} />
      <TextField label="Format" path="network.format" codec={TEXT} placeholder="detect" />
      <TextField label="Encoding" path="network.encoding" codec={TEXT} placeholder="detect" />
      <TextField label="Sheet, or file within an archive" path="network.member" codec={TEXT} wide />
    </>
  );
}

function NodeTable() {
  const { lab, set, open } = useLab();
  const name = fieldAt(lab, 'network.nodes');
  const remove = () =>
    set({
      'network.nodes': undefined,
      'network.nodeColumns': undefined,
      'network.nodeMember': undefined,
      'network.addNodes': undefined,
    });
  return (
    <>
      <div class="row wide">
        <FileButton name="node-file" onFile={(file) => open(file, 'network.nodes')}>
          {name === undefined ? 'Add a table of node attributes…' : String(name)}
        </FileButton>
        {name !== undefined && <RemoveButton what="the table of nodes" onClick={remove} />}
      </div>
      <FaultNote text={useFault('network.nodes')} />
      {name !== undefined && (
        <>
          <TextField label="Its columns" path="network.nodeColumns" codec={TEXT} placeholder="key=1,age=3" />
          <TextField label="Its sheet" path="network.nodeMember" codec={TEXT} placeholder="detect" />
        </>
      )}
      <div class="wide">
        <CheckField label="Keep nodes that only a table or an edge names" path="network.addNodes" />
      </div>
    </>
  );
}
