// usage: node scripts/count-tests.mjs REPORT
// Prints the passed and failed counts of a Jest JSON report. A file that cannot be loaded counts as one failure.
import { readFileSync } from 'node:fs';

const report = JSON.parse(readFileSync(process.argv[2], 'utf8'));
console.log(`${report.numPassedTests} ${report.numFailedTests + report.numRuntimeErrorTestSuites}`);
