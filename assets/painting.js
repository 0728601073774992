/* Hands the server's components to Dash, and of those only the ones that changed. */
window.nordflow = window.nordflow || {};

(() => {
  const BELOW_AFTER_MS = 30;
  // What `ownProps` adds, by the prop that it follows from.
  const DERIVED = { href: ["data-href"], children: ["data-holds-grid"] };
  const painted = new Map();
  /** What each control was last drawn with or set to, by URL parameter. */
  nordflow.controlValues = new Map();

  nordflow.repaint = (isOtherPage = false) => {
    if (!nordflow.drawn) return;
    const look = `${document.documentElement.dataset.theme} ${nordflow.theme.scale()} ${JSON.stringify(nordflow.labels)}`;
    for (const [id, sent] of Object.entries(nordflow.drawn.regions)) {
      const before = painted.get(id);
      const afresh = isOtherPage && id === "content";
      const { digest, tree } = afresh ? firstScreen(sent) : sent;
      const isAlike = before?.look === look && !afresh;
      if (isAlike && before.digest === digest && !before.isTouched) continue;
      const region = { props: { id, children: tree } };
      const updates = [];
      if (!(isAlike && !before.isTouched && compare(before.region, region, updates))) updates.splice(0, Infinity, [region, ["children"]]);
      for (const [node, names] of updates) update(node, names, afresh);
      painted.set(id, { look, digest, region, isLoading: isLoading(tree) });
    }
    nordflow.drawn.loading = [...painted.values()].some((region) => region.isLoading);
  };

  /** Tables that begin below the window need not hold up what is in it, so they follow it. */
  function firstScreen(sent) {
    const isBelow = (block) => block?.props?.id === "whole-tables";
    if (!sent.tree.some(isBelow)) return sent;
    // The second frame begins when the first is on the screen.
    requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(nordflow.repaint, BELOW_AFTER_MS)));
    return { digest: null, tree: sent.tree.map((block) => (isBelow(block) ? { ...block, props: { ...block.props, children: [] } } : block)) };
  }

  /** A user has changed a control, so its region no longer is as it was painted. */
  nordflow.touched = (name) => {
    const region = document.querySelector(`[data-control="${name}"]`)?.closest(".filters > div, #toolbar, #content");
    if (painted.has(region?.id)) painted.get(region.id).isTouched = true;
  };

  // A column's first width follows its values, but means nothing to a grid that is already there.
  const lasting = (key, value) => (/^(initialWidth|initialFlex|minWidth)$/.test(key) ? undefined : value);
  const isSame = (a, b, replacer) => a === b || JSON.stringify(a, replacer) === JSON.stringify(b, replacer);
  const isLoading = (node) =>
    Array.isArray(node) ? node.some(isLoading) : Boolean(node?.props) && (node.props["data-state"] === "loading" || isLoading(node.props.children));

  /** Lists in `updates` the components with an id, and their props, that turn `old` into `fresh`.
   * False if that takes a change further up. */
  function compare(old, fresh, updates) {
    if (Array.isArray(old) && Array.isArray(fresh)) {
      return old.length === fresh.length && old.every((child, n) => compare(child, fresh[n], updates));
    }
    if (!old?.props || !fresh?.props) return isSame(old, fresh);
    if (old.type !== fresh.type || !isSame(old.props.id, fresh.props.id)) return false;
    const differs = (name) =>
      name !== "children" && (name === "rowData" || !isSame(old.props[name], fresh.props[name], name === "columnDefs" ? lasting : null));
    const names = Object.keys({ ...old.props, ...fresh.props }).filter(differs);
    const inner = [];
    if (compare(old.props.children, fresh.props.children, inner)) updates.push(...inner);
    else names.push("children");
    if (names.length && fresh.props.id) updates.push([fresh, names]);
    return !names.length || Boolean(fresh.props.id);
  }

  function update(node, names, afresh) {
    const props = ownProps(node, afresh);
    if (names.includes("children")) props.children = prepared(node.props.children, afresh);
    const changed = names.filter((name) => name !== "rowData").flatMap((name) => [name, ...(DERIVED[name] ?? [])]);
    if (changed.length) dash_clientside.set_props(node.props.id, Object.fromEntries(changed.map((name) => [name, props[name] ?? null])));
  }

  function prepared(node, afresh) {
    if (Array.isArray(node)) return node.map((child) => prepared(child, afresh));
    if (!node?.props) return node;
    const props = ownProps(node, afresh);
    if ("children" in props) props.children = prepared(props.children, afresh);
    if (props.id?.chart) return { namespace: "nordflow", type: "Chart", props };
    // Dash looks at each of its components on every change, so markup that is never addressed goes to React alone.
    const { children, ...attributes } = props;
    const inner = [children ?? []].flat(Infinity);
    const isMarkup = node.namespace === "dash_html_components" && !props.id && !inner.some((child) => child?.namespace);
    return isMarkup ? React.createElement(node.type.toLowerCase(), attributes, ...inner) : { ...node, props };
  }

  /** A copy with links, colours and rows made ready. */
  function ownProps({ type, namespace, props: sent }, afresh) {
    const props = type === "AgGrid" ? nordflow.grid.props(sent, afresh) : { ...sent };
    // Dash counts the clicks on whatever has an id, and draws it again for each.
    if (props.id && namespace === "dash_html_components") props.disable_n_clicks = true;
    if (props.href) Object.assign(props, { "data-href": props.href, href: nordflow.address.resolve(props.href) });
    // A grid is nothing until its library has come, so what holds it shows a stand-in.
    if ([props.children].flat().some((child) => child?.type === "AgGrid")) props["data-holds-grid"] = true;
    if (props.figure) props.figure = nordflow.zoom.kept(props.id.chart, nordflow.theme.styledFigure(nordflow.map.withoutTargets(props.id.chart, props.figure)));
    const name = props.id?.parameter ?? props.id?.day;
    if (name) rememberControl(name, type, props);
    if (props.id?.box) props.value = nordflow.boxes.unfinished(props.id.box) ?? props.value;
    return props;
  }

  function rememberControl(name, type, props) {
    const box = document.activeElement;
    // What is being typed is ahead of any answer.
    const isAhead = type === "Input" && nordflow.typingIn === name && box.closest(`[data-control="${name}"]`);
    if (isAhead) props.value = box.value;
    else nordflow.controlValues.set(name, String(props.value ?? props.date ?? ""));
  }
})();
