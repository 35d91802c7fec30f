import { createRequire } from 'node:module';
import type * as Ort from 'onnxruntime-common';

let runtime: typeof Ort | undefined;

/** ONNX Runtime, loaded on first use from the copy that the package ships. */
export function onnxRuntime(): typeof Ort {
  if (runtime) return runtime;
  // Newer releases of the runtime send telemetry unless this is set before they load.
  process.env.ORT_DISABLE_TELEMETRY = '1';
  runtime = createRequire(import.meta.url)('#onnxruntime') as typeof Ort;
  return runtime;
}

/** One thread a session: these models are too small to share out, and further cores serve other models better. */
export function openSession(model: Uint8Array): Promise<Ort.InferenceSession> {
  return onnxRuntime().InferenceSession.create(model, {
    intraOpNumThreads: 1,
    interOpNumThreads: 1,
    executionMode: 'sequential',
    logSeverityLevel: 3,
  });
}
