import { fieldAt } from '../../base/json.ts';
import { useLab } from '../state/context.ts';
import { CheckField, SelectField, TextField } from '../ui/field.tsx';
import type { NetworkFacts } from '../work/protocol.ts';
import { Section } from './section.tsx';

const ORDERS = [
  [undefined, 'real'],
  ['shuffled', 'shuffled'],
  ['aggregate', 'spread evenly'],
] as const;

/** The settings that only a temporal network, or one with layers, has. */
export function StructureSettings({ facts }: { facts?: NetworkFacts }) {
  const { lab } = useLab();
  const layers = facts?.layers ?? Object.keys(lab.layerWeight ?? {});
  return (
    <>
      {Boolean(facts?.isTemporal || fieldAt(lab, 'network.temporal') || lab.timeUnit) && (
        <Section title="Contacts in time" open>
          <TextField label="Their time in one step" path="timeUnit" placeholder="1" />
          <TextField label="Start" path="start" placeholder="0, or random" />
          <SelectField label="Order" path="contactOrder" choices={ORDERS} />
          <CheckField label="Repeat" path="repeat" />
        </Section>
      )}
      {layers.length > 0 && (
        <Section title="Weights of layers" open>
          {layers.map((name) => (
            <TextField key={name} label={name} path={`layerWeight.${name}`} placeholder="1" />
          ))}
        </Section>
      )}
    </>
  );
}
