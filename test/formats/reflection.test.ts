import { describe, expect, it } from 'vitest';
import { isReflectionResource, parseReflection, parseServiceFile } from '../../formats/reflection.js';
import * as samples from './samples.js';

function exposed(json: unknown, location = 'config.json') {
  return parseReflection(typeof json === 'string' ? json : JSON.stringify(json), location).members.map(
    ({ kind, owner, name, parameters, inherited }) =>
      `${kind} ${owner}.${name}${parameters ?? ''}${inherited ? ' inherited' : ''}`,
  );
}

describe("GraalVM's metadata", () => {
  it('exposes what is used, and not what is only queried', () => {
    expect(exposed(samples.REFLECT_CONFIG)).toEqual([
      'method shop/Cart.add([ILjava/util/Map$Entry;)',
      'method shop/Cart.total',
      'field shop/Cart.items',
    ]);
  });

  it.each([
    ['allDeclaredConstructors', 'method a/B.<init>'],
    ['allPublicConstructors', 'method a/B.<init>'],
    ['unsafeAllocated', 'method a/B.<init>'],
    ['allDeclaredMethods', 'method a/B.*'],
    ['allPublicMethods', 'method a/B.* inherited'],
    ['allDeclaredFields', 'field a/B.*'],
    ['allPublicFields', 'field a/B.* inherited'],
  ])('honours %s', (flag, member) => {
    expect(exposed([{ name: 'a.B', [flag]: true }])).toEqual([member]);
    expect(exposed([{ name: 'a.B', [flag]: false }])).toEqual([]);
  });

  it('keeps the private members when both kinds of flag are set', () => {
    expect(exposed([{ name: 'a.B', allDeclaredMethods: true, allPublicMethods: true }])).toContain('method a/B.*');
  });

  it('reads every section of reachability-metadata.json', () => {
    expect(exposed(samples.REACHABILITY)).toEqual([
      'method shop/Cart.<init>',
      'field shop/Cart.*',
      'method shop/Native.done(J)',
      'method shop/Messages.<init>()',
      'method shop/Sort.compare',
    ]);
    expect(parseReflection(samples.REACHABILITY, 'x').proxies).toEqual([['shop/Item', 'shop/Priced']]);
  });

  it("exposes the body and the interfaces of a lambda's class", () => {
    const type = { lambda: { declaringClass: 'a.B', interfaces: ['a.I'] } };
    expect(exposed({ reflection: [{ type, methods: [{ name: 'run' }] }] })).toEqual([
      'method a/B.*',
      'method a/I.* inherited',
    ]);
  });

  it.each([[[['a.I', 'a.J']]], [[{ interfaces: ['a.I', 'a.J'] }]], [{ types: [], proxies: [['a.I', 'a.J']] }]])(
    'reads the proxies of %j',
    (json) => {
      expect(parseReflection(JSON.stringify(json), 'x')).toEqual({ members: [], proxies: [['a/I', 'a/J']] });
    },
  );

  it.each([
    [[{ name: 'a.B' }], 'serialization-config.json'],
    [[{ name: 'a.B' }], 'renamed.json'],
    [{ types: [{ name: 'a.B' }], lambdaCapturingTypes: [] }, 'x'],
    [{ serialization: [{ type: 'a.B' }] }, 'x'],
    [{ reflection: [{ type: 'a.B', serializable: true }] }, 'x'],
  ])('exposes what object streams reach for %j in %s', (json, location) => {
    expect(exposed(json, location)).toEqual(
      expect.arrayContaining(['field a/B.*', 'method a/B.<init>', 'method a/B.readObject', 'method a/B.*()']),
    );
  });

  it('exposes nothing for a bare name in reflect-config.json, or for an empty list', () => {
    expect(exposed([{ name: 'a.B' }], 'serial.jar!/META-INF/native-image/reflect-config.json')).toEqual([]);
    expect(exposed([])).toEqual([]);
  });

  it('allows comments and trailing commas', () => {
    const text = '\ufeff// mine\n# too\n[ /* one */ { "_note": 1, "name": "a.B", "allDeclaredFields": true, }, ]';
    expect(exposed(text)).toEqual(['field a/B.*']);
  });

  it.each([
    ['[\n{"name": "a.B", "method": []}]', 'config.json:2: [0].method is not a key of this format'],
    ['[{"name": "a.B"},\n{"methods": []}]', 'config.json:2: [1] needs either a "type" or a "name"'],
    ['{"jni": [{"type": "a.B",\n"fields": [{}]}]}', 'config.json:2: jni[0].fields[0].name is missing'],
    ['[{"name": "a.B", "allPublicFields": "yes"}]', '[0].allPublicFields must be a boolean, not "yes"'],
    ['[{"name": "a.B", "methods": {}}]', '[0].methods must be a list'],
    ['[{"name": "a.B", "methods": [{"name": "m", "parameterTypes": ["int["]}]}]', 'must name a type, not "int["'],
    ['[{"name": ""}]', '[0].name must name a class'],
    ['[{"name": "a.*"}]', '[0].name must name a class'],
    ['[{"name": "a.B", "methods": [{"name": "run()"}]}]', 'must name a member'],
    ['[null]', '[0] must be an object'],
    ['[{"name": "a.B", "fields": [],\n"fields": []}]', 'config.json:2: the key "fields" occurs twice'],
    ['[{"name": "a.B"}\n{"name": "a.C"}]', 'config.json:2: not valid JSON: comma expected'],
    ['[{"name": "a.B"},\n', 'config.json:1: the JSON ends too early'],
    ['{"dependencies": {}}', 'dependencies is not a key of this format'],
    ['', 'config.json: is empty'],
    ['a.B', 'config.json: is not reflection metadata'],
  ])('refuses %j', (text, message) => {
    expect(() => exposed(text)).toThrow(message);
  });

  it('refuses endless nesting', () => {
    expect(() => exposed('['.repeat(100_000))).toThrow('nested too deeply');
  });
});

describe('TamiFlex logs', () => {
  it('exposes each member that is used, once', () => {
    expect(exposed(samples.TAMIFLEX)).toEqual([
      'method shop/Cart.<init>()',
      'method shop/Book.<init>(Ljava/lang/String;[I)',
      'method shop/Cart.total()',
      'field shop/Cart.items',
    ]);
  });

  it.each([
    'Method.invoke;<shop.Cart: long tot',
    'Field.set*;<a.B: void m()>;a.B.c;1;;',
    'Class.newInstance;',
    'Method.inv',
  ])('names the line of "%s"', (line) => {
    expect(() => exposed(samples.TAMIFLEX + line, 'refl.log')).toThrow(/^refl\.log:9: /);
  });
});

it.each([
  ['META-INF/native-image/g/a/reflect-config.json', true],
  ['META-INF/native-image/reachability-metadata.json', true],
  ['META-INF/native-image/g/a/resource-config.json', false],
  ['META-INF/native-image/g/a/native-image.properties', false],
  ['config/jni-config.json', false],
])('%s is metadata: %s', (name, expected) => {
  expect(isReflectionResource(name)).toBe(expected);
});

it('reads the providers of a service', () => {
  expect(parseServiceFile('\ufeff# licence\r\n a.B$C#first\r\n\r\na.D\na.D\nmoduleName=x')).toEqual(['a/B$C', 'a/D']);
});
