import { useMemo, useState } from 'preact/hooks';
import { fieldAt } from '../../base/json.ts';
import type { Model } from '../../index.ts';
import { useLab } from '../state/context.ts';
import { type Fields, listAt, withFields } from '../state/fields.ts';
import { useModel } from '../state/use-model.ts';
import { withModel } from '../state/with-model.ts';
import { RemoveButton } from '../ui/buttons.tsx';
import { type Codec, LIST, NUMBER, TEXT } from '../ui/codecs.ts';
import { Dialog } from '../ui/dialog.tsx';
import { download } from '../ui/download.ts';
import { FaultNote, Input } from '../ui/field.tsx';
import { Diagram } from './diagram.tsx';

export function ModelEditor({ start, onClose }: { start: Model; onClose(): void }) {
  const { lab, replace } = useLab();
  const name = typeof lab.model === 'string' ? `My ${start.name}` : start.name;
  const [draft, setDraft] = useState<Fields>(withFields(start, { name, description: undefined }));
  const { model, problem } = useModel(useMemo(() => withoutIdleParameters(draft), [draft]));
  const set = (changes: Fields) => setDraft((before) => withFields(before, changes));
  const [states, transitions] = [listAt(draft, 'states'), listAt(draft, 'transitions')];

  const cell = (path: string, label: string, codec: Codec = TEXT, placeholder?: string) => {
    const value = fieldAt(draft, path);
    return (
      <Input
        name={path}
        aria-label={label}
        placeholder={placeholder}
        value={value === undefined ? '' : codec.write(value)}
        onCommit={(text: string) => set({ [path]: text === '' ? undefined : codec.read(text) })}
      />
    );
  };
  const actions = (
    <>
      <button type="button" disabled={!!problem} onClick={() => download('model.json', JSON.stringify(model, null, 2))}>
        Save as a file
      </button>
      <button
        type="button"
        class="primary"
        disabled={!!problem}
        onClick={() => {
          if (model) replace(withModel(lab, model, model));
          onClose();
        }}
      >
        Use this model
      </button>
    </>
  );

  return (
    <Dialog title="Edit the model" onClose={onClose} actions={actions}>
      {model && <Diagram model={model} width={520} />}
      <div class="row">
        <h3>Name</h3>
        {cell('name', 'Name of the model')}
      </div>
      <div class="editor-rows states">
        <h3>State</h3>
        <h3>Meaning</h3>
        <h3>Period</h3>
        <h3>A case</h3>
        <span />
        {states.flatMap((_, at) => [
          cell(`states.${at}.name`, `Name of state ${at + 1}`),
          cell(`states.${at}.description`, `Meaning of state ${at + 1}`),
          cell(`states.${at}.period`, `Period of state ${at + 1}`, TEXT, 'by rates'),
          <input
            key={`infected ${at}`}
            type="checkbox"
            aria-label={`State ${at + 1} counts as a case`}
            checked={Boolean(fieldAt(draft, `states.${at}.infected`))}
            onChange={({ currentTarget }) => set({ [`states.${at}.infected`]: currentTarget.checked || undefined })}
          />,
          <RemoveButton
            key={`remove ${at}`}
            what={`state ${at + 1}`}
            onClick={() => set({ [`states.${at}`]: undefined })}
          />,
        ])}
      </div>
      <button type="button" class="quiet" onClick={() => set({ states: [...states, { name: `X${states.length}` }] })}>
        + Add a state
      </button>
      <div class="editor-rows transitions">
        <h3>From</h3>
        <h3>To</h3>
        <h3>Contact with</h3>
        <h3>Rate</h3>
        <h3>Share</h3>
        <span />
        {transitions.flatMap((_, at) => [
          cell(`transitions.${at}.from`, `Transition ${at + 1} is from`),
          cell(`transitions.${at}.to`, `Transition ${at + 1} is to`),
          cell(`transitions.${at}.by`, `Transition ${at + 1} needs contact with`, LIST, 'nobody'),
          cell(`transitions.${at}.rate`, `Rate of transition ${at + 1}`, NUMBER),
          cell(`transitions.${at}.share`, `Share of transition ${at + 1}`, NUMBER),
          <RemoveButton
            key={at}
            what={`transition ${at + 1}`}
            onClick={() => set({ [`transitions.${at}`]: undefined })}
          />,
        ])}
      </div>
      <button
        type="button"
        class="quiet"
        onClick={() => {
          const [from, to] = [transitions.at(-1), states.at(-1)];
          set({ transitions: [...transitions, { from: fieldAt(from, 'from'), to: fieldAt(to, 'name'), rate: 'rho' }] });
        }}
      >
        + Add a transition
      </button>
      <p class="aside">
        Nodes start in the first state. Each name in a rate, as in gamma * (1 - severe), gets a slider. A state with a
        period, such as fixed:5 or gamma:mean=5,sd=2, is left when that ends, by transitions that have shares and no
        rates.
      </p>
      <FaultNote text={problem} />
    </Dialog>
  );
}

/** The editor shows no list of parameters, so it keeps that list in step with the rates. */
function withoutIdleParameters({ parameters = {}, ...model }: Fields): Fields {
  const texts = [
    ...listAt(model, 'transitions').flatMap((transition) => [
      fieldAt(transition, 'rate'),
      fieldAt(transition, 'share'),
    ]),
    ...listAt(model, 'states').map((state) => fieldAt(state, 'period')),
  ];
  const words = new Set(texts.join(' ').match(/\w+/g));
  return {
    ...model,
    parameters: Object.fromEntries(Object.entries(parameters as Fields).filter(([key]) => words.has(key))),
  };
}
