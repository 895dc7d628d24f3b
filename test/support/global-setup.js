import { softwareGpuEnvironment } from '../../tools/software-gpu.js';

export default function setup() {
  Object.assign(process.env, softwareGpuEnvironment());
}
