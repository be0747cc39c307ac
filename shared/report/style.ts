export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f5f6f8; --card: #fff; --ink: #171c26; --muted: #596273; --faint: #98a1b0; --line: #e2e5eb;
  --good: #137a47; --doubt: #975a00; --bad: #bd2c2c;
  --series-0: #2f66d8; --series-1: #e2801d; --series-2: #169c87; --series-3: #d2477d; --series-4: #8659d4;
  --series-5: #7a9a1c; --series-6: #2aa3d0; --series-7: #9a6a48; --series-8: #c7a30e; --series-9: #5b6b85;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --page: #0f1218; --card: #181d26; --ink: #e8ebf1; --muted: #a0a9b9; --faint: #687285; --line: #2a313e;
    --good: #55cf8f; --doubt: #f0b450; --bad: #ff8585;
    --series-0: #6698ff; --series-1: #f3a04d; --series-2: #3cc7b0; --series-3: #f078a6; --series-4: #ab8af0;
    --series-5: #a3c545; --series-6: #6cd0f2; --series-7: #c69674; --series-8: #e6c843; --series-9: #9aa9c4;
  }
}
* { box-sizing: border-box; margin: 0; min-width: 0; }
body {
  max-width: 1180px; margin: auto; padding: clamp(20px, 4vw, 44px) clamp(12px, 3vw, 32px) 64px;
  font: 15px/1.5 system-ui, -apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif;
  color: var(--ink); background: var(--page); overflow-wrap: break-word; print-color-adjust: exact;
}
h1 { font-size: 30px; line-height: 1.25; letter-spacing: -.02em; margin-bottom: 4px; }
h2 { font-size: 20px; line-height: 1.3; letter-spacing: -.01em; }
h3 { font-size: 15px; font-weight: 600; }
code { font: 12.5px/1.5 ui-monospace, "SF Mono", Menlo, Consolas, monospace; }
ul { list-style: none; padding: 0; }
mark { padding: 1px 8px; border-radius: 9px; font-size: 12px; color: var(--card); background: var(--good); }
:focus-visible { outline: 2px solid var(--series-0); outline-offset: 2px; }
.brand { font-size: 13px; font-weight: 600; color: var(--series-0); }
.muted, .lead, .note { color: var(--muted); font-weight: 400; }
.note { font-size: 13px; }
.lead { margin-top: -12px; max-width: 90ch; }

section { display: grid; gap: 16px; margin-top: 44px; }
.grid, .pair, .uneven { display: grid; gap: 16px; }
.grid { grid-template-columns: repeat(auto-fill, minmax(min(100%, 310px), 1fr)); }
.pair { grid-template-columns: repeat(auto-fit, minmax(min(100%, 440px), 1fr)); }
@media (min-width: 1020px) { .uneven { grid-template-columns: 1fr calc((100% - 32px) / 3); } }
.card, .verdict { background: var(--card); border: 1px solid var(--line); border-radius: 10px; }
.card { padding: 16px; break-inside: avoid; }
figcaption { margin-bottom: 10px; }
.undrawn { padding: 24px 0; color: var(--doubt); }

.verdict { margin-top: 24px; padding: clamp(16px, 3vw, 28px); border-top: 4px solid var(--tone); }
.good { --tone: var(--good); } .doubt { --tone: var(--doubt); } .bad { --tone: var(--bad); }
.verdict h2 { font-size: 24px; color: var(--tone); }
.summary { margin-top: -8px; font-size: 17px; max-width: 80ch; }
.tiles { display: grid; gap: 24px 28px; grid-template-columns: repeat(auto-fit, minmax(124px, 1fr)); margin-top: 8px; }
@media (min-width: 520px) and (max-width: 1019px) { .tiles { grid-template-columns: repeat(3, 1fr); } }
.tiles.long { grid-template-columns: repeat(auto-fit, minmax(min(100%, 280px), 1fr)); }
.tile h3 { font-size: 13px; color: var(--muted); }
.tile .note { min-height: 1.5em; }
.value { font-size: 30px; line-height: 1.2; font-weight: 650; letter-spacing: -.02em; }
dl { display: grid; grid-template-columns: auto 1fr; font-size: 13px; }
dt { color: var(--muted); padding-right: 12px; }
dd { text-align: right; font-variant-numeric: tabular-nums; }
.facts { font-size: 14px; }
.facts > * { padding-block: 7px; border-top: 1px solid var(--line); }
.gauge { position: relative; height: 6px; margin: 10px 0 12px; border-radius: 3px; background: var(--line); }
.gauge i { position: absolute; }
.range { height: 6px; border-radius: 3px; background: var(--series-0); opacity: .45; }
.point { top: -2px; width: 10px; height: 10px; margin-left: -5px; border-radius: 5px; background: var(--series-0); }
.baseline { top: -5px; width: 2px; height: 16px; margin-left: -1px; background: var(--ink); }
.warnings { display: grid; gap: 8px; }
.warnings li {
  display: flex; flex-wrap: wrap; gap: 2px 16px; align-items: baseline; padding: 12px 16px; border-radius: 8px;
  background: color-mix(in srgb, var(--doubt) 9%, var(--card));
}
.warnings code { flex: 0 0 136px; font-weight: 700; color: var(--doubt); }
.warnings p { flex: 1 1 360px; }

.plot { display: block; width: 100%; max-width: 440px; height: auto; margin: auto; overflow: visible; }
.plot { font-size: 11.5px; font-family: inherit; color: var(--muted); }
.legend { display: flex; flex-wrap: wrap; justify-content: center; gap: 2px 16px; margin-top: 8px; font-size: 13px; }
.legend i { display: inline-block; width: 10px; height: 10px; margin-right: 6px; border-radius: 3px; }
.plot + .note { margin-top: 6px; text-align: center; }
.sketch { display: block; width: 120px; height: 22px; fill: var(--series-0); }

.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; }
th, td { padding: 7px 10px; text-align: left; white-space: nowrap; unicode-bidi: isolate; }
tr > :first-child { padding-left: 0; }
tr > :last-child:not(.cell) { padding-right: 0; }
thead th { font-size: 12.5px; font-weight: 500; color: var(--muted); }
tbody th { font-weight: 500; }
tbody tr { border-top: 1px solid var(--line); }
tbody code { display: block; color: var(--muted); }
.figure { text-align: right; font-variant-numeric: tabular-nums; }
.wrap { white-space: normal; overflow-wrap: anywhere; min-width: 110px; }
.bar { width: 28%; min-width: 70px; }
.pair .bar { width: 16%; min-width: 48px; }
.meter { display: block; height: 10px; min-width: 2px; border-radius: 2px; }
.cell { padding: 2px; text-align: center; }
.heat { display: block; padding: 8px; border-radius: 5px; font-variant-numeric: tabular-nums; }
.right { background: color-mix(in srgb, var(--series-0) var(--strength), transparent); font-weight: 600; }
.wrong { background: color-mix(in srgb, var(--bad) var(--strength), transparent); }
`;
