/* Finding a name among a control's options, by the rules of dashboard/market/names.py. */
window.nordflow = window.nordflow || {};

nordflow.names = (() => {
  const FINDS = { o: "[oø]", a: "[aåæ]", ø: "(?:ø|oe?)", å: "(?:å|aa?)", æ: "(?:æ|ae?)" };
  const SECOND = { oe: "(?:e|(?<=ø))", aa: "(?:[aåæ]|(?<=å))", ae: "(?:e|(?<=æ))" };

  function folded(text) {
    const letters = text.normalize("NFC").toLowerCase().replaceAll("ö", "ø").replaceAll("ä", "æ");
    return letters.normalize("NFD").replaceAll("a\u030a", "å").replace(/[\u0300-\u036f]/g, "");
  }

  const escaped = (letter) => letter.replace(/[\\^$.*+?()[\]{}|]/, "\\$&");
  const pattern = (word) => [...word].map((letter, n, all) => SECOND[all[n - 1] + letter] ?? FINDS[letter] ?? escaped(letter)).join("");

  /** A test of one thing's texts: each typed word must be part of one of them. */
  function matcher(typed) {
    const words = folded(typed).split(/\s+/).map((word) => new RegExp(pattern(word)));
    return (...texts) => {
      const whole = folded(texts.join(" "));
      return words.every((word) => word.test(whole));
    };
  }

  return { matcher };
})();
