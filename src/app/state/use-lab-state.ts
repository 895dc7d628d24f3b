import { useEffect, useRef, useState } from 'preact/hooks';
import { fieldAt } from '../../base/json.ts';
import { labOfResult } from '../views/views.ts';
import type { Identified } from '../work/identify.ts';
import { Runner } from '../work/runner.ts';
import { type Fields, only, withFields, without } from './fields.ts';
import { adopt, type Lab, scenarioOf } from './lab.ts';
import { labOf, linkOf } from './link.ts';
import { withModel } from './with-model.ts';

interface State {
  readonly lab: Lab;
  /** A result from a file, shown in place of a run until a setting changes. */
  readonly stored?: { readonly name: string; readonly result: object };
  /** Why a link or a file could not be opened. */
  readonly problem?: string;
  /** Whether the last change was a new network file. */
  readonly hasNewNetwork?: boolean;
  /** Whether the address led here, so that it needs no new entry in the history. */
  readonly isFromAddress?: boolean;
}

/** Browsers limit how often a page may rewrite its address, and a slider would pass that. */
const ADDRESS_MS = 150;
/** Changes closer than this, as from a slider, are one step for the Back button. */
const ONE_CHANGE_MS = 700;

const reader = new Runner();
const fromAddress = (): State => ({ ...labOf(location.hash.slice(1)), isFromAddress: true });

/** The state of the page, kept in step with its address, and the ways to change it. */
export function useLabState() {
  const [state, setState] = useState<State>(fromAddress);
  const lastChange = useRef(-Infinity);
  const [files, setFiles] = useState<ReadonlyMap<string, File>>(new Map());

  useEffect(() => {
    const follow = () => setState(fromAddress());
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  useEffect(() => {
    const [before, address] = [location.hash, `#${linkOf(state.lab)}`];
    const timer = setTimeout(() => {
      if (location.hash !== before || address === before) return;
      const isNewStep = !state.isFromAddress && performance.now() - lastChange.current > ONE_CHANGE_MS;
      history[isNewStep ? 'pushState' : 'replaceState'](null, '', address);
      lastChange.current = state.isFromAddress ? -Infinity : performance.now();
    }, ADDRESS_MS);
    return () => clearTimeout(timer);
  }, [state.lab]);

  const change = (next: (lab: Lab) => Lab) => setState(({ lab }) => ({ lab: next(lab) }));
  /** A description is of the scenario as it came, and would be wrong of another. */
  const edit = (next: (lab: Lab) => Lab) =>
    change((lab) => {
      const edited = next(lab);
      const [before, after] = [lab, edited].map((each) => JSON.stringify(scenarioOf(each)));
      return before !== after && edited.description === lab.description ? without(edited, ['description']) : edited;
    });

  const complain = ({ name }: File, text: string) => setState((before) => ({ ...before, problem: `${name}: ${text}` }));

  function take(file: File, found: Identified): unknown {
    if (found.kind === 'model') return edit((lab) => withModel(lab, found.model, found.model));
    if (found.kind === 'nodes') return open(file, 'network.nodes');
    if (found.kind === 'cases') {
      change((lab) => ({ ...lab, view: 'fit' }));
      return open(file, 'data');
    }
    if (found.kind === 'scenario') return change((lab) => ({ ...only(lab, ['backend']), ...adopt(found.scenario) }));
    if (found.kind === 'result') {
      const { result } = found;
      const shown = labOfResult(result);
      if (!shown) return complain(file, 'The lab has no view for this result, or it is damaged.');
      return setState(({ lab }) => ({
        lab: { ...('model' in shown ? only(lab, ['backend']) : lab), ...shown },
        stored: { name: file.name, result },
      }));
    }
    setFiles((before) => new Map(before).set(file.name, file));
    // A link or a stored result may have asked for this very file, and says how to read it.
    const isAwaited = (lab: Lab) => baseName(fieldAt(lab, 'network.source')) === file.name;
    edit((lab) =>
      withFields(
        lab,
        isAwaited(lab) ? { 'network.source': file.name } : { network: { source: file.name }, infectedNodes: undefined },
      ),
    );
    setState((before) => ({ ...before, hasNewNetwork: !isAwaited(state.lab) }));
  }

  function open(file: File, path?: string): void {
    if (path) {
      setFiles((before) => new Map(before).set(file.name, file));
      setState(({ lab, hasNewNetwork }) => ({ lab: withFields(lab, { [path]: file.name }), hasNewNetwork }));
    } else openAll([file]);
  }

  /** A scenario comes before its network, and a network before its tables. */
  async function openAll(dropped: readonly File[]): Promise<void> {
    const found: [File, Identified][] = [];
    for (const file of dropped) {
      await new Promise<void>((next) =>
        reader.start({ task: 'identify', scenario: {}, options: {}, files: [file] }, (reply) => {
          if (reply.kind === 'done') found.push([file, reply.result as Identified]);
          if (reply.kind === 'failed') complain(file, reply.message);
          if (reply.kind === 'done' || reply.kind === 'failed') next();
        }),
      );
    }
    const rank = ([, { kind }]: (typeof found)[number]) =>
      ['result', 'scenario', 'model', 'network', 'nodes', 'cases'].indexOf(kind);
    for (const [file, kind] of found.sort((a, b) => rank(a) - rank(b))) take(file, kind);
  }

  return {
    ...state,
    files,
    open,
    openAll,
    set: (changes: Fields) => edit((lab) => withFields(lab, changes)),
    replace: (lab: Lab) => edit(() => lab),
  };
}

function baseName(path: unknown): string | undefined {
  return String(path).split(/[/\\]/).at(-1);
}
