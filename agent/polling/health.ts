import type { Logger } from 'pino';

/** Whether a device, or the store, works. */
export interface Status {
  /** `waiting` until the first attempt ends. */
  status: 'waiting' | 'ok' | 'failing';
  /** The cause and the cure, while it fails. */
  problem: string | null;
  /** When it last changed between working and failing. */
  since: string | null;
}

/** Tracks one part's status. It logs changes only, so that a sleeping inverter does not fill the log each night. */
export class Health {
  current: Status = { status: 'waiting', problem: null, since: null };
  private readonly name: string;
  private readonly log: Logger;

  constructor(name: string, log: Logger) {
    this.name = name;
    this.log = log;
  }

  succeeded(): void {
    if (this.current.status === 'ok') return;
    this.log.info(`${this.name} works.`);
    this.current = { status: 'ok', problem: null, since: new Date().toISOString() };
  }

  failed(problem: string): void {
    const isNew = this.current.status !== 'failing';
    if (isNew) this.log.warn(`${this.name} fails: ${problem}`);
    this.current = { status: 'failing', problem, since: isNew ? new Date().toISOString() : this.current.since };
  }
}
