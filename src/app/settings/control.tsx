import { fieldAt } from '../../base/json.ts';
import { IMMUNIZATION_STRATEGIES } from '../../index.ts';
import { useLab } from '../state/context.ts';
import { listAt } from '../state/fields.ts';
import { LIST, NUMBER, TEXT } from '../ui/codecs.ts';
import { CheckField, FaultNote, Input, TextField, useField } from '../ui/field.tsx';
import { List, Timing } from './list.tsx';
import { Section } from './section.tsx';

const STARTING_SHARE = '0.1';
/** The ways to immunize that name their nodes. */
const NAMED = new Map([
  ['among', { title: 'by attribute', label: 'Condition', start: 'degree>=10' }],
  ['list', { title: 'these nodes', label: 'Labels', start: '' }],
]);
export const DISTANCING = { factor: 0.5, onAt: '5%' };
const CAMPAIGN = { vaccinate: 0.02, from: 5 };

export function ImmunizationSettings() {
  const { lab, set, fault } = useLab();
  const { value, control, note } = useField('immunize');
  const [strategy, argument] = Array.isArray(value) ? ['list', LIST.write(value)] : String(value ?? '').split(/:(.*)/s);
  const strategies = new Set([...IMMUNIZATION_STRATEGIES, ...NAMED.keys(), ...(strategy ? [strategy] : [])]);
  const isShare = IMMUNIZATION_STRATEGIES.some((name) => name === strategy) && !argument?.includes('=');
  const write = (name: string, text: string) =>
    set({ immunize: name === 'list' ? LIST.read(text) : `${name}:${text}` });
  function choose(name: string) {
    const hasCampaign = listAt(lab, 'interventions').some((each) => fieldAt(each, 'vaccinate') !== undefined);
    if (name) write(name, NAMED.get(name)?.start ?? (isShare ? argument : STARTING_SHARE));
    else set({ immunize: undefined, vaccine: hasCampaign ? lab.vaccine : undefined });
  }
  return (
    <Section title="Immunization" hint={value === undefined ? 'none' : NUMBER.write(value)} open={value !== undefined}>
      <div class="field">
        <label for={control.id}>Whom</label>
        <select {...control} value={strategy} onChange={({ currentTarget }) => choose(currentTarget.value)}>
          <option value="">nobody</option>
          {[...strategies].map((name) => (
            <option key={name} value={name}>
              {NAMED.get(name)?.title ?? name}
            </option>
          ))}
        </select>
      </div>
      <div class="field">
        <label for={`${control.id}-share`}>{NAMED.get(strategy)?.label ?? 'Share of nodes'}</label>
        <Input
          id={`${control.id}-share`}
          name="immunize.share"
          disabled={control.disabled || value === undefined}
          value={argument ?? ''}
          onCommit={(text: string) => write(strategy, text)}
        />
      </div>
      {note}
      <TextField label="Vaccine efficacy" path="vaccine.efficacy" placeholder="1" />
      <CheckField label="Leaky" path="vaccine.leaky" />
      <FaultNote text={fault?.field === 'vaccine' ? fault.message : undefined} />
    </Section>
  );
}

export function InterventionSettings() {
  const { length } = listAt(useLab().lab, 'interventions');
  const isCampaign = (item: unknown) => fieldAt(item, 'vaccinate') !== undefined;
  return (
    <Section title="Interventions" hint={String(length || 'none')} open={length > 0}>
      <List
        path="interventions"
        title={(item) => (isCampaign(item) ? 'Vaccination' : 'Distancing')}
        additions={{ Distancing: DISTANCING, Vaccination: CAMPAIGN }}
        fields={(path, item) => (
          <>
            {isCampaign(item) ? (
              <TextField label="Rate" path={`${path}.vaccinate`} />
            ) : (
              <TextField label="Factor for β" path={`${path}.factor`} />
            )}
            <TextField label="Among" path={`${path}.among`} codec={TEXT} placeholder="everyone" />
            <Timing path={path} />
            {!isCampaign(item) && (
              <>
                <TextField label="Lasts for" path={`${path}.for`} placeholder="until off" />
                <TextField label="For each" path={`${path}.per`} codec={TEXT} placeholder="such as class" />
                <TextField label="On the layer" path={`${path}.layer`} codec={TEXT} placeholder="all" />
              </>
            )}
          </>
        )}
      />
    </Section>
  );
}
