import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from '../support/java.js';
import { scratch } from '../support/scratch.js';
import { zip } from '../support/zip.js';

// The program that the daemon's tests share. Each class is a file of its own, and its first line is line 1.

const APP = {
  Item: 'public interface Item { int price(); }',
  Book: 'public class Book implements Item { public int price() { return 1; } }',
  Lamp: 'public class Lamp implements Item { public int price() { return 2; } }',
  Cart: `public class Cart {
    public Item item = new Book();
    public int total() { Item chosen = item; return chosen.price(); }
    public static int weigh(Item parcel) { return parcel.price(); }
    static int run() { return weigh(new Book()); }
    static int either(boolean flag) { Item any = flag ? new Book() : new Lamp(); return any.price(); }
    static class Line { int cost() { return new Lamp().price(); } } }`,
  Tax: 'public interface Tax { int rate(); }',
  Flat: 'public class Flat implements Tax { public int rate() { return 1; } }',
  Till: 'public class Till { public static int due(Tax tax) { return tax.rate(); } int run() { return due(new Flat()); } }',
  Maker: 'public class Maker { public Item make() { return new Book(); } }',
  Stall: `public class Stall {
    public static Item offer = new Book();
    public static final Item[] rack = { new Book() };
    public static int sell(Maker maker) { return maker.make().price(); }
    static int run() { return sell(new Maker()); }
    static int special() { return offer.price(); }
    static int first() { return rack[0].price(); } }`,
  Box: 'public class Box { int size; }',
  Shelf: `public class Shelf {
    public Box left = new Box(), right = new Box();
    public void copy() { left.size = right.size; }
    public static void move(Box to, Box from) { to.size = from.size; }
    static void run() { move(new Box(), new Box()); new Shelf().fill(); }
    public Box spare() { return new Box(); }
    public void fill() { spare().size = right.size; } }`,
  Scale: 'public interface Scale { int weigh(Item parcel); }',
  Balance: `public class Balance {
    public int weigh(Item parcel) { return parcel.price(); }
    static int run() { return new Balance().weigh(new Book()); }
    public static int viaScale(Scale scale) { return scale.weigh(new Lamp()); } }`,
  Main: 'public class Main { static int run() { return new Cart().total(); } }',
  Legacy: 'public class Legacy { public int rate() { return 3; } }',
  Heir: 'public class Heir extends plugin.Base { static int ask() { return new Heir().worth(); } }',
};

/** Each really does what it could, so that no algorithm, however precise, can prove it harmless. */
const PLUGINS = {
  Vat: 'public class Vat implements Tax { public int rate() { return 2; } int go() { return Till.due(new Vat()); } }',
  LampMaker:
    'public class LampMaker extends Maker { public Item make() { return new Lamp(); } int go() { return Stall.sell(new LampMaker()); } }',
  Courier: 'public class Courier { int go() { return Cart.weigh(new Lamp()); } }',
  Gift: 'public class Gift { void wrap(Cart cart) { cart.item = new Lamp(); } int go() { Cart c = new Cart(); new Gift().wrap(c); return c.total(); } }',
  Sale: 'public class Sale { void start() { Stall.offer = new Lamp(); } }',
  Restock: 'public class Restock { void start() { Stall.rack[0] = new Lamp(); } }',
  Mirror:
    'public class Mirror extends Shelf { public Box spare() { return right; } void go() { new Mirror().fill(); } }',
  Mover:
    'public class Mover { void go(Shelf shelf) { Shelf.move(shelf.left, shelf.left); } void run() { new Mover().go(new Shelf()); } }',
  Joiner:
    'public class Joiner { void go(Shelf shelf) { shelf.left = shelf.right; } void run() { Shelf s = new Shelf(); new Joiner().go(s); s.copy(); } }',
  Adapter: 'public class Adapter extends Legacy implements Tax { int go() { return Till.due(new Adapter()); } }',
  Bridge: 'public class Bridge extends Balance implements Scale { int go() { return viaScale(new Bridge()); } }',
  Lambda: 'public class Lambda { int go() { return Till.due(() -> 0); } }',
  Harmless: 'public class Harmless { int go(Cart cart) { cart.item = new Book(); return Cart.weigh(new Book()); } }',
  Base: 'public class Base { public int worth() { return 1; } }',
  Reflector:
    'public class Reflector { int go() throws Exception { Cart c = new Cart(); Cart.class.getField("item").set(c, new Lamp()); return c.total(); } }',
};

export const BOOK = { method: 'app.Book.price()I' };
export const LAMP = { method: 'app.Lamp.price()I' };

function sources(prefix: string, classes: Record<string, string>) {
  const entries = Object.entries(classes);
  return Object.fromEntries(
    entries.map(([name, text]) => [`${prefix}/${name}.java`, `package ${prefix}; import app.*; ${text}`]),
  );
}

export function compileShop() {
  const all = compile({ ...sources('app', APP), ...sources('plugin', PLUGINS) });
  const file = (name: string) => join(all, `${name}.class`);
  const bytes = (name: string) => readFileSync(file(name));
  const appNames = readdirSync(join(all, 'app')).map((name) => `app/${name.replace('.class', '')}`);
  const entries = (names: string[]) => Object.fromEntries(names.map((name) => [`${name}.class`, bytes(name)]));
  return {
    file,
    bytes,
    appNames,
    entries,
    jar: (names: string[]) => zip(entries(names), { stored: true }),
    /** Another version of a class, of the same size, that makes a `Lamp` wherever this one makes a `Book`. */
    withLamps: (name: string) => Buffer.from(bytes(name).toString('latin1').replace('app/Book', 'app/Lamp'), 'latin1'),
    /** A new class-path folder with the application. */
    folder(path = scratch()) {
      cpSync(join(all, 'app'), join(path, 'app'), { recursive: true });
      return path;
    },
    drop: (folder: string, name: string) => cpSync(file(name), join(folder, `${name}.class`)),
  };
}
