import { useState } from 'preact/hooks';
import icon from '../icon.svg';
import { useLab } from '../state/context.ts';
import { examples } from '../state/examples.ts';
import { scenarioOf } from '../state/lab.ts';
import { linkOf } from '../state/link.ts';
import { CopyButton, FileButton } from '../ui/buttons.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { download } from '../ui/download.ts';
import { Menu } from '../ui/menu.tsx';
import { jobOf, type View } from '../views/view.ts';

interface HeaderProps {
  view: View<unknown>;
  /** Absent unless it belongs to the present settings. */
  result?: unknown;
  onTheme(): void;
}

export function Header({ view, result, onTheme }: HeaderProps) {
  const { lab, open, dark } = useLab();
  const backend = lab.backend === undefined ? '' : `&${linkOf({ backend: lab.backend })}`;
  return (
    <header>
      <h1>
        <img src={icon} alt="" width={24} height={24} />
        <span>Epilane</span>
      </h1>
      {examples.size > 0 && (
        <Menu label="Examples">
          {[...examples].map(([name, { title }]) => (
            <a key={name} href={`#${linkOf({ example: name })}${backend}`}>
              {title}
            </a>
          ))}
        </Menu>
      )}
      <FileButton name="any-file" onFile={open}>
        Open…
      </FileButton>
      <Exports view={view} result={result} />
      <button type="button" class="quiet theme" aria-label={dark ? 'Light colours' : 'Dark colours'} onClick={onTheme}>
        ◐
      </button>
    </header>
  );
}

function Exports({ view, result }: Omit<HeaderProps, 'onTheme'>) {
  const { lab, pins } = useLab();
  const [isSharing, setSharing] = useState(false);
  const tables = Object.entries((result && view.csv?.(result)) || {});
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
      {isSharing && <Share command={view.command(jobOf(view, lab, pins), result)} onClose={() => setSharing(false)} />}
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
