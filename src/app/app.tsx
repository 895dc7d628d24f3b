import { useState } from 'preact/hooks';
import type { Result } from '../index.ts';
import { Header } from './page/header.tsx';
import { Results } from './page/results.tsx';
import { Status } from './page/status.tsx';
import { useDrop } from './page/use-drop.ts';
import { Settings } from './settings/settings.tsx';
import { LabContext } from './state/context.ts';
import { useLabState } from './state/use-lab-state.ts';
import { useModel } from './state/use-model.ts';
import { useTheme } from './state/use-theme.ts';
import { Message } from './ui/message.tsx';
import { jobOf } from './views/view.ts';
import { VIEWS, viewNameOf } from './views/views.ts';
import { Runner } from './work/runner.ts';
import { useTask } from './work/use-task.ts';

const runner = new Runner();

export function App() {
  const { stored, problem, ...state } = useLabState();
  const { lab, set, files } = state;
  const [dark, toggleTheme] = useTheme();
  const [pins, setPins] = useState<readonly Result[]>([]);
  const [showsSettings, setShowsSettings] = useState(false);
  const { model } = useModel(lab.model);
  const isDropping = useDrop(state.open);

  const viewName = viewNameOf(lab);
  const view = VIEWS[viewName];
  const request =
    stored || view.isIdle?.(lab) ? undefined : { task: view.task, ...jobOf(view, lab), backend: lab.backend };
  const task = useTask(runner, request, files, { slot: viewName, manual: view.manual });
  const work = stored ? { ...task, result: stored.result } : task;
  const result = work.stale ? undefined : work.result;

  return (
    <LabContext.Provider
      value={{ ...state, model, pins, setPins, dark, fault: work.fault, ignored: view.ignores ?? [] }}
    >
      <Header view={view} result={result} onTheme={toggleTheme} />
      <main>
        <div class="bar">
          <nav aria-label="Views">
            {Object.entries(VIEWS).map(([name, { title }]) => (
              <button key={name} type="button" aria-current={name === viewName} onClick={() => set({ view: name })}>
                {title}
              </button>
            ))}
          </nav>
          {(request || stored) && (
            <Status task={work} storedName={stored?.name} onRun={stored ? () => set({}) : task.again} />
          )}
        </div>
        {problem && (
          <p class="banner" role="alert">
            <span>
              <Message text={problem} />
            </span>
          </p>
        )}
        <Results key={viewName} view={view} work={work} onShowSettings={() => setShowsSettings(true)} />
      </main>
      <aside aria-label="Scenario" class={showsSettings ? 'shown' : undefined}>
        <button
          type="button"
          class="handle"
          aria-expanded={showsSettings}
          onClick={() => setShowsSettings(!showsSettings)}
        >
          {showsSettings ? 'Hide the settings' : 'Settings'}
        </button>
        <div class="settings" inert={view.manual}>
          <Settings network={work.network} result={view.task === 'simulate' ? (result as Result) : undefined} />
        </div>
      </aside>
      {isDropping && <p class="drop">Drop a network, a scenario, a model or a stored result</p>}
    </LabContext.Provider>
  );
}
