// Conveniences for forms. A control can be named like any member of its form, so the form itself is asked nothing.

const form = document.querySelector('.record-form');
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const word = (name) => Element.prototype.getAttribute.call(form, `data-${name}`);
const make = (tag, attributes, ...children) => {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
};

let dirty = word('dirty') === 'true';
let serial = 0;

function addLink(links, name, { value, label }) {
  const known = all('input[type=checkbox]', links).find((box) => box.value === value);
  const box = known ?? make('input', { type: 'checkbox', name, value });
  box.checked = true;
  if (!known) links.querySelector('.cluster').append(make('label', { class: 'chip' }, box, label));
}

/** Turns a select and its Find button into one box that searches as you type. */
function enhance(picker) {
  const select = picker.querySelector('select');
  const links = picker.closest('.links');
  const list = make('ul', {
    class: 'combobox-list',
    role: 'listbox',
    id: `options-${++serial}`,
    tabindex: -1,
    hidden: '',
  });
  const input = make('input', {
    type: 'text',
    role: 'combobox',
    'aria-controls': list.id,
    'aria-autocomplete': 'list',
  });
  for (const { name, value } of [...select.attributes]) if (name.startsWith('aria-')) input.setAttribute(name, value);
  list.setAttribute('aria-label', select.labels[0]?.textContent ?? select.getAttribute('aria-label'));
  input.placeholder = word('search');
  input.id = select.id;
  select.removeAttribute('id');
  select.hidden = true;
  picker.querySelector('.find')?.remove();
  const icon = document.querySelector('.search > .icon')?.cloneNode(true) ?? '';
  picker.append(make('div', { class: 'combobox search' }, icon, input, list));

  let found = [];
  let active = -1;
  let request;
  let timer;
  const typed = () => (input.validity.customError ? input.value : '');

  function show(open) {
    list.hidden = !open;
    input.setAttribute('aria-expanded', open);
    if (!open) return input.removeAttribute('aria-activedescendant');
    // Fixed, so that a table that scrolls does not cut it off.
    const { left, top, bottom, width } = input.getBoundingClientRect();
    const fits = bottom + list.offsetHeight + 8 < innerHeight || top < list.offsetHeight;
    Object.assign(list.style, {
      left: `${left}px`,
      width: `${width}px`,
      top: `${fits ? bottom + 4 : top - 4 - list.offsetHeight}px`,
    });
  }

  function close() {
    clearTimeout(timer);
    request?.abort();
    show(false);
  }

  function restore() {
    input.value = select.value ? select.selectedOptions[0].text : '';
    input.setCustomValidity('');
    close();
  }

  function highlight(at) {
    active = at;
    for (const [index, item] of [...list.children].entries()) item.setAttribute('aria-selected', index === at);
    list.children[at]?.scrollIntoView({ block: 'nearest' });
    if (found[at]) input.setAttribute('aria-activedescendant', list.children[at].id);
  }

  function choose(choice) {
    if (links) addLink(links, select.name, choice);
    else select.replaceChildren(new Option(choice.label, choice.value, false, true));
    dirty = true;
    restore();
  }

  async function search(text) {
    request?.abort();
    request = new AbortController();
    let failed = false;
    try {
      const response = await fetch(`${picker.dataset.options}&${new URLSearchParams({ q: text })}`, request);
      if (!response.ok) throw new Error(response.statusText);
      found = await response.json();
    } catch (error) {
      if (error.name === 'AbortError') return;
      [found, failed] = [[], true];
    }
    const items = found.map(({ label }, at) => make('li', { role: 'option', id: `${list.id}-${at}` }, label));
    const nothing = make('li', { role: 'option', 'aria-disabled': true }, word(failed ? 'failed' : 'nothing'));
    list.replaceChildren(...(items.length > 0 ? items : [nothing]));
    show(true);
    highlight(text && items.length > 0 ? 0 : -1);
  }

  input.addEventListener('input', () => {
    clearTimeout(timer);
    request?.abort();
    active = -1;
    // Until a record is chosen, a save would keep the old one and drop what was typed.
    input.setCustomValidity(input.value === '' ? '' : word('choose'));
    if (input.value === '' && !links) select.replaceChildren(new Option('', '', false, true));
    timer = setTimeout(search, 120, input.value);
  });
  input.addEventListener('click', () => {
    if (!list.hidden) return;
    input.select();
    search(typed());
  });
  input.addEventListener('keydown', (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === 'Tab' && !list.hidden && found[active]) choose(found[active]);
    if (step && list.hidden) search(typed());
    else if (step) highlight(Math.max(0, Math.min(found.length - 1, active + step)));
    else if (event.key === 'Escape') restore();
    else if (event.key !== 'Enter' || (list.hidden && !typed())) return;
    else if (!list.hidden && found[active]) choose(found[active]);
    event.preventDefault();
  });
  input.addEventListener('blur', () => {
    // A title that was typed out in full is as good as chosen.
    if (!list.hidden && found[active]?.label.toLowerCase() === typed().trim().toLowerCase()) choose(found[active]);
    else close();
  });
  list.addEventListener('mousedown', (event) => {
    event.preventDefault();
    const choice = found[[...list.children].indexOf(event.target)];
    if (choice) choose(choice);
  });
  addEventListener('scroll', () => list.hidden || show(true), true);
  restore();
}

/** Gives a date or a time a button that fills in the present one, in the site's time zone. */
function offerNow(input) {
  const isDate = input.type === 'date';
  const button = make('button', { type: 'button', class: 'button quiet' }, word(isDate ? 'today' : 'now'));
  button.addEventListener('click', () => {
    // Swedish dates are written the ISO way.
    const [day, clock] = new Date().toLocaleString('sv', { timeZone: word('zone') }).split(' ');
    input.value = isDate ? day : `${input.type === 'time' ? '' : `${day}T`}${clock.slice(0, 5)}`;
    dirty = true;
  });
  input.after(button);
}

function addRow(card) {
  const row = card.querySelector('template').content.cloneNode(true);
  const token = `n${Date.now()}${++serial}`;
  for (const element of all('[name], [id]', row)) {
    if (element.name) element.name = element.name.replace('.n0.', `.${token}.`);
    if (element.name?.startsWith('_bread_row.')) element.value = token;
    if (element.id) element.id += `-${token}`;
  }
  const added = row.firstElementChild;
  card.querySelector('tbody').append(row);
  all('.picker', added).forEach(enhance);
  added.querySelector('input:not([type=hidden]), select:not([hidden]), textarea')?.focus();
}

document.addEventListener('click', (event) => {
  const button = event.target.closest('[name=_bread_more]');
  if (!button) return;
  event.preventDefault();
  addRow(button.closest('.children'));
});

// The NULL box follows the text: typing clears the box, and emptying the text ticks it, unless it was the empty text.
document.addEventListener('input', ({ target }) => {
  if (!target.closest('.record-form')) return;
  dirty = true;
  const holder = target.closest('.input');
  const box = holder?.querySelector('.null-tick input');
  const text = holder?.querySelector('input:not([type=checkbox]), textarea');
  if (!box || !text || text.type === 'password') return;
  if (target !== box) box.checked = text.value === '' && (box.defaultChecked || text.defaultValue !== '');
  else if (box.checked) [text.dataset.kept, text.value] = [text.value, ''];
  else text.value = text.dataset.kept ?? '';
});

document.addEventListener('submit', (event) => {
  // A date that is half typed would be sent as no date at all, and a search as no choice.
  const incomplete = all('.record-form input').find(({ validity }) => validity.badInput || validity.customError);
  if (incomplete) {
    event.preventDefault();
    incomplete.reportValidity();
  } else dirty = false;
});

addEventListener('beforeunload', (event) => {
  if (dirty) event.preventDefault();
});

all('.picker').forEach(enhance);
all('.field input:is([type=date], [type=time], [type=datetime-local])').forEach(offerNow);
document.querySelector('.record-form [aria-invalid]:not([hidden]), .conflict :checked')?.focus();
