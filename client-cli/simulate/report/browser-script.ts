import type { SiteData } from './sites.js';

// Runs in the browser: the compiled file is put into the page as it is, so it can import nothing but types.

/** The DOM library would give every other file the browser's globals, so the little that is needed is declared here. */
interface PageElement {
  textContent: string;
  className: string;
  value: string;
  disabled: boolean;
  replaceChildren(...children: (PageElement | string)[]): void;
  addEventListener(type: string, listener: () => void): void;
}

declare const document: {
  getElementById(id: string): PageElement;
  createElement(tag: string): PageElement;
};

/** Only one page of rows is ever in the document, which keeps typing quick however many sites there are. */
const PAGE_SIZE = 100;

const [data, search, filter, position, previous, next, body] = [
  'site-data',
  'search',
  'filter',
  'position',
  'previous',
  'next',
  'sites',
].map((id) => document.getElementById(id));
const { texts, rows } = JSON.parse(data.textContent) as SiteData;
const searchable = texts.map((text) => text.toLowerCase());
let matches = rows;
let first = 0;

/** Names are long and have no spaces, so a line may break between their parts. */
function cellElement(text: string): PageElement {
  const cell = document.createElement('td');
  cell.replaceChildren(
    ...text.split(/(?<=[.($])(?!\)|java:)/).flatMap((part) => [part, document.createElement('wbr')]),
  );
  return cell;
}

function rowElement({ cells, tags }: SiteData['rows'][number]): PageElement {
  const row = document.createElement('tr');
  row.className = tags.join(' ');
  row.replaceChildren(...cells.map((cell) => cellElement(texts[cell])));
  return row;
}

function showFrom(start: number): void {
  first = start;
  const page = matches.slice(first, first + PAGE_SIZE);
  const [from, to, total] = [first + 1, first + page.length, matches.length].map((n) => n.toLocaleString('en-US'));
  body.replaceChildren(...page.map(rowElement));
  position.textContent = page.length === 0 ? 'No site matches' : `${from}–${to} of ${total}`;
  previous.disabled = first === 0;
  next.disabled = first + PAGE_SIZE >= matches.length;
}

/** A row matches if each word is in one of its cells. */
function applySearch(): void {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  const hits = words.map((word) => searchable.map((text) => text.includes(word)));
  matches = rows.filter(({ cells, tags }) => {
    const isWanted = filter.value === '' || tags.some((tag) => tag === filter.value);
    return isWanted && hits.every((hit) => cells.some((cell) => hit[cell]));
  });
  showFrom(0);
}

search.addEventListener('input', applySearch);
filter.addEventListener('change', applySearch);
previous.addEventListener('click', () => showFrom(first - PAGE_SIZE));
next.addEventListener('click', () => showFrom(first + PAGE_SIZE));
applySearch();
