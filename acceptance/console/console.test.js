// One network for all: starting it is most of the time. The halt comes last, as there is no way back from it.
import { after, afterEach, before, describe } from 'node:test';
import { Tab } from './support/browser.js';
import { Network } from './support/network.js';
import { haltedNetwork } from './tests/halted.js';
import { liveNetwork } from './tests/live.js';
import { monitoring } from './tests/monitoring.js';

const network = new Network();
const tab = new Tab();
const stop = () => Promise.all([tab.close(), network.stop()]);

['SIGINT', 'SIGTERM'].forEach((signal) => process.once(signal, () => stop().then(() => process.exit(1))));

describe('the management port', () => {
  before(async () => {
    await network.start();
    await tab.open(network.management(0));
  });
  after(stop);

  const inBrowser = (tests) => () => {
    afterEach(() => tab.assertFaultless());
    tests(network, tab);
  };
  describe('the console on a live network', inBrowser(liveNetwork));
  describe('the dashboard and the alerts', () => monitoring(network));
  describe('the console as the network halts', inBrowser(haltedNetwork));
});
