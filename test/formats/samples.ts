import { lines } from './lines.js';

export const PRINT_COMPILATION = lines(
  '     50    1       3       shop.Cart::<init> (5 bytes)',
  '     59    2     n 0       java.lang.Object::hashCode (native)   ',
  '     61    3  s!   3       shop.Cart::total (60 bytes)',
  '                              @ 7   shop.Book::price (5 bytes)   inline (hot)',
  '                 !m           @ 12   shop.Book::tax (50 bytes)   callee is too large',
  '                               \\-> TypeProfile (10/10 counts) = shop/Book',
  'Checking out 3 items',
  '     62    4       1       shop.Cart$$Lambda$1/0x00007f5d90000a08::run (4 bytes)',
  '     70    5 % !   4       shop.Cart::total @ 17 (60 bytes)',
  '     71    3  s!   3       shop.Cart::total (60 bytes)   made not entrant',
  '     72    6       4       shop.Cart::huge (7000 bytes)   COMPILE SKIPPED: out of nodes',
);

export const LOG_COMPILATION = lines(
  "<?xml version='1.0' encoding='UTF-8'?>",
  "<hotspot_log version='160 1' process='7' time_ms='1700000000000'>",
  "<task_queued compile_id='1' method='shop.Cart &lt;init&gt; ()V' bytes='5' count='256' iicount='256' stamp='0.030'/>",
  "<nmethod compile_id='1' compiler='c1' level='3' method='shop.Cart &lt;init&gt; ()V' bytes='5' count='300' iicount='300' stamp='0.031'/>",
  "<nmethod compile_id='2' compile_kind='c2n' level='0' method='java.lang.Object hashCode ()I' bytes='0' stamp='0.032'/>",
  "<nmethod compile_id='3' compile_kind='osr' level='4' method='shop/Cart total (Ljava/util/List;)J' bytes='60' count='1' backedge_count='9000' iicount='1' stamp='1,250'/>",
  "<nmethod compile_id='4' level='1' method='shop.Cart$$Lambda/0x000000006e040210 run ()V' bytes='4' stamp='1.300'/>",
);

export const CODE_LIST = lines(
  '4694:',
  '16 0 0 java.lang.Object.hashCode()I [0x00007f10, 0x00007f20 - 0x00007f30]',
  '11 3 0 shop.Cart.<init>()V [0x00007f10, 0x00007f20 - 0x00007f30]',
  '12 3 2 shop.Cart.total(Ljava/util/List;)J [0x00007f10, 0x00007f20 - 0x00007f30]',
  '13 4 0 shop.Cart.total(Ljava/util/List;)J [0x00007f10, 0x00007f20 - 0x00007f30]',
  '14 4 0 java.lang.invoke.LambdaForm$MH/0x00007f7264007a08.invoke(I)I [0x00007f10, 0x00007f20 - 0x00007f30]',
);

export const COLLAPSED = lines(
  '[main tid=7];shop/Main.main_[0];shop/Cart.total_[j];shop/Book.price_[i] 30',
  'shop/Main.main;shop/Cart.total;shop/Cart.total;itable stub 25',
  'shop/Main.main;shop/Cart$$Lambda$1.0x00007f5d90000a08.run;shop/Cart.total;/lib/libc.so.6;tcp_send.part.0_[k] 15',
  'start_thread;libjvm.so;JavaThread::run;inflate.cold 99',
);

export const PLAIN_METHODS = lines(
  '# From the profile',
  '  shop.Cart.total(Ljava/util/List;)J  ',
  '',
  'shop/Book.price   // cheap',
  'Checking out 3 items.',
  'Cart::adds two items # a test',
  '\tat shop.Cart.total(Cart.java:42)',
  'shop.util.*',
  'Cart.java:42',
  'shop/Book.price',
);

export const UNIFIED_LOG = lines(
  '[0.002s][info][class,load] opened: /app/shop.jar',
  '[0.018s][info][class,load] java.lang.Object source: shared objects file',
  '[0.018s][debug][class,load]  klass: 0x00007f5b23000d68 super: 0x0 loader: [loader data: 0x1 of bootstrap] bytes: 5',
  '[0.019s][debug][class,load,array] [Ljava.lang.Object; source: shared objects file',
  '[0.020s][info ][gc              ] Using G1',
  '[0.021s][debug][class,preorder  ] shop.Never source: file:/app/shop.jar',
  'Data source: [0.120s][info ][class,load      ] shop.Cart source: file:/app/shop.jar',
  'shop.Printed',
  'shop.Echoed source: file:/app/shop.jar',
  '[0.130s][info][class,load] shop.Cart$$Lambda$1/0x00007f952c057628 source: shop.Cart',
  '[0,140s][info][class,load] shop.CartTest$adds (two) items$1 source: file:/app/my%20tests/',
  '[0.150s][info][class,load] shop.Cart source: file:/app/plugin.jar',
  '[0.160s][info][class,load] DefinedByJni',
);

export const VERBOSE_CLASS = lines(
  '[Opened /jdk8/jre/lib/rt.jar]',
  '[Loaded java.lang.Object from /jdk8/jre/lib/rt.jar]',
  'Starting[Loaded Main from file:/C:/my%20app/]',
  '[Loaded settings from disk]',
  '[Loaded 5 plugins]',
  '[Loaded shop.Cart[Loaded shop.Book from file:/app/shop.jar]',
  ' from file:/app/shop.jar]',
  '[Loaded shop.Cart$$Lambda$1/1831932724 from shop.Cart]',
  '[Loaded shop.Made by instance of shop.Loader]',
);

export const CDS_LIST = lines(
  '# NOTE: Do not modify this file.',
  'java/lang/Object id: 0',
  'Main id: 1',
  '@lambda-proxy Main run ()Ljava/lang/Runnable; ()V REF_invokeStatic Main lambda$main$0 ()V ()V',
  '@cp Main 8 14',
  'shop/Plugin id: 2 super: 0 source: /app/plugin.jar',
);

export const REFLECT_CONFIG = `[
  {
    "name": "shop.Cart",
    "condition": { "typeReachable": "shop.Main" },
    "methods": [{ "name": "add", "parameterTypes": ["int[]", "java.util.Map$Entry"] }, { "name": "total" }],
    "fields": [{ "name": "items", "allowWrite": false }]
  },
  { "name": "shop.Seen", "queryAllDeclaredMethods": true, "queriedMethods": [{ "name": "price" }] },
  { "name": "[Lshop.Cart;", "allDeclaredFields": true }
]
`;

export const REACHABILITY = JSON.stringify(
  {
    comment: ['written by the agent'],
    reflection: [{ type: 'shop.Cart', unsafeAllocated: true }, { type: { proxy: ['shop.Item', 'shop.Priced'] } }],
    jni: [{ type: 'shop.Native', allDeclaredFields: false, methods: [{ name: 'done', parameterTypes: ['long'] }] }],
    resources: [{ glob: '*.txt' }, { bundle: 'shop.Messages' }],
    foreign: { directUpcalls: [{ class: 'shop.Sort', method: 'compare', parameterTypes: ['void*'] }] },
  },
  undefined,
  2,
);

export const TAMIFLEX = lines(
  'Class.forName;shop.Cart;shop.Main.main;3;;1',
  'Class.newInstance;shop.Cart;shop.Main.main;4;;1',
  'Constructor.newInstance;<shop.Book: void <init>(java.lang.String,int[])>;shop.Main.main;5;isAccessible=false;1',
  'Method.invoke;<shop.Cart: long total()>;shop.Main.main;6;;2',
  'Method.invoke;<shop.Cart: long total()>;shop.Main.other;9;;2',
  'Method.getName;<shop.Cart: void clear()>;shop.Main.main;7;;1',
  'Field.get*;<shop.Cart: java.util.List items>;shop.Main.main;8;;1',
  'Array.newInstance;shop.Book[];shop.Main.main;9;;1',
);

export const ARGFILE = lines(
  '# options',
  '-cp "my app/a.jar:\\',
  '     b.jar"  # continued',
  'C:\\plain\\path \'say "hi"\' "tab\\there" half"quoted part" \'\' "#1"',
  '"left open',
  '@inner',
);
