import type { Sample } from '../../diagnosis/observation.ts';
import type { SampleBatch } from './protocol.ts';

/** A batch's samples, each with the verdict that the agent gave it. */
export function* samplesOf(batch: SampleBatch): Generator<Sample & { verdict: string }> {
  const { rows } = batch;
  let time = 0;
  for (const [at, string] of rows.string.entries()) {
    time += rows.time[at];
    const common = {
      time,
      string,
      irradiance: rows.irradiance[at],
      moduleTemp: rows.moduleTemp[at],
      label: rows.label[at],
      verdict: rows.verdict[at],
      clockUnset: Boolean(rows.clockUnset[at]),
    };
    if (batch.stream === 'curves') {
      yield {
        kind: 'curve',
        ...common,
        id: batch.rows.id[at],
        points: batch.rows.points[at].map(([voltage, current]) => ({ voltage, current })),
      };
    } else {
      const { voltage, current, ambientTemp, windSpeed } = batch.rows;
      yield {
        kind: 'reading',
        ...common,
        voltage: voltage[at],
        current: current[at],
        ambientTemp: ambientTemp[at],
        windSpeed: windSpeed[at],
      };
    }
  }
}
