import assert from 'node:assert/strict';
import { chromium } from 'playwright-core';
import { PATIENCE_MILLIS, inProject } from './network.js';

/** One tab in Chromium, which remembers all that the console should never do. */
export class Tab {
  #browser;
  #faults = [];
  page;

  async open(url) {
    this.#browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ['--disable-gpu', '--disable-quic'] });
    this.page = await this.#browser.newPage({ viewport: { width: 1280, height: 820 } });
    this.page.setDefaultTimeout(PATIENCE_MILLIS);
    this.page.on('pageerror', (error) => this.#faults.push(error.message));
    this.page.on('request', (request) => request.url().startsWith(url) || this.#faults.push(`fetched ${request.url()}`));
    this.page.on('console', (message) => /Content Security Policy/.test(message.text()) && this.#faults.push(message.text()));
    await this.page.goto(url);
  }

  async close() {
    await this.#browser?.close();
  }

  assertFaultless() {
    assert.deepEqual(this.#faults.splice(0), []);
  }

  /** Waits until something that the selector matches has the text. */
  sees(selector, hasText) {
    return this.page.locator(selector, { hasText }).first().waitFor();
  }

  texts(selector) {
    return this.page.locator(selector).allTextContents();
  }

  async search(query) {
    await this.closeResult();
    await this.page.getByRole('searchbox').fill(String(query));
    await this.page.keyboard.press('Enter');
    return this.result();
  }

  /** The search result's title and fields, once it shows. */
  async result() {
    await this.page.getByRole('dialog').waitFor();
    const [[title], names, values] = await Promise.all(['h2', 'dt', 'dd'].map((part) => this.texts(`#found ${part}`)));
    return { title, ...Object.fromEntries(names.map((name, i) => [name, values[i]])) };
  }

  async closeResult() {
    const dialog = this.page.getByRole('dialog');
    if (await dialog.isVisible()) await dialog.getByRole('button', { name: 'Close' }).click();
    await dialog.waitFor({ state: 'hidden' });
  }

  screenshot(name) {
    return this.page.screenshot({ path: inProject(`acceptance/console/screenshots/${name}.png`), fullPage: true });
  }
}
