import type { CommandDefinition } from './command.ts';

/** Every file in commands/, with `run` first. */
export const definitions = Object.values(
  import.meta.glob<CommandDefinition>('./commands/*.ts', { eager: true, import: 'default' }),
).sort((a, b) => Number(b.name === 'run') - Number(a.name === 'run'));
