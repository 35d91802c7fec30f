// The entry of a worker thread: trains one model, and ends.
import { parentPort, workerData } from 'node:worker_threads';
import { ModelError } from '../../models/model-error.ts';
import type { Job, JobMessage } from './job.ts';
import { LOAD_METHOD, TRAINED_BY } from './methods.ts';
import { inputAt } from './sample-table.ts';

const { inputs, slots, ...request }: Job = workerData;
const send = (message: JobMessage): void => parentPort?.postMessage(message);
const method = await LOAD_METHOD[TRAINED_BY[request.model].method]();
try {
  const onProgress = (done: number): void => send({ done });
  send({ result: await method({ ...request, inputs: slots.map((slot) => inputAt(inputs, slot)), onProgress }) });
} catch (error) {
  if (!(error instanceof ModelError)) throw error;
  send({ refusal: error.message });
}
