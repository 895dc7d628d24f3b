export function bundledChrome(): string | undefined;
