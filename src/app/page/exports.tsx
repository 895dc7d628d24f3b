import { useState } from 'preact/hooks';
import { stageRunner } from '../stage/stage.tsx';
import { useLab } from '../state/context.ts';
import { only } from '../state/fields.ts';
import { scenarioOf } from '../state/lab.ts';
import { linkOf } from '../state/link.ts';
import { CopyButton } from '../ui/buttons.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { download } from '../ui/download.ts';
import { FaultNote } from '../ui/field.tsx';
import { Menu } from '../ui/menu.tsx';
import { jobOf, type View } from '../views/view.ts';
import { filesOf } from '../work/use-task.ts';

export interface ExportsProps {
  view: View<unknown>;
  /** Absent unless it belongs to the present settings. */
  result?: unknown;
}

export function Exports({ view, result }: ExportsProps) {
  const { lab, files } = useLab();
  const [problem, setProblem] = useState<string>();
  const [isSharing, setSharing] = useState(false);
  const tables = Object.entries((result && view.csv?.(result)) || {});
  function saveNetwork(format: string) {
    const [scenario, options] = [only(lab, ['network']), { format, attributes: view.nodeAttributes?.(result) }];
    stageRunner.start({ task: 'write', scenario, options, files: filesOf(scenario, files) }, (reply) => {
      if (reply.kind === 'done') download(`network.${format}`, reply.result as Blob);
      if (reply.kind === 'failed') setProblem(reply.message);
    });
  }
  return (
    <>
      <Menu label="Save">
        <button type="button" disabled={!result} onClick={() => download('result.json', `${JSON.stringify(result)}\n`)}>
          Result (JSON)
        </button>
        {tables.map(([name, csv]) => (
          <button key={name} type="button" onClick={() => download(`${name}.csv`, csv())}>
            Table of {name} (CSV)
          </button>
        ))}
        {view.nodeAttributes &&
          ['GEXF', 'GraphML'].map((format) => (
            <button key={format} type="button" disabled={!result} onClick={() => saveNetwork(format.toLowerCase())}>
              Network with these values ({format})
            </button>
          ))}
        <button
          type="button"
          onClick={() => download('scenario.json', `${JSON.stringify(scenarioOf(lab), null, 2)}\n`)}
        >
          Scenario (JSON)
        </button>
        <p class="aside">Each chart has its own SVG and PNG buttons.</p>
      </Menu>
      <button type="button" onClick={() => setSharing(true)}>
        Share
      </button>
      {problem && (
        <Dialog title="The network cannot be saved" onClose={() => setProblem(undefined)}>
          <FaultNote text={problem} />
        </Dialog>
      )}
      {isSharing && <Share command={view.command(jobOf(view, lab), result)} onClose={() => setSharing(false)} />}
    </>
  );
}

function Share({ command, onClose }: { command: string; onClose(): void }) {
  const { lab } = useLab();
  const link = new URL(`#${linkOf(lab)}`, location.href).href;
  const actions = (
    <>
      <CopyButton label="Copy the command" text={() => command} />
      <CopyButton label="Copy the link" text={() => link} primary />
    </>
  );
  return (
    <Dialog title="Reproduce this result" onClose={onClose} actions={actions}>
      <h3>As a link</h3>
      <pre class="link">{link}</pre>
      <h3>On the command line</h3>
      <pre class="command">{command}</pre>
      <p class="aside">Both give the same runs. Neither holds a network file: pass that on beside them.</p>
    </Dialog>
  );
}
