// Compares the built package's public API with the reports in api/. With --update, rewrites them.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const update = process.argv.includes('--update');
const entries = Object.entries(JSON.parse(readFileSync('package.json', 'utf8')).exports).filter(
  ([, { types }]) => types,
);
const scratch = mkdtempSync(join(tmpdir(), 'mutiny-ts-api-'));
const silent = { default: { logLevel: 'none', addToApiReportFile: false } };

for (const [path, { types }] of entries) {
  const name = path.replace('.', 'mutiny-ts').replaceAll('/', '-');
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve('package.json'),
    configObjectFullPath: undefined,
    configObject: {
      projectFolder: resolve(),
      mainEntryPointFilePath: resolve(types),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          files: [types],
          compilerOptions: { target: 'ES2022', lib: ['ES2022'], module: 'node16', skipLibCheck: true, types: ['node'] },
        },
      },
      // Base classes are not exported, but their methods are part of the API.
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: resolve('api'),
        reportTempFolder: scratch,
        includeForgottenExports: path === '.',
      },
      messages: {
        extractorMessageReporting: {
          ...silent,
          'ae-forgotten-export': silent.default,
          'ae-missing-release-tag': silent.default,
        },
        tsdocMessageReporting: silent,
      },
    },
  });
  const { succeeded } = Extractor.invoke(config, {
    localBuild: update,
    messageCallback: (message) => (message.handled = message.logLevel === 'info'),
  });
  console.log(
    `${name}: ${succeeded ? 'up to date' : 'differs from its report. If that is meant, run npm run api:update'}`,
  );
  if (!succeeded) process.exitCode = 1;
}
rmSync(scratch, { recursive: true });
