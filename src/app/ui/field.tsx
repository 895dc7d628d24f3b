import type { ComponentChildren } from 'preact';
import { useId, useState } from 'preact/hooks';
import { fieldAt } from '../../base/json.ts';
import { useLab } from '../state/context.ts';
import { cleared } from '../state/fields.ts';
import { type Codec, NUMBER } from './codecs.ts';
import { Message } from './message.tsx';

/** The message of the last failure, if it blames this path or something within it. */
export function useFault(path: string): string | undefined {
  const { fault } = useLab();
  return fault && `${fault.field}.`.startsWith(`${path}.`) ? fault.message : undefined;
}

export function FaultNote({ id, text }: { id?: string; text?: string }) {
  if (!text) return null;
  return (
    <p class="fault" id={id} role="alert">
      <Message text={text} />
    </p>
  );
}

interface FieldProps {
  label: ComponentChildren;
  path: string;
  /** Other paths to clear when this one is set. */
  clears?: readonly string[];
}

/** The value at a path, and what ties a control to its label and to its error. */
export function useField(path: string, clears: readonly string[] = []) {
  const { lab, set, ignored } = useLab();
  const disabled = ignored.some((unused) => `${path}.`.startsWith(`${unused}.`));
  const id = useId();
  const fault = useFault(path);
  return {
    value: fieldAt(lab, path),
    control: {
      id,
      name: path,
      disabled,
      title: disabled ? 'This view does not use it' : undefined,
      'aria-invalid': Boolean(fault),
      'aria-describedby': fault && `${id}-fault`,
    },
    note: <FaultNote id={`${id}-fault`} text={fault} />,
    change(value: unknown) {
      set({ ...(value !== undefined && cleared(clears)), [path]: value });
    },
  };
}

type InputProps = { value: string; onCommit(text: string): void } & Record<string, unknown>;

/** Commits on Enter or on leaving. What is being typed survives the redraws of a run. */
export function Input({ value, onCommit, ...attributes }: InputProps) {
  const [draft, setDraft] = useState<string>();
  return (
    <input
      type="text"
      autocomplete="off"
      autocapitalize="off"
      spellcheck={false}
      {...attributes}
      value={draft ?? value}
      onInput={({ currentTarget }) => setDraft(currentTarget.value)}
      onChange={({ currentTarget }) => {
        onCommit(currentTarget.value.trim());
        setDraft(undefined);
      }}
      onBlur={() => setDraft(undefined)}
    />
  );
}

export function TextField(props: FieldProps & { codec?: Codec; placeholder?: string; wide?: boolean }) {
  const { label, path, clears, codec = NUMBER, placeholder, wide } = props;
  const { value, control, note, change } = useField(path, clears);
  return (
    <>
      <div class={wide ? 'field wide' : 'field'}>
        <label for={control.id}>{label}</label>
        <Input
          {...control}
          placeholder={placeholder}
          value={value === undefined ? '' : codec.write(value)}
          onCommit={(text) => change(text === '' ? undefined : codec.read(text))}
        />
      </div>
      {note}
    </>
  );
}

export type Choices = readonly (readonly [value: unknown, label: string])[];

/** The first choice also stands for no value. */
export function SelectField({ label, path, clears, choices, wide }: FieldProps & { choices: Choices; wide?: boolean }) {
  const { value, control, note, change } = useField(path, clears);
  const isListed = value === undefined || choices.some(([each]) => each === value);
  const all: Choices = isListed ? choices : [...choices, [value, NUMBER.write(value)]];
  const chosen = all.findIndex(([each]) => each === value);
  return (
    <>
      <div class={wide ? 'field wide' : 'field'}>
        <label for={control.id}>{label}</label>
        <select
          {...control}
          value={String(all[Math.max(0, chosen)][0] ?? '')}
          onChange={({ currentTarget }) => change(all[currentTarget.selectedIndex][0])}
        >
          {all.map(([each, text]) => (
            <option key={text} value={String(each ?? '')}>
              {text}
            </option>
          ))}
        </select>
      </div>
      {note}
    </>
  );
}

export function CheckField({ label, path }: FieldProps) {
  const { value, control, note, change } = useField(path);
  return (
    <>
      <label class="check">
        <input type="checkbox" {...control} checked={Boolean(value)} onChange={() => change(!value || undefined)} />
        {label}
      </label>
      {note}
    </>
  );
}
