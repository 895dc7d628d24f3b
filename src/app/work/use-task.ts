import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { fieldAt } from '../../base/json.ts';
import type { BackendFacts, Fault, NetworkFacts, Reply, Request } from './protocol.ts';
import type { Runner } from './runner.ts';

export interface Work<Result = unknown> {
  readonly phase: 'idle' | 'running' | 'done' | 'stopped' | 'failed';
  /** The newest, whole or partial. It is `stale` while it is that of an earlier request. */
  readonly result?: Result;
  readonly stale?: boolean;
  /** Absent while the network loads. */
  readonly fraction?: number;
  readonly secondsLeft?: number;
  readonly seconds?: number;
  readonly notes: readonly string[];
  readonly fault?: Fault;
  readonly backend?: BackendFacts;
  readonly network?: NetworkFacts;
}

export interface Task<Result = unknown> extends Work<Result> {
  stop(): void;
  again(): void;
}

const IDLE: Work = { phase: 'idle', notes: [] };
/** An estimate from less than this is noise. */
const ESTIMATE_AFTER_SECONDS = 1;

/**
 * Runs a request whenever it changes, and cancels the one before. Each `slot` keeps its last result, so a return
 * to it costs nothing. A `manual` request waits for `again`.
 */
export function useTask<Result>(
  runner: Runner,
  wanted: Request | undefined,
  opened: ReadonlyMap<string, File>,
  { slot = '', manual = false } = {},
): Task<Result> {
  const slots = useRef(new Map<string, { key: string; work: Work }>()).current;
  const cancel = useRef<() => void>(undefined);
  const [, redraw] = useState({});
  const files = filesOf(wanted?.scenario, opened);
  const key = wanted ? JSON.stringify([wanted, files.map(({ size, lastModified }) => [size, lastModified])]) : '';

  const current = () => slots.get(slot)?.work ?? IDLE;
  const update = (changes: Partial<Work>) => {
    slots.set(slot, { key, work: { ...current(), ...changes } });
    redraw({});
  };

  function stop() {
    cancel.current?.();
    if (current().phase === 'running') update({ phase: 'stopped' });
  }

  function again() {
    if (!wanted) return;
    cancel.current?.();
    const blank = { fraction: undefined, secondsLeft: undefined, fault: undefined, notes: [] };
    update({ ...blank, phase: 'running', stale: true });
    const follow = follower();
    cancel.current = runner.start({ ...wanted, files }, (reply) => update(follow(reply, current())));
  }

  useLayoutEffect(() => {
    const before = slots.get(slot);
    if (!manual && !(before?.key === key && before.work.phase === 'done')) again();
    return stop;
  }, [key, slot]);

  const work = wanted ? current() : IDLE;
  const isBehind = wanted && !manual && slots.get(slot)?.key !== key;
  return { ...work, ...(isBehind && { phase: 'running', stale: true }), stop, again } as Task<Result>;
}

/** The opened files that a scenario names. */
export function filesOf(scenario: unknown, opened: ReadonlyMap<string, File>): File[] {
  return ['network.source', 'network.nodes', 'arrivals', 'data'].flatMap(
    (path) => opened.get(fieldAt(scenario, path) as string) ?? [],
  );
}

/** Turns the replies to one request into changes of its `Work`. */
function follower(): (reply: Reply, work: Work) => Partial<Work> {
  const now = () => performance.now() / 1000;
  const started = now();
  let first: { time: number; fraction: number } | undefined;
  return (reply, { notes }) => {
    switch (reply.kind) {
      case 'backend':
        return { backend: reply.backend };
      case 'network':
        return { network: reply.network };
      case 'note':
        return { notes: [...new Set([...notes, reply.text])] };
      case 'progress': {
        const { fraction } = reply;
        // The pace is measured from the first real progress, which leaves out uploads and compiling.
        if (fraction === 0) first = undefined;
        else first ??= { time: now(), fraction };
        const [seconds, gain] = first ? [now() - first.time, fraction - first.fraction] : [0, 0];
        const isKnown = seconds > ESTIMATE_AFTER_SECONDS && gain > 0;
        return { fraction, secondsLeft: isKnown ? (seconds * (1 - fraction)) / gain : undefined };
      }
      case 'partial':
        return { result: reply.result, stale: false };
      case 'done':
        return { phase: 'done', result: reply.result, stale: false, seconds: now() - started };
      case 'failed':
        return { phase: 'failed', fault: { message: reply.message, field: reply.field } };
    }
  };
}
