import { statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { SAMPLES, sampleFolder } from '../../results/samples.ts';
import { manifestOf, outputFolder } from '../../results/support.ts';
import { folderWith, mrpipe, shell } from '../../support/run.ts';

const HOSTILE = '</script><img src=x onerror=alert(1)>';

let browser;
let troubles;
beforeAll(async () => {
  const executablePath = process.env.CHROMIUM ?? shell('command -v chromium').stdout.trim();
  if (!executablePath) throw new Error('There is no chromium on PATH. Set CHROMIUM, or run .ci/browser.');
  browser = await chromium.launch({ executablePath });
});
afterAll(() => browser?.close());
afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  expect(troubles).toEqual([]);
});

/** Opens a report with the network off. Any message, error, dialog or request fails the test. */
async function open(folders, settings = {}) {
  const file = join(folderWith(), 'report.html');
  expect(mrpipe(['report', ...folders, '--output', file])).toMatchObject({ status: 0 });
  const url = pathToFileURL(file).href;
  const page = await browser.newPage({ offline: true, ...settings });
  troubles = [];
  page.on('console', (message) => troubles.push(message.text()));
  page.on('pageerror', (error) => troubles.push(error.message));
  page.on('dialog', (dialog) => troubles.push(dialog.message()) && dialog.dismiss());
  page.on('request', (request) => request.url() === url || troubles.push(request.url()));
  await page.goto(url);
  return { page, file };
}

const column = (page, index) => page.locator(`.result td:nth-child(${index})`).allTextContents();

/** For each chart: whether any mark has one of the data's colours, and the labels that are cut off or overlap. */
const inspectCharts = (page) =>
  page.$$eval('.chart', (charts) =>
    charts.map((chart) => {
      const style = getComputedStyle(chart);
      const first = style.getPropertyValue('--palette').trim().split(/\s+/)[0];
      const marks = chart.querySelectorAll(`path[fill="${first}"], path[stroke="${first}"], path[fill^="rgb("]`);
      const frame = chart.getBoundingClientRect();
      const labels = [...chart.querySelectorAll('text')].map((text) => [
        text.textContent,
        text.getBoundingClientRect(),
      ]);
      const isOutside = (box) =>
        box.left < frame.left - 1 ||
        box.right > frame.right + 1 ||
        box.top < frame.top - 1 ||
        box.bottom > frame.bottom + 1;
      const overlap = (a, b) =>
        Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2 &&
        Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
      const illegible = labels.filter(
        ([, box]) => isOutside(box) || labels.some(([, other]) => other !== box && overlap(box, other)),
      );
      return { title: chart.ariaLabel, isDrawn: marks.length > 0, illegible: illegible.map(([text]) => text) };
    }),
  );

test.each([
  ['light', 1200],
  ['dark', 360],
])("every job's charts are drawn and legible in %s, %d pixels wide", async (colorScheme, width) => {
  const folders = Object.keys(SAMPLES).map((job) => sampleFolder(job));
  const { page } = await open(folders, { colorScheme, viewport: { width, height: 800 } });
  expect(await page.locator('section:has(.chart svg)').count()).toBe(12);
  expect((await inspectCharts(page)).filter(({ isDrawn, illegible }) => !isDrawn || illegible.length > 0)).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
});

test('charts follow the colour scheme and the width', async () => {
  const { page } = await open([sampleFolder('stocks/top-growth')], { colorScheme: 'light' });
  await page.locator('svg text[fill="#1c2430"]').first().waitFor();
  await page.emulateMedia({ colorScheme: 'dark' });
  await page.locator('svg text[fill="#e4e9f0"]').first().waitFor();
  await page.setViewportSize({ width: 400, height: 800 });
  await page.waitForFunction(() => document.querySelector('svg').width.baseVal.value < 400);
  expect(await inspectCharts(page)).toMatchObject([{ isDrawn: true, illegible: [] }]);
});

test('the table sorts by exact value, filters and turns pages', async () => {
  const many = Array.from({ length: 26 }, (_, n) => `filler\t${n + 100}\n`).join('');
  const rows = `big\t9007199254740993\nBigger\t9007199254740992\nnone\t\nlow\t-7\nnine\t9\n${many}`;
  const { page } = await open([outputFolder(manifestOf('word:text n:integer'), rows)]);
  const heading = page.getByRole('button', { name: /^n( [▲▼])?$/ });
  await heading.click();
  expect((await column(page, 2)).slice(0, 3)).toEqual(['-7', '9', '100']);
  await page.getByRole('button', { name: 'Next' }).click();
  expect((await column(page, 2)).slice(-3)).toEqual(['9,007,199,254,740,992', '9,007,199,254,740,993', '']);
  expect(await page.textContent('output')).toBe('26 to 31 of 31 rows');
  await heading.click();
  expect((await column(page, 1)).slice(0, 2)).toEqual(['big', 'Bigger']);
  await page.getByLabel('Filter rows').fill('BIG 40992');
  expect([await column(page, 1), await page.textContent('output')]).toEqual([['Bigger'], '1 matching row']);
});

test("a company's name that is markup shows as text, from the input file to the tooltip", async () => {
  const prices = ['A', 'B'].map((ticker) => `${ticker},1,1,1,1,1,1,2016-01-04\n${ticker},2,2,2,2,2,1,2016-12-30\n`);
  const cwd = folderWith({
    'prices.csv': `ticker,open,close,adj_close,low,high,volume,date\n${prices.join('')}C,1,${HOSTILE},1,1,1,1,2016-01-04\n`,
    'companies.csv': `ticker,exchange,name,sector,industry\nA,NYSE,${HOSTILE},S,I\nB,NYSE,Plain,S,I\n`,
  });
  const run = 'run stocks/trend-groups prices.csv companies=companies.csv --to 2016 --max-rejects 1 --output out';
  expect(mrpipe(run.split(' '), { cwd })).toMatchObject({ status: 0 });
  const { page } = await open([join(cwd, 'out')]);
  expect(await column(page, 3)).toEqual([JSON.stringify([HOSTILE, 'Plain'])]);
  expect(await page.locator('.listing', { hasText: 'Rejected rows' }).textContent()).toContain(`C,1,${HOSTILE}`);
  await page.locator('.chart').hover({ position: { x: 500, y: 22 } });
  await page.locator('.tooltip', { hasText: `${HOSTILE}, Plain` }).waitFor();
  expect(await page.locator('img').count()).toBe(0);
});

test('markup is text in labels, legends and headings too', async () => {
  const named = { job: HOSTILE, summary: '<!--<script>' };
  const bars = outputFolder(manifestOf('name:text <b>n:integer', 'name', named), `${HOSTILE}\t1\n{a|b}\t2\n`);
  const lines = outputFolder(
    manifestOf('day:date name:text n:integer'),
    '2020-01-01\t<img src=x>\t1\n2020-01-01\tb\t2\n',
  );
  const { page } = await open([bars, lines]);
  expect(await page.locator('svg text').allTextContents()).toEqual(
    expect.arrayContaining([HOSTILE, '{a|b}', '<b>n', '<img src=x>']),
  );
  expect(await page.locator('h2').first().textContent()).toBe(HOSTILE);
  expect(await page.locator('img, b').count()).toBe(0);
});

test('a million rows make a small page that says what it left out', async () => {
  const rows = Array.from({ length: 1e6 }, (_, n) => `word${n}\t${n}\n`).join('');
  const { page, file } = await open([outputFolder(manifestOf('word:text n:integer'), rows)]);
  expect(statSync(file).size).toBeLessThan(2e6);
  expect(await page.textContent('.result')).toContain('the first 20,000 of 1,000,000 rows');
  expect(await page.locator('svg text').allTextContents()).toContain('word999999');
  expect(await column(page, 1)).toHaveLength(25);
});

test('an empty result says so', async () => {
  const { page } = await open([sampleFolder('stocks/top-growth', '')]);
  expect(await page.textContent('section')).toContain('The result has no rows.');
});
