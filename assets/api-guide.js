/* The API guide's Copy buttons. The clipboard API would do nothing on plain HTTP, which desks often use. */
document.addEventListener("click", ({ target }) => {
  const code = target.dataset?.copy && document.getElementById(target.dataset.copy);
  if (!code) return;
  getSelection().selectAllChildren(code);
  document.execCommand("copy");
});
