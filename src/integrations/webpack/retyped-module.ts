// A module that webpack created as WebAssembly but that holds our JavaScript. webpack's caches find
// a module by an identifier that contains its original type, and then restore that type. Relies on
// `identifier` and `updateCacheModule` being the two places where this happens.
//
// webpack loads this file itself when it finds such a module in its persistent cache.
import webpack from "webpack";

const { NormalModule, util } = webpack;
const GENERATOR = "webpack/lib/javascript/JavascriptGenerator";
// eslint-disable-next-line @typescript-eslint/no-require-imports -- webpack's index does not have it
const JavascriptGenerator = require(GENERATOR) as new () => object;
type Module = InstanceType<typeof NormalModule>;

class RetypedModule extends NormalModule {
  firstIdentifier?: string;

  override identifier(): string {
    return this.firstIdentifier ?? super.identifier();
  }

  override updateCacheModule(fresh: Module): void {
    super.updateCacheModule(fresh);
    this.firstIdentifier = fresh.identifier();
    // If it is built again, the loader sets all of this anew, and the parser too.
    Object.assign(this, { type: "javascript/auto", generator: new JavascriptGenerator() });
  }
}

util.serialization.register(RetypedModule, __filename, "RetypedModule", {
  serialize: (module: Module, context) => module.serialize(context),
  deserialize: (context) =>
    Object.setPrototypeOf(NormalModule.deserialize(context), RetypedModule.prototype) as Module,
});

/**
 * Keeps `module` cacheable after its type has changed. This works only with the copy of webpack
 * that we import.
 */
export function keepCacheable(module: Module): void {
  const firstIdentifier = module.identifier();
  Object.assign(Object.setPrototypeOf(module, RetypedModule.prototype) as Module, {
    firstIdentifier,
  });
}
