/* The URL is the only view state. This reads it, changes it, and makes links from it. */
window.nordflow = window.nordflow || {};

nordflow.address = (() => {
  // These follow the user from page to page.
  const SHARED = ["date", "mtu", "hub", "border", "name", "tso", "zone_from", "zone_to", "contingency", "non_redundant"];
  const NOT_PAGES = /^\/(api\/|nordic\/|download\/|manual\b|healthz)/;

  const prefix = () => document.getElementById("frame").dataset.prefix;
  const path = () => (location.pathname.startsWith(prefix()) && location.pathname.slice(prefix().length)) || "/";
  const parameters = () => new URLSearchParams(location.search);
  const isShared = (name) => SHARED.includes(name);
  const isPage = (url) => url.origin === location.origin && !NOT_PAGES.test(url.pathname.slice(prefix().length));

  function written(pagePath, values) {
    const search = new URLSearchParams([...values].filter(([, value]) => value !== "")).toString();
    return prefix() + pagePath + (search && "?" + search.replace(/%3A/g, ":").replace(/%2C/g, ","));
  }

  /** "?a=1" changes this page's query; "/page?a=1" is another page with the shared filters; "/page" has its own last choices too. */
  function resolve(href) {
    if (!/^(\?|\/(?!\/))/.test(href)) return href;
    if (NOT_PAGES.test(href)) return prefix() + href;
    const [target, search = ""] = href.split(/\?(.*)/s);
    const values = new Map([...parameters()].filter(([name]) => !target || isShared(name)));
    const changes = new URLSearchParams(search);
    // Another day may not have this MTU, so the server picks the nearest.
    if (changes.has("date") && !changes.has("mtu") && values.has("mtu") && changes.get("date") !== values.get("date")) {
      values.set("near", values.get("mtu")).delete("mtu");
    }
    if (href === target && target !== path()) nordflow.choices.of(target).forEach(([name, value]) => values.set(name, value));
    if (!target && changes.get("border") && changes.get("border") !== values.get("border")) {
      nordflow.drawn?.followsBorder.forEach((name) => values.delete(name));
    }
    changes.forEach((value, name) => values.set(name, value));
    return written(target || path(), values);
  }

  function visit(url, { replace = false } = {}) {
    if (url !== location.pathname + location.search) history[replace ? "replaceState" : "pushState"](null, "", url);
    return nordflow.draw();
  }

  const changed = (values) => resolve("?" + new URLSearchParams(values));
  const change = (values, options) => void visit(changed(values), options);

  /** A link outlasts the address that it was made for. */
  function refreshLinks() {
    for (const link of document.querySelectorAll("a[data-href]")) {
      const href = resolve(link.dataset.href);
      if (link.getAttribute("href") !== href) link.setAttribute("href", href);
    }
  }

  return { isShared, refreshLinks, prefix, path, parameters, isPage, written, resolve, visit, changed, change };
})();
