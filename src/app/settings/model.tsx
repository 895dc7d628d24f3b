import { useState } from 'preact/hooks';
import { formatNumber } from '../../base/format.ts';
import { fieldAt } from '../../base/json.ts';
import { parameterNames, presets, type Result } from '../../index.ts';
import { useLab } from '../state/context.ts';
import { PERIODS, withModel } from '../state/with-model.ts';
import { TEXT } from '../ui/codecs.ts';
import { SelectField, TextField, useField } from '../ui/field.tsx';
import { capitalised } from '../ui/format.ts';
import { Diagram } from './diagram.tsx';
import { ModelEditor } from './model-editor.tsx';
import { Parameter } from './parameter.tsx';
import { Section } from './section.tsx';

const OWN = 'own';
const TIMES = [
  ['discrete', 'discrete'],
  ['continuous', 'continuous'],
] as const;
const RULES = [
  [undefined, 'as the model says'],
  ['any', 'any one is enough'],
  ['proportional', 'by their share'],
] as const;

/** `result` is the scenario's own, where the view has one: it knows R0, and the beta that an R0 needs. */
export function ModelSettings({ result }: { result?: Result }) {
  const { lab, model, replace } = useLab();
  const { value, control, note } = useField('model');
  const [isEditing, setEditing] = useState(false);
  const preset = typeof value === 'string' && Object.hasOwn(presets, value) ? value : undefined;
  const used = model ? parameterNames(model) : [];
  const hasPeriod = (name: string) => fieldAt(lab, `periods.${fieldAt(PERIODS, name)}`) !== undefined;
  const names = [...new Set([...used.filter((name) => !hasPeriod(name)), ...Object.keys(lab.parameters ?? {})])];
  const r0 = result?.r0?.value;
  return (
    <Section title="Model" hint={model?.name} open>
      <div class="row wide">
        <select
          {...control}
          aria-label="Model"
          value={preset ?? OWN}
          onChange={({ currentTarget: { value: name } }) => replace(withModel(lab, name, presets[name]))}
        >
          {!preset && <option value={OWN}>{model?.name ?? 'Choose a model'}</option>}
          {Object.entries(presets).map(([key, { name, description }]) => (
            <option key={key} value={key} title={description}>
              {name}
            </option>
          ))}
        </select>
        <button type="button" onClick={() => setEditing(true)}>
          Edit…
        </button>
      </div>
      {note}
      {model && <Diagram model={model} />}
      {names.map((name) => (
        <Parameter
          key={name}
          name={name}
          implied={result?.scenario.parameters[name] ?? model?.parameters?.[name]?.default}
        />
      ))}
      <p class="aside wide">{lab.time === 'continuous' ? 'Rates per unit of time.' : 'Probabilities per step.'}</p>
      {(model?.rule === 'threshold' || lab.threshold !== undefined) && (
        <TextField label="Neighbours needed: a count or a share" path="threshold" wide />
      )}
      <SelectField label="Time" path="time" choices={TIMES} />
      {used.includes('beta') && !lab.travel && (
        <TextField
          label="R₀ (sets β)"
          path="r0"
          clears={['parameters.beta']}
          placeholder={r0 ? formatNumber(r0) : ''}
        />
      )}
      <Section title="Periods and rule" minor>
        {Object.entries(PERIODS)
          .filter(([name]) => used.includes(name) || hasPeriod(name))
          .map(([name, period]) => (
            <TextField
              key={name}
              label={`${capitalised(period)} period, in place of ${name}`}
              path={`periods.${period}`}
              clears={[`parameters.${name}`]}
              codec={TEXT}
              placeholder="fixed:3 or gamma:shape=4,mean=5"
              wide
            />
          ))}
        <SelectField label="How infectious neighbours add up" path="rule" choices={RULES} wide />
      </Section>
      {isEditing && <ModelEditor start={model ?? presets.sir} onClose={() => setEditing(false)} />}
    </Section>
  );
}
