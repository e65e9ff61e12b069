/** Runs in the page. It only filters, opens and moves focus: all markup is made, and escaped, before. */
export const script = String.raw`
const byId = (id) => document.getElementById(id);
const [list, map, detail, filter, rung, clear] = ['list', 'map', 'detail', 'filter', 'rung', 'clear'].map(byId);
const rows = [...list.children];
const rowAt = new Map(rows.map((row) => [row.hash, row]));
const cellAt = new Map([...map.querySelectorAll('a')].map((cell) => [cell.hash, cell]));
const causes = [...document.querySelectorAll('.cause')];
const shownIn = (group) => [...group.querySelectorAll('a:not(.out)')];
let cause;
let current;

function open(row) {
  if (!row || row === current) return;
  for (const link of current ? [current, cellAt.get(current.hash)] : []) link.removeAttribute('aria-current');
  for (const link of [row, cellAt.get(row.hash)]) link.setAttribute('aria-current', 'true');
  current = row;
  detail.replaceChildren(byId('page-' + row.hash.slice(1)).content.cloneNode(true));
  detail.scrollTop = 0;
  const top = row.offsetTop - list.scrollTop;
  if (top < 0 || top > list.clientHeight - row.offsetHeight) list.scrollTop = row.offsetTop - list.clientHeight / 2;
  placeTabStops();
}

// The list and the map are one tab stop each, and arrows move within them.
function placeTabStops() {
  for (const group of [list, map]) {
    group.querySelector('a[tabindex="0"]')?.setAttribute('tabindex', '-1');
    const stop = group.querySelector('a[aria-current]:not(.out)') ?? group.querySelector('a:not(.out)');
    stop?.setAttribute('tabindex', '0');
  }
}

function applyFilters() {
  const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
  const isHeld = ({ causes, file }) => causes.split(' ').includes(cause.dataset.cause) || file === cause.dataset.file;
  for (const row of rows) {
    const data = row.dataset;
    const matches = words.every((word) => data.search.includes(word)) && (!rung.value || rung.value === data.rung);
    for (const link of [row, cellAt.get(row.hash)]) link.classList.toggle('out', !matches || (!!cause && !isHeld(data)));
  }
  for (const button of causes) button.setAttribute('aria-pressed', String(button === cause));
  clear.hidden = !cause && !words.length && !rung.value;
  const shown = shownIn(list);
  byId('count').textContent = clear.hidden ? rows.length : shown.length + ' of ' + rows.length;
  if (current?.classList.contains('out')) open(shown[0]);
  placeTabStops();
}

function choose(button) {
  cause = cause === button ? undefined : button;
  filter.value = rung.value = '';
  applyFilters();
  if (cause) open(originOf(cause));
}

const originOf = (button) => button && rows.find((row) => row.dataset.file === button.dataset.file);

function move(event) {
  const links = shownIn(event.currentTarget);
  const step = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1, PageDown: 20, PageUp: -20, End: Infinity, Home: -Infinity }[event.key];
  if (!step || event.altKey || event.metaKey || !links.length) return;
  event.preventDefault();
  const next = links[Math.max(0, Math.min(links.length - 1, links.indexOf(event.target) + step))];
  open(rowAt.get(next.hash));
  next.focus();
}

for (const button of causes) button.addEventListener('click', () => choose(button));
for (const control of [filter, rung]) control.addEventListener('input', applyFilters);
for (const group of [list, map]) group.addEventListener('keydown', move);
clear.addEventListener('click', () => {
  choose(undefined);
  filter.focus();
});
map.addEventListener('click', (event) => event.target.closest('a') && detail.scrollIntoView({ block: 'nearest' }));
addEventListener('click', (event) => open(rowAt.get(event.target.closest('a')?.hash)));
addEventListener('hashchange', () => open(rowAt.get(location.hash)));
addEventListener('keydown', (event) => {
  if (event.key === 'Escape') choose(undefined);
  if (event.key !== '/' || event.target === filter) return;
  event.preventDefault();
  filter.focus();
});

applyFilters();
open(rowAt.get(location.hash) ?? list.querySelector('.error')?.parentNode ?? originOf(causes[0]) ?? rows[0]);
`;
