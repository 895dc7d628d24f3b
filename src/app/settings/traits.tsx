import { useLab } from '../state/context.ts';
import { TRAIT } from '../ui/codecs.ts';
import { TextField } from '../ui/field.tsx';
import { capitalised } from '../ui/format.ts';
import { Section } from './section.tsx';

const TRAITS = ['susceptibility', 'infectiousness', 'recovery'];

export function TraitSettings({ attributes = [] }: { attributes?: readonly string[] }) {
  const { lab } = useLab();
  const given = TRAITS.filter((trait) => lab[trait] !== undefined);
  return (
    <Section title="Nodes that differ" hint={given.join(', ') || 'all alike'} open={given.length > 0}>
      <p class="aside wide">
        Name an attribute that holds a factor for each node, or give factors for some of its values, as in{' '}
        <code>age:child=0.5,senior=2</code>. This network has: {[...new Set([...attributes, 'degree'])].join(', ')}.
      </p>
      {TRAITS.map((trait) => (
        <TextField key={trait} label={capitalised(trait)} path={trait} codec={TRAIT} placeholder="1 for all" wide />
      ))}
    </Section>
  );
}
