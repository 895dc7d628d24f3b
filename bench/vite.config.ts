import { defineConfig } from 'vite';
import project from '../vite.config.ts';

// Node 20 cannot run TypeScript, so the benchmarks are built like the command line, with entries of their own.
export default defineConfig((environment) => {
  const config = project({ ...environment, mode: 'node' });
  const entry = { main: 'bench/frame/main.ts', 'peak-memory': 'bench/discrete/peak-memory.ts' };
  return { ...config, build: { ...config.build, outDir: 'bench/dist', lib: { entry, formats: ['es'] } } };
});
