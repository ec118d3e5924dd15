const fs = require("node:fs");

module.exports = () => {
  if (!process.env.HOSTS_FOLDER)
    fs.rmSync(process.env.INSTALLED_HOSTS, { recursive: true, force: true });
};
