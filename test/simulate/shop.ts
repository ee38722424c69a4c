import { compile } from '../support/java.js';
import { scratch, writeFiles } from '../support/scratch.js';

/**
 * `Cart.total` calls `price` on what `Cart.item` holds. That is a Book until Promotion stores a Toy there. Toy itself
 * breaks only the hierarchy's proof, and Gift breaks no proof of one target.
 */
const SOURCE = `package shop;
interface Item { int price(); }
class Book implements Item { public int price() { return 1; } }
class Toy implements Item { public int price() { return 2; } }
class Gift implements Item { public int price() { return 3; } }
class Counter { int n; }
class Promotion { static void apply(Cart cart) { cart.item = new Toy(); } }
class Cart {
  Item item = new Book();
  int total() { return item.price(); }
  int total(String coupon) { return coupon.length(); }
  static int count() { Counter a = new Counter(), b = new Counter(); a.n = 1; return b.n; }
}
class Main {
  static int heat(Cart cart) { int sum = 0; for (int i = 0; i < 50_000; i++) sum += cart.total() + Cart.count(); return sum; }
  public static void main(String[] args) throws Exception {
    Cart cart = new Cart();
    heat(cart);
    Thread.sleep(50);
    new Toy();
    Promotion.apply(cart);
    heat(cart);
  }
}`;

export function compileShop() {
  return compile({ 'Shop.java': SOURCE });
}

export const SHOP_START = [
  'java.lang.Object',
  'java.lang.String',
  'shop.Item',
  'shop.Book',
  'shop.Counter',
  'shop.Cart',
];

/** The options for two logs in the JVM's formats, with the entries in this order. An entry with `::` is a compilation. */
export function logsOf(entries: string[]) {
  const lines = entries.map((name, index) =>
    name.includes('::')
      ? `   ${100 + index}   ${index}       3       ${name} (10 bytes)`
      : `[${100 + index}ms][info][class,load] ${name} source: file:/app/`,
  );
  const only = (isCompilation: boolean) => lines.filter((line) => line.includes('::') === isCompilation).join('\n');
  const [loaded, methods] = writeFiles(scratch(), { 'loaded.log': only(false), 'compiled.log': only(true) });
  return ['--loaded', loaded, '--methods', methods];
}
