// Jest asks for CommonJS entry points, and some packages declare only an ES one.
module.exports = (name, options) => {
  try {
    return options.defaultResolver(name, options);
  } catch {
    return options.defaultResolver(name, { ...options, conditions: ['node', 'import', 'default'] });
  }
};
