import { useEffect, useMemo, useState } from 'preact/hooks';
import { formatNumber } from '../../base/format.ts';
import { stateColors } from '../../index.ts';
import { useLab } from '../state/context.ts';
import { scenarioOf } from '../state/lab.ts';
import type { History } from '../work/history.ts';
import { useTask } from '../work/use-task.ts';
import { Canvas } from './canvas.tsx';
import { Playhead } from './playhead.ts';
import { Stage, stageRunner, usePicture } from './stage.tsx';

const PLAY_MS = 10_000;
const FRAME_MS = { least: 80, most: 350 };
const CONTINUOUS_FRAMES = 120;
const wantsCalm = () => matchMedia('(prefers-reduced-motion: reduce)').matches;

/** Plays one run of the ensemble on the network. */
export function Player({ large = false }: { large?: boolean }) {
  const { lab, set, files } = useLab();
  const runs = Number(lab.runs ?? 1024);
  const run = Number(lab.run) < runs ? Number(lab.run) : 0;
  const picture = usePicture();
  const replay = useTask<History>(stageRunner, { task: 'history', scenario: scenarioOf(lab), options: { run } }, files);
  const history = replay.result;
  const playhead = useMemo(() => history && new Playhead(history), [history]);
  const colors = useMemo(() => [...stateColors(history?.stateNames ?? []).values()], [history]);
  const { time, end, step, isPlaying, seek, toggle } = useClock(history);
  const paint = useMemo(() => {
    playhead?.seek(time);
    return playhead && { palette: colors, shades: playhead.states, infectors: playhead.infectors };
  }, [playhead, colors, time]);

  const legend = (
    <ul class="legend">
      {history?.stateNames.map((name, state) => (
        <li key={name}>
          <i style={{ background: colors[state] }} />
          {name} {formatNumber(playhead?.counts[state] ?? 0)}
        </li>
      ))}
    </ul>
  );
  const footer = (
    <>
      <div class="row transport">
        <button type="button" class="play" disabled={!history} onClick={toggle}>
          {isPlaying ? 'Pause' : 'Play'}
        </button>
        <input
          type="range"
          name="moment"
          aria-label="Time in the run"
          min={0}
          max={end}
          step={step}
          value={time}
          onInput={({ currentTarget }) => seek(currentTarget.valueAsNumber)}
        />
        <span class="clock">t = {formatNumber(time)}</span>
        <button type="button" onClick={() => set({ run: (run + 1) % runs || undefined })}>
          Next run
        </button>
      </div>
      <p class="aside">{picture.result && `${picture.result.caption}. `}Click a node to start there.</p>
    </>
  );
  const problem = (picture.fault ?? replay.fault)?.message;
  return (
    <Stage title={`One run (no. ${run})`} kind="run" large={large} legend={legend} footer={footer} problem={problem}>
      {picture.result && !picture.stale && (
        <Canvas
          picture={picture.result}
          paint={paint}
          zoom={large}
          describe={(node) => playhead && history?.stateNames[playhead.states[node]]}
        />
      )}
    </Stage>
  );
}

/** The time shown. Each new run plays once from its start, unless the user has asked for less motion. */
function useClock(history: History | undefined) {
  const [clock, setClock] = useState({ of: history, time: 0, isPlaying: false });
  const { time, isPlaying } = clock.of === history ? clock : { time: 0, isPlaying: !wantsCalm() };
  const end = history?.times.at(-1) ?? 0;
  const step = history?.scenario.time === 'continuous' ? end / CONTINUOUS_FRAMES || 1 : 1;
  const move = (to: number, plays: boolean) => setClock({ of: history, time: to, isPlaying: plays });

  useEffect(() => {
    if (!isPlaying) return;
    const stepMs = (PLAY_MS * step) / end;
    const frameMs = Math.min(FRAME_MS.most, Math.max(FRAME_MS.least, stepMs));
    const next = Math.min(end, time + step * Math.max(1, Math.round(frameMs / stepMs)));
    // Waiting for a frame too keeps a slow screen, or a hidden page, from falling behind.
    let frame = 0;
    const timer = setTimeout(() => {
      frame = requestAnimationFrame(() => move(next, next < end));
    }, frameMs);
    return () => {
      clearTimeout(timer);
      cancelAnimationFrame(frame);
    };
  }, [history, time, isPlaying]);

  return {
    time,
    end,
    step,
    isPlaying,
    seek: (to: number) => move(to > end - step / 2 ? end : to, false),
    toggle: () => move(!isPlaying && time >= end ? 0 : time, !isPlaying),
  };
}
