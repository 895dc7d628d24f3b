import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

interface SectionProps {
  title: string;
  /** What is set inside, shown while it is folded. */
  hint?: string;
  open?: boolean;
  /** A fold within a section. */
  minor?: boolean;
  children: ComponentChildren;
}

/** A part of the settings that folds away, and unfolds by itself to show an error. */
export function Section({ title, hint, open, minor, children }: SectionProps) {
  const details = useRef<HTMLDetailsElement>(null);
  useLayoutEffect(() => {
    if (details.current && open) details.current.open = true;
  }, [open]);
  useLayoutEffect(() => {
    if (details.current?.querySelector('.fault')) details.current.open = true;
  });
  return (
    <details ref={details} class={minor ? 'section minor wide' : 'section'}>
      <summary>
        <span>{title}</span>
        <span class="hint">{hint}</span>
      </summary>
      <div class="fields">{children}</div>
    </details>
  );
}
