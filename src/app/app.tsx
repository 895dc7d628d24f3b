import { useEffect, useState } from 'preact/hooks';
import { fieldAt } from '../base/json.ts';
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
import { VIEW_GROUPS, VIEWS, viewNameOf } from './views/views.ts';
import { Runner } from './work/runner.ts';
import { useTask } from './work/use-task.ts';

const runner = new Runner();
const MOST_FIRST_R0 = 6;
const FIRST_R0 = 2.5;

export function App() {
  const { stored, problem, hasNewNetwork, ...state } = useLabState();
  const { lab, set, files } = state;
  const [dark, toggleTheme] = useTheme();
  const [pins, setPins] = useState<readonly Result[]>([]);
  const [showsSettings, setShowsSettings] = useState(false);
  const { model } = useModel(lab.model);
  const isDropping = useDrop(state.openAll);

  const viewName = viewNameOf(lab);
  const view = VIEWS[viewName];
  const request =
    stored || view.isIdle?.(lab) ? undefined : { task: view.task, ...jobOf(view, lab), backend: lab.backend };
  const task = useTask(runner, request, files, { slot: viewName, manual: view.manual });
  const work = stored ? { ...task, result: stored.result } : task;
  const result = work.stale ? undefined : work.result;

  const r0 = (result as Result | undefined)?.r0?.value ?? 0;
  useEffect(() => {
    // The beta of the last network means nothing on this one.
    if (hasNewNetwork && r0 > MOST_FIRST_R0 && fieldAt(lab, 'parameters.beta'))
      set({ 'parameters.beta': undefined, r0: FIRST_R0 });
  }, [hasNewNetwork, r0]);
  return (
    <LabContext.Provider
      value={{ ...state, model, pins, setPins, dark, fault: work.fault, ignored: view.ignores ?? [] }}
    >
      <Header view={view} result={result} onTheme={toggleTheme} />
      <main>
        <div class="bar">
          <nav aria-label="Views">
            {Object.entries(VIEW_GROUPS).map(([question, names]) => (
              <div key={question}>
                <span>{question}</span>
                {names.map((name) => (
                  <button
                    key={name}
                    ref={name === viewName ? centre : undefined}
                    type="button"
                    aria-current={name === viewName}
                    onClick={() => set({ view: name })}
                  >
                    {VIEWS[name].title}
                  </button>
                ))}
              </div>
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
      {isDropping && (
        <p class="drop">Drop a network, a table of nodes, a case series, a scenario, a model or a stored result</p>
      )}
    </LabContext.Provider>
  );
}

/** On a phone the tabs scroll sideways, and the current one must show. */
function centre(tab: HTMLElement | null): void {
  requestAnimationFrame(() => {
    const nav = tab?.closest('nav');
    if (tab && nav) nav.scrollLeft += tab.getBoundingClientRect().left + (tab.clientWidth - nav.clientWidth) / 2;
  });
}
