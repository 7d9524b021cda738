// Keeps a running application's page current, unless the reader is selecting text or looking elsewhere.
let shown = '';

async function refresh() {
  if (!document.hidden && getSelection().isCollapsed) {
    const text = await fetch(location.href).then(response => response.ok ? response.text() : shown, () => shown);
    if (text !== shown) {
      shown = text;
      const page = new DOMParser().parseFromString(text, 'text/html');
      document.querySelector('main').replaceWith(page.querySelector('main'));
    }
  }

  setTimeout(refresh, 2000);
}

setTimeout(refresh, 2000);
