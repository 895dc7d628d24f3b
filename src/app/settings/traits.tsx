import { TRAIT_FIELDS } from '../../scenario/control-schema.ts';
import { useLab } from '../state/context.ts';
import { TRAIT } from '../ui/codecs.ts';
import { TextField } from '../ui/field.tsx';
import { capitalised } from '../ui/format.ts';
import { Section } from './section.tsx';

export function TraitSettings({ attributes = [] }: { attributes?: readonly string[] }) {
  const { lab } = useLab();
  const given = TRAIT_FIELDS.filter((trait) => lab[trait] !== undefined);
  return (
    <Section title="Nodes that differ" hint={given.join(', ') || 'all alike'} open={given.length > 0}>
      <p class="aside wide">
        Name an attribute that holds a factor for each node, or give factors for some of its values, as in{' '}
        <code>age:child=0.5,senior=2</code>. This network has: {[...new Set([...attributes, 'degree'])].join(', ')}.
      </p>
      {TRAIT_FIELDS.map((trait) => (
        <TextField key={trait} label={capitalised(trait)} path={trait} codec={TRAIT} placeholder="1 for all" wide />
      ))}
    </Section>
  );
}
