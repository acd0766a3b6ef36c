/** @type {import('typedoc').TypeDocOptions} */
export default {
  name: 'mutiny-ts',
  entryPoints: [
    'groups/src',
    'testing/src',
    'node/src',
    'http/src',
    'math/src',
    'otel/src',
    'redis/src',
    'bus/src',
    'bus/src/nats',
  ].map((folder) => `../packages/${folder}/index.ts`),
  tsconfig: '../tsconfig.json',
  out: '../docs/api',
  readme: 'none',
  excludeInternal: true,
  excludeProtected: true,
  excludeExternals: true,
  disableSources: true,
  treatWarningsAsErrors: true,
};
