/** Puts `text` between the lines `<!-- NAME -->` and `<!-- end of NAME -->` of a page. */
export function fillSection(page: string, name: string, text: string): string {
  const [opening, closing] = [`<!-- ${name} -->`, `<!-- end of ${name} -->`];
  const [from, to] = [page.indexOf(opening), page.indexOf(closing)];
  if (from < 0 || to < from) throw new Error(`the page lacks ${opening} and, after it, ${closing}`);
  return `${page.slice(0, from)}${opening}\n\n${text}\n\n${page.slice(to)}`;
}

/** A row of a table that says why there are no figures, after the cells that name it. */
export function failedRow(names: readonly string[], error: string, width: number): string[] {
  const cells = [...names, error.replaceAll('|', '\\|').replace(/\s+/g, ' ')];
  return [...cells, ...Array<string>(width - cells.length).fill('')];
}
