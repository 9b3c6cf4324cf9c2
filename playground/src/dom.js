// Makes and finds the page's elements. Text goes in only as text, never as markup.

/** @param {string} id */
export const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** @param {string} tag @param {object} properties @param {(Node | string)[]} children */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @param {string} id @param {string} text @param {'' | 'good' | 'warning' | 'error'} look */
export function showState(id, text, look = '') {
  Object.assign(byId(id), { textContent: text, className: look });
}

/** Puts a message across the top of the page; "" takes it away. @param {string} text */
export function notify(text) {
  byId('notice-text').textContent = text;
  byId('notice').hidden = !text;
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));
