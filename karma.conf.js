const { writeFileSync } = require('node:fs');
const { createRestServer } = require('./scripts/rest-server');
const { CHROMIUM_FLAGS } = require('./scripts/chromium-flags');

/** Leaves the totals where `npm test` adds them up. */
function TotalsReporter() {
  this.onRunComplete = (_browsers, totals) => {
    if (process.env.TEST_REPORT) writeFileSync(process.env.TEST_REPORT, JSON.stringify(totals));
  };
}

module.exports = (config) =>
  config.set({
    frameworks: ['jasmine'],
    plugins: [
      require('karma-jasmine'),
      require('karma-chrome-launcher'),
      { 'reporter:totals': ['type', TotalsReporter] },
      { 'middleware:rest': ['factory', createRestServer] },
    ],
    beforeMiddleware: ['rest'],
    reporters: ['dots', 'totals'],
    hostname: '127.0.0.1',
    listenAddress: '127.0.0.1',
    browsers: ['Chromium'],
    customLaunchers: {
      Chromium: {
        base: 'ChromeHeadless',
        flags: [
          ...CHROMIUM_FLAGS,
          '--js-flags=--expose-gc',
          '--enable-precise-memory-info',
          '--remote-debugging-port=0',
        ],
      },
    },
    browserNoActivityTimeout: process.env.SIMULATION_RUNS ? 3_600_000 : 120_000,
    pingTimeout: process.env.SIMULATION_RUNS ? 3_600_000 : 60_000,
    browserDisconnectTimeout: 60_000,
    client: {
      jasmine: { failSpecWithNoExpectations: true, timeoutInterval: 30_000 },
      simulation: {
        runs: Number(process.env.SIMULATION_RUNS) || undefined,
        seed: Number(process.env.SIMULATION_SEED) || undefined,
      },
    },
  });
