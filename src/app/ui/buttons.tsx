import type { ComponentChildren } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';

const CONFIRMATION_MS = 2000;

export function CopyButton({ label, text, primary }: { label: string; text(): string; primary?: boolean }) {
  const [copied, setCopied] = useState(false);
  useEffect(() => {
    if (!copied) return;
    const timer = setTimeout(() => setCopied(false), CONFIRMATION_MS);
    return () => clearTimeout(timer);
  }, [copied]);
  async function copy() {
    try {
      await navigator.clipboard.writeText(text());
      setCopied(true);
    } catch {
      prompt('The browser does not let this page copy. Copy it from here:', text());
    }
  }
  return (
    <button type="button" class={primary ? 'primary' : undefined} aria-live="polite" onClick={copy}>
      {copied ? 'Copied' : label}
    </button>
  );
}

export function FileButton(props: { name: string; onFile(file: File): void; children: ComponentChildren }) {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <button type="button" onClick={() => input.current?.click()}>
        {props.children}
      </button>
      <input
        ref={input}
        type="file"
        name={props.name}
        hidden
        onChange={({ currentTarget }) => {
          if (currentTarget.files?.[0]) props.onFile(currentTarget.files[0]);
          currentTarget.value = '';
        }}
      />
    </>
  );
}

export function RemoveButton({ what, onClick }: { what: string; onClick(): void }) {
  return (
    <button type="button" class="quiet remove" aria-label={`Remove ${what}`} title="Remove" onClick={onClick}>
      ×
    </button>
  );
}
