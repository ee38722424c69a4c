package proxies;

import java.lang.invoke.*;
import java.lang.reflect.*;

public class Proxies {
  interface Named { void call(); }
  interface Listed { void call(); }
  interface Wrapped { void call(); }
  interface FromHelper { void call(); }
  interface FromHandle { void call(); }
  interface Spun { void call(); }
  interface Spared { void call(); }

  static class Real implements Named, Listed, Wrapped, FromHelper, FromHandle, Spun, Spared { public void call() {} }

  static final ClassLoader LOADER = Proxies.class.getClassLoader();
  static final Class<?>[] INTERFACES = {Listed.class};
  static final InvocationHandler HANDLER = new Handler();

  interface Parcel { void open(); }
  static class Handler implements InvocationHandler {
    public Object invoke(Object proxy, Method method, Object[] arguments) {
      ((Parcel) arguments[0]).open(); // expect: includes Letter.open
      return null;
    }
  }
  static class Box implements Parcel { public void open() {} }
  static class Letter implements Parcel { public void open() {} }

  static Object named() { return Proxy.newProxyInstance(LOADER, new Class<?>[] {Named.class}, HANDLER); }
  static Object listed() { return Proxy.newProxyInstance(LOADER, INTERFACES, HANDLER); }
  static Wrapped wrap(Object real) { return (Wrapped) Proxy.newProxyInstance(LOADER, real.getClass().getInterfaces(), HANDLER); }
  static Object fromHandle(MethodHandle handle) { return MethodHandleProxies.asInterfaceInstance(FromHandle.class, handle); }

  static Object spin(MethodHandle handle) throws Throwable {
    MethodType call = MethodType.methodType(void.class), make = MethodType.methodType(Spun.class);
    return LambdaMetafactory.metafactory(MethodHandles.lookup(), "call", make, call, handle, call).getTarget().invoke();
  }

  static void use(MethodHandle handle) throws Throwable {
    ((Named) named()).call(); // expect: polymorphic
    ((Listed) listed()).call(); // expect: polymorphic
    wrap(new Real()).call(); // expect: polymorphic
    Factory.create(FromHelper.class).call(); // expect: polymorphic
    ((FromHandle) fromHandle(handle)).call(); // expect: polymorphic
    ((Spun) spin(handle)).call(); // expect: polymorphic
    ((Spared) handle.invoke()).call(); // expect: call: monomorphic Real.call
  }

  public static void main(String[] arguments) throws Throwable {
    use(MethodHandles.zero(Object.class));
  }

  static class Factory {
    @SuppressWarnings("unchecked")
    static <T> T create(Class<T> type) { return (T) Proxy.newProxyInstance(LOADER, new Class<?>[] {type}, HANDLER); }
  }
}
