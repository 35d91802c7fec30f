const TEST_CODE = '\\.(test|fixture)\\.ts$';
const FOLDERS = ['agent', 'central', 'cli', 'diagnosis', 'firmware-bridge', 'models', 'scripts', 'trainer'];

/** The folders that each folder may import; docs/architecture.md gives the reasons. */
const MAY_IMPORT = {
  models: [],
  'firmware-bridge': [],
  diagnosis: ['models', 'firmware-bridge'],
  agent: ['models', 'firmware-bridge', 'diagnosis'],
  trainer: ['models', 'diagnosis'],
  central: ['models', 'diagnosis', 'firmware-bridge', 'agent'],
  cli: ['central', 'diagnosis', 'models', 'firmware-bridge', 'agent', 'trainer'],
};

module.exports = {
  forbidden: [
    ...Object.entries(MAY_IMPORT).map(([folder, allowed]) => ({
      name: `imports-of-${folder}`,
      severity: 'error',
      // A command's tests may score it with the evaluation scripts.
      from: { path: `^${folder}/`, pathNot: '^(cli|diagnosis)/.*\\.test\\.ts$' },
      to: { path: `^(${FOLDERS.filter((other) => other !== folder && !allowed.includes(other)).join('|')})/` },
    })),
    {
      name: 'central-takes-no-field-code',
      severity: 'error',
      from: { path: '^central/', pathNot: TEST_CODE },
      to: {
        path: '^(agent/(polling|monitor|diagnosis|inbox|commissioning|journal|agent\\.)|firmware-bridge/(?!samples|files/write))',
      },
    },
    {
      name: 'no-test-code-in-product',
      severity: 'error',
      from: { pathNot: [TEST_CODE, '^testing/', '^scripts/'] },
      to: { path: [TEST_CODE, '^testing/'] },
    },
    {
      name: 'no-dev-dependency-in-product',
      severity: 'error',
      // The page's libraries are bundled at build time.
      from: { pathNot: [TEST_CODE, '^testing/', '^scripts/', '^page/'] },
      to: { dependencyTypes: ['npm-dev', 'npm-no-pkg'], dependencyTypesNot: ['type-only'] },
    },
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
  ],
  options: {
    doNotFollow: { path: '^(node_modules|vendor)/' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
  },
};
