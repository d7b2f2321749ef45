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
