import { InputError, loadModel, type Model, type ModelInput, parseResult } from '../../index.ts';
import { type Fields, isFields } from '../state/fields.ts';

export type Identified =
  | { kind: 'network' }
  | { kind: 'model'; model: Model }
  | { kind: 'scenario'; scenario: Fields }
  | { kind: 'result'; result: Fields };

/** What a .json file holds. Whatever is nothing else is left to the reader of networks, which says what is wrong. */
export async function identify(file: File): Promise<Identified> {
  let content: unknown;
  try {
    content = JSON.parse(await file.text());
  } catch (error) {
    if (error instanceof SyntaxError) throw new InputError(`This is not JSON: ${error.message}`);
  }
  if (!isFields(content)) return { kind: 'network' };
  if ('transitions' in content) return { kind: 'model', model: await loadModel(content as ModelInput) };
  if ('model' in content && !('nodes' in content)) return { kind: 'scenario', scenario: content };
  if (!('format' in content && 'version' in content)) return { kind: 'network' };
  if (content.format !== 1) throw new InputError('This result needs a newer Epilane.');
  return { kind: 'result', result: 'checksum' in content ? parseResult(content) : content };
}
