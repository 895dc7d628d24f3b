/** A message of the library, which writes the names of settings between backticks. */
export function Message({ text }: { text: string }) {
  return <>{text.split('`').map((part, index) => (index % 2 ? <code key={part}>{part}</code> : part))}</>;
}
