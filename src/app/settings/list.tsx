import type { ComponentChildren } from 'preact';
import { useLab } from '../state/context.ts';
import { type Fields, listAt } from '../state/fields.ts';
import { RemoveButton } from '../ui/buttons.tsx';
import { FaultNote, TextField } from '../ui/field.tsx';

interface ListProps {
  path: string;
  title(item: unknown): string;
  /** The controls of the item at this path. */
  fields(path: string, item: unknown): ComponentChildren;
  /** What can be added, by the text of its button. */
  additions: Readonly<Record<string, Fields>>;
}

/** A list of the scenario, such as its interventions, as a box for each item. */
export function List({ path, title, fields, additions }: ListProps) {
  const { lab, set, fault, ignored } = useLab();
  const items = listAt(lab, path);
  const noteOn = (blamed: string) => <FaultNote text={fault?.field === blamed ? fault.message : undefined} />;
  return (
    <>
      {items.map((item, at) => (
        <div key={at} class="item fields wide">
          <div class="row wide">
            <h3>{title(item)}</h3>
            <RemoveButton what={title(item).toLowerCase()} onClick={() => set({ [`${path}.${at}`]: undefined })} />
          </div>
          {fields(`${path}.${at}`, item)}
          {noteOn(`${path}.${at}`)}
        </div>
      ))}
      {noteOn(path)}
      <div class="row wide">
        {Object.entries(additions).map(([label, item]) => (
          <button
            key={label}
            type="button"
            disabled={ignored.includes(path)}
            onClick={() => set({ [path]: [...items, item] })}
          >
            + {label}
          </button>
        ))}
      </div>
    </>
  );
}

/** When a measure is in force. */
export function Timing({ path }: { path: string }) {
  return (
    <>
      <TextField label="From time" path={`${path}.from`} placeholder="0" />
      <TextField label="Until time" path={`${path}.until`} placeholder="the end" />
      <TextField label="On at cases" path={`${path}.onAt`} placeholder="such as 5%" />
      <TextField label="Off below" path={`${path}.offBelow`} placeholder="never" />
    </>
  );
}
