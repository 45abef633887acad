import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { it } from 'node:test';
import { inProject } from '../support/network.js';

const read = (path) => readFileSync(inProject(path), 'utf8');
const all = (pattern, text) => [...new Set(text.match(pattern))].sort();
const missing = (wanted, among) => wanted.filter((name) => !among.includes(name));

function promtool(command, input) {
  const { status, stdout, stderr } = spawnSync('promtool', command, { cwd: inProject('deploy/monitoring'), input });
  assert.equal(status, 0, `${stdout}${stderr}`);
}

export function monitoring(network) {
  const [alerts, tests, dashboard] = ['alerts.yaml', 'alerts.test.yaml', 'dashboard.json'].map((name) => read(`deploy/monitoring/${name}`));
  const manual = read('docs/manual/reference/management.md');
  const scrape = async () => (await fetch(`${network.management(0)}metrics`)).text();

  it('has valid rules, each of which fires in a test and stands in the manual', () => {
    promtool(['check', 'rules', '--lint-fatal', 'alerts.yaml']);
    promtool(['test', 'rules', 'alerts.test.yaml']);
    const names = all(/(?<=alert: )\w+/g, alerts);
    assert.deepEqual(all(/(?<=alertname: )\w+/g, tests), names);
    assert.deepEqual(all(/(?<=`)Galata\w+/g, manual), names);
  });

  it('has valid queries in the dashboard', (test) => {
    const rules = JSON.parse(dashboard)
      .panels.flatMap((panel) => panel.targets)
      .map(({ expr }, i) => ({ record: `query_${i}`, expr: expr.replaceAll('$__rate_interval', '1m') }));
    const folder = mkdtempSync(join(tmpdir(), 'galata-dashboard-'));
    test.after(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, 'rules.json'), JSON.stringify({ groups: [{ name: 'dashboard', rules }] }));

    assert.notEqual(rules.length, 0);
    promtool(['check', 'rules', join(folder, 'rules.json')]);
  });

  it('names only metrics that a node serves', async () => {
    const named = all(/galata_\w+/g, alerts + dashboard);

    assert.notEqual(named.length, 0);
    assert.deepEqual(missing(named, all(/^\w+/gm, await scrape())), []);
  });

  it('is served metrics that promtool accepts, and exactly those that the manual lists', async () => {
    const metrics = await scrape();

    promtool(['check', 'metrics'], metrics);
    assert.deepEqual(all(/(?<=^# TYPE )\w+/gm, metrics), all(/galata_\w+/g, manual));
  });
}
