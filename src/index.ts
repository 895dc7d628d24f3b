export { DeviceError, InputError } from './base/errors.ts';
export * from './charts/public.ts';
export * from './ensemble/public.ts';
export * from './metapopulation/public.ts';
export * from './model/public.ts';
export * from './scenario/public.ts';
export * from './studies/sweep/public.ts';
export * from './studies/threshold/public.ts';
