export { DeviceError, InputError } from './base/errors.ts';
