// Copies ONNX Runtime into vendor/, which the package ships. Depending on onnxruntime-node directly would run its
// install script on users' machines, and on x64 that downloads CUDA files and fails without internet.
import { cpSync, existsSync, rmSync, writeFileSync } from 'node:fs';

const source = 'node_modules/onnxruntime-node';
const target = 'vendor/onnxruntime-node';
const platforms = new Set(['linux/x64', 'linux/arm64', `${process.platform}/${process.arch}`]);

rmSync(target, { recursive: true, force: true });
cpSync(`${source}/dist`, `${target}/dist`, { recursive: true, filter: (path) => !/\.(map|ts)$/.test(path) });
for (const platform of platforms) {
  const folder = `bin/napi-v6/${platform}`;
  if (existsSync(`${source}/${folder}`)) cpSync(`${source}/${folder}`, `${target}/${folder}`, { recursive: true });
}
cpSync('NOTICE', `${target}/NOTICE`);
writeFileSync(`${target}/package.json`, '{ "type": "commonjs" }\n');
