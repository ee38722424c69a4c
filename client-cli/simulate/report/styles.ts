/** The tag has Prettier parse and format the text as CSS. `tsc` would not copy a file of CSS into the package. */
const css = String.raw;

export const STYLES = css`
  :root {
    color-scheme: light dark;
    --page: #f6f7f9;
    --card: #fff;
    --text: #1b2330;
    --soft: #586374;
    --rule: #dfe3e9;
    --analysis: #1f66d0;
    --baseline: #b85c00;
    --loads: #7b8798;
    --compilations: #14866d;
    --settled: #0f7358;
  }
  @media (prefers-color-scheme: dark) {
    :root {
      --page: #11151b;
      --card: #1a2029;
      --text: #e4e9f0;
      --soft: #9ba7b7;
      --rule: #2f3846;
      --analysis: #6ea8ff;
      --baseline: #f0a04b;
      --loads: #8894a5;
      --compilations: #3fc2a1;
      --settled: #5bd3b4;
    }
  }
  * {
    box-sizing: border-box;
  }
  body {
    max-width: 1240px;
    margin: 0 auto;
    padding: 24px;
    background: var(--page);
    color: var(--text);
    font:
      14px/1.45 system-ui,
      sans-serif;
  }
  h1 {
    margin: 0;
    font-size: 24px;
  }
  h2 {
    margin: 0 0 10px;
    font-size: 16px;
  }
  section,
  .tile {
    min-width: 0;
    margin-top: 14px;
    padding: 14px 18px;
    border: 1px solid var(--rule);
    border-radius: 8px;
    background: var(--card);
  }
  .columns {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(240px, 1fr));
    align-items: start;
    gap: 0 14px;
  }
  .columns.spaced {
    gap: 14px 36px;
  }
  .tile b {
    display: block;
    color: var(--analysis);
    font-size: 26px;
  }
  .note,
  .tile small {
    margin: 6px 0 0;
    color: var(--soft);
    font-size: 13px;
  }
  .warning {
    color: var(--baseline);
    overflow-wrap: anywhere;
  }
  figure {
    margin: 0;
  }
  svg {
    display: block;
    width: 100%;
  }
  #timeline {
    min-width: 760px;
  }
  svg text {
    fill: var(--soft);
    font-size: 12px;
  }
  svg .strong {
    fill: var(--text);
    font-size: 13px;
  }
  .analysis {
    color: var(--analysis);
  }
  .baseline {
    color: var(--baseline);
  }
  .loads {
    color: var(--loads);
  }
  .compilations {
    color: var(--compilations);
  }
  .bars,
  circle {
    fill: currentColor;
  }
  .bars rect:hover {
    fill: var(--text);
  }
  .grid {
    stroke: var(--rule);
  }
  .axis {
    stroke: var(--soft);
    stroke-width: 0.5;
  }
  .line {
    fill: none;
    stroke: currentColor;
    stroke-width: 2;
  }
  .dashed {
    stroke-dasharray: 5 4;
  }
  .scrolls {
    overflow-x: auto;
  }
  table {
    width: 100%;
    border-collapse: collapse;
    font-size: 13px;
    font-variant-numeric: tabular-nums;
  }
  th,
  td {
    padding: 4px 8px;
    border-bottom: 1px solid var(--rule);
    text-align: left;
    vertical-align: top;
    overflow-wrap: anywhere;
  }
  .figures :is(th, td):not(:first-child) {
    text-align: right;
    white-space: nowrap;
  }
  .depth-0 {
    font-weight: 600;
  }
  .depth-1 td:first-child {
    padding-left: 20px;
  }
  .depth-2 td:first-child {
    padding-left: 34px;
  }
  .depth-2 {
    color: var(--soft);
  }
  .sites {
    min-width: 960px;
    table-layout: fixed;
    font-size: 12px;
  }
  .sites th:first-child {
    width: 21%;
  }
  .sites th:nth-child(2) {
    width: 17%;
  }
  .sites th:nth-child(6) {
    width: 9%;
  }
  .settled td:nth-child(4) {
    color: var(--settled);
  }
  .controls {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 8px;
    margin-bottom: 8px;
  }
  input,
  select,
  button {
    padding: 5px 10px;
    border: 1px solid var(--rule);
    border-radius: 6px;
    background: var(--page);
    color: inherit;
    font: inherit;
  }
  input {
    flex: 1 1 260px;
  }
  button:disabled {
    opacity: 0.45;
  }
`;
