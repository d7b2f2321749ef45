// Conveniences only: every page works without this file.

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const plain = (text) =>
  text
    .normalize('NFD')
    .replace(/[\p{M}\s_]/gu, '')
    .toLowerCase();

function closeMenus(except) {
  for (const menu of all('details.menu[open]')) if (!menu.contains(except)) menu.open = false;
}

function switchTheme() {
  const root = document.documentElement;
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  root.dataset.theme = (root.dataset.theme ?? system) === 'dark' ? 'light' : 'dark';
  const seconds = root.dataset.theme === system ? 0 : 365 * 24 * 3600;
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS
  document.cookie = `bread_theme=${root.dataset.theme}; path=/; max-age=${seconds}; samesite=lax`;
}

document.addEventListener('click', ({ target }) => {
  closeMenus(target);
  if (target.closest('[data-theme-switch]')) switchTheme();
});

// <input data-narrow="selector"> hides the elements that do not contain what is typed.
document.addEventListener('input', ({ target }) => {
  if (!target.dataset.narrow) return;
  const wanted = plain(target.value);
  for (const item of all(target.dataset.narrow)) item.hidden = !plain(item.textContent).includes(wanted);
});

// data-shortcut="a" is a key pressed outside any field. data-shortcut="mod+s" is Ctrl or Command with S, anywhere.
document.addEventListener('keydown', (event) => {
  const { target, key = '' } = event;
  if (key === 'Escape') {
    target.closest('details.menu[open]')?.querySelector('summary').focus();
    return closeMenus(null);
  }
  if (key === 'Enter' && target.dataset.narrow) {
    event.preventDefault();
    const first = all(target.dataset.narrow).find((item) => !item.hidden);
    return (first?.querySelector('a') ?? first)?.click();
  }
  const modified = event.ctrlKey || event.metaKey;
  const typing = target.matches('input:not([type=checkbox]), textarea, select, [contenteditable]');
  if (event.altKey || event.repeat || (typing && !modified)) return;
  const pressed = (modified ? 'mod+' : '') + key.toLowerCase();
  const control = all('[data-shortcut]').find((element) => element.dataset.shortcut === pressed);
  if (!control) return;
  event.preventDefault();
  control.focus();
  if (control.matches('input')) control.select();
  else control.click();
});

document.querySelector('.sidebar-list [aria-current]')?.scrollIntoView({ block: 'nearest' });
