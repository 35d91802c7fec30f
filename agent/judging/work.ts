import type { Bundle } from '../../models/bundle/read-bundle.ts';

/** What long work on the store needs from the process that runs it. */
export interface Work {
  /** Asked for at each step, since the agent may change its models meanwhile. */
  bundle(): Bundle;
  /** Is awaited between short steps, with a sentence on the progress. It throws to end the work. */
  pause(progress: string): Promise<void>;
}
