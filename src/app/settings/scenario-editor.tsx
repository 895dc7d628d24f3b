import { useState } from 'preact/hooks';
import { useLab } from '../state/context.ts';
import { isFields } from '../state/fields.ts';
import { adopt, scenarioOf, settingsOf } from '../state/lab.ts';
import { Dialog } from '../ui/dialog.tsx';
import { FaultNote } from '../ui/field.tsx';

/** The whole scenario as text, for the fields that have no control. */
export function ScenarioEditor({ onClose }: { onClose(): void }) {
  const { lab, replace } = useLab();
  const [text, setText] = useState(JSON.stringify(scenarioOf(lab), null, 2));
  const [problem, setProblem] = useState<string>();
  function apply() {
    try {
      const scenario: unknown = JSON.parse(text);
      if (!isFields(scenario)) return setProblem('A scenario is one object, such as {"model": "sir"}.');
      replace({ ...settingsOf(lab), ...adopt(scenario) });
      onClose();
    } catch (error) {
      setProblem(`This is not JSON: ${(error as Error).message}`);
    }
  }
  const run = (
    <button type="button" class="primary" onClick={apply}>
      Run it
    </button>
  );
  return (
    <Dialog title="Edit the scenario" onClose={onClose} actions={run}>
      <textarea
        aria-label="The scenario, as JSON"
        rows={18}
        spellcheck={false}
        value={text}
        onInput={({ currentTarget }) => setText(currentTarget.value)}
      />
      <FaultNote text={problem} />
    </Dialog>
  );
}
