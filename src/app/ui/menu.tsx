import type { ComponentChildren } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { useField } from './field.tsx';

/** A button that opens a list. A click on a button or link in it closes it, as do Escape and leaving it. */
export function Menu({ label, children }: { label: string; children: ComponentChildren }) {
  const menu = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    const details = menu.current as HTMLDetailsElement;
    const close = (event: Event) => {
      if (!details.open) return;
      const target = event.target as Element;
      const isInside = details.contains(target);
      const isChosen = event.type === 'click' && isInside && target.closest('button, a');
      const isEscaped = (event as KeyboardEvent).key === 'Escape';
      if (isChosen || isEscaped || !isInside) details.open = false;
      if ((isChosen || isEscaped) && !document.querySelector('dialog[open]')) details.querySelector('summary')?.focus();
    };
    const types = ['click', 'focusin', 'keydown'];
    for (const type of types) addEventListener(type, close);
    return () => {
      for (const type of types) removeEventListener(type, close);
    };
  }, []);
  return (
    <details class="menu" ref={menu}>
      <summary class="button">{label}</summary>
      <div class="menu-list">{children}</div>
    </details>
  );
}

/** The items of a setting such as `a,b`. */
export function itemsOf(setting: unknown): string[] | undefined {
  return setting === undefined ? undefined : String(setting).split(',');
}

/** Check boxes for a setting that lists some of `choices`; those of `usual` while it has no value. */
export function ChoicesMenu(props: { label: string; path: string; choices: readonly string[]; usual?: string }) {
  const { value = props.usual, note, change } = useField(props.path);
  const chosen = itemsOf(value) ?? [];
  const toggle = (name: string) =>
    change(props.choices.filter((each) => chosen.includes(each) !== (each === name)).join() || undefined);
  return (
    <>
      <Menu label={chosen.length > 0 ? `${props.label} (${chosen.length})` : props.label}>
        {props.choices.map((name) => (
          <label key={name} class="check">
            <input type="checkbox" name={name} checked={chosen.includes(name)} onChange={() => toggle(name)} />
            {name}
          </label>
        ))}
      </Menu>
      {note}
    </>
  );
}
