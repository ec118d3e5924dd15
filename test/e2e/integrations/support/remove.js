const fs = require("node:fs");

module.exports = () => {
  if (!process.env.INTEGRATIONS_FOLDER)
    fs.rmSync(process.env.INSTALLED_INTEGRATIONS, { recursive: true, force: true });
};
