const { ENGINES, isInstalled } = require("../../support/engines");
const ensureBuilt = require("../../support/ensure-built");

module.exports = () => {
  const missing = ENGINES.filter((engine) => !isInstalled(engine));
  if (missing.length > 0)
    throw new Error(
      `The browser tests cannot run without ${missing.join(" and ")}. On Debian: apt-get install chromium firefox-esr webkit2gtk-driver xvfb xauth`,
    );
  ensureBuilt();
};
