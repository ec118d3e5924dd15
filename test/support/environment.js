const { TestEnvironment } = require("jest-environment-node");

/** Lets tests use Rspack, an ES module that Node's `require` can load and Jest's cannot. */
module.exports = class extends TestEnvironment {
  constructor(...parameters) {
    super(...parameters);
    this.global.outsideJest = { require, RegExp };
    process.on("worker", this.note);
  }

  threads = [];
  note = (thread) => this.threads.push(thread);

  /** Idle threads would end two seconds later. Jest gives its process half a second to exit. */
  async teardown() {
    process.off("worker", this.note);
    await Promise.all(this.threads.map((thread) => thread.terminate()));
    await super.teardown();
  }
};
