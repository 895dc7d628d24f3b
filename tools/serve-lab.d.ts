export function serveLab(flags?: string[]): Promise<{ url: string; stop(): Promise<number> }>;
