import { useEffect, useState } from 'preact/hooks';
import { loadModel, type Model, type ModelInput } from '../../index.ts';

/** The model that a name or a definition stands for, or what is wrong with it. `model` is the last valid one. */
export function useModel(source: unknown): { model?: Model; problem?: string } {
  const [checked, setChecked] = useState<{ model?: Model; problem?: string }>({});
  useEffect(() => {
    loadModel(source as ModelInput).then(
      (model) => setChecked({ model }),
      (error: Error) => setChecked(({ model }) => ({ model, problem: error.message })),
    );
  }, [source]);
  return checked;
}
