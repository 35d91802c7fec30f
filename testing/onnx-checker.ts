import { spawnSync } from 'node:child_process';
import { expect, type TestContext } from 'vitest';
import { needTools, PYTHON } from './needs.ts';

const CHECK = `import onnx, sys
onnx.checker.check_model(onnx.load_from_string(sys.stdin.buffer.read()), full_check=True)`;

/** Runs the ONNX project's own checker, with strict shape inference. */
export function expectValidOnnx(context: TestContext, model: Uint8Array): void {
  needTools(context, 'onnx');
  const { status, stderr } = spawnSync(PYTHON, ['-c', CHECK], { input: model, encoding: 'utf8' });
  expect(status, stderr).toBe(0);
}
