import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { counted } from '../../base/numbers.ts';
import { packageRoot } from '../../base/package-root.ts';
import type { Chart } from '../charts/chart.ts';
import type { RecipeFinder } from '../charts/chart.ts';
import { digestOf } from '../digest.ts';
import type { Result } from '../folder.ts';
import { shownColumn, shownField } from '../for-people.ts';
import { embeddedJson, Markup, markup } from './html.ts';
import type { SectionData } from './page/section-data.ts';
import { runDetails, sharedName } from './run-details.ts';

/** How every report starts, and so how one is known. */
export const REPORT_START = '<!doctype html>\n<!-- mrpipe report -->\n';

/** One page for all the results, with its scripts, styles and data inside it. */
export async function reportOf(
  results: readonly Result[],
  title: string,
  maxRows: number,
  recipeFor: RecipeFinder,
): Promise<string> {
  const sections: Markup[] = [];
  for (const [index, result] of results.entries()) sections.push(await sectionOf(result, index, maxRows, recipeFor));
  const scripts = [builtFile('echarts.js'), builtFile('page.js')];
  // The browser then runs our two scripts and nothing else, and fetches nothing, whatever the data holds.
  const hashes = scripts.map((script) => `'sha256-${createHash('sha256').update(script).digest('base64')}'`);
  const policy = `default-src 'none'; script-src ${hashes.join(' ')}; style-src 'unsafe-inline'; img-src data:`;
  const links = results.map((result, index) => markup`<a href="#result-${index}">${nameOf(result, results)}</a>`);
  const page = markup`<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Markup(builtFile('style.css'))}</style>
</head>
<body>
<header><h1>${title}</h1>${results.length > 1 && markup`<nav>${links}</nav>`}</header>
<noscript><p>The charts and tables need JavaScript.</p></noscript>
<main>${sections}</main>
${scripts.map((script) => markup`<script>${new Markup(script)}</script>\n`)}</body>
</html>
`;
  return REPORT_START + page.source;
}

async function sectionOf(result: Result, index: number, maxRows: number, recipeFor: RecipeFinder): Promise<Markup> {
  const { job, summary, columns, options } = result.manifest;
  const { charts, rows, totalRows, notes } = await digestOf(result, maxRows, recipeFor);
  const shown = rows.map((row) => row.map((field, at) => shownField(field, columns[at])));
  const data: SectionData = { columns: columns.map(shownColumn), rows: shown, charts };
  const ends = ['from', 'to'].filter((end) => options[end]).map((end) => `${end} ${options[end]}`);
  const period = ends.length === 2 && options.from === options.to ? [`in ${options.from}`] : ends;
  const facts = [counted(totalRows, 'row'), period.join(' '), sharedName(result.folder)].filter(Boolean);
  return markup`
<section id="result-${index}">
<h2>${job}</h2>
<p class="summary">${summary}</p>
<p class="note">${facts.join(' · ')}</p>
${charts.map(figureOf)}
${totalRows === 0 ? markup`<p class="empty">The result has no rows.</p>` : tableOf(notes)}
${await runDetails(result)}
<script type="application/json">${embeddedJson(data)}</script>
</section>`;
}

function figureOf({ title, notes }: Chart): Markup {
  const caption = markup`<figcaption><h3>${title}</h3>${noteOf(notes)}</figcaption>`;
  return markup`<figure>${caption}<div class="chart" role="img" aria-label="${title}"></div></figure>\n`;
}

function tableOf(notes: string[]): Markup {
  return markup`<div class="result">
<div class="bar"><h3>The result</h3><input type="search" placeholder="Filter rows" aria-label="Filter rows"></div>
${noteOf(notes)}
<div class="scrolls"><table><thead></thead><tbody></tbody></table></div>
<div class="bar"><output class="note"></output>
<span class="pager"><button class="previous">Previous</button> <button class="next">Next</button></span></div>
</div>`;
}

function noteOf(notes: string[]): Markup | false {
  return notes.length > 0 && markup`<p class="note">${notes.join(' ')}</p>`;
}

function nameOf(result: Result, all: readonly Result[]): string {
  const isShared = all.some((other) => other !== result && other.manifest.job === result.manifest.job);
  return isShared ? `${result.manifest.job} (${sharedName(result.folder)})` : result.manifest.job;
}

function builtFile(name: string): string {
  return readFileSync(join(packageRoot, 'dist/report', name), 'utf8');
}
