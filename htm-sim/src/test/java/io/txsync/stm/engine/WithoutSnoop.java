package io.txsync.stm.engine;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;

/** Turns off the snooping that an earlier test's HTM left on, for tests that count aborts. */
public final class WithoutSnoop implements InvocationInterceptor {
  @Override
  public void interceptTestMethod(
      Invocation<Void> test, ReflectiveInvocationContext<Method> method, ExtensionContext context)
      throws Throwable {
    Field listener = Snoop.class.getDeclaredField("listener");
    listener.setAccessible(true);
    Object earlier = listener.get(null);
    listener.set(null, null);
    try {
      test.proceed();
    } finally {
      listener.set(null, earlier);
    }
  }

  @Override
  public void interceptTestTemplateMethod(
      Invocation<Void> test, ReflectiveInvocationContext<Method> method, ExtensionContext context)
      throws Throwable {
    interceptTestMethod(test, method, context);
  }
}
