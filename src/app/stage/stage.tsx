import type { ComponentChildren } from 'preact';
import { useLab } from '../state/context.ts';
import { only } from '../state/fields.ts';
import { Message } from '../ui/message.tsx';
import type { Picture } from '../work/layout.ts';
import { Runner } from '../work/runner.ts';
import { useTask } from '../work/use-task.ts';

/** Pictures and replays have a worker of their own, so that they never wait for an ensemble. */
export const stageRunner = new Runner();

export function usePicture() {
  const { lab, files } = useLab();
  return useTask<Picture>(stageRunner, { task: 'picture', scenario: only(lab, ['network']), options: {} }, files);
}

interface StageProps {
  title: string;
  kind: 'run' | 'values';
  large?: boolean;
  legend: ComponentChildren;
  /** The canvas, or nothing while it is being laid out. */
  children: ComponentChildren;
  problem?: string;
  footer: ComponentChildren;
}

/** The card around a picture of the network. */
export function Stage({ title, kind, large, legend, children, problem, footer }: StageProps) {
  return (
    <section class={`card stage ${kind}${large ? ' large' : ''}`}>
      <div class="stage-head">
        <h3>{title}</h3>
        {legend}
      </div>
      {problem || !children ? (
        <p class="canvas waiting">
          <span>
            <Message text={problem ?? 'Laying out the network…'} />
          </span>
        </p>
      ) : (
        children
      )}
      {footer}
    </section>
  );
}
