import { fieldAt } from '../../base/json.ts';
import { useLab } from '../state/context.ts';
import { PERIODS } from '../state/with-model.ts';
import { NUMBER } from '../ui/codecs.ts';
import { Input, useField } from '../ui/field.tsx';
import { symbolic } from '../ui/format.ts';

/** The slider is logarithmic, over these powers of ten. */
const LEAST_POWER = -3;
const STEP = 0.025;

interface ParameterProps {
  name: string;
  /** The value in use where the scenario gives none: a default, or the beta that an R0 needs. */
  implied?: number;
}

/** A parameter of the model, as a slider and as a number. */
export function Parameter({ name, implied }: ParameterProps) {
  const { lab, model } = useLab();
  const period = fieldAt(PERIODS, name);
  const clears = name === 'beta' ? ['r0'] : period ? [`periods.${period}`] : [];
  const { value, control, note, change } = useField(`parameters.${name}`, clears);
  const description = model?.parameters?.[name]?.description ?? '';
  const inUse = Number(value ?? implied);
  const isRate = lab.time === 'continuous' && !description.includes('share');
  return (
    <div class="parameter wide">
      <label for={control.id} title={`${name}: ${description}`}>
        <b>{symbolic(name)}</b> {description}
      </label>
      <input
        type="range"
        name={`slider.${name}`}
        aria-label={`${name}, on a logarithmic scale`}
        aria-valuetext={String(inUse)}
        disabled={control.disabled}
        min={LEAST_POWER}
        max={isRate ? 1 : 0}
        step={STEP}
        value={inUse > 0 ? Math.log10(inUse) : LEAST_POWER}
        onInput={({ currentTarget }) => change(stepped(currentTarget.valueAsNumber, inUse))}
      />
      <Input
        {...control}
        inputMode="decimal"
        placeholder={implied === undefined ? undefined : String(Number(implied.toPrecision(3)))}
        value={value === undefined ? '' : NUMBER.write(value)}
        onCommit={(text: string) => change(text === '' ? undefined : NUMBER.read(text))}
      />
      {note}
    </div>
  );
}

/** Two digits, unless the slider would then not move. */
function stepped(power: number, before: number): number {
  const round = Number((10 ** power).toPrecision(2));
  const isInPlace = Math.abs(Math.log10(round) - power) < STEP / 2;
  return isInPlace && round !== before ? round : Number((10 ** power).toPrecision(3));
}
