
// A message for the reader, with a value in the place of each {name}. The build adds this function to the scripts that
// use it, and translates its first argument wherever that is a literal in double quotes.
function _(text, values = {}) {
  return text.replace(/\{(\w+)\}/g, (placeholder, name) => values[name] ?? placeholder);
}
