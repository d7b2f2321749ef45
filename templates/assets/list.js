// Conveniences for tables of records: ticking, opening a row by a click anywhere on it, and the filter builder.

const ticks = [...document.querySelectorAll('input[name=_bread_key]')];
const tickAll = document.querySelector('[data-tick-all]');
const bar = document.querySelector('#bulk');
let lastTicked = null;

function showTicked() {
  const count = ticks.filter((tick) => tick.checked).length;
  const { _bread_all: all } = bar.elements;
  if (all && count < ticks.length) all.checked = false;
  tickAll.checked = count === ticks.length;
  tickAll.indeterminate = count > 0 && count < ticks.length;
  const status = bar.querySelector('[data-ticked]');
  status.textContent = status.dataset.ticked.replace('{count}', count);
  status.hidden = all?.checked;
}

function tick(target, range) {
  if (target === tickAll || (target.name === '_bread_all' && target.checked)) {
    for (const one of ticks) one.checked = target.checked;
  } else if (range && lastTicked && ticks.includes(target)) {
    const [from, to] = [ticks.indexOf(lastTicked), ticks.indexOf(target)].sort((a, b) => a - b);
    for (const one of ticks.slice(from, to + 1)) one.checked = target.checked;
  }
  lastTicked = ticks.includes(target) ? target : null;
  showTicked();
}

document.addEventListener('click', (event) => {
  const { target } = event;
  if (target === tickAll || (bar && target.form === bar && target.type === 'checkbox'))
    return tick(target, event.shiftKey);
  if (target.matches('td.tick')) return target.querySelector('input').click();
  if (target.closest('a, button, input, [popover]') || !getSelection().isCollapsed) return;
  const link = target.closest('.records tbody tr')?.querySelector('a.open');
  if (link && (event.ctrlKey || event.metaKey)) open(link.href);
  else link?.click();
});

if (bar) {
  bar.addEventListener('reset', () => setTimeout(showTicked));
  addEventListener('pageshow', showTicked);
  // The keys would only make the address long.
  bar.addEventListener('formdata', ({ formData }) => formData.has('_bread_all') && formData.delete('_bread_key'));
}

const builder = document.querySelector('.builder');
builder?.addEventListener('change', () => {
  const { _bread_field: field, _bread_operator: operator, _bread_value: value } = builder.elements;
  const allowed = field.selectedOptions[0].dataset.operators?.replace('isnull', 'isnull notnull').split(' ');
  for (const option of operator.options) {
    option.disabled = allowed !== undefined && !allowed.includes(option.value);
    option.hidden = option.disabled;
  }
  if (operator.selectedOptions[0].disabled) operator.value = allowed[0];
  value.disabled = operator.value.endsWith('null');
  // A value with no field would be dropped unnoticed.
  field.required = value.value !== '' && !value.disabled;
});

// A filter by a large table suggests its records while you type. A title that only one of them has stands for its key.
for (const [at, input] of document.querySelectorAll('[data-suggest]').entries()) {
  const list = Object.assign(document.createElement('datalist'), { id: `suggestions-${at}` });
  input.after(list);
  input.setAttribute('list', list.id);
  let found = [];
  let timer;
  const chosen = () => found.filter(({ label }) => label === input.value);

  async function suggest() {
    const text = input.value;
    const response = await fetch(`${input.dataset.suggest}&q=${encodeURIComponent(text)}`);
    const choices = response.ok && !response.redirected ? await response.json() : [];
    if (text !== input.value) return;
    found = choices;
    list.replaceChildren(...found.map(({ label }) => new Option(label, label)));
  }

  input.addEventListener('input', (event) => {
    clearTimeout(timer);
    const picked = !event.inputType || event.inputType === 'insertReplacementText';
    if (!picked) timer = setTimeout(suggest, 200);
  });
  input.form.addEventListener('formdata', ({ formData }) => {
    const [only, another] = chosen();
    if (!only || another) return;
    formData.delete(input.name);
    formData.set(input.dataset.parameter, only.value);
  });
}
