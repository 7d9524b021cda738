// Keeps a page current, unless the reader is selecting text or looking elsewhere.
const PAUSE_MS = 1000;

// Changes only what differs, so that scrolling, focus, an open section and a click under way all survive.
function patch(shown, fresh) {
  if (shown.isEqualNode(fresh)) return;
  if (shown.nodeName !== fresh.nodeName || !fresh.attributes) {
    shown.replaceWith(fresh);
    return;
  }

  for (const { name } of [...shown.attributes]) {
    if (name !== 'open' && !fresh.hasAttribute(name)) shown.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) shown.setAttribute(name, value);
  const [before, after] = [[...shown.childNodes], [...fresh.childNodes]];
  after.forEach((child, i) => i < before.length ? patch(before[i], child) : shown.append(child));
  before.slice(after.length).forEach(child => child.remove());
}

async function refresh() {
  if (!document.hidden && getSelection().isCollapsed) {
    const text = await fetch(location.href).then(response => response.ok ? response.text() : '').catch(() => null);
    document.getElementById('stale').hidden = text !== null;
    if (text) {
      patch(document.querySelector('main'), new DOMParser().parseFromString(text, 'text/html').querySelector('main'));
    }
  }

  setTimeout(refresh, PAUSE_MS);
}

setTimeout(refresh, PAUSE_MS);
