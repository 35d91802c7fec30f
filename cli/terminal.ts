import { createInterface } from 'node:readline';
import { printable } from './output.ts';
import { UsageError } from './usage-error.ts';

export interface Terminal {
  /** An empty answer gives `preset`. */
  ask(question: string, preset?: string): Promise<string | undefined>;
  agrees(question: string): Promise<boolean>;
}

/** Runs `work` with a way to ask questions, or with null where nobody is there to answer. */
export async function withTerminal<T>(work: (terminal: Terminal | null) => Promise<T>): Promise<T> {
  if (!process.stdin.isTTY) return work(null);
  const reader = createInterface({ input: process.stdin, output: process.stderr });
  // Unlike question(), the iterator keeps lines that are pasted ahead of their prompts.
  const lines = reader[Symbol.asyncIterator]();
  let isOpen = true;
  reader.on('close', () => {
    isOpen = false;
  });
  const ask: Terminal['ask'] = async (question, preset) => {
    reader.setPrompt(printable(`${question}${preset ? ` [${preset}]` : ''}: `));
    if (isOpen) reader.prompt();
    const { value, done } = await lines.next();
    if (done) throw new UsageError('\nStopped before the last answer. Nothing was changed.');
    return value.trim() || preset;
  };
  try {
    return await work({ ask, agrees: async (question) => /^y(es)?$/i.test((await ask(`${question} (y/N)`)) ?? '') });
  } finally {
    reader.close();
  }
}
