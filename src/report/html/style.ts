/** The page's CSS. `.r1` to `.r3` are the rungs, which differ in shape (solid, split, ring) for the colour-blind. */
export const style = `
:root {
  color-scheme: light dark;
  --page: #f5f6f8; --card: #fff; --sunk: #f3f5f7; --line: #dbdfe5; --text: #1b2129; --muted: #58626f;
  --accent: #1d5fd1; --chosen: #e4edfd; --added: #dff6e6; --removed: #fde7e7;
  --r0: #c3c9d1; --r1: #35a583; --r2: #e39a0b; --r3: #d23f4f;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0f1318; --card: #181d24; --sunk: #11161c; --line: #2d353f; --text: #e4e8ee; --muted: #9aa5b3;
    --accent: #7fb0ff; --chosen: #1e2f4b; --added: #15341f; --removed: #42191d;
    --r0: #48515d; --r1: #2f9a7b; --r2: #f0b232; --r3: #ff6b78;
  }
}
* { box-sizing: border-box; }
body { max-width: 1440px; margin: auto; padding: 24px; background: var(--page); color: var(--text); font: 14px/1.5 system-ui, sans-serif; }
h1 { margin: 0; font-size: 32px; line-height: 1.25; letter-spacing: -0.02em; }
h2 { margin: 0 0 10px; font-size: 15px; overflow-wrap: anywhere; }
h3 { margin: 0; font-size: 14px; }
p { margin: 4px 0; overflow-wrap: anywhere; }
a { color: var(--accent); }
small, .muted { color: var(--muted); font-weight: 400; }
small { font-size: 12px; }
h2 small, h3 small { margin-left: 6px; overflow-wrap: anywhere; }
code, pre, .diff { font: 12px/1.6 var(--mono); tab-size: 4; }
code { padding: 1px 4px; border-radius: 4px; background: var(--sunk); }
button, input, select { font: inherit; color: inherit; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px; }
main, #overview, #files { display: grid; gap: 16px; grid-template-columns: minmax(0, 1fr); }
section { padding: 16px; border: 1px solid var(--line); border-radius: 10px; background: var(--card); }
section ul { margin: 0; padding-left: 20px; }
.scroll { max-height: 300px; overflow: auto; }

.r0 { background: var(--r0); }
.r1 { background: var(--r1); }
.r2 { background: linear-gradient(135deg, var(--r2) 42%, var(--card) 42% 58%, var(--r2) 58%); }
.r3 { background: radial-gradient(var(--card) 24%, var(--r3) 30%); }
i { display: inline-block; flex: none; width: 11px; height: 11px; margin-right: 7px; border-radius: 3px; }
.bar { display: flex; gap: 2px; height: 12px; margin: 14px 0 8px; border-radius: 6px; overflow: hidden; }
.bar span { min-width: 4px; }
.bar .r2 { background: var(--r2); }
.bar .r3 { background: var(--r3); }
.legend { display: flex; flex-wrap: wrap; gap: 4px 24px; margin: 0 0 20px; padding: 0; list-style: none; }

.cause { display: flex; gap: 14px; width: 100%; padding: 7px 8px; border: 0; border-radius: 6px; background: none; text-align: left; cursor: pointer; }
.cause small { display: block; font-family: var(--mono); overflow-wrap: anywhere; }
.held { flex: none; width: 80px; }
.held span { display: block; min-width: 4px; height: 5px; margin-top: 6px; border-radius: 3px; background: var(--muted); }
.cause:hover, #list a:hover { background: var(--sunk); }
.cause[aria-pressed='true'], #list a[aria-current] { background: var(--chosen); }
summary { padding: 6px 8px; color: var(--accent); cursor: pointer; }

#map { max-height: 560px; display: flex; flex-wrap: wrap; align-content: start; gap: 8px 14px; padding: 3px; }
.folder { width: calc(var(--columns) * 13px); max-width: 100%; }
.folder small { display: block; overflow: hidden; direction: rtl; text-align: left; text-overflow: ellipsis; white-space: nowrap; }
.folder div { display: flex; flex-wrap: wrap; gap: 2px; }
#map a { width: 11px; height: 11px; border-radius: 3px; }
#map a.out { opacity: 0.15; }
#map a:hover, #map a[aria-current] { outline: 2px solid var(--text); outline-offset: 0; }
#map a:focus-visible { outline: 3px solid var(--accent); }

#files section { max-height: 85vh; overflow: auto; }
#files section:first-child { display: flex; flex-direction: column; }
.filters { display: flex; flex-wrap: wrap; gap: 6px; margin-bottom: 10px; }
.filters > * { padding: 5px 8px; border: 1px solid var(--line); border-radius: 6px; background: var(--sunk); }
#filter { flex: 1; min-width: 0; }
#list { position: relative; overflow: auto; }
#list a { display: flex; align-items: center; padding: 4px 8px; border-radius: 6px; color: inherit; font: 12px/1.5 var(--mono); text-decoration: none; }
#list a.out { display: none; }
#list span { flex: 1; overflow-wrap: anywhere; }
#list small.error { color: var(--r3); font-weight: 700; }

#detail h2 { margin: 0; font-family: var(--mono); }
article { margin: 14px 0; padding: 2px 0 2px 14px; border-left: 3px solid var(--accent); }
article.error { border-color: var(--r3); }
article.step-down, article.warning { border-color: var(--r2); }
article p { white-space: pre-line; }
pre { margin: 8px 0; padding: 8px 10px; border-radius: 6px; background: var(--sunk); overflow: auto; }
.diff { margin-top: 14px; border: 1px solid var(--line); border-radius: 6px; overflow: hidden; }
.diff > * { display: block; padding: 0 10px 0 calc(10px + 8ch); text-indent: -8ch; white-space: pre-wrap; overflow-wrap: anywhere; text-decoration: none; }
.diff > ::before { content: attr(data-gutter); color: var(--muted); }
.diff ins { background: var(--added); }
.diff del { background: var(--removed); }
.diff small { background: var(--sunk); text-indent: 0; }

@media (min-width: 900px) {
  #overview, #files { grid-template-columns: minmax(0, 1fr) minmax(0, 2fr); }
}
`;
