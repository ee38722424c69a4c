import { Bundle, type Put } from './bundle.js';
import type { Bundled } from './units.js';
import type { World } from './world.js';

/** Fills an empty world with what `Units.contents` gave for another. */
export function restore(world: World, bundles: readonly Bundled[], loose: readonly Put[], available: string[]): void {
  const put = [...loose];
  const remove: string[] = [];
  bundles.forEach(({ buffer, loaded }, index) => {
    const bundle = new Bundle(buffer);
    if (index === 0) world.open(bundle, available);
    loaded.forEach((isLoaded, unit) => {
      if (index === 0 && !isLoaded) remove.push(bundle.slot(unit));
      if (index > 0 && isLoaded) put.push(bundle.put(unit));
    });
  });
  if (bundles.length > 0 && put.length + remove.length === 0) return;
  world.apply({ put, remove, available: bundles.length > 0 ? [] : available, unavailable: [] });
}
